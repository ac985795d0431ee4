// The run queue of one pipeline. Mailboxes and pads are tasks that take turns; a turn is a fixed number of steps.
// Changes to the graph are jobs, which run between turns and ahead of every task, so a cascade of them is atomic
// and never recurses.
//
// The clock decides only when the event loop gets a turn, never who runs next: a turn that is cut short is resumed
// first. So the order of callbacks is the same on a fast machine and a slow one.

import { Deque } from '../values/deque.js';

/** How long the queue runs before the event loop gets a turn. */
const SLICE_MS = 4;
/** Steps that together took less than this are cheap enough to take twice as many between readings of the clock. */
const CHEAP_MS = 0.25;

/** Captured now, so that a test's fake timers cannot freeze the queue. */
export const afterEventLoopTurn: (callback: () => void) => void = globalThis.setImmediate ?? viaMessageChannel;

function viaMessageChannel(callback: () => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(undefined);
}

export interface Task {
  /** True while the task is in the run queue, running, or parked with its owner. */
  queued: boolean;
  /** How many steps to take before looking at the clock again. It starts at 1. */
  stride: number;
  /** The most steps in one turn. */
  readonly turn: number;
  /** Takes up to `limit` steps and returns how many it took. */
  run(limit: number): number;
  /** Called after a turn with no step in it. A task that is blocked rather than finished parks itself here. */
  rest?(): void;
}

export class Scheduler {
  /** Counts turns and jobs, so that an observer can tell whether anything ran. */
  progress = 0;
  readonly #tasks = new Deque<Task>();
  readonly #jobs = new Deque<() => void>();
  readonly #onDrained: () => void;
  readonly #onFault: (error: unknown) => void;
  #current: Task | undefined;
  #stepsLeft = 0;
  #sliceEnd = 0;
  #state: 'held' | 'idle' | 'running' = 'held';

  constructor(onDrained: () => void, onFault: (error: unknown) => void) {
    this.#onDrained = onDrained;
    this.#onFault = onFault;
  }

  get idle(): boolean {
    return this.#state === 'idle';
  }

  /** Nothing runs until this is called. */
  start(): void {
    this.#state = 'idle';
    this.#sliceEnd = performance.now() + SLICE_MS;
    this.kick();
  }

  wake(task: Task): void {
    if (task.queued) return;
    task.queued = true;
    this.#tasks.push(task);
    this.kick();
  }

  /** Puts parked tasks back at the front: they have waited longest, and would starve behind fresh arrivals. */
  resume(parked: Task[]): void {
    for (let task = parked.pop(); task; task = parked.pop()) this.#tasks.unshift(task);
    this.kick();
  }

  defer(job: () => void): void {
    this.#jobs.push(job);
    this.kick();
  }

  kick(): void {
    if (this.#state !== 'idle') return;
    this.#state = 'running';
    // The slice outlives one drain, or a chain of async callbacks could keep the event loop in microtasks for ever.
    if (performance.now() < this.#sliceEnd) queueMicrotask(this.#drain);
    else afterEventLoopTurn(this.#beginSlice);
  }

  readonly #beginSlice = (): void => {
    this.#sliceEnd = performance.now() + SLICE_MS;
    this.#drain();
  };

  readonly #drain = (): void => {
    let now = performance.now();
    while (this.#current || this.#jobs.length > 0 || this.#tasks.length > 0) {
      if (now >= this.#sliceEnd) {
        afterEventLoopTurn(this.#beginSlice);
        return;
      }
      this.progress++;
      try {
        now = !this.#current && this.#jobs.length > 0 ? this.#runJob() : this.#runStride(now);
      } catch (error) {
        this.#current = undefined;
        this.#onFault(error);
      }
    }
    this.#state = 'idle';
    this.#onDrained();
  };

  #runJob(): number {
    this.#jobs.shift()();
    return performance.now();
  }

  #runStride(startedAt: number): number {
    if (!this.#current) {
      this.#current = this.#tasks.shift();
      this.#stepsLeft = this.#current.turn;
    }
    const task = this.#current;
    const limit = Math.min(task.stride, this.#stepsLeft);
    const steps = task.run(limit);
    this.#stepsLeft -= steps;
    if (steps < limit || this.#stepsLeft === 0) this.#endTurn(task);
    if (steps === 0) return startedAt;

    const now = performance.now();
    if (now - startedAt >= CHEAP_MS) task.stride = Math.max(1, steps >> 1);
    else if (steps === task.stride) task.stride = Math.min(2 * steps, task.turn);
    return now;
  }

  #endTurn(task: Task): void {
    this.#current = undefined;
    if (this.#stepsLeft < task.turn) {
      this.#tasks.push(task);
    } else {
      task.queued = false;
      task.rest?.();
    }
  }
}
