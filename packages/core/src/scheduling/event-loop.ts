// The host's functions are captured when this module loads, so that a test's fake timers cannot freeze a pipeline.

const { performance, process } = globalThis;
const nextTick = process?.nextTick;

/** The host's monotonic time, in milliseconds. */
export const hostTimeMs = (): number => performance.now();

/** Calls back once timers and I/O have had a turn. */
export const afterEventLoopTurn: (callback: () => void) => void = globalThis.setImmediate ?? viaMessageChannel;

function viaMessageChannel(callback: () => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(undefined);
}

/** From a microtask, calls back once the chains of promises that are ready have run. */
export function afterMicrotasks(callback: () => void): void {
  if (nextTick) nextTick(callback);
  else afterSomeMicrotasks(callback, 8);
}

/** A browser cannot tell when its microtasks are over. A few rounds are enough for a callback that has settled. */
function afterSomeMicrotasks(callback: () => void, rounds: number): void {
  queueMicrotask(rounds > 1 ? () => afterSomeMicrotasks(callback, rounds - 1) : callback);
}
