// Work that belongs to the stream is waited for at the stream's end. Where the author has not said which kind a piece
// is, the runtime goes by the callback that began it. That guess may be wrong, so the wait for such a piece has a limit.

import { afterRealTime } from '../time/time-source.js';
import { Time } from '../values/time.js';
import { listOf, show } from '../values/wording.js';
import type { CallbackRunner } from './callback-runner.js';
import type { Cancellation } from './cancellation.js';
import type { ActorContext } from './context.js';
import type { Sleeps } from './sleeps.js';

/** `'stream'` work is waited for at the end of the stream. A `'companion'` is aborted when its component terminates. */
export type WorkKind = 'stream' | 'companion';

/** How many times the `terminationTimeout` an end waits, with no progress, for work that is unlikely to be endless. */
const MOST_TIMEOUTS = 12;

interface Work {
  readonly what: string;
  /** Counts up in the order of beginning. */
  readonly serial: number;
  /** Whether it belongs to the stream only because of the callback that began it. */
  readonly isGuess: boolean;
}

interface Owner extends ActorContext {
  readonly callbacks: CallbackRunner;
  readonly cancellation: Cancellation;
  readonly sleeps: Sleeps;
  readonly answeredBuffers: number;
}

const namesOf = (works: Iterable<Work>): string[] => [...new Set(Array.from(works, ({ what }) => what))];

/** The async work that one component runs beside its callbacks. */
export class BackgroundWork {
  readonly #actor: Owner;
  readonly #stream = new Set<Work>();
  readonly #companions = new Set<Work>();
  /** Each waits for the stream work up to a serial. */
  readonly #waiters: { readonly upTo: number; readonly resume: () => void }[] = [];
  #serial = 0;
  /** Whether only its first buffer has begun stream work, which is how an endless companion is usually started. */
  #onlyOnFirstBuffer = true;
  #cancelTimeout: (() => void) | undefined;

  constructor(actor: Owner) {
    this.#actor = actor;
  }

  get isEmpty(): boolean {
    return this.#stream.size + this.#companions.size === 0;
  }

  /** Whether there is work that an end has to wait for. */
  get hasStreamWork(): boolean {
    return this.#stream.size > 0 && !this.#actor.cancellation.aborted;
  }

  get isAwaited(): boolean {
    return this.#waiters.length > 0;
  }

  /** What the pending work of one kind is called, each name once. */
  namesOf(kind: WorkKind): string[] {
    return namesOf(kind === 'stream' ? this.#stream : this.#companions);
  }

  run(what: string, start: () => unknown, kind: WorkKind | undefined): void {
    const { runtime, sleeps, cancellation, callbacks } = this.#actor;
    const { current, buffersBegun } = callbacks;
    const isGuess = !kind && (current === 'handleBuffer' || current === 'handleEndOfStream');
    if (isGuess && (current !== 'handleBuffer' || buffersBegun > 1)) this.#onlyOnFirstBuffer = false;
    const work = { what, serial: ++this.#serial, isGuess };
    (isGuess || kind === 'stream' ? this.#stream : this.#companions).add(work);
    const release = runtime.markBackgroundWork();
    const finish = () => {
      release();
      this.#companions.delete(work);
      if (this.#stream.delete(work) && work.serial <= (this.#waiters.at(-1)?.upTo ?? 0)) this.#resumeWaiters();
    };
    const fail = (error: unknown) => {
      cancellation.handleRejection(what, error, true);
      finish();
    };
    Promise.resolve()
      .then(() => sleeps.inBackground(start))
      .then(
        () => runtime.scheduler.defer(finish),
        (error) => runtime.scheduler.defer(() => fail(error)),
      );
  }

  /** Calls `resume` once the stream work that is pending now has settled, unless the component terminates first. */
  afterStreamWork(resume: () => void): void {
    if (!this.hasStreamWork) {
      resume();
      return;
    }
    this.#waiters.push({ upTo: this.#serial, resume });
    this.#startTimeout(1);
  }

  stopWaiting(): void {
    this.#waiters.length = 0;
    this.#cancelTimeout?.();
  }

  #resumeWaiters(): void {
    const [oldest] = this.#stream;
    const over = this.#waiters.filter(({ upTo }) => !oldest || upTo < oldest.serial);
    this.#waiters.splice(0, over.length);
    this.#startTimeout(1);
    for (const { resume } of over) resume();
  }

  /** Begins the `count`th timeout in a row with no progress. */
  #startTimeout(count: number): void {
    const { runtime, answeredBuffers } = this.#actor;
    const timeout = runtime.settings.terminationTimeout;
    this.#cancelTimeout?.();
    if (!this.isAwaited) return;
    this.#cancelTimeout = afterRealTime(timeout, () => {
      if (this.#actor.answeredBuffers > answeredBuffers) this.#startTimeout(1);
      else if (count < MOST_TIMEOUTS && !this.#onlyOnFirstBuffer) this.#startTimeout(count + 1);
      else this.#abandonGuesses(timeout * BigInt(count));
    });
  }

  #abandonGuesses(waited: Time): void {
    const upTo = this.#waiters.at(-1)?.upTo ?? 0;
    const guesses = [...this.#stream].filter(({ isGuess, serial }) => isGuess && serial <= upTo);
    if (guesses.length === 0) return;
    const problem = `The end of its stream waited ${Time.pretty(waited)} for ${listOf(namesOf(guesses).map(show))}, and goes ahead without.`;
    const fix =
      "Give runInBackground { kind: 'companion' } for work that never ends or that handleEndOfStream ends, or { kind: 'stream' } to wait for it.";
    this.#actor.warn('BACKGROUND_WORK_ABANDONED', `${problem} ${fix}`);
    for (const work of guesses) {
      this.#stream.delete(work);
      this.#companions.add(work);
    }
    this.#resumeWaiters();
  }
}
