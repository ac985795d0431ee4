// The runtime's side of a component. It runs the component's callbacks one at a time and takes it through its life:
//
//   new → starting → playing → terminating → halted, and then gone once its children and its cleanup are.
//
// A crash goes to `halted` from anywhere. Pads deliver only while `holds` is zero. Not playing is a hold, and so are
// an async callback, a backlog of messages, and any unheard change to the graph, so that a component never meets data
// on a pad it does not know.

import { attachActor, type Component } from '../components/component.js';
import { Guard } from '../components/resource-guard.js';
import { ActionError, CrashError, DrumheadError, locate, TimeoutError } from '../errors.js';
import type { Launch } from '../graph/launch.js';
import type { PadDefinition } from '../graph/pad-definition.js';
import type { Port } from '../graph/port.js';
import type { ChildExit, ComponentReport, ParentReport } from '../inspect/events.js';
import type { ReadonlyClock } from '../time/clock.js';
import { Time } from '../time/time.js';
import { afterRealTime } from '../time/time-source.js';
import { messageOf } from '../wording.js';
import { Activities } from './activities.js';
import { Backlog } from './backlog.js';
import { type CrashGroup, crash } from './crash.js';
import { Mailbox } from './mailbox.js';
import type { ParentActor } from './parent-actor.js';
import type { Runtime } from './runtime.js';
import type { Task } from './scheduler.js';
import { Timers } from './timers.js';

export type Phase = 'new' | 'starting' | 'playing' | 'terminating' | 'halted';

export abstract class Actor<Instance extends Component = Component> {
  readonly component: Instance;
  readonly pads: PadDefinition[] = [];
  readonly activities = new Activities(this);
  readonly timers = new Timers(this);
  /** What it has told its parent, and what it has been posted, that is still unheard. */
  readonly notifications = new Backlog(this);
  readonly posts = new Backlog(this);
  readonly guard = new Guard((code, message) => this.warn(code, message));
  /** The clock that it offers as a provider. */
  clock: ReadonlyClock | undefined;

  name = '';
  path = '';
  parent: ParentActor | undefined;
  runtime!: Runtime;
  mailbox!: Mailbox;
  /** The spec that created it, until that has started playing. */
  launch: Launch | undefined;
  groups: readonly string[] = [];
  crashGroup: CrashGroup | undefined;

  phase: Phase = 'new';
  setup: 'running' | 'deferred' | 'complete' = 'running';
  /** It or an ancestor is on the way out, so losing a link is no fault. */
  leaving = false;
  /** It has been asked to terminate, though it may not have heard yet. */
  dismissed = false;
  /** It or an ancestor is being drained. */
  stopping = false;
  exit: ChildExit = { reason: 'normal' };
  /** Called once it is gone. */
  readonly mourners: (() => void)[] = [];
  gone = false;

  holds = 1;
  /** The callback whose synchronous part is running. */
  callback: string | undefined;
  readonly #parked: Task[] = [];
  #closing = false;
  #cancelExitDeadline: (() => void) | undefined;

  constructor(component: Instance) {
    this.component = component;
    attachActor(this);
  }

  abstract readonly kind: 'source' | 'filter' | 'sink' | 'endpoint' | 'bin' | 'pipeline';

  /** The children that are not yet gone. */
  abstract get living(): ReadonlySet<Actor>;

  /** The clock that its timers follow unless told otherwise. */
  abstract get timerClock(): ReadonlyClock;

  *ports(): Iterable<Port> {
    for (const pad of this.pads) yield* pad.ports.values();
  }

