// Messages use up no demand, and a mailbox gets one step for every few hundred that a pad gets. So an element that
// sends one for each buffer would outrun whoever hears them, unless its data is held back until they have caught up.

import type { Actor } from './actor.js';
import { withDescendants } from './tree.js';

const MOST_UNHEARD = 256;

/** Counts messages that an actor has caused, and holds back its data, and its descendants', while there are too many. */
export class Backlog {
  readonly #sender: Actor;
  #unheard = 0;
  #held: Actor[] | undefined;

  constructor(sender: Actor) {
    this.#sender = sender;
  }

  get holding(): boolean {
    return this.#held !== undefined;
  }

  add(mayHold = true): void {
    if (++this.#unheard < MOST_UNHEARD || this.#held || !mayHold) return;
    this.#held = withDescendants([this.#sender]);
    for (const actor of this.#held) actor.holds++;
  }

  remove(): void {
    if (--this.#unheard <= MOST_UNHEARD / 2) this.release();
  }

  release(): void {
    for (const actor of this.#held ?? []) actor.release();
    this.#held = undefined;
  }
}
