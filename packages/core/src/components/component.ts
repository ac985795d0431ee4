import { actorOf } from '../graph/graph-actor.js';
import type { Actor } from '../runtime/actor.js';
import type { WorkKind } from '../runtime/background-work.js';
import type { ResourceGuard } from '../runtime/resource-guard.js';
import type { Interval } from '../runtime/timers.js';
import { ProxyClock, type ReadonlyClock } from '../time/clock.js';
import type { TimerId } from '../values/callbacks.js';
import { ActionError } from '../values/errors.js';
import { option, readOptions } from '../values/options.js';
import type { Time } from '../values/time.js';

/** What a callback returns. Until a promise settles, its component gets no other callback. */
export type CallbackResult = void | PromiseLike<void>;

/** Options of {@link Component.runInBackground}. */
export interface BackgroundOptions {
  /** By default `'stream'` for work begun in `handleBuffer` or `handleEndOfStream`, and `'companion'` for any other. */
  readonly kind?: WorkKind | undefined;
}

const durationRule = option.time({ min: 0n });
const backgroundRules = { kind: option.oneOf(['stream', 'companion']).optional() };

/**
 * What elements, bins and pipelines have in common.
 *
 * Methods named `handle…` are callbacks, which never overlap or nest. The other methods are actions, which may also
 * be called from outside a callback. Misusing one crashes the component; after its end they do nothing.
 */
