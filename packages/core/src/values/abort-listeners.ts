interface Listeners {
  readonly all: Set<() => void>;
  readonly callAll: () => void;
}

const listenersOf = new WeakMap<AbortSignal, Listeners>();

/**
 * Calls `listener` when the signal aborts, and returns a way to cancel. However many pipelines share a signal, it gets
 * one listener of ours, so Node does not warn of a leak.
 */
export function whenAborted(signal: AbortSignal, listener: () => void): () => void {
  const { all, callAll }: Listeners = listenersOf.get(signal) ?? {
    all: new Set(),
    callAll() {
      for (const each of [...all]) each();
    },
  };
  listenersOf.set(signal, { all, callAll });
  if (all.size === 0) signal.addEventListener('abort', callAll);
  all.add(listener);
  return () => {
    if (all.delete(listener) && all.size === 0) signal.removeEventListener('abort', callAll);
  };
}
