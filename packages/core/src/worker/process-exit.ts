// When the process exits, Node stops its workers without running their listeners for 'exit'. Those are the last chance
// of a child to clean up, such as by removing a temporary file, so each thread is first made to exit by itself.

import type { Worker } from 'node:worker_threads';

/** The process is exiting. The thread does too, and sets the flag when its listeners for that have run. */
export interface ExitRequest {
  readonly exited: Int32Array;
}

/** How long blocked threads may hold up the exit, all together. */
const TIMEOUT_MS = 1000;

const running = new Set<Worker>();

function exitThreads(): void {
  const deadline = performance.now() + TIMEOUT_MS;
  const flags = [...running].map((worker) => {
    const exited = new Int32Array(new SharedArrayBuffer(4));
    worker.postMessage({ exited } satisfies ExitRequest);
    return exited;
  });
  for (const exited of flags) Atomics.wait(exited, 0, 0, Math.max(deadline - performance.now(), 0));
}

export function exitWithProcess(worker: Worker): void {
  if (running.size === 0) process.on('exit', exitThreads);
  running.add(worker);
  worker.once('exit', () => {
    running.delete(worker);
    if (running.size === 0) process.off('exit', exitThreads);
  });
}

/** On the worker. */
export function obeyExitRequest({ exited }: ExitRequest): never {
  process.on('exit', () => {
    Atomics.store(exited, 0, 1);
    Atomics.notify(exited, 0);
  });
  process.exit();
}
