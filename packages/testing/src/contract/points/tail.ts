// The last frames of an input are changed, and the outputs must change with them. With several pads that is not always
// so: a side chain may only be measured, and an output may follow one input alone. A pair of pads is then blamed only if
// the same change does reach the output from further inside the stream.

import { type Check, type Feed, feedOne, firstDifference, type Outcome, subjectTo, type Trial } from '../trial.js';
import type { LinkedInput, LinkedPad } from '../wiring.js';

const LOST = 'The last frames of the input make no difference to the output. Send what is held from handleEndOfStream.';
const CUT_OFF =
  'When the other inputs end early, the rest of this one is lost. End the outputs only once this.inputsEnded.';

const inOnePiece: Feed = ({ sample }) => sample.inPieces(1);
const bytesIn = ({ outputs }: Outcome) => outputs.reduce((sum, { payload }) => sum + payload.length, 0);

/** Checks that the end of each input reaches the outputs, also when the other inputs are over by then. */
export const tail: Check = async (trial) => {
  const outputs = subjectTo('tail', trial.wiring.outputs);
  const inputs = subjectTo('tail', trial.wiring.inputs).filter(({ sample }) => sample.withOtherTail());
  if (trial.guessed || inputs.length === 0 || outputs.length === 0) return undefined;
  const usual = await trial.run(inOnePiece);
  const heard: LinkedInput[] = [];
  for (const input of inputs) {
    const reached = await changedOutputs(trial, usual, trial.run(withOtherTail(input, inOnePiece)));
    if (reached.length > 0) heard.push(input);
    let missed = outputs.filter((output) => !reached.includes(output));
    for (const fraction of [1 / 3, 2 / 3]) {
      if (missed.length === 0) break;
      const withGap = feedOne(input, input.sample.withGapAt(fraction), inOnePiece);
      const changed = await changedOutputs(trial, usual, trial.run(withGap));
      missed = missed.filter((output) => changed.includes(output));
    }
    if (missed.length > 0) return trial.about([input, ...missed], LOST);
  }
  const allChecked = inputs.length === trial.wiring.inputs.length;
  if (heard.length === 0) return allChecked ? trial.about([...inputs, ...outputs], LOST) : undefined;
  return trial.wiring.inputs.length > 1 ? lostToEarlyEnd(trial, usual, heard) : undefined;
};

const withOtherTail = (input: LinkedInput, rest: Feed) => feedOne(input, input.sample.withOtherTail() ?? [], rest);

/** An element that refuses the changed input has noticed the change, so that counts for every output. */
async function changedOutputs(trial: Trial, usual: Outcome, run: Promise<Outcome>): Promise<LinkedPad[]> {
  const other = await run.catch(() => undefined);
  return trial.wiring.outputs.filter(
    (_, at) => !other || firstDifference(usual.outputs[at].payload, other.outputs[at].payload) !== undefined,
  );
}

/** The main input must outlast the others, and so must each of several instances of a pad. Failing those, some input. */
async function lostToEarlyEnd(trial: Trial, usual: Outcome, heard: LinkedInput[]): Promise<string | undefined> {
  const { wiring } = trial;
  const lost: LinkedInput[] = [];
  for (const input of heard) if (await isCutOff(trial, usual, input)) lost.push(input);
  if (lost.length === wiring.inputs.length) return trial.about(lost, CUT_OFF);
  const blamed = lost.filter((input) =>
    wiring.mainInput ? input === wiring.mainInput : wiring.instancesOf(input.pad).length === wiring.inputs.length,
  );
  return blamed.length > 0 ? trial.about(blamed, CUT_OFF) : undefined;
}

async function isCutOff(trial: Trial, usual: Outcome, input: LinkedInput): Promise<boolean> {
  const runLast = (feed: Feed) => trial.runWithLate(input, 'data', feed);
  const early: Feed[] = [({ sample }) => sample.shortened(), () => []];
  for (const others of early) {
    // If this run fails, the point `ending` says so.
    const outcome = await runLast(feedOne(input, inOnePiece(input), others)).catch(() => undefined);
    if (!outcome || bytesIn(outcome) >= bytesIn(usual)) continue;
    if ((await changedOutputs(trial, outcome, runLast(withOtherTail(input, others)))).length === 0) return true;
  }
  return false;
}
