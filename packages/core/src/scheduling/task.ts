/** The two run queues of a pipeline, as bits. */
export const BULK = 1;
export const URGENT = 2;

export type Lane = typeof BULK | typeof URGENT;

/** Something that takes steps, each of which starts at most one callback: a mailbox, or an end of a link. */
export abstract class Task {
  /** Only the scheduler writes to this. */
  readonly schedule = {
    /** The lanes that it is in. */
    lanes: 0,
    /** Whether it has work that is held back. It cannot be woken until it is resumed. */
    isParked: false,
    /** How many steps to take before the clock is read again. */
    stride: 1,
    /** The stimulus that last made it urgent, and how many urgent steps it may still take for that. */
    stimulus: -1,
    urgentSteps: 0,
  };

  /** The most steps in one turn. */
  abstract readonly turn: number;

  /** Takes up to `limit` steps and returns how many it took. It stops early after a step that has deferred a job. */
  abstract run(limit: number): number;

  /** Called when it could take no step. A task that is held back, rather than out of work, parks itself here. */
  rest(): void {}
}
