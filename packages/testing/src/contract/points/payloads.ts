import { joinBytes } from '../../harness.js';
import type { Buffers } from '../feeder.js';
import { type Check, firstDifference, subjectTo, whole } from '../trial.js';

const bytesOf = (buffers: Buffers = []) => joinBytes(buffers.map(({ payload }) => payload));

/** Compares the payloads of each input before and after a run. */
export const payloads: Check = async (trial) => {
  const { inputs } = trial.wiring;
  const given = inputs.map(whole);
  const before = given.map(bytesOf);
  await trial.run((input) => given[inputs.indexOf(input)]);
  for (const input of subjectTo('payloads', inputs)) {
    const index = inputs.indexOf(input);
    const at = firstDifference(before[index], bytesOf(given[index]));
    if (at === undefined) continue;
    return trial.about(
      [input],
      `It wrote to its input, at byte ${at}. Others may share that payload: write to a copy.`,
    );
  }
  return undefined;
};
