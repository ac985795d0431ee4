// An actor is the runtime's side of a component. It takes the component through the states of `lifecycle.ts`, and
// calls its callbacks on the way. Pads and children are left to the subclasses in `graph/`.

import { Gate, type HoldReason, type Release } from '../scheduling/gate.js';
import { Mailbox, MOST_MESSAGES } from '../scheduling/mailbox.js';
import type { ReadonlyClock } from '../time/clock.js';
import { afterRealTime } from '../time/time-source.js';
import type { Callbacks } from '../values/callbacks.js';
import { ActionError, CrashError, DrumheadError, locate, OverflowError, TimeoutError } from '../values/errors.js';
import type { ComponentReport, ParentReport } from '../values/reports.js';
import { Time } from '../values/time.js';
import { messageOf, show } from '../values/wording.js';
import { BackgroundWork } from './background-work.js';
import { Backlog } from './backlog.js';
import { CallbackRunner } from './callback-runner.js';
import { Cancellation } from './cancellation.js';
import { Lifecycle } from './lifecycle.js';
import { misspeltCallbacksOf } from './misspelt-callbacks.js';
import { Guard } from './resource-guard.js';
import type { Runtime } from './runtime.js';
import { Sleeps } from './sleeps.js';
import { Timers } from './timers.js';
import { withDescendants } from './tree.js';

/** What an actor needs of its parent. */
export interface Supervisor extends Actor {
  readonly childrenClock: ReadonlyClock;
  /** Calls the parent's callback for a report, and then `after`. */
  report(report: ParentReport, after?: () => void): void;
  receiveNotification(child: Actor, notification: unknown): void;
  /** The spec that added the child need not wait for its setup any longer. */
  stopWaitingFor(child: Actor): void;
  /** If the child is in a crash group, takes that down and returns true. */
  containCrash(child: Actor, error: DrumheadError): boolean;
  onChildTerminated(child: Actor): void;
}

interface Place {
  readonly runtime: Runtime;
  readonly mailbox: Mailbox;
  readonly parent: Supervisor | undefined;
  readonly name: string;
  readonly path: string;
}

export abstract class Actor {
  abstract readonly kind: 'source' | 'filter' | 'sink' | 'endpoint' | 'bin' | 'pipeline';
  readonly component: Callbacks;
  readonly life = new Lifecycle();
  /** Its pads deliver data and demand only while this is open. */
  readonly gate = new Gate(() => this.onGateOpen());
  readonly callbacks: CallbackRunner;
  readonly cancellation: Cancellation = new Cancellation(this);
  readonly sleeps: Sleeps = new Sleeps(this);
  readonly background: BackgroundWork = new BackgroundWork(this);
  readonly timers: Timers = new Timers(this);
  readonly guard = new Guard((code, message) => this.warn(code, message));
  /** The notifications that it has sent to its parent. */
  readonly notifications = new Backlog(() => this.holdSubtree('notificationBacklog'));
  readonly #posts = new Backlog(() => this.holdSubtree('messageBacklog'));
  readonly #releaseData = this.gate.hold('notPlaying');
  #place: Place | undefined;
  #clock: ReadonlyClock | undefined;
  /** The holds on its descendants, from a request to terminate until it has handled that. */
  #terminationHolds: Release[] | undefined;

  constructor(component: Callbacks) {
    this.component = component;
    this.callbacks = new CallbackRunner(this, component);
  }

  /** Its children that have not terminated. */
  abstract get living(): ReadonlySet<Actor>;

  /** The clock that its timers follow unless told otherwise. */
  abstract get timerClock(): ReadonlyClock;

  abstract cutLinks(cause: DrumheadError | undefined): void;

