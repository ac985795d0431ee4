// Decides what runs next in one pipeline. There are three kinds of work:
//
//   jobs     Changes to the graph. They go before any task, so a cascade of them is atomic and never recurses.
//   urgent   Tasks woken by a stimulus, which is a timer or anything from outside, and the tasks that these wake.
//            They take one step each in rotation. One that has much to do for one stimulus moves to the bulk lane.
//   bulk     All other tasks. They take turns of a fixed number of steps.
//
// The clock decides when the pipeline gives up the thread, but not the order within a lane: a turn that is cut short
// is resumed first. So work that does not depend on the outside world has the same order on every machine.

import { Deque } from '../values/deque.js';
import { batch } from './batch.js';
import { hostTimeMs } from './event-loop.js';
import { BULK, type Lane, type Task, URGENT } from './task.js';
import { ThreadShare } from './thread-share.js';

/** How many steps a task may take in the urgent lane for one stimulus. */
const URGENT_STEPS = 32;
/** How much more time urgent work may use than bulk work, before the two have to share the thread equally. */
const URGENT_HEAD_START_MS = 50;
/** The clock is read after every step, except where steps are so cheap that reading it would be much of their cost. */
const CHEAP_STEP_MS = 0.002;

export class Scheduler {
  readonly #jobs = new Deque<{ readonly run: () => void; readonly lane: Lane }>();
  readonly #urgent = new Deque<Task>();
  readonly #bulk = new Deque<Task>();
  readonly #urgentShare = new ThreadShare((deadline) => this.#run(URGENT, deadline), URGENT_HEAD_START_MS);
  readonly #bulkShare = new ThreadShare((deadline) => this.#run(BULK, deadline), 0);
  readonly #onDrained: () => void;
  readonly #onFault: (error: unknown) => void;
  #state: 'held' | 'starting' | 'paused' | 'running' = 'held';
  /** The lane of whatever is woken now. */
  #lane: Lane = BULK;
  #stimulus = 0;
  /** Whether the urgent work has yet to begin. Bulk work may go first only then, so that the order stays fixed. */
  #urgentMayWait = false;
  /** The bulk task whose turn has begun. */
  #current: Task | undefined;
  #turnLength = 0;
  #stepsLeft = 0;
  #progress = 0;
  #yieldsAfterJobs = false;

  constructor(onDrained: () => void, onFault: (error: unknown) => void) {
    this.#onDrained = onDrained;
    this.#onFault = onFault;
  }

  /** Changes whenever anything runs. */
  get progress(): number {
    return this.#progress;
  }

  get idle(): boolean {
    return this.#state === 'paused' && !this.hasJobs && this.#urgent.length === 0 && !this.#hasBulk;
  }

  get hasJobs(): boolean {
    return this.#jobs.length > 0;
  }

