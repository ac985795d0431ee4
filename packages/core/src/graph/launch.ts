// Takes one spec from "issued" to "playing". Each stage waits for a set to empty; a child or wire that goes away
// simply leaves the set. A spec that links to children of an earlier one never gets ahead of it.

import { ElementPort } from '../flow/element-port.js';
import type { Actor } from '../runtime/actor.js';
import type { ParentActor } from '../runtime/parent-actor.js';
import { BinPort } from './bin-port.js';
import type { Port } from './port.js';
import type { Wire } from './wire.js';

const STAGES = ['settingUp', 'linking', 'linked', 'closed'] as const;

export class Launch {
  stage: (typeof STAGES)[number] = 'settingUp';
  readonly settingUp: Set<Actor>;
  readonly unlinked: Set<Wire>;
  readonly #parent: ParentActor;
  readonly #children: readonly Actor[];
  readonly #wires: readonly Wire[];
  readonly #earlier = new Set<Launch>();
  readonly #later: Launch[] = [];

  constructor(parent: ParentActor, children: readonly Actor[], wires: readonly Wire[]) {
    this.#parent = parent;
    this.#children = children;
    this.#wires = wires;
    this.settingUp = new Set(children);
    this.unlinked = new Set(wires);
    for (const { owner } of this.#childPorts()) if (owner.launch) this.#earlier.add(owner.launch);
    for (const launch of this.#earlier) launch.#later.push(this);
    for (const member of [...children, ...wires]) member.launch = this;
    parent.launches.add(this);
    parent.runtime.completion.open(this);
    this.advanceSoon();
  }

  /** Stops waiting for a child's setup or a wire's link. */
  settle(member: Actor | Wire): void {
    const waiting: Set<Actor | Wire> = 'component' in member ? this.settingUp : this.unlinked;
    if (waiting.delete(member) && waiting.size === 0) this.advanceSoon();
  }

  advanceSoon(): void {
    this.#parent.runtime.scheduler.defer(() => {
      if (this.stage === 'settingUp' && this.settingUp.size === 0 && this.#mayLeaveStage()) this.#layWires();
      if (this.stage === 'linking' && this.unlinked.size === 0 && this.#mayLeaveStage()) this.#announcePads();
      if (this.stage === 'linked' && this.#parent.phase === 'playing') this.#play();
    });
  }

  close(): void {
    this.#enter('closed');
    for (const member of [...this.#children, ...this.#wires]) member.launch = undefined;
    this.#parent.launches.delete(this);
    this.#parent.runtime.completion.close(this);
  }

  #mayLeaveStage(): boolean {
    return [...this.#earlier].every(({ stage }) => STAGES.indexOf(stage) > STAGES.indexOf(this.stage));
  }

  #enter(stage: Launch['stage']): void {
    this.stage = stage;
    for (const launch of this.#later) launch.advanceSoon();
  }

  #layWires(): void {
    this.#enter('linking');
    for (const { name, setup } of this.#staying()) {
      if (setup === 'complete') this.#parent.report({ type: 'childSetupCompleted', child: name });
    }
    // A bin sees all of the spec's pads before it hears of the first, so that it can plan for them together.
    const binPorts = this.#childPorts().filter((port) => port instanceof BinPort);
    for (const port of binPorts) port.owner.mailbox.post(() => port.list());
    for (const port of binPorts) port.announce();
    for (const wire of this.#wires) wire.lay();
  }

  #announcePads(): void {
    this.#enter('linked');
    for (const port of this.#childPorts()) if (port instanceof ElementPort) port.announce();
  }

  #play(): void {
    for (const child of this.#staying()) {
      child.play();
      if (child.setup === 'complete') this.#parent.report({ type: 'childPlaying', child: child.name });
    }
    this.close();
  }

  #staying(): Actor[] {
    return this.#children.filter((child) => !child.dismissed && child.phase !== 'halted');
  }

  /** The ends of the wires that are left, in the order written, without the parent's own pads. */
  #childPorts(): Port[] {
    const wires = this.#wires.filter(({ state }) => state !== 'severed');
    return wires.flatMap(({ from, to }) => [from, to]).filter(({ owner }) => owner !== this.#parent);
  }
}
