// A pipeline is idle, and virtual time may pass, while an async callback waits for `sleep`, but not while it waits for
// anything else. JavaScript does not say who awaits a promise, so a sleep is taken to be the pending callback's unless
// it is known to have been started by background work or by an earlier callback.

import type { Time } from '../values/time.js';
import type { CallbackRunner, PendingCallback } from './callback-runner.js';
import type { Cancellation } from './cancellation.js';
import type { ActorContext } from './context.js';

interface Sleep {
  /** The scheduler's `progress` when the synchronous part of a callback started it, if one did. */
  readonly step: number | undefined;
  /** The async callback that is taken to be waiting for it. */
  sleeper: PendingCallback | undefined;
}

type Owner = ActorContext & { readonly callbacks: CallbackRunner; readonly cancellation: Cancellation };

/** The calls of `sleep` that one component has made, and that have not ended. */
export class Sleeps {
  readonly #actor: Owner;
  /** Each with the function that ends it. */
  readonly #sleeps = new Map<Sleep, () => void>();
  #inBackground = false;

  constructor(actor: Owner) {
    this.#actor = actor;
  }

  /** Gives the pending callback the sleeps that it has just started. Returns a test of whether it is in a sleep. */
  assignToPending(): () => boolean {
    const { callbacks, runtime } = this.#actor;
    const { pending } = callbacks;
    for (const sleep of this.#sleeps.keys()) if (sleep.step === runtime.scheduler.progress) sleep.sleeper = pending;
    return () => [...this.#sleeps.keys()].some(({ sleeper }) => sleeper === pending);
  }

  /** Runs code whose sleeps are not those of any callback. */
  inBackground<Result>(work: () => Result): Result {
    this.#inBackground = true;
    try {
      return work();
    } finally {
      this.#inBackground = false;
    }
  }

  sleep(duration: Time): Promise<void> {
    const { runtime, callbacks, cancellation } = this.#actor;
    const { signal } = cancellation;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const sleep: Sleep = {
        step: callbacks.running === undefined ? undefined : runtime.scheduler.progress,
        sleeper: this.#inBackground ? undefined : callbacks.pending,
      };
      const wake = () => {
        this.#sleeps.delete(sleep);
        cancel();
        if (signal.aborted) reject(signal.reason);
        else if (sleep.sleeper) resolve();
        else this.#resumeBackground(resolve);
      };
      const cancel = runtime.after(duration, wake);
      // A listener that is added again is not added twice.
      signal.addEventListener('abort', this.#wakeAll);
      this.#sleeps.set(sleep, wake);
      runtime.checkIdle();
    });
  }

  readonly #wakeAll = (): void => {
    for (const wake of this.#sleeps.values()) wake();
  };

  /** What awaits the promise runs between these two microtasks, so its next sleep is not taken for a callback's. */
  #resumeBackground(resolve: () => void): void {
    queueMicrotask(() => {
      this.#inBackground = true;
    });
    resolve();
    queueMicrotask(() => {
      this.#inBackground = false;
    });
  }
}
