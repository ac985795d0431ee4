import { Actor } from '../runtime/actor.js';
import { Runtime } from '../runtime/runtime.js';
import { withDescendants } from '../runtime/tree.js';
import type { Callbacks } from '../values/callbacks.js';
import type { DrumheadError } from '../values/errors.js';
import { ParentActor } from './parent-actor.js';

/** The actor at the top of a graph: a pipeline, or the host of a child on another thread. */
export abstract class RootActor extends ParentActor {
  readonly kind = 'pipeline';

  constructor(component: Callbacks, name: string) {
    super(component);
    const onFault = (error: unknown) => this.fail(error, 'The logger or the time source');
    this.attach(new Runtime(() => this.onWorkOver(), onFault), name);
  }

  /** Called when the sinks have ended and nothing else is open. */
  protected abstract onWorkOver(): void;

  /** Calls `listener` once it has terminated and its last events have been delivered. */
  whenOver(listener: () => void): void {
    this.life.terminated.whenOpen(() => this.runtime.scheduler.defer(listener));
  }

  /** Halts everything. Async callbacks are waited for only after a crash that leaves them a way to settle. */
  protected killAll(error?: DrumheadError): void {
    const all = withDescendants<Actor>([this]);
    Actor.kill([this], error);
    if (!error || error.code === 'STALLED') for (const { callbacks } of all) callbacks.abandonPending();
  }
}
