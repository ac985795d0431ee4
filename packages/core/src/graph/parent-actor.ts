import { Actor, type Supervisor } from '../runtime/actor.js';
import type { Runtime } from '../runtime/runtime.js';
import { ProxyClock, type ReadonlyClock } from '../time/clock.js';
import { type DrumheadError, LinkError } from '../values/errors.js';
import type { PadRef, QueueOptions } from '../values/pads.js';
import type { ChildExit, ParentReport } from '../values/reports.js';
import { show } from '../values/wording.js';
import { Children } from './children.js';
import { GraphActor } from './graph-actor.js';
import { findPad, readPadRef } from './pad-lookup.js';
import { callFor } from './parent-callbacks.js';
import type { Port } from './port.js';
import { type Removal, removeChildren, removeLink, terminateAll } from './removal.js';
import { Startup } from './startup.js';
import { Wire } from './wire.js';

/** A spec that has been checked. Adding it cannot fail. */
export interface Addition {
  /** The new children, with their names. */
  readonly children: ReadonlyMap<GraphActor, string>;
  /** The functions make the pad instances. */
  readonly wires: readonly { readonly from: () => Port; readonly to: () => Port; readonly queue: QueueOptions }[];
  readonly group: string | undefined;
  readonly crashGroup: string | undefined;
}

export abstract class ParentActor extends GraphActor implements Supervisor {
  readonly children = new Children();
  /** The chosen provider's clock, or else the one that this parent is given. */
  readonly childrenClock = new ProxyClock();
  /** The chosen provider's clock alone, so that a bin can be a provider without following itself. */
  readonly providedClock = new ProxyClock();
  readonly #living = new Set<GraphActor>();
  readonly #removing = new Set<Actor>();
  /** The specs that have not started playing, and for each of their children which one added it. */
  readonly #startups = new Set<Startup>();
  readonly #startupOf = new Map<Actor, Startup>();
  /** Children whose notifications it skips, since they would keep its own termination waiting. */
  readonly #ignored = new Set<Actor>();
  #clockProvider: Actor | undefined;
  #unhandledReports = 0;
  #drains = 0;

  get living(): ReadonlySet<GraphActor> {
    return this.#living;
  }

  /** The children that it has asked to remove. */
  get removing(): ReadonlySet<Actor> {
    return this.#removing;
  }

  get timerClock(): ReadonlyClock {
    return this.childrenClock;
  }

  override attach(runtime: Runtime, name: string, parent?: Supervisor): void {
    super.attach(runtime, name, parent);
    this.useClockOf(undefined);
  }

  useClockOf(provider: Actor | undefined): void {
    this.#clockProvider = provider;
    this.providedClock.follow(provider?.clock);
    this.childrenClock.follow(provider?.clock ?? this.parent?.childrenClock);
  }

  add({ children, wires, group, crashGroup }: Addition): void {
    const startup = new Startup(this, [...children.keys()], this.#onStartupOver);
    this.#startups.add(startup);
    for (const [child, name] of children) {
      child.attach(this.runtime, name, this);
      this.#living.add(child);
      this.#startupOf.set(child, startup);
      this.children.add(child, group, crashGroup);
    }
    for (const { from, to, queue } of wires) {
      const wire = new Wire(startup, from(), to(), queue);
      const owners = [wire.from.owner, wire.to.owner];
      startup.addWire(wire, [this.startupOf(owners[0]), this.startupOf(owners[1])]);
      // A child may have crashed before its parent has been told. The spec goes on without it.
      const lost = owners.find(({ life }) => life.hasHalted);
      if (lost) wire.cut(lost.life.exit.error);
    }
    startup.advanceSoon();
  }

  readonly #onStartupOver = (startup: Startup, children: readonly Actor[]): void => {
    this.#startups.delete(startup);
    for (const child of children) this.#startupOf.delete(child);
  };

  /** The spec that added a child, until that has started playing. */
  startupOf(child: Actor): Startup | undefined {
    return this.#startupOf.get(child);
  }

  stopWaitingFor(child: Actor): void {
    this.startupOf(child)?.stopWaitingFor(child);
  }

  report(report: ParentReport, after?: () => void): void {
    this.#postReport(report, () => true, after);
  }

  /** The pipeline does not finish before a parent has had its reports, since it may have more to do then. */
  #postReport(report: ParentReport, admit: () => boolean, after?: () => void): void {
    if (this.life.hasHalted) return;
    this.#unhandledReports++;
    this.runtime.completion.open(this);
    const close = () => {
      if (--this.#unhandledReports === 0) this.runtime.completion.close(this);
    };
    this.mailbox.post(() => {
      if (!admit()) return close();
      this.callbacks.run(callFor(report), () => {
        after?.();
        this.emit(report);
        close();
      });
    });
  }

