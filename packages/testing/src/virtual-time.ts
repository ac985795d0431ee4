import type { Time, TimeSource } from '@drumhead/core';

interface Alarm {
  readonly at: Time;
  readonly ring: () => void;
}

/** A time source that stands still until it is moved. It starts at zero. */
export class VirtualTime implements TimeSource {
  #now: Time = 0n;
  /** The earliest last. Of two that are due together, the one set first rings first. */
  readonly #alarms: Alarm[] = [];

  now(): Time {
    return this.#now;
  }

  schedule(at: Time, ring: () => void): () => void {
    const alarm = { at, ring };
    const alarms = this.#alarms;
    alarms.splice(alarms.findLastIndex((other) => other.at > at) + 1, 0, alarm);
    return () => {
      const index = alarms.lastIndexOf(alarm);
      if (index >= 0) alarms.splice(index, 1);
    };
  }

  /** Moves to the next alarm and rings it, if it is due by `limit`. Returns whether there was one. */
  ringNext(limit: Time): boolean {
    const alarm = this.#alarms.at(-1);
    if (!alarm || alarm.at > limit) return false;
    this.#alarms.pop();
    this.moveTo(alarm.at);
    alarm.ring();
    return true;
  }

  moveTo(time: Time): void {
    if (time > this.#now) this.#now = time;
  }
}
