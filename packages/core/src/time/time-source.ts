import { Time } from '../values/time.js';

/** Where a pipeline's timers, clocks and timeouts get their time. Replace it to run on virtual time. */
export interface TimeSource {
  /** The present, counted from any fixed start. It never goes back. */
  now(): Time;
  /** Calls `callback` once, when `now()` has reached `at` and never before returning. Returns a way to cancel. */
  schedule(at: Time, callback: () => void): () => void;
}

/** `setTimeout` fires at once when asked to wait longer than this. */
const LONGEST_DELAY_MS = 2 ** 31 - 1;

export const realTime: TimeSource = {
  now: () => Time.monotonic(),

  schedule(at, callback) {
    const remainingMs = () => Math.min(Math.ceil(Time.asMilliseconds(at - Time.monotonic())), LONGEST_DELAY_MS);
    // A host's timer may fire a little early.
    const wake = () => {
      const delayMs = remainingMs();
      if (delayMs > 0) timer = setTimeout(wake, delayMs);
      else callback();
    };
    let timer = setTimeout(wake, Math.max(remainingMs(), 0));
    return () => clearTimeout(timer);
  },
};

/** A timeout for shutting down. It stays on the host's time, so that a frozen time source cannot hang a shutdown. */
export function afterRealTime(delay: Time, callback: () => void): () => void {
  const timer = setTimeout(callback, Math.min(Time.asMilliseconds(delay), LONGEST_DELAY_MS));
  return () => clearTimeout(timer);
}
