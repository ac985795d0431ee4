import { afterRealTime } from '../time/time-source.js';
import { option, readOptions } from '../values/options.js';
import { Time } from '../values/time.js';
import { messageOf, show } from '../values/wording.js';

/** Names one or more cleanup functions. */
export type ResourceTag = string | number | symbol;

/** Options of {@link ResourceGuard.register}. */
export interface CleanupOptions {
  /** Several functions may share a tag. Left out, a fresh one is made. */
  readonly tag?: ResourceTag;
  /** How long an async function may take before the others go ahead without it. By default 5 s. */
  readonly timeout?: Time;
}

/**
 * Releases what a component holds, however it ends. Functions run once each, newest first and one at a time, before
 * the parent hears of the end. One that throws or takes too long gives a warning, and the rest still run.
 */
export interface ResourceGuard {
  /** Adds a function to run at the end, and returns its tag. Once the component has ended, it runs at once. */
  register(cleanup: () => unknown, options?: CleanupOptions): ResourceTag;
  /** Drops the functions with this tag without running them. */
  unregister(tag: ResourceTag): void;
  /** Runs and drops the functions with this tag now, or all of them. Never rejects. */
  cleanup(tag?: ResourceTag): Promise<void>;
}

interface Entry {
  readonly cleanup: () => unknown;
  readonly tag: ResourceTag;
  readonly timeout: Time;
}

const cleanupRules = {
  tag: option.custom<ResourceTag>('a string, a number or a symbol', (tag) => typeof tag !== 'object').optional(),
  timeout: option.time({ min: 0n }).default(Time.seconds(5)),
};

export class Guard implements ResourceGuard {
  readonly #warn: (code: string, message: string) => void;
  #entries: Entry[] = [];
  /** Functions whose turn has come, the next to run last. */
  #due: Entry[] = [];
  #running: Promise<void> | undefined;
  #closed = false;

  constructor(warn: (code: string, message: string) => void) {
    this.#warn = warn;
  }

  register(cleanup: () => unknown, options?: CleanupOptions): ResourceTag {
    option.callback().check(cleanup, 'resourceGuard.register: the cleanup');
    const { tag = Symbol('resource'), timeout } = readOptions('resourceGuard.register', options, cleanupRules);
    this.#entries.push({ cleanup, tag, timeout });
    if (this.#closed) void this.cleanup();
    return tag;
  }

  unregister(tag: ResourceTag): void {
    this.#entries = this.#entries.filter((entry) => entry.tag !== tag);
  }

  cleanup(tag?: ResourceTag): Promise<void> {
    const chosen = (entry: Entry) => tag === undefined || entry.tag === tag;
    this.#due = [...this.#entries.filter(chosen), ...this.#due];
    this.#entries = this.#entries.filter((entry) => !chosen(entry));
    if (!this.#running) {
      let finish = () => {};
      this.#running = new Promise((resolve) => {
        finish = resolve;
      });
      void this.#runDue(finish);
    }
    return this.#running ?? Promise.resolve();
  }

  /** Runs everything, including whatever is registered later. */
  close(): Promise<void> {
    this.#closed = true;
    return this.cleanup();
  }

  async #runDue(finish: () => void): Promise<void> {
    for (let entry = this.#due.pop(); entry; entry = this.#due.pop()) {
      const which = typeof entry.tag === 'symbol' ? 'A cleanup function' : `The cleanup ${show(entry.tag)}`;
      try {
        const result = entry.cleanup();
        if (result instanceof Object && 'then' in result && !(await finishesWithin(entry.timeout, result))) {
          this.#warn('CLEANUP_TIMEOUT', `${which} did not finish within ${Time.pretty(entry.timeout)}.`);
        }
      } catch (error) {
        this.#warn('CLEANUP_FAILED', `${which} failed: ${messageOf(error)}`);
      }
    }
    this.#running = undefined;
    finish();
  }
}

function finishesWithin(timeout: Time, work: unknown): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const cancel = afterRealTime(timeout, () => resolve(false));
    Promise.resolve(work)
      .finally(cancel)
      .then(() => resolve(true), reject);
  });
}
