import { Time } from '@drumhead/core';

/** How often {@link Absence.check} is to be called. */
export const CHECK_INTERVAL: Time = Time.milliseconds(50);

/**
 * Notices that a live sender has stopped sending, as many do when nobody speaks. It counts checks and does not compare
 * times: after a stall of the process, the packets that came meanwhile are still unread when the timer fires.
 */
export class Absence {
  readonly #patience: Time;
  /** How much audio has come since the last check. The next may be that far off. */
  #arrived: Time = 0n;
  #left: Time = 0n;

  constructor(patience: Time) {
    this.#patience = patience;
  }

  noteAudio(duration: Time): void {
    this.#arrived += duration;
  }

  /** Whether nothing has come for too long. */
  check(): boolean {
    this.#left = this.#arrived > 0n ? this.#arrived + this.#patience : this.#left - CHECK_INTERVAL;
    this.#arrived = 0n;
    return this.#left <= 0n;
  }
}
