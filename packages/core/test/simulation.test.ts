// Runs random graphs under random changes on virtual time. `npm run simulate` makes a long run of it. SEED is the seed
// of the first run and RUNS is their number, so `SEED=1234 RUNS=1` repeats one that has failed.

import { expect, test } from 'vitest';
import { onSimulatedHost } from './simulation/host.js';
import { Random } from './simulation/random.js';
import { Scenario } from './simulation/scenario.js';
import { range } from './support.js';

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 150);
const timeout = 120_000 + 1000 * RUNS;

/** From a host on which no slice ever ends, to one on which a slice is a few steps long. */
const SLOWNESS = [0, 4, 100, 2000];

async function simulate(seed, { slowness = SLOWNESS[seed % SLOWNESS.length], isSynchronous = false } = {}) {
  const scenario = new Scenario(new Random(seed), isSynchronous);
  const { ledger, log } = scenario;
  await onSimulatedHost({ seed, slowness }, () => scenario.play()).catch((error) => ledger.faults.push(error.stack));
  expect(ledger.faults.slice(0, 5), `With SEED=${seed}, after:\n${log.join('\n')}\n`).toEqual([]);
  return ledger;
}

/** Where two traces first differ, which says more than a comparison of thousands of lines. */
function firstDifference({ trace: a }, { trace: b }) {
  const at = range(Math.max(a.length, b.length)).find((index) => a[index] !== b[index]);
  return at === undefined ? undefined : { at, first: a.slice(at, at + 5), second: b.slice(at, at + 5) };
}

test('random graphs account for every buffer, stay bounded, finish, and clean up once', { timeout }, async () => {
  let delivered = 0;
  for (const seed of range(RUNS, SEED)) delivered += (await simulate(seed)).delivered;
  if (process.env.RUNS) console.info(`${RUNS} runs from seed ${SEED} delivered ${delivered} buffers.`);
  // A single run may well move nothing.
  if (RUNS >= 100) expect(delivered).toBeGreaterThan(100 * RUNS);
});

test('a bin that is removed before it has tied a new pad leaves no timer', async () => {
  expect((await simulate(22_839)).faults).toEqual([]);
});

test('the same seed gives the same order of callbacks', { timeout }, async () => {
  for (const seed of range(Math.ceil(RUNS / 10), SEED)) {
    expect(firstDifference(await simulate(seed), await simulate(seed)), `With SEED=${seed}`).toBeUndefined();
  }
});

test('synchronous elements get the same order of callbacks on a fast host and a slow one', { timeout }, async () => {
  // In 86, an element is cleaned up while others are busy.
  for (const seed of [86, ...range(Math.ceil(RUNS / 10), SEED)]) {
    const fast = await simulate(seed, { isSynchronous: true, slowness: 0 });
    const slow = await simulate(seed, { isSynchronous: true, slowness: 2000 });
    expect(firstDifference(fast, slow), `With SEED=${seed}`).toBeUndefined();
  }
});
