import type { PadRef } from '../components/pads.js';
import type { Parent } from '../components/parent.js';
import { type DrumheadError, LinkError } from '../errors.js';
import type { Launch } from '../graph/launch.js';
import { findPad, readPadRef } from '../graph/pad-lookup.js';
import type { ChildExit, ParentReport } from '../inspect/events.js';
import { ProxyClock, type ReadonlyClock } from '../time/clock.js';
import { show } from '../wording.js';
import { Actor } from './actor.js';
import type { CrashGroup } from './crash.js';
import { Family } from './family.js';
import { dismissAll, type Removal, removeChildren, removeLink } from './removal.js';
import { deliver } from './reports.js';
import type { Runtime } from './runtime.js';

interface ReportHooks {
  readonly before?: (() => void) | undefined;
  readonly after?: () => void;
  /** Drops the report, if this is true when its turn comes. */
  readonly unless?: () => boolean;
}

export abstract class ParentActor<Instance extends Parent = Parent> extends Actor<Instance> {
  readonly family = new Family();
  readonly living = new Set<Actor>();
  /** Specs whose children have not started playing. */
  readonly launches = new Set<Launch>();
  /** The chosen provider's clock, or else the one that this parent is given. */
  readonly childrenClock = new ProxyClock();
  /** The chosen provider's clock alone, so that a bin can be a provider without following itself. */
  readonly providedClock = new ProxyClock();
  /** Children that this parent has asked to remove. */
  readonly removing = new Set<Actor>();
  #clockProvider: Actor | undefined;
  #unheardReports = 0;
  #drains = 0;
  /** Children whose notifications it no longer hears, as it would take too long to get to its termination. */
  readonly #ignored = new Set<Actor>();

  get timerClock(): ReadonlyClock {
    return this.childrenClock;
  }

  override adopt(runtime: Runtime, name: string, parent?: ParentActor): void {
    super.adopt(runtime, name, parent);
    this.useClockOf(undefined);
  }

  useClockOf(provider: Actor | undefined): void {
    this.#clockProvider = provider;
    this.providedClock.follow(provider?.clock);
    this.childrenClock.follow(provider?.clock ?? this.parent?.childrenClock);
  }

  /** Tells the parent something. The pipeline does not finish before it has heard, as it may have more to do then. */
  report(report: ParentReport, { before, after, unless }: ReportHooks = {}): void {
    if (this.phase === 'halted') return;
    this.#unheardReports++;
    this.runtime.completion.open(this);
    const close = () => {
      if (--this.#unheardReports === 0) this.runtime.completion.close(this);
    };
    this.mailbox.post(() => {
      before?.();
      if (unless?.()) return close();
      deliver(this, report, () => {
        after?.();
        this.emit(report);
        close();
      });
    });
  }

  hear(child: Actor, notification: unknown): void {
    if (this.phase === 'halted') return;
    child.notifications.add(this.#drains === 0);
    const hooks = { before: () => child.notifications.remove(), unless: () => this.#ignored.has(child) };
    this.report({ type: 'notification', child: child.name, notification }, hooks);
  }

  /** A callback may be awaiting the drain, and hears nothing meanwhile. So no child can be made to wait for it. */
  #whileDraining(drained: Promise<void>): void {
    this.#drains++;
    for (const child of this.living) child.notifications.release();
    void drained.then(() => this.#drains--);
  }

  override dismiss(): void {
    // A bin that has been drained loses nothing.
    if (!this.parent || !this.stopping) {
      for (const child of this.living) if (child.notifications.holding) this.#ignored.add(child);
    }
    super.dismiss();
  }

  notifyChild(reference: unknown, notification: unknown): void {
    const child = this.family.child(reference);
    child.mailbox.post(() => {
      child.call('handleParentNotification', () => child.component.handleParentNotification?.(notification));
    });
  }

  removeChildren(references: readonly unknown[], removal: Removal): Promise<void> {
    const children = [...new Set(references.flatMap((reference) => this.family.select(reference)))];
    const gone = removeChildren(this.runtime, children, removal);
    if (removal.drain) this.#whileDraining(gone);
    for (const child of children) {
      if (this.removing.has(child))
        this.warn('ALREADY_REMOVING', `Child ${show(child.name)} is already being removed.`);
      if (!child.gone) this.removing.add(child);
    }
    return gone;
  }

  removeLink(reference: unknown, pad: PadRef, removal: Removal): Promise<void> {
    const child = this.family.child(reference);
    const { name, id } = readPadRef(pad);
    const definition = findPad(child, child.path, name);
    const wire = definition.ports.get(id)?.outerWire;
    if (wire) {
      const cut = removeLink(this.runtime, wire, removal);
      if (removal.drain) this.#whileDraining(cut);
      return cut;
    }
    if (child.exit.reason !== 'normal') return Promise.resolve(); // A crash got there first, and is yet to be reported.
    const ids = [...definition.ports.keys()].slice(0, 20).map(show).join(', ');
    throw new LinkError('PAD_NOT_LINKED', {
      problem: `Pad ${show(name)} of ${child.path} has no link${id === undefined ? '' : ` with id ${show(id)}`}.`,
      fix: ids ? `Pass { name: ${show(name)}, id }, with one of these ids: ${ids}.` : undefined,
      pad: name,
    });
  }

  /** The victims, initiator first, are reported together once the last of them is gone. */
  loseCrashGroup(group: CrashGroup, victims: readonly Actor[], error: DrumheadError): void {
    const crashInitiator = victims[0].name;
    const members = victims.map(({ name }) => name);
    let left = victims.length;
    const mourn = () => {
      if (--left > 0) return;
      for (const victim of victims) {
        this.#reportExit(victim, { ...victim.exit, crashInitiator }, () => this.family.remove(victim));
      }
      this.report({ type: 'crashGroupDown', group: group.name, crashInitiator, error, members });
      this.runtime.completion.close(group);
    };
    this.family.disband(group);
    this.runtime.completion.open(group);
    for (const victim of victims) victim.mourners.push(mourn);
  }

  /** Called when a child is gone. */
  bury(child: Actor): void {
    this.living.delete(child);
    this.removing.delete(child);
    if (this.phase === 'halted') {
      this.family.remove(child);
      if (this.living.size === 0) this.closeSoon();
      return;
    }
    if (child === this.#clockProvider) this.useClockOf(undefined);
    // A crashed child keeps its name until the parent hears, so that addressing it meanwhile is no error.
    if (child.exit.reason !== 'normal') return;
    this.family.remove(child);
    this.#reportExit(child, child.exit);
  }

  #reportExit({ name, groups: [group] }: Actor, exit: ChildExit, before?: () => void): void {
    this.report({ type: 'childTerminated', child: name, ...exit, ...(group !== undefined && { group }) }, { before });
  }

  override finish(): void {
    this.halt();
    dismissAll([...this.living]);
  }

  protected onPlaying(): void {
    for (const launch of this.launches) launch.advanceSoon();
  }

  protected onHalted(): void {
    for (const launch of this.launches) launch.close();
    this.providedClock.follow(undefined);
    this.childrenClock.follow(undefined);
    this.runtime.completion.close(this);
  }
}
