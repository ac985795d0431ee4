import type { Time } from '../time/time.js';
import type { ElementActor } from './element-actor.js';

/** Elements that start their streams together, each early by its own latency. */
export class SyncGroup {
  readonly #expected: Set<ElementActor>;
  /** Those being held, each with a way to call off its release once that is planned. */
  readonly #held = new Map<ElementActor, (() => void) | undefined>();

  constructor(members: readonly ElementActor[]) {
    this.#expected = new Set(members);
    for (const member of members) member.sync = this;
  }

  /** The members that a held element is still waiting for. Undefined if the element is not held. */
  awaitedBy(member: ElementActor): ElementActor[] | undefined {
    return this.#held.has(member) ? [...this.#expected] : undefined;
  }

  /** Holds the member's data, and returns true, the first time that it arrives. */
  arrive(member: ElementActor): boolean {
    if (!this.#expected.delete(member)) return false;
    member.holds++;
    this.#held.set(member, undefined);
    if (this.#expected.size === 0) this.#releaseAll();
    return true;
  }

  leave(member: ElementActor): void {
    this.#held.get(member)?.();
    this.#held.delete(member);
    if (this.#expected.delete(member) && this.#expected.size === 0) this.#releaseAll();
  }

  #releaseAll(): void {
    const members = [...this.#held.keys()];
    const longest = members.reduce((most: Time, { latency }) => (latency > most ? latency : most), 0n);
    for (const member of members) {
      const { timeSource } = member.runtime;
      const release = () => this.#held.delete(member) && member.release();
      if (member.latency === longest) release();
      else this.#held.set(member, timeSource.schedule(timeSource.now() + longest - member.latency, release));
    }
  }
}