  get runtime(): Runtime {
    return (this.#place as Place).runtime;
  }

  get mailbox(): Mailbox {
    return (this.#place as Place).mailbox;
  }

  get parent(): Supervisor | undefined {
    return this.#place?.parent;
  }

  get name(): string {
    return this.#place?.name ?? '';
  }

  get path(): string {
    return this.#place?.path ?? '';
  }

  /** The clock that it offers as a provider. */
  get clock(): ReadonlyClock | undefined {
    return this.#clock;
  }

  /** Whether it or an ancestor is being removed, so that losing a link is no fault. */
  get isLeaving(): boolean {
    let actor: Actor = this;
    while (actor.parent && !actor.life.isEnding) actor = actor.parent;
    return actor.parent !== undefined || actor.life.hasHalted;
  }

  /** A measure of progress for its background work. Only an element has any. */
  get answeredBuffers(): number {
    return 0;
  }

  offerClock<Offered extends ReadonlyClock>(clock: Offered): Offered {
    this.#clock = clock;
    return clock;
  }

  /** Gives it a place in a pipeline, and starts it. */
  attach(runtime: Runtime, name: string, parent?: Supervisor): void {
    const path = parent ? `${parent.path}/${name}` : name;
    this.#place = { runtime, mailbox: new Mailbox(runtime.scheduler, () => this.failForBacklog()), parent, name, path };
    this.life.enter('settingUp');
    if (parent?.life.request === 'stop') this.life.ask('stop');
    for (let above: Actor | undefined = parent; above; above = above.parent) {
      above.#terminationHolds?.push(this.gate.hold('terminating'));
    }
    runtime.scheduler.defer(() => this.#init());
    this.mailbox.post(() => {
      if (this.life.isEnding) return;
      this.callbacks.run(['handleSetup'], () => this.life.state === 'settingUp' && this.completeSetup());
    });
  }

  #init(): void {
    for (const { written, meant } of misspeltCallbacksOf(this.component)) {
      const fix = `Did you mean ${meant}? If it is a helper, give it a name that is less alike, or make it #private.`;
      this.warn('MISSPELT_CALLBACK', `Its method ${written} is no callback, so the pipeline never calls it. ${fix}`);
    }
    this.callbacks.run(['handleInit']);
  }

  deferSetup(): void {
    this.life.enter('setupDeferred');
    this.onBlocked();
  }

  completeSetup(): void {
    if (!this.life.inSetup) return;
    this.life.enter('ready');
    this.emit({ type: 'setupCompleted' });
    if (this.parent) this.parent.stopWaitingFor(this);
    else this.play();
  }

  play(): void {
    this.mailbox.post(() => {
      if (this.life.isEnding) return;
      this.life.enter('playing');
      this.onPlaying();
      this.callbacks.run(['handlePlaying'], () => this.emit({ type: 'playing' }));
      this.#releaseData();
    });
  }

  /** Asks it to end the streams that it starts. */
  requestStop(): void {
    if (this.life.ask('stop')) this.onStopRequested();
  }

  /** Its data, and that of its descendants, stops at once. It gets `handleTerminateRequest` after the messages that it already has. */
  requestTermination(): void {
    if (!this.life.ask('terminate')) return;
    this.#abortWork();
    this.#terminationHolds = [this.holdSubtree('terminating')];
    this.mailbox.post(() => {
      this.beforeTerminateRequest();
      this.mailbox.post(() => {
        this.life.enter('terminating');
        this.callbacks.run(['handleTerminateRequest'], () => this.afterTerminateRequest());
        // If it has exited, its children have holds of their own by now. If not, it may be waiting for them to drain.
        for (const release of this.#terminationHolds ?? []) release();
        this.#terminationHolds = undefined;
      });
    });
  }

  /** A pipeline that finishes by itself has no caller of `terminate` to time it out. */
  protected afterTerminateRequest(): void {
    const { completion, settings } = this.runtime;
    if (!completion.isFinishing || this.life.hasHalted) return;
    this.life.terminated.whenOpen(afterRealTime(settings.terminationTimeout, () => this.failForNotExiting()));
  }

  failForNotExiting(): void {
    const problem = `It had not exited ${Time.pretty(this.runtime.settings.terminationTimeout)} after its handleTerminateRequest.`;
    const fix = 'An override of that must call this.exit(). If it needs longer, raise the terminationTimeout.';
    this.fail(new TimeoutError('TERMINATE_TIMEOUT', { problem, fix }), 'Terminating');
  }

  failForBacklog(): void {
    const problem = `More than ${MOST_MESSAGES} messages are waiting for it.`;
    const fix = 'Send fewer, or have its callbacks finish sooner. Data belongs in buffers, which have back-pressure.';
    this.fail(new OverflowError('MAILBOX_OVERFLOW', { problem, fix }), 'Receiving');
  }

  /** Terminates normally. */
  exit(): void {
    this.#halt();
  }

  /** Crashes with whatever was thrown in `where`. The crash climbs to the nearest crash group, or to the root. */
  fail(thrown: unknown, where: string): void {
    if (this.life.hasHalted) return;
    const error =
      thrown instanceof DrumheadError
        ? thrown
        : new CrashError('COMPONENT_CRASHED', { problem: `${where} failed: ${messageOf(thrown)}`, cause: thrown });
    locate(error, this.faultPath);
    this.crash(error);
  }

  /** The path that its errors name. */
  protected get faultPath(): string {
    return this.path;
  }

  protected crash(error: DrumheadError): void {
    this.emit({ type: 'crash', error });
    for (let actor: Actor | undefined = this; actor; actor = actor.parent) {
      actor.life.recordCrash(error);
      if (!actor.parent) Actor.kill([actor], error);
      else if (actor.parent.containCrash(actor, error)) return;
    }
  }

  /** Halts whole subtrees and cuts their links in one step, so no sink can take half a stream for the whole. */
  static kill(roots: readonly Actor[], error?: DrumheadError): void {
    const all = withDescendants(roots);
    for (const actor of all) {
      actor.life.recordKill(error);
      actor.#halt();
    }
    for (const actor of all) actor.cutLinks(error);
  }

  #halt(): void {
    if (this.life.hasHalted) return;
    this.life.enter('halted');
    this.mailbox.close();
    this.timers.stopAll();
    this.#abortWork();
    this.onHalted();
    this.cleanUpIfQuiet();
  }

  #abortWork(): void {
    if (this.cancellation.aborted) return;
    this.gate.hold('terminating');
    this.cancellation.abort();
    this.background.stopWaiting();
    this.callbacks.limitPending();
    this.parent?.stopWaitingFor(this);
  }

  /** Whether nothing of it is still running, so that its resources can be released. */
  protected get isQuiet(): boolean {
    return !this.callbacks.pending && this.living.size === 0;
  }

  protected cleanUpIfQuiet(): void {
    const { runtime, life } = this;
    if (life.state !== 'halted') return;
    runtime.scheduler.defer(() => {
      if (life.state !== 'halted' || !this.isQuiet) return;
      life.enter('cleaningUp');
      const release = runtime.markBusy();
      const finish = () => {
        release();
        this.emit({ type: 'terminated', reason: life.exit.reason });
        this.parent?.onChildTerminated(this);
        life.enter('terminated');
      };
      void this.guard.close().then(() => runtime.scheduler.defer(finish));
      runtime.scheduler.yieldAfterJobs();
    });
  }

  onCallbackPending(): () => boolean {
    this.onBlocked();
    return this.sleeps.assignToPending();
  }

  /** No other callback may overlap one that was abandoned, so the component ends. */
  onCallbackOver(abandoned: boolean): void {
    this.cleanUpIfQuiet();
    if (abandoned) this.exit();
  }

  protected abstract onPlaying(): void;
  protected abstract onHalted(): void;
  /** It has begun to wait for something that may never come: an async callback, or a deferred setup. */
  protected onBlocked(): void {}
  protected onGateOpen(): void {}
  protected onStopRequested(): void {}
  protected beforeTerminateRequest(): void {}

  /** Holds back its own data and that of its descendants. */
  holdSubtree(reason: HoldReason): Release {
    const releases = withDescendants<Actor>([this]).map(({ gate }) => gate.hold(reason));
    return () => {
      for (const release of releases) release();
    };
  }

  /** Posts a change to the graph. No data is delivered until the component has been told of it. */
  postChange(message: () => void): void {
    const release = this.gate.hold('graphChange');
    this.mailbox.post(() => {
      message();
      release();
    });
  }

  postInfo(message: unknown): void {
    // Data is held back only for what its own callbacks post, since anyone else would go on posting regardless.
    this.#posts.add(this.callbacks.running !== undefined);
    this.mailbox.post(() => {
      this.#posts.remove();
      if (!this.component.handleInfo) {
        this.warn('UNHANDLED_MESSAGE', `It has no handleInfo, so the message ${show(message)} was dropped.`);
      }
      this.callbacks.run(['handleInfo', message], () => this.emit({ type: 'info', message }));
    });
  }

  notifyParent(notification: unknown): void {
    if (this.mayAct('notifyParent')) this.parent?.receiveNotification(this, notification);
  }

  emit(report: ComponentReport | ParentReport): void {
    this.runtime.emit({ ...report, path: this.path });
  }

  warn(code: string, message: string): void {
    if (this.#place) this.emit({ type: 'warning', code, message });
  }

  /** Whether an action may go ahead. After the component's end it does nothing. */
  mayAct(action: string): boolean {
    this.checkAttached(action);
    return !this.life.hasHalted;
  }

  checkAttached(action: string): void {
    if (this.#place) return;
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

  /** Crashes for a misused action. The error is also thrown into its own callback, but not into any other caller. */
  refuse(error: unknown): void {
    if (!this.#place) throw error;
    const { running } = this.callbacks;
    this.fail(error, running ?? 'An action');
    if (running !== undefined) throw error;
  }
}
