import { type Check, type Feed, feedOne, firstDifference, type Outcome, subjectTo, whole } from '../trial.js';

type Output = Outcome['outputs'][number];

/** Cuts each input in awkward ways while the others stay whole, and lets each of several inputs arrive last. */
export const cuts: Check = async (trial) => {
  const { inputs, outputs } = trial.wiring;
  const cuttable = subjectTo('cuts', inputs).filter(({ sample }) => sample.cuttable);
  if (trial.guessed || cuttable.length === 0) return undefined;
  const usual = await trial.run();

  for (const input of cuttable) {
    const ways: [how: string, feed: Feed, run: () => Promise<Outcome>][] = input.sample
      .awkwardCuts()
      .map(([how, buffers]) => [`cut ${how}`, feedOne(input, buffers), () => trial.run(feedOne(input, buffers))]);
    if (inputs.length > 1) ways.push(['arriving after the others', whole, () => trial.runWithLate(input, 'data')]);

    for (const [how, feed, run] of ways) {
      const outcome = await run().catch((error: Error) => error);
      if (outcome instanceof Error) return trial.about([input], outcome.message);
      const buffersIn = inputs.reduce((sum, each) => sum + feed(each).length, 0);
      for (const output of subjectTo('cuts', outputs)) {
        const [expected, actual] = [usual, outcome].map((each) => each.outputs[outputs.indexOf(output)]);
        const at = firstDifference(expected.payload, actual.payload);
        if (at === undefined || (inputs.length > 1 && isOtherMerge(expected, actual, buffersIn))) continue;
        const sizes = `has ${actual.payload.length} bytes against ${expected.payload.length}`;
        return trial.about([input, output], `With the input ${how}, the output differs from byte ${at}, and ${sizes}.`);
      }
    }
  }
  return undefined;
};

/** An element that forwards each buffer of several inputs as it comes gives the same bytes, but in another order. */
function isOtherMerge(expected: Output, actual: Output, buffersIn: number): boolean {
  if (actual.buffers.length !== buffersIn) return false;
  return firstDifference(expected.payload.toSorted(), actual.payload.toSorted()) === undefined;
}
