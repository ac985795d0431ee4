import { afterEventLoopTurn } from '../scheduling/event-loop.js';
import type { Release } from '../scheduling/gate.js';
import { Scheduler } from '../scheduling/scheduler.js';
import { realTime, type TimeSource } from '../time/time-source.js';
import type { PipelineEvent } from '../values/reports.js';
import { Time } from '../values/time.js';
import { Completion } from './completion.js';

/** Where warnings go. `console` will do. */
export interface Logger {
  /** Gets each warning as text. */
  warn(message: string): void;
}

export interface EventListener {
  next(event: PipelineEvent): void;
  complete(): void;
}

/** What a pipeline is started with. */
export interface Settings {
  readonly timeSource: TimeSource;
  readonly logger: Logger | undefined;
  readonly terminationTimeout: Time;
  readonly autoFinish: boolean;
}

export const DEFAULT_SETTINGS: Settings = {
  timeSource: realTime,
  logger: undefined,
  terminationTimeout: Time.seconds(5),
  autoFinish: true,
};

/** Warnings that say that something was lost. Once `events$` has completed, they need somewhere else to go. */
const LOSSES_AFTER_END = ['SEND_AFTER_END', 'SPEC_AFTER_END'];

/** What the components of one pipeline share. */
export class Runtime {
  readonly scheduler: Scheduler;
  readonly completion: Completion;
  readonly #listeners = new Set<EventListener>();
  readonly #busy = new Set<{ readonly isAsleep: (() => boolean) | undefined }>();
  readonly #idleWaiters: (() => void)[] = [];
  #settings: Settings | undefined;
  #backgroundWork = 0;
  #eventsEnded = false;

  constructor(onComplete: () => void, onFault: (error: unknown) => void) {
    this.scheduler = new Scheduler(() => this.checkIdle(), onFault);
    this.completion = new Completion({
      terminationTimeout: () => this.settings.terminationTimeout,
      // It is checked again in a job of its own, since the rest of the present callback may yet open something.
      onChange: () => this.scheduler.defer(() => this.completion.reached && onComplete()),
    });
  }

  get started(): boolean {
    return this.#settings !== undefined;
  }

  get settings(): Settings {
    return this.#settings ?? DEFAULT_SETTINGS;
  }

  start(settings: Settings): void {
    this.#settings = settings;
    this.scheduler.start();
  }

  /** Calls `callback` after a delay on the pipeline's time source. Returns a way to cancel. */
  after(delay: Time, callback: () => void): () => void {
    const { timeSource } = this.settings;
    return timeSource.schedule(timeSource.now() + delay, callback);
  }

  listen(listener: EventListener): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Listeners run between callbacks, so they may act on the pipeline. */
  emit(event: PipelineEvent): void {
    if (this.#listeners.size === 0 && event.type !== 'warning') return;
    if (this.#eventsEnded) this.#log(event);
    else {
      this.scheduler.defer(() => {
        this.#log(event);
        for (const listener of [...this.#listeners]) listener.next(event);
      });
    }
  }

  #log(event: PipelineEvent): void {
    if (event.type !== 'warning') return;
    const fallback = this.#eventsEnded && LOSSES_AFTER_END.includes(event.code) ? console : undefined;
    (this.settings.logger ?? fallback)?.warn(`${event.path}: ${event.message}`);
  }

  endEvents(): void {
    this.#eventsEnded = true;
    for (const listener of [...this.#listeners]) listener.complete();
  }

  /** Until its release, the pipeline is idle only while `isAsleep` says that the work is waiting for time to pass. */
  markBusy(isAsleep?: () => boolean): Release {
    const work = { isAsleep };
    this.#busy.add(work);
    return () => void this.#busy.delete(work);
  }

  markBackgroundWork(): Release {
    this.#backgroundWork++;
    return () => void this.#backgroundWork--;
  }

  /** Resolves once nothing can run before time passes or the outside world acts. */
  async whenIdle(): Promise<void> {
    let progress: number;
    do {
      if (!this.#idle) await new Promise<void>((resolve) => this.#idleWaiters.push(resolve));
      progress = this.scheduler.progress;
      // Background work may be between two promises, where we cannot see it.
      if (this.#backgroundWork > 0) await new Promise<void>((resolve) => afterEventLoopTurn(resolve));
    } while (progress !== this.scheduler.progress || !this.#idle);
  }

  checkIdle(): void {
    if (this.#idleWaiters.length === 0 || !this.#idle) return;
    for (const resolve of this.#idleWaiters.splice(0)) resolve();
  }

  get #idle(): boolean {
    if (!this.scheduler.idle) return false;
    for (const { isAsleep } of this.#busy) if (!isAsleep?.()) return false;
    return true;
  }
}
