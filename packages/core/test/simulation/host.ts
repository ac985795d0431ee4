// Replaces the host's timers and its monotonic clock. So the timeouts of shutting down and the watchdog run on virtual
// time too, and the seed decides where the scheduler's slices end.

import { vi } from 'vitest';
import { ms } from '../support.js';
import { Random } from './random.js';

const { setTimeout: setRealTimeout, clearTimeout: clearRealTimeout } = globalThis;

/** This only ends a run that hangs, so that its seed is reported. */
const MOST_REAL_MS = 60_000;

/** What the scheduler takes for the host's time. It never goes back, not even between two runs. */
let hostMs = 0;

export const timeSource = {
  now: () => ms(Date.now()),
  schedule(at, callback) {
    const timer = setTimeout(callback, Number(at / ms(1)) - Date.now());
    return () => clearTimeout(timer);
  },
};

/** Runs `work` on a host where each reading of the clock takes up to `slowness` / 1024 ms. */
export async function onSimulatedHost({ seed, slowness }, work) {
  const random = new Random(seed);
  hostMs += 1000;
  performance.now = () => {
    hostMs += random.below(slowness + 1) / 1024;
    return hostMs;
  };
  vi.useFakeTimers({ now: 0, toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date'] });
  let timer: ReturnType<typeof setTimeout>;
  const hang = new Promise((_resolve, reject) => {
    timer = setRealTimeout(() => reject(new Error('The pipeline never became idle.')), MOST_REAL_MS);
  });
  try {
    return await Promise.race([work(), hang]);
  } finally {
    clearRealTimeout(timer);
    vi.useRealTimers();
    delete performance.now;
  }
}
