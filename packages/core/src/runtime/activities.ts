import { Time } from '../time/time.js';
import { afterRealTime } from '../time/time-source.js';
import { messageOf } from '../wording.js';
import type { Actor } from './actor.js';

interface AsyncCallback {
  readonly name: string;
  cancelDeadline?: () => void;
}

interface Sleep {
  /** The step of the run queue in which a callback's synchronous part began it, if one did. */
  readonly step: number | undefined;
  /** The async callback that is taken to be waiting for it. */
  sleeper: AsyncCallback | undefined;
}

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof value === 'object' && value !== null && typeof Reflect.get(value, 'then') === 'function';

/** What an actor has under way outside the run queue, and the signal that calls it all off. */
export class Activities {
  /** The async callback that has not settled yet. */
  callback: AsyncCallback | undefined;
  /** What each piece of background work is waiting for. */
  readonly background: string[] = [];
  readonly #actor: Actor;
  readonly #sleeps = new Set<Sleep>();
  /** Whether the code that is running is known to be no callback's. */
  #inBackground = false;
  #controller: AbortController | undefined;
  #aborted = false;

  constructor(actor: Actor) {
    this.#actor = actor;
  }

  get signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController();
      if (this.#aborted) this.#controller.abort(this.#actor.exit.error);
    }
    return this.#controller.signal;
  }

  /** Whether the async callback is waiting for time to pass. */
  get asleep(): boolean {
    return this.callback !== undefined && [...this.#sleeps].some(({ sleeper }) => sleeper === this.callback);
  }

  abort(): void {
    if (this.#aborted) return;
    this.#aborted = true;
    // Listeners are users' code, which must not run inside the callback that caused this.
    if (this.#controller) this.#actor.runtime.scheduler.defer(() => this.#controller?.abort(this.#actor.exit.error));
    if (this.callback) this.#setDeadline(this.callback);
  }

  /** If a callback's result is a promise, holds back all other callbacks until it settles, and returns true. */
  awaitCallback(name: string, result: unknown, then?: (value: unknown) => void): boolean {
    if (!isThenable(result)) return false;
    const actor = this.#actor;
    const callback: AsyncCallback = { name };
    const interruptible = !this.#aborted;
    this.callback = callback;
    for (const sleep of this.#sleeps) if (sleep.step === actor.runtime.scheduler.progress) sleep.sleeper = callback;
    actor.holds++;
    actor.mailbox.suspend();
    actor.runtime.awaiting.add(actor);
    if (this.#aborted) this.#setDeadline(callback);
    actor.onBlocked();

    const resume = (outcome?: () => void) =>
      actor.runtime.scheduler.defer(() => {
        if (this.callback !== callback) return;
        this.#forget(callback);
        outcome?.();
        actor.release();
      });
    Promise.resolve(result).then(
      (value) => resume(() => then?.(value)),
      (error) => resume(() => this.#rejected(name, error, interruptible)),
    );
    return true;
  }

  /** Stops waiting for the async callback. The actor ends, since no other callback may overlap it. */
  abandonCallback(): void {
    if (!this.callback) return;
    this.#forget(this.callback);
    this.#actor.finish();
  }

  runInBackground(what: string, work: () => unknown): void {
    const { runtime } = this.#actor;
    this.background.push(what);
    runtime.backgroundWork++;
    const begin = () => {
      this.#inBackground = true;
      try {
        return work();
      } finally {
        this.#inBackground = false;
      }
    };
    Promise.resolve()
      .then(begin)
      .catch((error) => runtime.scheduler.defer(() => this.#rejected(what, error, true)))
      .finally(() => {
        this.background.splice(this.background.indexOf(what), 1);
        runtime.backgroundWork--;
      });
  }

  sleep(duration: Time): Promise<void> {
    const { runtime } = this.#actor;
    const { signal } = this;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const sleep: Sleep = {
        step: this.#actor.callback === undefined ? undefined : runtime.scheduler.progress,
        sleeper: this.#inBackground ? undefined : this.callback,
      };
      const wake = () => {
        this.#sleeps.delete(sleep);
        cancel();
        signal.removeEventListener('abort', wake);
        if (signal.aborted) reject(signal.reason);
        else if (sleep.sleeper) resolve();
        else this.#resumeBackground(resolve);
      };
      const cancel = runtime.timeSource.schedule(runtime.timeSource.now() + duration, wake);
      signal.addEventListener('abort', wake);
      this.#sleeps.add(sleep);
      runtime.checkIdle();
    });
  }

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

  /** Work that the abort interrupted may fail in many ways, none of which is a crash. */
  #rejected(what: string, error: unknown, interruptible: boolean): void {
    const actor = this.#actor;
    if (this.#aborted && error instanceof Error && error.name === 'AbortError') return;
    if (actor.phase !== 'halted' && !(this.#aborted && interruptible)) actor.fail(error, what);
    else if (error !== actor.exit.error) {
      actor.warn('FAILED_WHILE_ENDING', `${what} failed while the component was ending: ${messageOf(error)}`);
    }
  }

  #setDeadline(callback: AsyncCallback): void {
    const actor = this.#actor;
    const timeout = actor.runtime.terminationTimeout;
    callback.cancelDeadline = afterRealTime(timeout, () => {
      const late = `${callback.name} was still running ${Time.pretty(timeout)} after the request to terminate`;
      actor.warn('CALLBACK_ABANDONED', `${late}, and was abandoned. Pass this.signal to whatever it awaits.`);
      this.abandonCallback();
    });
  }

  #forget(callback: AsyncCallback): void {
    const actor = this.#actor;
    callback.cancelDeadline?.();
    this.callback = undefined;
    actor.runtime.awaiting.delete(actor);
    actor.mailbox.resume();
    if (actor.phase === 'halted') actor.closeSoon();
  }
}
