// Messages use up no demand, and a mailbox gets one step for every few dozen that a pad gets. So an element that sends
// one for each buffer would outrun their receiver, unless its data is held back until the receiver has caught up.

import type { Release } from '../scheduling/gate.js';

const MOST_UNHANDLED = 256;

/** Counts the messages that an actor has sent and that are still queued, and holds its data while there are too many. */
export class Backlog {
  readonly #hold: () => Release;
  #unhandled = 0;
  #release: Release | undefined;

  constructor(hold: () => Release) {
    this.#hold = hold;
  }

  get isHolding(): boolean {
    return this.#release !== undefined;
  }

  add(mayHold: boolean): void {
    if (++this.#unhandled >= MOST_UNHANDLED && mayHold) this.#release ??= this.#hold();
  }

  remove(): void {
    if (--this.#unhandled <= MOST_UNHANDLED / 2) this.release();
  }

  release(): void {
    this.#release?.();
    this.#release = undefined;
  }
}
