import { type Address, Kind } from '../kernels.js';
import type { Arena, Block } from '../memory.js';

/** This many 16-bit samples cannot overflow a sum of 32 bits. */
const MOST_ADDS = 2 ** 16;

/**
 * Adds up 16-bit tracks that play at their own level as integers, which is several times as fast as in doubles. It takes
 * only the tracks that come first in a round, so the totals are the same to the last bit as if it had taken none.
 */
export class IntegerSums {
  readonly #arena: Arena;
  readonly #sums: Block;
  #totals: Address = 0;
  /** How many totals the round has. It is 0 while no tracks are taken. */
  #count = 0;
  #adds = 0;

  constructor(arena: Arena) {
    this.#arena = arena;
    this.#sums = arena.block();
  }

  /** Starts a round, whose totals are still silent. */
  open(totals: Address, count: number): void {
    this.#sums.reserve(4 * count);
    this.#totals = totals;
    this.#count = count;
  }

  /** Adds samples that are meant for the doubles at `target`. Returns false if they must be added there instead. */
  add(source: Address, target: Address, count: number): boolean {
    const first = (target - this.#totals) / 8;
    if (first < 0 || first >= this.#count || this.#adds === MOST_ADDS) return false;
    const { address } = this.#sums;
    if (this.#adds++ === 0) this.#arena.bytes.fill(0, address, address + 4 * this.#count);
    this.#arena.kernels.accumulateIntegers(source, address + 4 * first, count);
    return true;
  }

  /** Adds the sums to the totals, and takes no more tracks in this round. */
  close(): void {
    const gain = 2 ** 16;
    if (this.#adds > 0)
      this.#arena.kernels.accumulate(this.#sums.address, this.#totals, this.#count, Kind.s32, gain, gain);
    this.#count = this.#adds = 0;
  }
}
