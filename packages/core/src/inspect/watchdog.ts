// Turns the two ways in which a pipeline can fail to finish into errors: a deadlock, seen twice with nothing having
// moved, and a process that is about to exit. It runs on the host's time, and never keeps a process alive.

import type { Actor } from '../runtime/actor.js';
import { withDescendants } from '../runtime/tree.js';
import { findDeadlock } from './deadlock.js';
import { describeWaits, explain } from './explain.js';

const PERIOD_MS = 500;

const exitListeners = new Set<() => void>();
const beforeExit = () => {
  for (const listener of [...exitListeners]) listener();
};

export class Watchdog {
  readonly #pipeline: Actor;
  readonly #onStall: (code: 'DEADLOCKED' | 'STALLED', problem: string) => void;
  #timer: ReturnType<typeof setInterval> | undefined;
  #lastProgress = -1;
  #suspicion: string | undefined;

  constructor(pipeline: Actor, onStall: (code: 'DEADLOCKED' | 'STALLED', problem: string) => void) {
    this.#pipeline = pipeline;
    this.#onStall = onStall;
  }

  start(): void {
    this.#timer = setInterval(() => this.#check(), PERIOD_MS);
    this.#timer.unref?.();
    this.watchExit();
  }

  watchExit(): void {
    if (exitListeners.size === 0) globalThis.process?.on?.('beforeExit', beforeExit);
    exitListeners.add(this.#onExit);
  }

  stop(): void {
    clearInterval(this.#timer);
    exitListeners.delete(this.#onExit);
    if (exitListeners.size === 0) globalThis.process?.off?.('beforeExit', beforeExit);
  }

  #check(): void {
    const pipeline = this.#pipeline;
    const { idle, progress } = pipeline.runtime.scheduler;
    if (!idle || pipeline.life.hasHalted || (progress === this.#lastProgress && !this.#suspicion)) return;
    this.#lastProgress = progress;
    const deadlock = findDeadlock(withDescendants(pipeline.living));
    if (deadlock && deadlock.fingerprint === this.#suspicion) {
      const fix =
        'Take from the branches evenly, or give the full link a larger queue with viaIn. If one of them is in fact ' +
        'waiting for a timer, a worker or a listener, it must say so: await that in this.runInBackground.';
      this.#onStall(
        'DEADLOCKED',
        `It is deadlocked. These wait on each other:\n${describeWaits(deadlock.members)}\n${fix}`,
      );
    }
    this.#suspicion = deadlock?.fingerprint;
  }

  readonly #onExit = (): void => {
    this.#onStall(
      'STALLED',
      `It is unfinished, and nothing is left that could move it on:\n${explain(this.#pipeline)}`,
    );
  };
}