  receiveNotification(child: Actor, notification: unknown): void {
    if (this.life.hasHalted) return;
    child.notifications.add(this.#drains === 0);
    this.#postReport({ type: 'notification', child: child.name, notification }, () => {
      child.notifications.remove();
      return !this.#ignored.has(child);
    });
  }

  notifyChild(reference: unknown, notification: unknown): void {
    const child = this.children.get(reference);
    child.mailbox.post(() => child.callbacks.run(['handleParentNotification', notification]));
  }

  removeChildren(references: readonly unknown[], removal: Removal): Promise<void> {
    const children = [...new Set(references.flatMap((reference) => this.children.select(reference)))];
    // A child whose spec has yet to start has nothing to drain, and its setup may take any time.
    const mayDrain = (child: Actor) => removal.drain && !this.startupOf(child) && child.life.request !== 'terminate';
    const gone = removeChildren(this.runtime, children, new Set(children.filter(mayDrain)), removal.keepOpen);
    if (removal.drain) this.#whileDraining(gone);
    for (const child of children) {
      if (this.#removing.has(child))
        this.warn('ALREADY_REMOVING', `Child ${show(child.name)} is already being removed.`);
      if (this.#living.has(child)) this.#removing.add(child);
    }
    return gone;
  }

  removeLink(reference: unknown, pad: PadRef, removal: Removal): Promise<void> {
    const child = this.children.get(reference);
    const { name, id } = readPadRef(pad);
    const definition = findPad(child, child.path, name);
    const wire = definition.ports.get(id)?.outerWire;
    if (wire) {
      const cut = removeLink(wire, removal);
      if (removal.drain) this.#whileDraining(cut);
      return cut;
    }
    // A crash at either end may have cut it already, and is yet to be reported.
    if (this.children.hasUnreportedCrash) return Promise.resolve();
    const ids = [...definition.ports.keys()].slice(0, 20).map(show).join(', ');
    throw new LinkError('PAD_NOT_LINKED', {
      problem: `Pad ${show(name)} of ${child.path} has no link${id === undefined ? '' : ` with id ${show(id)}`}.`,
      fix: ids ? `Pass { name: ${show(name)}, id }, with one of these ids: ${ids}.` : undefined,
      pad: name,
    });
  }

  /** A callback may be awaiting the drain, and no notification is handled meanwhile. So no child may wait for that. */
  #whileDraining(drained: Promise<void>): void {
    this.#drains++;
    for (const child of this.#living) child.notifications.release();
    void drained.then(() => this.#drains--);
  }

  /** The members are reported together, the one that crashed first, once the last of them has terminated. */
  containCrash(child: Actor, error: DrumheadError): boolean {
    const group = this.children.membershipOf(child).crashGroup;
    if (!group) return false;
    const members = [child, ...[...group.members].filter((member) => member !== child && !member.life.hasHalted)];
    const crashInitiator = child.name;
    let left = members.length;
    const onTerminated = () => {
      if (--left > 0) return;
      for (const member of members) this.#reportExit(member, { ...member.life.exit, crashInitiator });
      const names = members.map(({ name }) => name);
      this.report({ type: 'crashGroupDown', group: group.name, crashInitiator, error, members: names });
      this.runtime.completion.close(group);
    };
    this.children.closeCrashGroup(group);
    this.runtime.completion.open(group);
    for (const { life } of members) life.terminated.whenOpen(onTerminated);
    Actor.kill(members, error);
    return true;
  }

  onChildTerminated(child: GraphActor): void {
    this.#living.delete(child);
    this.#removing.delete(child);
    if (this.life.hasHalted) {
      this.children.remove(child);
      if (this.#living.size === 0) this.cleanUpIfQuiet();
      return;
    }
    if (child === this.#clockProvider) this.useClockOf(undefined);
    if (child.life.exit.reason === 'normal') this.#reportExit(child, child.life.exit);
  }

  /** A crashed child keeps its name until the parent is told, so that addressing it meanwhile is no error. */
  #reportExit(child: Actor, exit: ChildExit): void {
    const [group] = this.children.membershipOf(child).groups;
    if (exit.reason === 'normal') this.children.remove(child);
    this.#postReport(
      { type: 'childTerminated', child: child.name, ...exit, ...(group !== undefined && { group }) },
      () => {
        if (this.children.has(child)) this.children.remove(child);
        return true;
      },
    );
  }

  override requestTermination(): void {
    // A bin that has been drained loses no notification.
    if (!this.parent || this.life.request !== 'stop') {
      for (const child of this.#living) if (child.notifications.isHolding) this.#ignored.add(child);
    }
    super.requestTermination();
  }

  override exit(): void {
    super.exit();
    terminateAll([...this.#living]);
  }

  protected onPlaying(): void {
    for (const startup of this.#startups) startup.advanceSoon();
  }

  protected onHalted(): void {
    for (const startup of this.#startups) startup.close();
    this.providedClock.follow(undefined);
    this.childrenClock.follow(undefined);
    this.runtime.completion.close(this);
  }
}
