import type { Component, Time } from '@drumhead/core';

/** The time since a live mix started, on the clock that its timers follow. */
export class MixClock {
  readonly #owner: Component;
  /** The last change of the clock's ratio: when it came, and how many seconds had passed by then. */
  #change: { readonly at: Time; readonly seconds: number; readonly ratio: number };

  constructor(owner: Component) {
    const clock = owner.parentClock;
    this.#owner = owner;
    this.#change = { at: owner.now(), seconds: 0, ratio: clock.ratio };
    owner.resourceGuard.register(
      clock.subscribe((ratio) => {
        this.#change = { seconds: this.seconds, at: owner.now(), ratio };
      }),
    );
  }

  get seconds(): number {
    const { at, seconds, ratio } = this.#change;
    return seconds + (Number(this.#owner.now() - at) / 1e9) * ratio;
  }
}
