import { type Check, type Feed, type Stage, subjectTo, type Trial } from '../trial.js';
import type { LinkedPad } from '../wiring.js';

const PIECES = 256;

/** Stalls each output in turn while the others keep taking, and looks at how much was sent to it. */
export const demand: Check = async (trial) => {
  const { outputs } = trial.wiring;
  const feed: Feed = ({ sample }) => sample.inPieces(PIECES);
  if (outputs.length === 0) return trial.midStream(feed, [], () => undefined);
  for (const output of subjectTo('demand', outputs)) {
    const problem = await trial
      .midStream(feed, [output], (stage) => excess(trial, stage, output))
      .catch((error: Error) => trial.about([output], error.message));
    if (problem) return problem;
  }
  return undefined;
};

function excess(trial: Trial, { pipeline, feeders, sinks }: Stage, stalled: LinkedPad): string | undefined {
  const { inputs, outputs } = trial.wiring;
  const { links } = pipeline.stats();
  const output = links.find(({ to }) => to === `${sinks[outputs.indexOf(stalled)].componentPath}.input`);
  if (!output || output.mode === 'push') return undefined;
  const sent = `It sent ${output.queuedBuffers} buffers to a sink that had room for one and took none`;
  if (inputs.length === 0) {
    // A source that counts bytes may fill its demand with several small buffers.
    const beforeLast = output.queuedBytes * (1 - 1 / output.queuedBuffers);
    const excessive = output.queuedBuffers > 1 && (output.unit === 'buffers' || beforeLast >= 1500);
    return excessive ? trial.about([stalled], `${sent}. Send no more than handleDemand asks for.`) : undefined;
  }
  const counts = inputs.map(({ sample }) => sample.inPieces(PIECES).length);
  const emptied = inputs.filter((_, index) => {
    const taken = links.find(({ from }) => from === `${feeders[index].source.componentPath}.output`)?.movedBuffers;
    return taken === counts[index] && taken > 3;
  });
  const blamed = subjectTo('demand', emptied);
  if (blamed.length === 0 || output.queuedBuffers <= Math.max(Math.max(...counts) / 4, 2)) return undefined;
  const fix = outputs.length > 1 ? 'Demand only while every output has room.' : 'Demand only from handleDemand.';
  return trial.about([...blamed, stalled], `${sent}, and went on to take all its input. ${fix}`);
}