  get #hasBulk(): boolean {
    return this.#current !== undefined || this.#bulk.length > 0;
  }

  /** Nothing runs until this is called. */
  start(): void {
    this.#state = 'starting';
    this.#bulkShare.request();
  }

  wake(task: Task): void {
    if (task.schedule.isParked) return;
    this.#noteOutsideCall();
    this.#queueFor(task)?.push(task);
  }

  /** The task is left alone until it is resumed. Returns false if it was parked already. */
  park({ schedule }: Task): boolean {
    if (schedule.isParked) return false;
    schedule.isParked = true;
    return true;
  }

  /** Puts parked tasks back at the front: they have waited longest, and would starve behind fresh arrivals. */
  resume(parked: Task[]): void {
    this.#noteOutsideCall();
    for (let task = parked.pop(); task; task = parked.pop()) {
      task.schedule.isParked = false;
      this.#queueFor(task)?.unshift(task);
    }
  }

  defer(job: () => void): void {
    this.#noteOutsideCall();
    this.#jobs.push({ run: job, lane: this.#lane });
    batch.isInterrupted = true;
  }

  /** Lets the host run its microtasks before any more tasks, so that their order does not depend on the clock. */
  yieldAfterJobs(): void {
    this.#yieldsAfterJobs = true;
  }

  /** What `action` wakes is urgent, even if it is called from a callback. */
  urgently(action: () => void): void {
    const lane = this.#lane;
    this.#lane = URGENT;
    this.#stimulus++;
    this.#urgentMayWait = lane === URGENT;
    action();
    this.#lane = lane;
  }

  #noteOutsideCall(): void {
    if (this.#state !== 'paused') return;
    this.#stimulus++;
    this.#urgentMayWait = true;
    this.#urgentShare.request();
  }

  /** The queue that a woken task has to be put in, unless it is in it already. */
  #queueFor({ schedule }: Task): Deque<Task> | undefined {
    let lane = this.#lane;
    if (lane === URGENT && schedule.stimulus !== this.#stimulus) {
      schedule.stimulus = this.#stimulus;
      schedule.urgentSteps = URGENT_STEPS;
    }
    if (schedule.urgentSteps === 0) lane = BULK;
    if (schedule.lanes & lane) return undefined;
    schedule.lanes |= lane;
    return lane === URGENT ? this.#urgent : this.#bulk;
  }

  #run(granted: Lane, deadline: number): void {
    this.#state = 'running';
    this.#yieldsAfterJobs = false;
    let mayRunBulk = granted === BULK;
    let now = hostTimeMs();
    do {
      try {
        if (this.hasJobs) this.#runJob();
        else if (this.#yieldsAfterJobs) break;
        else if (this.#urgent.length > 0 && !(mayRunBulk && this.#hasBulk && this.#urgentMayWait)) {
          // Async callbacks that the urgent work begins get their microtasks before any bulk work.
          mayRunBulk = false;
          this.#runUrgentStep();
        } else if (mayRunBulk && this.#hasBulk) {
          now = this.#runBulkSteps(now);
          continue;
        } else break;
      } catch (error) {
        this.#onFault(error);
      }
      now = hostTimeMs();
    } while (now < deadline);
    this.#pause();
  }

  #pause(): void {
    this.#state = 'paused';
    this.#lane = URGENT;
    const jobLane = this.hasJobs ? this.#jobs.at(0).lane : undefined;
    if (jobLane === URGENT || this.#urgent.length > 0) this.#urgentShare.request();
    if (jobLane === BULK || this.#hasBulk) this.#bulkShare.request();
    if (this.idle) this.#onDrained();
  }

  #runJob(): void {
    const { run, lane } = this.#jobs.shift();
    this.#progress++;
    this.#lane = lane;
    run();
  }

  #runUrgentStep(): void {
    const task = this.#urgent.shift();
    const { schedule } = task;
    this.#progress++;
    this.#lane = URGENT;
    this.#urgentMayWait = false;
    schedule.lanes &= ~URGENT;
    if (task.run(1) === 0) {
      task.rest();
      return;
    }
    if (schedule.urgentSteps > 0) schedule.urgentSteps--;
    this.#requeue(task, schedule.urgentSteps > 0 ? URGENT : BULK);
  }

  /** Returns the time after the steps. */
  #runBulkSteps(startedAt: number): number {
    if (!this.#current) {
      this.#current = this.#bulk.shift();
      this.#stepsLeft = this.#turnLength = this.#current.turn;
    }
    const task = this.#current;
    const { schedule } = task;
    const limit = Math.min(schedule.stride, this.#stepsLeft);
    this.#progress++;
    this.#lane = BULK;
    const steps = task.run(limit);
    this.#stepsLeft -= steps;
    if ((steps < limit && !this.hasJobs) || this.#stepsLeft === 0) this.#endTurn(task);
    if (steps === 0) return startedAt;
    const now = hostTimeMs();
    schedule.stride = now - startedAt < steps * CHEAP_STEP_MS ? Math.min(2 * schedule.stride, this.#turnLength) : 1;
    return now;
  }

  /** A task that took a step goes to the back even if it has no more to take, and so parks behind those that took none. */
  #endTurn(task: Task): void {
    this.#current = undefined;
    task.schedule.lanes &= ~BULK;
    if (this.#stepsLeft < this.#turnLength) this.#requeue(task, BULK);
    else task.rest();
  }

  #requeue(task: Task, lane: Lane): void {
    if (task.schedule.lanes & lane) return;
    task.schedule.lanes |= lane;
    (lane === URGENT ? this.#urgent : this.#bulk).push(task);
  }
}
