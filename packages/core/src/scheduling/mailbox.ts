import { Deque } from '../values/deque.js';
import type { Release } from './gate.js';
import type { Scheduler } from './scheduler.js';
import { Task } from './task.js';

/** How many messages may wait for one component, or for one of its pads. */
export const MOST_MESSAGES = 1_000_000;

/** A tick keeps its place behind this many messages, and goes ahead of any more. */
const MOST_BEFORE_TICK = 8;

/** An actor's messages other than stream items. Each starts at most one callback. */
export class Mailbox extends Task {
  readonly turn = 1;
  readonly #scheduler: Scheduler;
  readonly #onOverflow: () => void;
  readonly #messages = new Deque<() => void>();
  /** The ticks that have gone ahead of the messages. */
  readonly #ticks = new Deque<() => void>();
  #lastWasTick = false;
  #state: 'open' | 'suspended' | 'closed' = 'open';

  constructor(scheduler: Scheduler, onOverflow: () => void) {
    super();
    this.#scheduler = scheduler;
    this.#onOverflow = onOverflow;
  }

  post(message: () => void): void {
    if (this.#state === 'closed') return;
    this.#messages.push(message);
    this.#scheduler.wake(this);
    if (this.#messages.length > MOST_MESSAGES) this.#onOverflow();
  }

  postTick(tick: () => void, mayGoAhead: boolean): void {
    if (this.#state === 'closed') return;
    (mayGoAhead && this.#messages.length > MOST_BEFORE_TICK ? this.#ticks : this.#messages).push(tick);
    this.#scheduler.urgently(() => this.#scheduler.wake(this));
  }

  suspend(): Release {
    if (this.#state === 'open') this.#state = 'suspended';
    return () => {
      if (this.#state !== 'suspended') return;
      this.#state = 'open';
      if (this.#messages.length + this.#ticks.length > 0) this.#scheduler.wake(this);
    };
  }

  close(): void {
    this.#state = 'closed';
    this.#messages.takeAll();
    this.#ticks.takeAll();
  }

  run(): number {
    if (this.#state !== 'open' || this.#messages.length + this.#ticks.length === 0) return 0;
    // The two take turns, or a timer that is always late would keep the messages waiting for ever.
    this.#lastWasTick = this.#ticks.length > 0 && !(this.#lastWasTick && this.#messages.length > 0);
    (this.#lastWasTick ? this.#ticks : this.#messages).shift()();
    return 1;
  }
}
