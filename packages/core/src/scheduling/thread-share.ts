// All the pipelines of a thread share one slice of time between two turns of the event loop. Within a slice they are
// served by fair queuing: of those that are waiting, the one that has used the least time goes next.

import { afterEventLoopTurn, afterMicrotasks, hostTimeMs } from './event-loop.js';

const SLICE_MS = 4;
/** How long a share runs at a time while others are waiting. */
const QUANTUM_MS = 1;
/** The most by which a share can be ahead of the others, so that one long callback is not held against it for long. */
const MOST_AHEAD_MS = 100;
/** A share with a head start earns it back at this rate between a turn and its next request. */
const EARNED_PER_MS = 0.02;
/** A slice begins with the share that has waited longest, if that is over this. Many head starts add up to seconds. */
const LONG_WAIT_MS = 100;

/** A claim on the thread's time. */
export class ThreadShare {
  /** The shares that are waiting. The one that goes next is last. */
  static readonly #waiting: ThreadShare[] = [];
  /** The same shares in the order of their requests. */
  static readonly #requests = new Set<ThreadShare>();
  /** The time used by the share that was chosen last. Nobody can save up time by starting far below this. */
  static #baseline = 0;
  static #sliceEnd = 0;
  static #isBusy = false;

  readonly #run: (deadline: number) => void;
  readonly #headStartMs: number;
  #usedMs = -Infinity;
  /** Its place among those that wait. The lowest goes first. */
  #rank = 0;
  #lastRequestAt = 0;
  #lastTurnAt = 0;
  /** Defined from a request until its turn begins. */
  #beginTurn: (() => void) | undefined;

  /**
   * `run` should return once the host's time has reached `deadline`. A share with a head start goes before the others
   * until it has used that much more time than they have.
   */
  constructor(run: (deadline: number) => void, headStartMs: number) {
    this.#run = run;
    this.#headStartMs = headStartMs;
  }

  /** Asks for one call of `run`. */
  request(): void {
    if (this.#beginTurn) return;
    // The promise carries the caller's async context, so a pipeline never sees the AsyncLocalStorage of another.
    void new Promise<void>((resolve) => {
      this.#beginTurn = resolve;
    }).then(this.#takeTurn);
    const now = hostTimeMs();
    if (this.#headStartMs > 0) this.#usedMs -= EARNED_PER_MS * (now - this.#lastTurnAt);
    this.#lastRequestAt = now;
    ThreadShare.#requests.add(this);
    this.#enqueue();
    if (!ThreadShare.#isBusy) ThreadShare.#serveNext();
  }

  #enqueue(): void {
    const [waiting, baseline] = [ThreadShare.#waiting, ThreadShare.#baseline];
    this.#usedMs = Math.min(Math.max(this.#usedMs, baseline - this.#headStartMs), baseline + MOST_AHEAD_MS);
    // Those within their head start go in the order of their requests. Otherwise the busiest would always be last.
    this.#rank = this.#usedMs < baseline ? baseline - this.#headStartMs : this.#usedMs;
    let [low, high] = [0, waiting.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (waiting[middle].#rank > this.#rank) low = middle + 1;
      else high = middle;
    }
    waiting.splice(low, 0, this);
  }

  #dequeue(): void {
    ThreadShare.#waiting.splice(ThreadShare.#waiting.indexOf(this), 1);
  }

  static #serveNext(): void {
    ThreadShare.#isBusy = ThreadShare.#waiting.length > 0;
    if (!ThreadShare.#isBusy) return;
    // The slice outlives a pause, or a chain of async callbacks could keep the event loop in microtasks for ever.
    const leftMs = ThreadShare.#sliceEnd - hostTimeMs();
    if (leftMs > 0 && leftMs <= SLICE_MS) ThreadShare.#grant();
    else afterEventLoopTurn(ThreadShare.#beginSlice);
  }

  static #beginSlice(): void {
    const now = hostTimeMs();
    const [first] = ThreadShare.#requests;
    ThreadShare.#sliceEnd = now + SLICE_MS;
    if (now - first.#lastRequestAt < LONG_WAIT_MS) ThreadShare.#grant();
    else {
      first.#dequeue();
      first.#beginTurn?.();
    }
  }

  static #grant(): void {
    const share = ThreadShare.#waiting.pop() as ThreadShare;
    ThreadShare.#baseline = Math.max(ThreadShare.#baseline, share.#usedMs);
    share.#beginTurn?.();
  }

  readonly #takeTurn = (): void => {
    const isAlone = ThreadShare.#waiting.length === 0;
    const start = hostTimeMs();
    this.#beginTurn = undefined;
    this.#lastTurnAt = start;
    ThreadShare.#requests.delete(this);
    // Time that nobody else wanted is free.
    if (isAlone) this.#usedMs = -Infinity;
    this.#run(Math.min(ThreadShare.#sliceEnd, isAlone ? Infinity : start + QUANTUM_MS));
    if (ThreadShare.#waiting.length === 0) ThreadShare.#isBusy = false;
    else {
      // The rest of an async callback runs in microtasks. It is charged to this share, and may ask for a turn.
      afterMicrotasks(() => {
        if (!isAlone) this.#charge(hostTimeMs() - start);
        ThreadShare.#serveNext();
      });
    }
  };

  #charge(ms: number): void {
    this.#usedMs += ms;
    if (!this.#beginTurn) return;
    this.#dequeue();
    this.#enqueue();
  }
}
