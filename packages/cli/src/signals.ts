const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/** Runs work that a signal aborts. Once it has cleaned up, the process dies of that signal, as a shell expects. */
export async function interruptibly(work: (signal: AbortSignal) => Promise<unknown>): Promise<void> {
  const controller = new AbortController();
  const abort = (signal: NodeJS.Signals) => controller.abort(signal);
  for (const signal of SIGNALS) process.on(signal, abort);
  try {
    await work(controller.signal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, abort);
    if (controller.signal.aborted) process.kill(process.pid, controller.signal.reason);
  }
}

/** Runs work for which a signal is the usual way to end. The first calls `stop`, and a second kills the process. */
export async function untilInterrupted(stop: () => unknown, work: () => Promise<unknown>): Promise<void> {
  const release = () => {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
  const onSignal = () => {
    release();
    stop();
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  await work().finally(release);
}
