import { monitorEventLoopDelay } from 'node:perf_hooks';

const RESOLUTION_MS = 10;

/** Once a second, reports the longest that this thread's event loop was late. Returns a function that stops it. */
export function watchEventLoop(onDelay: (seconds: number) => void): () => void {
  const intervals = monitorEventLoopDelay({ resolution: RESOLUTION_MS });
  intervals.enable();
  const timer = setInterval(() => {
    onDelay(Math.max(intervals.max / 1e9 - RESOLUTION_MS / 1000, 0));
    intervals.reset();
  }, 1000).unref();
  return () => {
    clearInterval(timer);
    intervals.disable();
  };
}
