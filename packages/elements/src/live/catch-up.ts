// Decides whether a live mixer that has fallen behind its clock waits for an input. All times are in seconds.
//
// A stall of the process stops the inputs as well as the mixer, so when the overdue blocks are made, audio that was
// there all along may not have been read yet. After a stall each input therefore gets some patience, which is the time
// for which a block may wait for it. An input uses it up while the mixer waits and the input is behind, and all inputs
// do so together, so the wait does not grow with their number. It earns more by delivering, but only half of what it
// delivers, so the mixer never waits long for one that cannot help it to catch up.

/** A tick that is later than this shows a stall. Timers are a little late all the time. */
export const LEAST_STALL = 0.01;
/** An input's patience is the length of the stall, but no more than this. */
const MOST_PATIENCE = 0.1;
/** One that was not sending gets only this part of that, which lets a socket be read. */
const QUIET_SHARE = 0.1;
const EARNED_SHARE = 0.5;
/** A wait is made in steps. One that takes far longer was stalled itself, which is not held against the inputs. */
const STEP = 0.005;
const LONGEST_STEP = 2 * STEP;
/** Less patience than this is what rounding has left. */
const NEGLIGIBLE = 1e-6;

export interface AwaitedInput {
  /** Whether its audio has gone on up to now without a break. */
  readonly flowing: boolean;
  /** Whether it has delivered any audio yet. */
  readonly started: boolean;
  /** Whether it has yet to deliver some of the next block and of `seconds` after that. */
  lacks(seconds: number): boolean;
}

export class CatchUp<Input extends AwaitedInput> {
  readonly #patience = new Map<Input, number>();
  /** The inputs that the present block is waiting for. */
  readonly #awaited = new Set<Input>();
  /** Those that have been through a stall. Until then, one that has not started may be about to, and counts as flowing. */
  readonly #known = new WeakSet<Input>();
  /** The latest stall for which patience was given: when that was, how much, and when a block was next on time. */
  #stall: { readonly at: number; readonly patience: number; caughtUpAt?: number } | undefined;
  /** The longest stall since then. */
  #lost = 0;
  /** When the mixer last finished a block or began a step of waiting, and how long that step was to be. */
  #ranAt = 0;
  #step = 0;

  /** Whether it is making up for a stall. */
  get active(): boolean {
    return this.#stall !== undefined;
  }

  /** How long the block that was `due` is to wait before this is called again. With 0 it is to be made now. */
  nextWait(inputs: Iterable<Input>, now: number, due: number, latency: number): number {
    const lost = now - Math.max(due, this.#ranAt + this.#step);
    if (lost > LEAST_STALL) this.#lost = Math.max(this.#lost, lost);
    if (this.#step > 0) this.#charge(Math.min(now - this.#ranAt, LONGEST_STEP), now - due);
    if (this.#isNewStall(due)) this.#grant(inputs, now, latency);
    else if (now - due <= LEAST_STALL) this.#noteOnTime(now, latency);

    let longest = 0;
    this.#awaited.clear();
    for (const [input, patience] of this.#patience) {
      if (patience < NEGLIGIBLE || !input.lacks(0)) continue;
      this.#awaited.add(input);
      longest = Math.max(longest, patience);
    }
    this.#ranAt = now;
    this.#step = Math.min(longest, STEP);
    return this.#step;
  }

  /** The mixer has finished a block. The time that it took is no stall. */
  noteBlock(now: number): void {
    this.#ranAt = now;
  }

  /** An input has delivered that much, or has changed otherwise. Returns whether this ends the wait of a block. */
  noteDelivery(input: Input, seconds: number): boolean {
    if (!this.#stall) return false;
    const patience = this.#patience.get(input) ?? 0;
    this.#patience.set(input, Math.max(patience, Math.min(patience + EARNED_SHARE * seconds, this.#stall.patience)));
    return !input.lacks(0) && this.#awaited.delete(input) && this.#awaited.size === 0;
  }

  forget(input: Input): void {
    this.#patience.delete(input);
  }

  /**
   * The blocks that one stall made overdue are caught up on before the next stall counts, unless that is far longer.
   * Otherwise a process that stalls all the time would get only one block out between two stalls.
   */
  #isNewStall(due: number): boolean {
    const stall = this.#stall;
    if (this.#lost === 0) return false;
    return !stall || due > stall.at || (stall.patience < MOST_PATIENCE && this.#lost > 2 * stall.patience);
  }

  #grant(inputs: Iterable<Input>, now: number, latency: number): void {
    const patience = Math.min(this.#lost, MOST_PATIENCE);
    // What began to arrive during a stall that was well within the latency is still in time.
    const quiet = this.#lost > latency / 2 ? QUIET_SHARE * patience : 0;
    for (const input of inputs) {
      const given = input.flowing || (quiet > 0 && !input.started && !this.#known.has(input)) ? patience : quiet;
      this.#patience.set(input, Math.max(this.#patience.get(input) ?? 0, given));
      this.#known.add(input);
    }
    this.#stall = { at: now, patience };
    this.#lost = 0;
  }

  #charge(waited: number, overdue: number): void {
    for (const [input, patience] of this.#patience)
      if (input.lacks(overdue)) this.#patience.set(input, Math.max(patience - waited, 0));
  }

  /** An input that has only just caught up has nothing in reserve, so it keeps its patience a little longer. */
  #noteOnTime(now: number, latency: number): void {
    if (!this.#stall) return;
    this.#stall.caughtUpAt ??= now;
    if (now <= this.#stall.caughtUpAt + Math.max(latency, MOST_PATIENCE)) return;
    this.#stall = undefined;
    this.#patience.clear();
  }
}
