import { layoutOf } from '../../audio.js';
import { type Check, subjectTo, type Trial } from '../trial.js';
import type { LinkedInput } from '../wiring.js';

/** Flushes each input of raw audio in turn, half way through the streams. */
export const flush: Check = async (trial) => {
  for (const input of subjectTo('flush', trial.wiring.inputs)) {
    if (!layoutOf(input.sample.streamFormat)) continue;
    const problem = await flushOne(trial, input).catch((error: Error) => trial.about([input], error.message));
    if (problem) return problem;
  }
  return undefined;
};

function flushOne(trial: Trial, input: LinkedInput): Promise<string | undefined> {
  const { inputs, outputs, mainInput } = trial.wiring;
  const firstHalf = ({ sample }: LinkedInput) => sample.inPieces(8).slice(0, 4);
  return trial.midStream(firstHalf, [], async ({ feeders, sinks, push, finish }) => {
    feeders[inputs.indexOf(input)].flush();
    push(({ sample }) => sample.inPieces(8).slice(4));
    await finish();
    // Where inputs are merged, what is queued downstream belongs to the others too. In a file, it cannot be missed.
    if (input !== mainInput || (trial.guessed && inputs.length > 1)) return undefined;
    const missed = subjectTo('flush', outputs).filter((output) => {
      const { input, log } = sinks[outputs.indexOf(output)];
      const carriesInput = layoutOf(input.streamFormat) && (!trial.guessed || output.pad === outputs[0].pad);
      return carriesInput && !log.some(({ kind }) => kind === 'flush');
    });
    if (missed.length === 0) return undefined;
    const { name, onRequest } = missed[0].pad;
    const call = onRequest && !trial.wiring.plain ? `flush() on each of this.${name}` : `this.${name}.flush()`;
    const problem = `A flush did not get past it. After discarding what it holds, handleFlush should call ${call}.`;
    return trial.about([input, ...missed], problem);
  });
}