export abstract class Component {
  get #actor(): Actor {
    return actorOf(this);
  }

  /** Its name within its parent. Empty until a spec has added it. */
  get componentName(): string {
    return this.#actor.name;
  }

  /** Its ancestors' names and its own, such as `pipeline/voices/mixer`. */
  get componentPath(): string {
    return this.#actor.path;
  }

  /** `'playing'` from within `handlePlaying` until `handleTerminateRequest`. */
  get playback(): 'stopped' | 'playing' {
    return this.#actor.life.state === 'playing' ? 'playing' : 'stopped';
  }

  /**
   * Aborts when the component is removed or terminated, or goes down in a crash, which is then the `reason`. The
   * rejections that this causes are no crash.
   */
  get signal(): AbortSignal {
    return this.#actor.cancellation.signal;
  }

  /** Releases what the component holds, however it ends. */
  get resourceGuard(): ResourceGuard {
    return this.#actor.guard;
  }

  /** The clock that its parent gives to its children. Its ratio is 1 unless a spec chose a `clockProvider`. */
  get parentClock(): ReadonlyClock {
    return this.#actor.parent?.childrenClock ?? new ProxyClock();
  }

  /** The present on the pipeline's time source, which a test may have made virtual. */
  now(): Time {
    this.#actor.checkAttached('now');
    return this.#actor.runtime.settings.timeSource.now();
  }

  /** Waits on the pipeline's time source. Rejects when {@link signal} aborts. */
  sleep(duration: Time): Promise<void> {
    this.#actor.checkAttached('sleep');
    return this.#actor.sleeps.sleep(durationRule.check(duration, 'sleep: the duration'));
  }

  /**
   * Runs async work beside the callbacks, which go on meanwhile. A rejection crashes the component. `what` names the
   * work in errors and in `explain()`, such as `'Reading the socket'`. The end of a stream waits for the work that
   * belongs to it, and other work is aborted through {@link signal} when the component terminates.
   */
  runInBackground(what: string, work: () => PromiseLike<unknown>, options?: BackgroundOptions): void {
    this.#actor.act('runInBackground', () => {
      option.callback().check(work, 'runInBackground(what, work): work');
      this.#actor.background.run(what, work, options && readOptions('runInBackground', options, backgroundRules).kind);
    });
  }

  /** Sends a message to this component's `handleInfo`. This is how outside code gets a turn among its callbacks. */
  post(message: unknown): void {
    this.#actor.checkAttached('post');
    this.#actor.postInfo(message);
  }

  /** Reports a warning to `events$` and the logger. `code` is a stable name for its kind. */
  warn(code: string, message: string): void {
    this.#actor.warn(code, message);
  }

  /** From `handleSetup`, keeps the setup going until {@link completeSetup}. Ticks and notifications arrive meanwhile. */
  deferSetup(): void {
    const actor = this.#actor;
    actor.act('deferSetup', () => {
      const inSetup = actor.callbacks.current === 'handleSetup';
      if (!inSetup || actor.life.state !== 'settingUp') {
        const problem = inSetup ? 'It deferred its setup twice.' : 'It deferred its setup outside handleSetup.';
        throw new ActionError('INVALID_SETUP', { problem, fix: 'Call deferSetup once, in handleSetup.' });
      }
      actor.deferSetup();
    });
  }

  /** Ends a setup that {@link deferSetup} kept going. */
  completeSetup(): void {
    const actor = this.#actor;
    actor.act('completeSetup', () => {
      // What it was waiting for may arrive after it has been asked to terminate.
      if (actor.life.state === 'setupDeferred' || actor.life.state === 'terminating') return actor.completeSetup();
      const fix = 'Call it once, after deferSetup. Otherwise the setup ends with handleSetup.';
      throw new ActionError('INVALID_SETUP', { problem: 'It completed a setup that was not deferred.', fix });
    });
  }

  /**
   * Calls `handleTick(id)` every `interval`, the first time one interval from now. It does not drift, and late ticks
   * all arrive. `null` starts it paused. An element's timers follow its parent's clock, and a parent's the clock that
   * it gives its children.
   */
  startTimer(id: TimerId, interval: Interval, clock?: ReadonlyClock): void {
    this.#actor.act('startTimer', () => this.#actor.timers.start(id, interval, clock, true));
  }

  /** Calls `handleTick(id)` once, after `delay`, and frees the id. {@link stopTimer} cancels it. */
  startTimeout(id: TimerId, delay: Time, clock?: ReadonlyClock): void {
    this.#actor.act('startTimeout', () => this.#actor.timers.start(id, delay, clock, false));
  }

  /**
   * Makes the next tick fall one new interval after the last one; `null` pauses. A paused timer resumes from the
   * present, unless `catchUp` asks for the ticks that it missed.
   */
  setTimerInterval(id: TimerId, interval: Interval, options?: { readonly catchUp?: boolean }): void {
    this.#actor.act('setTimerInterval', () => {
      const { catchUp } = readOptions('setTimerInterval', options, { catchUp: option.boolean().default(false) });
      this.#actor.timers.setInterval(id, interval, catchUp);
    });
  }

  /** No tick of this timer arrives afterwards, even one that was already due. */
  stopTimer(id: TimerId): void {
    this.#actor.act('stopTimer', () => this.#actor.timers.stop(id));
  }

  /** Terminates normally. A child may do so only once it has had `handleTerminateRequest`; a pipeline, at any time. */
  exit(): void {
    const actor = this.#actor;
    actor.act('exit', () => {
      if (actor.life.state === 'terminating' || !actor.parent) return actor.exit();
      const fix = 'Notify the parent, and let it call removeChildren.';
      throw new ActionError('UNASKED_EXIT', { problem: 'It exited without having been asked to terminate.', fix });
    });
  }

  /** Crashes the component, as a throw from a callback does. For listeners, which have nobody to throw to. */
  crash(error: unknown): void {
    this.#actor.checkAttached('crash');
    this.#actor.fail(error, 'It');
  }

  /** The first callback. It must be synchronous. A parent may issue a spec here; an element can do little yet. */
  handleInit?(): void;
  /** The place to acquire resources. The children of one spec start playing when all of them have finished it. */
  handleSetup?(): CallbackResult;
  /** From here on, data may flow. */
  handlePlaying?(): CallbackResult;
  /** A message from {@link post}. */
  handleInfo?(message: unknown): CallbackResult;
  /** A timer has fallen due. */
  handleTick?(id: TimerId): CallbackResult;
  /** A message from the parent's `notifyChild`. */
  handleParentNotification?(notification: unknown): CallbackResult;

  /** The component is being removed. By default it exits at once; an override must call {@link exit} sooner or later. */
  handleTerminateRequest(): CallbackResult {
    this.exit();
  }
}
