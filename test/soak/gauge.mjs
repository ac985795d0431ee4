// Reads what a process holds, and judges whether that grows. Files and threads are counted in Linux's /proc.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { getHeapSpaceStatistics } from 'node:v8';
import { kernelMemory } from 'drumhead/elements/dsp';

const ROUNDS = 10;
/** Code is still being loaded and optimised, and pools are filling, during the first rounds. */
const WARM_UP_ROUNDS = 3;

const kilobytes = (bytes) => Math.round(bytes / 1024);

/** How far a figure may rise after the warm-up. The others may not rise at all. */
const SLACK = { heapKiB: 512, externalKiB: 64 };

async function read() {
  // Memory outside the heap is given back a turn after its owner is collected.
  for (let pass = 0; pass < 3; pass++) {
    await nextTurn();
    globalThis.gc();
  }
  const objects = getHeapSpaceStatistics().filter(({ space_name }) => !space_name.startsWith('code'));
  const { usedBytes, heldBytes } = kernelMemory();
  return {
    heapKiB: kilobytes(objects.reduce((sum, space) => sum + space.space_used_size, 0)),
    // Typed arrays, and the memories of the codecs.
    externalKiB: kilobytes(process.memoryUsage().external),
    wasmUsedKiB: kilobytes(usedBytes),
    wasmHeldKiB: kilobytes(heldBytes),
    handles: process.getActiveResourcesInfo().length,
    files: readdirSync('/proc/self/fd').length,
    threads: readdirSync('/proc/self/task').length,
  };
}

/** The last of some readings. A codec's memory of 16 MiB at times outlasts one of them, so there the least counts. */
const settled = (readings) => ({
  ...readings.at(-1),
  externalKiB: Math.min(...readings.map(({ externalKiB }) => externalKiB)),
});

/** Has `work(count)` do `total` things in rounds, prints the figures after each, and fails if any has grown. */
export async function assertFlat(what, total, work) {
  console.log(`${total} ${what}`);
  const readings = [];
  for (let round = 0; round < ROUNDS; round++) {
    await work(total / ROUNDS);
    readings.push(await read());
  }
  console.table(readings);
  const [warm, last] = [settled(readings.slice(1, WARM_UP_ROUNDS)), settled(readings.slice(-3))];
  const grown = Object.keys(last).filter((figure) => last[figure] > warm[figure] + (SLACK[figure] ?? 0));
  assert.deepEqual(grown, [], `${what}: ${grown.join(' and ')} grew.`);
}
