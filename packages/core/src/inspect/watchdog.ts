// Reports the two ways in which a pipeline can fail to finish: a deadlock, and a process that is about to exit. It runs
// on the host's time, and never keeps a process alive. It counts its own checks rather than seconds, so time for which
// the event loop was blocked is held against nobody.

import type { Link } from '../flow/link.js';
import { ElementActor } from '../graph/element-actor.js';
import type { Actor } from '../runtime/actor.js';
import { withDescendants } from '../runtime/tree.js';
import { findDeadlock } from './deadlock.js';
import { describeWaits, explain } from './explain.js';
import { isBlockingSender } from './waits.js';

const PERIOD_MS = 500;
/** For how many checks nothing must have moved before a deadlock is an error: 4 s. */
const CHECKS_TO_FAIL = 8;
/** The same for a warning, where a timer or a companion might yet end the deadlock: 10 s. */
const CHECKS_TO_WARN = 20;

const FIX =
  'Take from the branches evenly, or give the full link a larger queue with viaIn. If one of them is in fact ' +
  'waiting for a timer, a worker or a listener, it must say so: await that in this.runInBackground.';

export interface WatchdogOwner {
  onStall(code: 'DEADLOCKED' | 'STALLED', problem: string): void;
  onCheck?(): void;
}

const exitListeners = new Set<() => void>();
const beforeExit = () => {
  for (const listener of [...exitListeners]) listener();
};

export class Watchdog {
  readonly #pipeline: Actor;
  readonly #owner: WatchdogOwner;
  /** For each link, how much had moved on it when that last changed, and the check that saw the change. */
  readonly #movements = new WeakMap<Link, { readonly moved: number; readonly check: number }>();
  #timer: ReturnType<typeof setInterval> | undefined;
  #checks = 0;
  #lastActivity = { progress: -1, check: 0 };
  /** The members of the deadlock that it has warned of, for as long as that lasts. */
  #warnedOf: ReadonlySet<Actor> = new Set();

  constructor(pipeline: Actor, owner: WatchdogOwner) {
    this.#pipeline = pipeline;
    this.#owner = owner;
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
    const { progress } = pipeline.runtime.scheduler;
    const check = ++this.#checks;
    if (progress !== this.#lastActivity.progress) this.#lastActivity = { progress, check };
    if (pipeline.life.isEnding || check - this.#lastActivity.check > 2 * CHECKS_TO_WARN) return;
    this.#owner.onCheck?.();

    const actors = withDescendants(pipeline.living);
    const links = actors.flatMap((actor) => (actor instanceof ElementActor ? linksFrom(actor) : []));
    for (const link of links) this.#noteMovement(link);
    const find = (checks: number, ignoresTimers: boolean): Actor[] => {
      const isStill = (link: Link) => check - (this.#movements.get(link)?.check ?? check) >= checks;
      const isPossible = links.some((link) => isBlockingSender(link) && isStill(link));
      return isPossible ? findDeadlock(actors, { isStill, ignoresTimers }) : [];
    };
    const certain = find(CHECKS_TO_FAIL, false);
    if (certain.length === 0) this.#warnOf(find(CHECKS_TO_WARN, true));
    else
      this.#owner.onStall(
        'DEADLOCKED',
        `It is deadlocked. These wait on each other:\n${describeWaits(certain)}\n${FIX}`,
      );
  }

  #noteMovement(link: Link): void {
    const moved = link.counts.movedBuffers + link.counts.movedBytes;
    if (moved !== this.#movements.get(link)?.moved) this.#movements.set(link, { moved, check: this.#checks });
  }

  #warnOf(members: readonly Actor[]): void {
    const isNew = members.length > 0 && !members.some((member) => this.#warnedOf.has(member));
    this.#warnedOf = new Set(members);
    if (!isNew) return;
    const seconds = (CHECKS_TO_WARN * PERIOD_MS) / 1000;
    const problem = `It seems to be deadlocked. These have waited on each other for ${seconds} s, and only a timer or background work of theirs could end that:`;
    this.#pipeline.warn('POSSIBLE_DEADLOCK', `${problem}\n${describeWaits(members)}\n${FIX}`);
  }

  readonly #onExit = (): void => {
    this.#owner.onStall(
      'STALLED',
      `It is unfinished, and nothing is left that could move it on:\n${explain(this.#pipeline)}`,
    );
  };
}

const linksFrom = ({ outputs }: ElementActor): Link[] => [...outputs].flatMap(({ end }) => end.link ?? []);
