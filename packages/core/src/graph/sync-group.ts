import type { Actor } from '../runtime/actor.js';
import type { Release } from '../scheduling/gate.js';
import type { Time } from '../values/time.js';

/** Elements that start their streams together. Each member is in one of the two sets until it is released. */
interface SyncGroup {
  readonly expected: Set<SyncMember>;
  readonly arrived: Set<SyncMember>;
}

/** One element's part in `streamSync`. The members of a group are released early by their own latencies. */
export class SyncMember {
  readonly #actor: Actor;
  #latency: Time = 0n;
  #group: SyncGroup | undefined;
  #release: Release | undefined;
  #cancelRelease: (() => void) | undefined;

  constructor(actor: Actor) {
    this.#actor = actor;
  }

  static group(members: readonly SyncMember[]): void {
    const group = { expected: new Set(members), arrived: new Set<SyncMember>() };
    for (const member of members) member.#group = group;
  }

  get latency(): Time {
    return this.#latency;
  }

  get isExpected(): boolean {
    return this.#group?.expected.has(this) ?? false;
  }

  /** The names of the members that it is waiting for. Undefined if it is not held. */
  get awaited(): string[] | undefined {
    return this.#group?.arrived.has(this) ? [...this.#group.expected].map((each) => each.#actor.name) : undefined;
  }

  setLatency(latency: Time): void {
    this.#latency = latency;
  }

  /** Holds its data until the others have arrived too. */
  arrive(): true {
    this.#release = this.#actor.gate.hold('streamSync');
    this.#group?.arrived.add(this);
    this.#stopExpecting();
    return true;
  }

  leave(): void {
    this.#cancelRelease?.();
    this.#group?.arrived.delete(this);
    this.#release?.();
    this.#stopExpecting();
  }

  #stopExpecting(): void {
    const group = this.#group;
    if (!group?.expected.delete(this) || group.expected.size > 0) return;
    const members = [...group.arrived];
    const longest = members.reduce((most: Time, { latency }) => (latency > most ? latency : most), 0n);
    for (const member of members) {
      if (member.#latency === longest) member.leave();
      else member.#cancelRelease = member.#actor.runtime.after(longest - member.#latency, () => member.leave());
    }
  }
}
