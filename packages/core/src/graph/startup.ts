// Takes one spec from "issued" to "playing". Each stage waits for a set to empty; a child or wire that goes away
// simply leaves the set. A spec that links to children of an earlier one never gets ahead of it.

import type { Actor, Supervisor } from '../runtime/actor.js';
import { listOf } from '../values/wording.js';
import type { Port } from './port.js';
import type { Wire, WireSpec } from './wire.js';

const STAGES = ['settingUp', 'linking', 'linked', 'over'] as const;

type Stage = (typeof STAGES)[number];

export class Startup implements WireSpec {
  readonly parent: Supervisor;
  readonly #onOver: (startup: Startup, children: readonly Actor[]) => void;
  readonly #children: Actor[];
  readonly #wires: Wire[] = [];
  readonly #settingUp: Set<Actor>;
  readonly #unlinked = new Set<Wire>();
  readonly #earlier = new Set<Startup>();
  readonly #later = new Set<Startup>();
  #stage: Stage = 'settingUp';

  constructor(
    parent: Supervisor,
    children: readonly Actor[],
    onOver: (startup: Startup, children: readonly Actor[]) => void,
  ) {
    this.parent = parent;
    this.#onOver = onOver;
    this.#children = [...children];
    this.#settingUp = new Set(children);
    parent.runtime.completion.open(this);
  }

  get stage(): Stage {
    return this.#stage;
  }

  get isPending(): boolean {
    return this.#stage !== 'over';
  }

  /** What it is waiting for, as it continues a sentence that starts with "waits for". */
  get awaited(): string {
    if (this.#settingUp.size > 0) return `the setup of ${listOf([...this.#settingUp].map(({ name }) => name))}`;
    if (this.#stage === 'linked') return 'its parent to play';
    const [wire] = this.#stage === 'linking' ? this.#unlinked : [];
    return wire ? `the link from ${wire.from.address} to ${wire.to.address}` : 'an earlier spec';
  }

  /** `earlier` are the startups of the children that the wire joins. */
  addWire(wire: Wire, earlier: readonly (Startup | undefined)[]): void {
    this.#wires.push(wire);
    this.#unlinked.add(wire);
    for (const startup of earlier) {
      if (!startup || startup === this) continue;
      this.#earlier.add(startup);
      startup.#later.add(this);
    }
  }

  stopWaitingFor(member: Actor | Wire): void {
    const waiting: Set<Actor | Wire> = 'component' in member ? this.#settingUp : this.#unlinked;
    if (waiting.delete(member) && waiting.size === 0) this.advanceSoon();
  }

  advanceSoon(): void {
    this.parent.runtime.scheduler.defer(() => {
      if (this.#stage === 'settingUp' && this.#settingUp.size === 0 && this.#mayLeaveStage()) this.#connectWires();
      if (this.#stage === 'linking' && this.#unlinked.size === 0 && this.#mayLeaveStage()) this.#announcePads();
      if (this.#stage === 'linked' && this.parent.life.state === 'playing') this.#play();
    });
  }

  close(): void {
    this.#enter('over');
    this.#onOver(this, this.#children);
    // A wire keeps its startup for as long as it lasts, and must not keep the other members with it.
    this.#children.length = this.#wires.length = 0;
    for (const set of [this.#settingUp, this.#unlinked, this.#earlier, this.#later]) set.clear();
    this.parent.runtime.completion.close(this);
  }

  #mayLeaveStage(): boolean {
    return [...this.#earlier].every(({ stage }) => STAGES.indexOf(stage) > STAGES.indexOf(this.#stage));
  }

  #enter(stage: Stage): void {
    this.#stage = stage;
    for (const startup of this.#later) startup.advanceSoon();
  }

  #connectWires(): void {
    this.#enter('linking');
    for (const { name, life } of this.#staying()) {
      if (!life.inSetup) this.parent.report({ type: 'childSetupCompleted', child: name });
    }
    // A bin sees all of the spec's pads before it is told of the first, so that it can plan for them together.
    const binPorts = this.#childPorts().filter(({ end }) => !end);
    for (const port of binPorts) port.owner.mailbox.post(() => port.setListed(true));
    for (const port of binPorts) port.announce();
    for (const wire of this.#wires) wire.connect();
  }

  #announcePads(): void {
    this.#enter('linked');
    for (const port of this.#childPorts()) if (port.end) port.announce();
  }

  #play(): void {
    for (const child of this.#staying()) {
      child.play();
      if (!child.life.inSetup) this.parent.report({ type: 'childPlaying', child: child.name });
    }
    this.close();
  }

  #staying(): Actor[] {
    return this.#children.filter(({ life }) => !life.isEnding);
  }

  /** The ends of the wires that are left, in the order written, without the parent's own pads. */
  #childPorts(): Port[] {
    const wires = this.#wires.filter(({ isCut }) => !isCut);
    return wires.flatMap(({ from, to }) => [from, to]).filter(({ owner }) => owner !== this.parent);
  }
}
