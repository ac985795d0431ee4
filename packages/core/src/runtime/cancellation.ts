import { messageOf } from '../values/wording.js';
import type { ActorContext } from './context.js';

/** A component's `signal`, and the rule for async work that fails once it has aborted. */
export class Cancellation {
  readonly #actor: ActorContext;
  #controller: AbortController | undefined;
  #aborted = false;

  constructor(actor: ActorContext) {
    this.#actor = actor;
  }

  /** True from the call of {@link abort}, which is a moment before the signal shows it. */
  get aborted(): boolean {
    return this.#aborted;
  }

  get signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController();
      // Any number of requests may share it, which Node would take for a leak.
      globalThis.process?.getBuiltinModule?.('node:events').setMaxListeners(0, this.#controller.signal);
      if (this.#aborted) this.#controller.abort(this.#actor.life.exit.error);
    }
    return this.#controller.signal;
  }

  abort(): void {
    const { runtime, life } = this.#actor;
    this.#aborted = true;
    // The listeners are users' code, which must not run inside the callback that caused this.
    if (this.#controller) runtime.scheduler.defer(() => this.#controller?.abort(life.exit.error));
  }

  /** A rejection is a crash, unless the work `beganBeforeAbort` and may have been interrupted by it. */
  handleRejection(what: string, error: unknown, beganBeforeAbort: boolean): void {
    const actor = this.#actor;
    if (this.#aborted && error instanceof Error && error.name === 'AbortError') return;
    if (!actor.life.hasHalted && !(this.#aborted && beganBeforeAbort)) actor.fail(error, what);
    else if (error !== actor.life.exit.error) {
      actor.warn('FAILED_WHILE_ENDING', `${what} failed while the component was ending: ${messageOf(error)}`);
    }
  }
}
