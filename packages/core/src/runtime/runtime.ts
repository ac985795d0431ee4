import type { PipelineEvent } from '../inspect/events.js';
import { realTime, type TimeSource } from '../time/time-source.js';
import type { Actor } from './actor.js';
import { Completion } from './completion.js';
import { afterEventLoopTurn, Scheduler } from './scheduler.js';

/** Where warnings go. `console` will do. */
export interface Logger {
  /** Gets each warning as text. */
  warn(message: string): void;
}

export interface EventListener {
  next(event: PipelineEvent): void;
  complete(): void;
}

/** What the components of one pipeline share. */
export class Runtime {
  readonly scheduler: Scheduler;
  readonly completion: Completion;
  readonly listeners = new Set<EventListener>();
  /** Actors that are in an async callback or in their cleanup. */
  readonly awaiting = new Set<Actor>();
  timeSource: TimeSource = realTime;
  logger: Logger | undefined;
  terminationTimeout = 5_000_000_000n;
  autoFinish = true;
  /** Whether the pipeline is ending because its work is over, rather than by `terminate`. */
  finishing = false;
  /** How many pieces of background work are under way. */
  backgroundWork = 0;
  #idleWaiters: (() => void)[] = [];

  constructor(onComplete: () => void, onFault: (error: unknown) => void) {
    this.scheduler = new Scheduler(() => this.checkIdle(), onFault);
    // Checked again in a job of its own: the rest of the present callback may yet open something.
    this.completion = new Completion(() => this.scheduler.defer(() => this.completion.reached && onComplete()));
  }

  /** Listeners run between callbacks, so they may act on the pipeline. */
  emit(event: PipelineEvent): void {
    if (this.listeners.size === 0 && event.type !== 'warning') return;
    this.scheduler.defer(() => {
      if (event.type === 'warning') this.logger?.warn(`${event.path}: ${event.message}`);
      for (const listener of [...this.listeners]) listener.next(event);
    });
  }

  /** Resolves once nothing can run before time passes or the outside world acts. */
  async whenIdle(): Promise<void> {
    let progress: number;
    do {
      if (!this.#idle) await new Promise<void>((resolve) => this.#idleWaiters.push(resolve));
      progress = this.scheduler.progress;
      // Background work may be between two promises, where we cannot see it.
      if (this.backgroundWork > 0) await new Promise<void>((resolve) => afterEventLoopTurn(resolve));
    } while (progress !== this.scheduler.progress || !this.#idle);
  }

  checkIdle(): void {
    if (this.#idleWaiters.length === 0 || !this.#idle) return;
    for (const resolve of this.#idleWaiters.splice(0)) resolve();
  }

  get #idle(): boolean {
    if (!this.scheduler.idle) return false;
    for (const actor of this.awaiting) if (!actor.activities.asleep) return false;
    return true;
  }
}
