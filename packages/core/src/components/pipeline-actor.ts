import { stopAll } from '../graph/removal.js';
import { RootActor } from '../graph/root-actor.js';
import { explain } from '../inspect/explain.js';
import { type GraphView, viewOf } from '../inspect/view.js';
import { Watchdog } from '../inspect/watchdog.js';
import { DEFAULT_SETTINGS, type Settings } from '../runtime/runtime.js';
import { afterRealTime } from '../time/time-source.js';
import { whenAborted } from '../values/abort-listeners.js';
import type { Callbacks } from '../values/callbacks.js';
import { ActionError, DrumheadError, locate, StallError, TimeoutError } from '../values/errors.js';
import { Time } from '../values/time.js';
import { show } from '../values/wording.js';

export class PipelineActor extends RootActor {
  readonly #done: Promise<void>;
  readonly #watchdog = new Watchdog(this, { onStall: (code, problem) => this.#stall(code, problem) });
  /** Ways to fail the calls that have had no reply. */
  readonly #calls = new Set<(error: unknown) => void>();
  #aborted: { reason: unknown } | undefined;
  /** The graph as it was when the pipeline began to end. */
  #lastView: GraphView | undefined;

  constructor(component: Callbacks, name: string) {
    super(component, name);
    this.#done = new Promise((resolve, reject) => {
      this.whenOver(() => {
        const { error } = this.life.exit;
        for (const fail of this.#calls) fail(this.#endedError());
        this.runtime.endEvents();
        this.#watchdog.stop();
        if (this.#aborted) reject(this.#aborted.reason);
        else if (error) reject(error);
        else resolve();
      });
    });
  }

  get view(): GraphView {
    return this.#lastView ?? viewOf(this);
  }

  /** Whoever takes this must not be left waiting in silence, even if they forget to start the pipeline. */
  awaited(): Promise<void> {
    if (!this.runtime.started) this.#watchdog.watchExit();
    return this.#done;
  }

  start({ signal, ...settings }: Settings & { readonly signal?: AbortSignal | undefined }): void {
    if (this.runtime.started) {
      const fix = 'A pipeline runs once. Make a new one, with new components.';
      throw new ActionError('ALREADY_STARTED', { problem: 'It has already been started.', fix, path: this.path });
    }
    this.#watchdog.start();
    this.runtime.start(settings);
    if (!signal) return;
    const abort = () => {
      if (this.life.hasHalted) return;
      this.#aborted = { reason: signal.reason };
      void this.terminate(settings.terminationTimeout, true);
    };
    if (signal.aborted) abort();
    this.life.terminated.whenOpen(whenAborted(signal, abort));
  }

  #ensureStarted(): void {
    if (!this.runtime.started) this.start(DEFAULT_SETTINGS);
  }

  /** A mistake of the pipeline's owner is thrown to the owner, and the pipeline carries on. */
  override refuse(error: unknown): void {
    if (this.callbacks.running !== undefined) super.refuse(error);
    if (error instanceof DrumheadError) locate(error, this.path);
    throw error;
  }

  protected onWorkOver(): void {
    if (this.life.request !== 'terminate') this.runtime.completion.beginFinishing();
    this.requestTermination();
  }

  stop(): void {
    this.#ensureStarted();
    stopAll([this]);
    this.runtime.completion.expect();
  }

  terminate(timeout: Time, force: boolean): Promise<{ timedOut: boolean }> {
    if (this.life.state === 'terminated') return Promise.resolve({ timedOut: false });
    this.requestTermination();
    this.#ensureStarted();
    return new Promise((resolve, reject) => {
      let timedOut = false;
      const cancel = afterRealTime(timeout, () => {
        timedOut = true;
        if (force) return this.killAll();
        const problem = `It did not terminate within ${Time.pretty(timeout)}.\n${explain(this)}\n`;
        reject(new TimeoutError('TERMINATE_TIMEOUT', { problem, fix: 'force: true would kill it.', path: this.path }));
      });
      this.life.terminated.whenOpen(cancel);
      this.whenOver(() => resolve({ timedOut }));
    });
  }

  call(message: unknown, timeout: Time): Promise<unknown> {
    const { path } = this;
    return new Promise((resolve, reject) => {
      if (this.life.hasHalted) throw this.#endedError();
      if (!this.component.handleCall) {
        const problem = 'It was called, but has no handleCall.';
        throw new ActionError('MISSING_CALLBACK', { problem, fix: 'Add handleCall(message, reply).', path });
      }
      const settle = (outcome: (value: unknown) => void) => (value: unknown) => {
        cancel();
        this.#calls.delete(fail);
        outcome(value);
      };
      const [reply, fail] = [settle(resolve), settle(reject)];
      const cancel = this.runtime.after(timeout, () => {
        const problem = `The call ${show(message)} had no reply within ${Time.pretty(timeout)}.`;
        const fix = 'Return a value from handleCall, or call reply.';
        fail(new TimeoutError('CALL_TIMEOUT', { problem, fix, path }));
      });
      this.#calls.add(fail);
      const replyWithResult = (value: unknown) => value !== undefined && reply(value);
      this.mailbox.post(() => this.callbacks.run(['handleCall', message, reply], replyWithResult));
    });
  }

  #endedError(): unknown {
    const problem = 'It has ended, and answers no more calls.';
    return this.life.exit.error ?? new ActionError('PIPELINE_ENDED', { problem, path: this.path });
  }

  #stall(code: 'DEADLOCKED' | 'STALLED', problem: string): void {
    const error = new StallError(code, { problem, path: this.path });
    this.crash(error);
    this.#ensureStarted();
    this.killAll(error);
  }

  protected override onHalted(): void {
    this.#lastView = viewOf(this);
    super.onHalted();
  }
}
