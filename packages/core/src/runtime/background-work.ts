import type { Cancellation } from './cancellation.js';
import type { ActorContext } from './context.js';
import type { Sleeps } from './sleeps.js';

type Owner = ActorContext & { readonly cancellation: Cancellation; readonly sleeps: Sleeps };

/** The async work that one component runs beside its callbacks. */
export class BackgroundWork {
  readonly #actor: Owner;
  readonly #pending = new Set<{ readonly what: string }>();

  constructor(actor: Owner) {
    this.#actor = actor;
  }

  get names(): string[] {
    return [...this.#pending].map(({ what }) => what);
  }

  run(what: string, work: () => unknown): void {
    const { runtime, sleeps, cancellation } = this.#actor;
    const piece = { what };
    const release = runtime.markBackgroundWork();
    this.#pending.add(piece);
    Promise.resolve()
      .then(() => sleeps.inBackground(work))
      .catch((error) => runtime.scheduler.defer(() => cancellation.handleRejection(what, error, true)))
      .finally(() => {
        this.#pending.delete(piece);
        release();
      });
  }
}
