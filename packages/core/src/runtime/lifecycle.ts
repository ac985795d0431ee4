// A component's life. docs/architecture.md has the diagram.

import type { DrumheadError } from '../values/errors.js';
import { Latch } from '../values/latch.js';
import type { ChildExit } from '../values/reports.js';

/** Each state, and the states that may follow it. */
const NEXT = {
  /** It has been constructed, and no spec has added it. */
  created: ['settingUp'],
  /** It gets `handleInit` and `handleSetup`. */
  settingUp: ['setupDeferred', 'ready', 'terminating', 'halted'],
  /** It has called `deferSetup`. */
  setupDeferred: ['ready', 'terminating', 'halted'],
  /** It waits for the rest of its spec, and for its parent to play. */
  ready: ['playing', 'terminating', 'halted'],
  playing: ['terminating', 'halted'],
  /** It has had `handleTerminateRequest`, and has not called `exit`. */
  terminating: ['halted'],
  /** It gets no more callbacks. Its children, and a callback that had begun, may still be running. */
  halted: ['cleaningUp'],
  /** Its resource guard runs. */
  cleaningUp: ['terminated'],
  terminated: [],
} as const;

export type State = keyof typeof NEXT;

/** What has been asked of a component, from the mildest up. It holds from the moment of asking, before any callback. */
const REQUESTS = ['none', 'stop', 'terminate'] as const;

export type Request = (typeof REQUESTS)[number];

/** Where a component is in its life, what has been asked of it, and how it ended. */
export class Lifecycle {
  readonly #terminated = new Latch();
  #state: State = 'created';
  #request: Request = 'none';
  #exit: ChildExit = { reason: 'normal' };

  get state(): State {
    return this.#state;
  }

  get request(): Request {
    return this.#request;
  }

  get exit(): ChildExit {
    return this.#exit;
  }

  /** Whether its setup has begun and is not complete. */
  get inSetup(): boolean {
    return this.#state === 'settingUp' || this.#state === 'setupDeferred';
  }

  /** Whether it has reached `halted`, or a state after that. */
  get hasHalted(): boolean {
    return this.#state === 'halted' || this.#state === 'cleaningUp' || this.#state === 'terminated';
  }

  /** Whether it has halted, or has been asked to terminate. */
  get isEnding(): boolean {
    return this.#request === 'terminate' || this.hasHalted;
  }

  enter(state: State): void {
    const allowed: readonly State[] = NEXT[this.#state];
    if (!allowed.includes(state)) throw new Error(`A component cannot go from ${this.#state} to ${state}.`);
    this.#state = state;
    if (state === 'terminated') this.#terminated.open();
  }

  /** Returns false if it has halted, or if this or more has been asked of it before. */
  ask(request: Request): boolean {
    if (this.hasHalted || REQUESTS.indexOf(request) <= REQUESTS.indexOf(this.#request)) return false;
    this.#request = request;
    return true;
  }

  /** The first crash counts. It also counts for a parent that has exited and is waiting for its children. */
  recordCrash(error: DrumheadError): void {
    if (this.#exit.reason !== 'crashed') this.#exit = { reason: 'crashed', error };
  }

  recordKill(error: DrumheadError | undefined): void {
    if (!this.hasHalted && this.#exit.reason === 'normal') this.#exit = { reason: 'killed', error };
  }

  /** Opens when it reaches `terminated`. */
  get terminated(): Pick<Latch, 'whenOpen'> {
    return this.#terminated;
  }
}
