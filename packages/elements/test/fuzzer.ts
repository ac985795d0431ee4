import { range } from '../../core/test/support.js';
import { join } from './files.js';
import { random } from './signals.js';

/** The seeds have a few kilobytes, and take milliseconds. So these caps are passed only by a count that runs away. */
const MOST = { output: 2 ** 22, memoryBytes: 2 ** 27, cpuMicroseconds: 5e6 };

/** Half of the edits of a container go just behind the name of a box or a chunk, where the counts and sizes are. */
const namesIn = (bytes) => [...bytes.toString('latin1').matchAll(/[a-z]{3}[a-z\d]/g)].map(({ index }) => index);

function mutate(seed, next) {
  const below = (limit) => Math.floor(next() * limit);
  let bytes = Buffer.from(seed);
  const names = namesIn(bytes);
  for (let edits = 1 + below(4); edits > 0; edits--) {
    const place = next();
    const nearName = Math.max((names[below(names.length)] ?? 0) - 4, 0) + below(28);
    const at = Math.min(place < 0.35 ? nearName : below([120, 700, bytes.length][below(3)]), bytes.length - 1);
    const kind = below(8);
    if (kind === 0) bytes = bytes.subarray(0, at + 1);
    else if (kind === 1) bytes = join(bytes.subarray(0, at + 1), bytes.subarray(at + 1 + below(9)));
    else bytes.fill([0, 255, 127, below(256)][below(4)], at, Math.min(at + 1 + below(4), bytes.length));
  }
  return bytes;
}

/**
 * Gives mutations of the seeds to each reader, and returns the outcomes: `true` for a result within the caps, the code of
 * a `MediaError`, or a description of anything else. `SEED` and `RUNS` vary it.
 */
export async function fuzz(seeds, runs, readers) {
  const next = random(Number(process.env.SEED ?? 1));
  const outcomes = new Set();
  for (const run of range(Number(process.env.RUNS ?? runs))) {
    const bytes = mutate(seeds[run % seeds.length], next);
    const [cpu, memory] = [process.cpuUsage(), process.memoryUsage().arrayBuffers];
    for (const read of readers) {
      const outcome = await read(bytes).then(
        (result) => (result.payload?.length ?? result.frames) < MOST.output || `${run}: too much output`,
        (error) => (error.name === 'MediaError' ? error.code : `${run}: ${error.stack}`),
      );
      outcomes.add(outcome);
    }
    if (process.memoryUsage().arrayBuffers - memory > MOST.memoryBytes) outcomes.add(`${run}: too much memory`);
    if (process.cpuUsage(cpu).user > MOST.cpuMicroseconds) outcomes.add(`${run}: too much time`);
  }
  return outcomes;
}
