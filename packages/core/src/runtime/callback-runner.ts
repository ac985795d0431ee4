import type { BufferSupply } from '../flow/receiver.js';
import { batch } from '../scheduling/batch.js';
import { afterRealTime } from '../time/time-source.js';
import type { Call, CallbackName, Callbacks } from '../values/callbacks.js';
import { ActionError } from '../values/errors.js';
import { hasMethods } from '../values/options.js';
import type { InputPad } from '../values/pads.js';
import { Time } from '../values/time.js';
import type { Cancellation } from './cancellation.js';
import type { ActorContext } from './context.js';

export interface CallbackOwner extends ActorContext {
  readonly cancellation: Cancellation;
  /** A callback has returned a promise. Returns a test of whether that is only waiting for time to pass. */
  onCallbackPending(): () => boolean;
  /** That promise has settled, or is no longer waited for. */
  onCallbackOver(abandoned: boolean): void;
}

/** A callback whose promise has not settled. */
export interface PendingCallback {
  readonly name: CallbackName;
  /** What to undo when it is over. */
  readonly releases: (() => void)[];
}

/** What follows a callback that has finished without a throw. It gets the result. */
export type Then = (result: unknown) => void;

/** Runs the callbacks of one component, one at a time. A throw or a rejection crashes the component. */
export class CallbackRunner {
  readonly #actor: CallbackOwner;
  readonly #component: Callbacks;
  #running: CallbackName | undefined;
  #pending: PendingCallback | undefined;
  #buffersBegun = 0;

  constructor(actor: CallbackOwner, component: Callbacks) {
    this.#actor = actor;
    this.#component = component;
  }

  /** The callback whose synchronous part is running. */
  get running(): CallbackName | undefined {
    return this.#running;
  }

  get pending(): PendingCallback | undefined {
    return this.#pending;
  }

  /** How often `handleBuffer` has been called. */
  get buffersBegun(): number {
    return this.#buffersBegun;
  }

  /** The callback that has begun and not finished. */
  get current(): CallbackName | undefined {
    return this.#running ?? this.#pending?.name;
  }

  run([name, ...args]: Call, then?: Then): void {
    if (this.#actor.life.hasHalted) return;
    let result: unknown;
    this.#running = name;
    try {
      const callback = this.#component[name];
      result = callback == null ? undefined : Reflect.apply(callback, this.#component, args);
      if (name === 'handleInit' && result instanceof Promise) throw asyncInitError(result);
    } catch (error) {
      this.#running = undefined;
      this.#actor.fail(error, name);
      return;
    }
    this.#running = undefined;
    this.#finish(name, result, then);
  }

  /**
   * Like {@link run}, for the one callback that must allocate nothing. It goes on taking buffers until
   * it is interrupted or has handled `limit`, and returns their count. `then` is called only for a result.
   */
  runHandleBuffer(pad: InputPad, supply: BufferSupply, limit: number, then: Then): number {
    const component = this.#component;
    let count = 0;
    let result: unknown;
    this.#running = 'handleBuffer';
    batch.isInterrupted = false;
    try {
      do {
        const buffer = supply.take();
        if (buffer === undefined) break;
        count++;
        this.#buffersBegun++;
        result = component.handleBuffer?.(pad, buffer);
      } while (result === undefined && count < limit && !batch.isInterrupted);
      this.#running = undefined;
      if (result !== undefined) this.#finish('handleBuffer', result, then);
    } catch (error) {
      this.#running = undefined;
      this.#actor.fail(error, 'handleBuffer');
    }
    return count;
  }

  /** If the result is a promise, all other callbacks wait until it settles. */
  #finish(name: CallbackName, result: unknown, then: Then | undefined): void {
    if (!hasMethods(result, 'then')) {
      then?.(result);
      return;
    }
    const actor = this.#actor;
    const { cancellation, runtime } = actor;
    const beganBeforeAbort = !cancellation.aborted;
    const pending: PendingCallback = { name, releases: [actor.gate.hold('asyncCallback'), actor.mailbox.suspend()] };
    this.#pending = pending;
    pending.releases.push(runtime.markBusy(actor.onCallbackPending()));
    if (cancellation.aborted) this.limitPending();

    const resume = (outcome: () => void) =>
      runtime.scheduler.defer(() => {
        if (this.#pending !== pending) return;
        this.#endPending(false);
        outcome();
      });
    Promise.resolve(result).then(
      (value) => resume(() => then?.(value)),
      (error) => resume(() => cancellation.handleRejection(name, error, beganBeforeAbort)),
    );
  }

  /** Gives the pending callback the `terminationTimeout` to settle. */
  limitPending(): void {
    const actor = this.#actor;
    const pending = this.#pending;
    const timeout = actor.runtime.settings.terminationTimeout;
    const giveUp = () => {
      const late = `${pending?.name} was still running ${Time.pretty(timeout)} after the request to terminate`;
      actor.warn('CALLBACK_ABANDONED', `${late}, and was abandoned. Pass this.signal to whatever it awaits.`);
      this.abandonPending();
    };
    pending?.releases.push(afterRealTime(timeout, giveUp));
  }

  abandonPending(): void {
    if (this.#pending) this.#endPending(true);
  }

  #endPending(abandoned: boolean): void {
    const releases = this.#pending?.releases ?? [];
    this.#pending = undefined;
    for (const release of releases) release();
    this.#actor.onCallbackOver(abandoned);
  }
}

function asyncInitError(result: Promise<unknown>): ActionError {
  result.catch(() => {}); // This error says more than whatever the promise goes on to throw.
  const problem = 'handleInit returned a promise, but it must finish at once.';
  return new ActionError('ASYNC_INIT', { problem, fix: 'Move the awaiting to handleSetup.' });
}
