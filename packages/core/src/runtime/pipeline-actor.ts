import type { Pipeline, StartOptions, TerminateResult } from '../components/pipeline.js';
import { ActionError, DrumheadError, locate, StallError, TimeoutError } from '../errors.js';
import { explain } from '../inspect/explain.js';
import { type GraphView, viewOf } from '../inspect/view.js';
import { Watchdog } from '../inspect/watchdog.js';
import { Time } from '../time/time.js';
import { afterRealTime } from '../time/time-source.js';
import { show } from '../wording.js';
import { crash, kill } from './crash.js';
import { ParentActor } from './parent-actor.js';
import { stopAll } from './removal.js';
import { Runtime } from './runtime.js';
import { withDescendants } from './tree.js';

export class PipelineActor extends ParentActor<Pipeline> {
  readonly kind = 'pipeline';
  started = false;
  readonly #done: Promise<void>;
  readonly #watchdog = new Watchdog(this, (code, problem) => this.#stall(code, problem));
  /** Ways to fail the calls that have had no reply. */
  readonly #calls = new Set<(error: unknown) => void>();
  #aborted: { reason: unknown } | undefined;
  /** The graph as it was when the pipeline began to end. */
  #lastView: GraphView | undefined;

  constructor(component: Pipeline, name: string) {
    super(component);
    const onFault = (error: unknown) => this.fail(error, 'The logger or the time source');
    this.adopt(new Runtime(() => this.#onComplete(), onFault), name);
    this.#done = new Promise((resolve, reject) => {
      // One more job lets the last events out first.
      this.mourners.push(() =>
        this.runtime.scheduler.defer(() => {
          for (const listener of [...this.runtime.listeners]) listener.complete();
          this.#watchdog.stop();
          if (this.#aborted) reject(this.#aborted.reason);
          else if (this.exit.error) reject(this.exit.error);
          else resolve();
        }),
      );
    });
  }

  get view(): GraphView {
    return this.#lastView ?? viewOf(this);
  }

  /** Whoever takes this must not be left waiting in silence, even if they forget to start it. */
  awaited(): Promise<void> {
    if (!this.started) this.#watchdog.watchExit();
    return this.#done;
  }

  start({ signal, ...settings }: StartOptions): void {
    if (this.started) {
      const fix = 'A pipeline runs once. Make a new one, with new components.';
      throw new ActionError('ALREADY_STARTED', { problem: 'It has already been started.', fix, path: this.path });
    }
    this.started = true;
    Object.assign(this.runtime, settings);
    this.#watchdog.start();
    this.runtime.scheduler.start();
    if (!signal) return;
    const abort = () => {
      if (this.phase === 'halted') return;
      this.#aborted = { reason: signal.reason };
      void this.terminate(this.runtime.terminationTimeout, true);
    };
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    this.mourners.push(() => signal.removeEventListener('abort', abort));
  }

  /** The pipeline's owner made the call, and can be told to their face. */
  override refuse(error: unknown): void {
    if (this.callback !== undefined) super.refuse(error);
    if (error instanceof DrumheadError) locate(error, this.path);
    throw error;
  }

  #onComplete(): void {
    if (!this.dismissed) this.runtime.finishing = true;
    this.dismiss();
  }

  stop(): void {
    if (!this.started) this.start({});
    stopAll(withDescendants([this]));
    this.runtime.completion.expect();
  }

  terminate(timeout: Time, force: boolean): Promise<TerminateResult> {
    if (this.gone) return Promise.resolve({ timedOut: false });
    this.dismiss();
    if (!this.started) this.start({});
    return new Promise((resolve, reject) => {
      let timedOut = false;
      const cancel = afterRealTime(timeout, () => {
        timedOut = true;
        if (force) return this.#kill();
        const problem = `It did not terminate within ${Time.pretty(timeout)}.\n${explain(this)}\n`;
        reject(new TimeoutError('TERMINATE_TIMEOUT', { problem, fix: 'force: true would kill it.', path: this.path }));
      });
      this.mourners.push(() => {
        cancel();
        this.runtime.scheduler.defer(() => resolve({ timedOut }));
      });
    });
  }

  #kill(): void {
    const all = withDescendants([this]);
    kill([this]);
    for (const actor of all) actor.activities.abandonCallback();
  }

  ask(message: unknown, timeout: Time): Promise<unknown> {
    const { component, path } = this;
    const { timeSource } = this.runtime;
    return new Promise((resolve, reject) => {
      if (this.phase === 'halted') throw this.#ended();
      if (!component.handleCall) {
        const problem = 'It was called, but has no handleCall.';
        throw new ActionError('MISSING_CALLBACK', { problem, fix: 'Add handleCall(message, reply).', path });
      }
      const settle = (outcome: (value: unknown) => void) => (value: unknown) => {
        cancel();
        this.#calls.delete(fail);
        outcome(value);
      };
      const [reply, fail] = [settle(resolve), settle(reject)];
      const cancel = timeSource.schedule(timeSource.now() + timeout, () => {
        const problem = `The call ${show(message)} had no reply within ${Time.pretty(timeout)}.`;
        fail(
          new TimeoutError('CALL_TIMEOUT', { problem, fix: 'Return a value from handleCall, or call reply.', path }),
        );
      });
      const replyWith = (value: unknown) => value !== undefined && reply(value);
      const invoke = () => {
        const result = component.handleCall?.(message, reply);
        return result instanceof Promise ? result.then(replyWith) : replyWith(result);
      };
      this.#calls.add(fail);
      this.mailbox.post(() => this.call('handleCall', invoke));
    });
  }

  #ended(): unknown {
    const problem = 'It has ended, and answers no more calls.';
    return this.exit.error ?? new ActionError('PIPELINE_ENDED', { problem, path: this.path });
  }

  #stall(code: 'DEADLOCKED' | 'STALLED', problem: string): void {
    const all = withDescendants([this]);
    crash(this, new StallError(code, { problem, path: this.path }));
    if (!this.started) this.start({});
    // Nothing can come to settle these, or the process would not be exiting.
    if (code === 'STALLED') for (const actor of all) actor.activities.abandonCallback();
  }

  protected override onHalted(): void {
    this.#lastView = viewOf(this);
    super.onHalted();
    // Deferred, since handleCall may exit and then return its reply.
    this.mourners.push(() => {
      for (const fail of this.#calls) fail(this.#ended());
    });
  }
}