  /** Gives it a place in a pipeline, and starts it. */
  adopt(runtime: Runtime, name: string, parent?: ParentActor): void {
    this.runtime = runtime;
    this.name = name;
    this.parent = parent;
    this.path = parent ? `${parent.path}/${name}` : name;
    this.leaving = parent?.leaving ?? false;
    this.stopping = parent?.stopping ?? false;
    this.phase = 'starting';
    this.mailbox = new Mailbox(runtime.scheduler);
    runtime.scheduler.defer(() => this.call('handleInit', () => this.#init()));
    this.mailbox.post(() => this.#setUp());
  }

  #init(): void {
    const result: unknown = this.component.handleInit?.();
    if (!(result instanceof Promise)) return;
    result.catch(() => {}); // The crash below says more than whatever this goes on to throw.
    throw new ActionError('ASYNC_INIT', {
      problem: 'handleInit returned a promise, but it must finish at once.',
      fix: 'Move the awaiting to handleSetup.',
    });
  }

  #setUp(): void {
    if (this.dismissed) return;
    const finish = () => this.setup === 'running' && this.completeSetup();
    this.call('handleSetup', () => this.component.handleSetup?.(), finish);
  }

  completeSetup(): void {
    if (this.setup === 'complete' || this.phase === 'halted') return;
    this.setup = 'complete';
    this.emit({ type: 'setupCompleted' });
    if (this.parent) this.launch?.settle(this);
    else this.play();
  }

  play(): void {
    this.mailbox.post(() => {
      if (this.dismissed) return;
      this.phase = 'playing';
      this.onPlaying();
      const announce = () => this.emit({ type: 'playing' });
      this.call('handlePlaying', () => this.component.handlePlaying?.(), announce);
      this.release();
    });
  }

  protected abstract onPlaying(): void;

  /** Called when it begins to wait for something that may never come: an async callback, or a deferred setup. */
  onBlocked(): void {}

  /** Runs one callback. `then` follows once it has finished, which may be later, unless it threw. */
  call(name: string, invoke: () => unknown, then?: () => void): void {
    if (this.phase === 'halted') return;
    this.callback = name;
    try {
      const result = invoke();
      this.callback = undefined;
      if (this.activities.awaitCallback(name, result, then)) return;
    } catch (error) {
      this.callback = undefined;
      this.fail(error, name);
      return;
    }
    then?.();
  }

  /** Posts a change to the graph. No data is delivered until the component has heard of it. */
  postChange(message: () => void): void {
    this.holds++;
    this.mailbox.post(() => {
      message();
      this.release();
    });
  }

  release(): void {
    if (--this.holds === 0) this.unpark();
  }

  park(task: Task): void {
    task.queued = true;
    this.#parked.push(task);
  }

  unpark(): void {
    if (this.#parked.length > 0) this.runtime.scheduler.resume(this.#parked);
  }

  notifyParent(notification: unknown): void {
    if (this.mayAct('notifyParent')) this.parent?.hear(this, notification);
  }

  emit(report: ComponentReport | ParentReport): void {
    this.runtime.emit({ ...report, path: this.path });
  }

  warn(code: string, message: string): void {
    if (this.phase !== 'new') this.emit({ type: 'warning', code, message });
  }

  /** Whether an action may go ahead. After the end it does nothing. */
  mayAct(action: string): boolean {
    this.checkAdopted(action);
    return this.phase !== 'halted';
  }

  checkAdopted(action: string): void {
    if (this.phase !== 'new') return;
    throw new ActionError('NOT_IN_PIPELINE', {
      problem: `${this.component.constructor.name} used ${action}, but it is not in a pipeline yet.`,
      fix: 'A constructor can only declare things. Act from handleSetup or handlePlaying.',
    });
  }

  /** Runs an action whose checks throw. */
  act<Result>(action: string, perform: () => Result): Result | undefined {
    if (!this.mayAct(action)) return undefined;
    try {
      return perform();
    } catch (error) {
      this.refuse(error);
      return undefined;
    }
  }

  /** Crashes for a misuse. Only its own callback is also thrown out of: anyone else is an innocent host. */
  refuse(error: unknown): void {
    if (this.phase === 'new') throw error;
    this.fail(error, this.callback ?? 'An action');
    if (this.callback !== undefined) throw error;
  }

  /** Crashes with whatever was thrown in `where`. */
  fail(thrown: unknown, where: string): void {
    if (this.phase === 'halted') return;
    const error =
      thrown instanceof DrumheadError
        ? thrown
        : new CrashError('COMPONENT_CRASHED', { problem: `${where} failed: ${messageOf(thrown)}`, cause: thrown });
    locate(error, this.path);
    crash(this, error);
  }

  /** Asks it to terminate. It hears of this after the messages that it already has. */
  dismiss(): void {
    if (this.dismissed || this.phase === 'halted') return;
    this.dismissed = true;
    this.holds++;
    this.activities.abort();
    this.launch?.settle(this);
    this.mailbox.post(() => {
      this.onDismissed();
      this.mailbox.post(() => {
        this.phase = 'terminating';
        const request = () => this.component.handleTerminateRequest();
        this.call('handleTerminateRequest', request, () => this.#expectExit());
      });
    });
  }

  /** A pipeline that finishes by itself has no caller of `terminate` to time it out. */
  #expectExit(): void {
    const { finishing, terminationTimeout } = this.runtime;
    if (!finishing || this.phase === 'halted') return;
    this.#cancelExitDeadline = afterRealTime(terminationTimeout, () => {
      const problem = `It had not exited ${Time.pretty(terminationTimeout)} after its handleTerminateRequest.`;
      const fix = 'An override of that must call this.exit(). If it needs longer, raise the terminationTimeout.';
      this.fail(new TimeoutError('TERMINATE_TIMEOUT', { problem, fix }), 'Terminating');
    });
  }

  protected onDismissed(): void {}

  /** Terminates normally. */
  finish(): void {
    this.halt();
  }

  /** Ends its callbacks for good. */
  halt(): void {
    if (this.phase === 'halted') return;
    this.phase = 'halted';
    this.leaving = true;
    this.holds++;
    this.mailbox.close();
    this.timers.stopAll();
    this.#cancelExitDeadline?.();
    this.activities.abort();
    this.launch?.settle(this);
    this.onHalted();
    this.closeSoon();
  }

  protected abstract onHalted(): void;

  /** Cleans up, if it has halted and nothing of it is still running. */
  closeSoon(): void {
    this.runtime.scheduler.defer(() => {
      if (this.phase !== 'halted' || this.#closing || this.activities.callback || this.living.size > 0) return;
      this.#closing = true;
      this.runtime.awaiting.add(this);
      void this.guard.close().then(() => this.runtime.scheduler.defer(() => this.#depart()));
    });
  }

  #depart(): void {
    this.gone = true;
    this.runtime.awaiting.delete(this);
    this.emit({ type: 'terminated', reason: this.exit.reason });
    this.parent?.bury(this);
    for (const mourn of this.mourners.splice(0)) mourn();
  }
}
