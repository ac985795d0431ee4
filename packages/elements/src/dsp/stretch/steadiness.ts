import type { Address } from '../kernels.js';
import type { Tape } from './splicer.js';

/** The kernel sums frames in groups, which come at about this rate. A block of them lasts about 46 ms. */
const GROUP_RATE = 5300;
const BLOCK_GROUPS = 256;
const STATE_BYTES = 88 * BLOCK_GROUPS;
/** The most that a steady spectrum changes. The beats of a held chord stay under it, and a new note does not. */
const MOST_CHANGE = 0.04;
/** Two energies that differ by less than this share are the same. */
const SAME_ENERGY = 0.002;
/** How alike a wave of 10 Hz is to itself one group later. */
const SUBSONIC_LIKENESS = Math.cos((2 * Math.PI * 10) / GROUP_RATE);
/** How much of a change is remembered from one block to the next. */
const MEMORY = 0.7;

/** Follows for how long the spectrum has stayed the same, as it does while notes are held. */
export class Steadiness {
  readonly blockFrames: number;
  /** The position from which the sound has been steady. */
  since = 0;
  /** The first frame that it has yet to look at. */
  position = 0;
  /** The recent change from one block to the next, as a share of the energy. */
  change = 1;
  readonly #tape: Tape;
  readonly #groupSamples: number;
  readonly #state: Address;
  #stepEnergy = 0;

  constructor(tape: Tape) {
    const groupFrames = Math.max(Math.round(tape.sampleRate / GROUP_RATE), 1);
    this.#tape = tape;
    this.#groupSamples = groupFrames * tape.channels;
    this.blockFrames = BLOCK_GROUPS * groupFrames;
    this.#state = tape.arena.block().reserve(STATE_BYTES);
    tape.arena.kernels.startSpectralChange(this.#state);
  }

  /** Looks at each whole block that ends before `end`. Audio that was discarded unseen counts as a change. */
  scan(end: number): void {
    const { input } = this.#tape;
    if (this.position < input.start) this.since = this.position = input.start;
    while (this.position + this.blockFrames < end) {
      const change = this.#changeAt(input.addressOf(this.position));
      // Silence gives NaN.
      const steady = change < MOST_CHANGE && !this.#isSubsonic(this.position);
      this.position += this.blockFrames;
      if (steady) this.change = Math.max(change, MEMORY * Math.min(this.change, MOST_CHANGE));
      else this.since = this.position;
    }
  }

  /** An offset or a slow drift is no note, and would hide the changes of a quiet sound that lies on it. */
  #isSubsonic(block: number): boolean {
    const { matcher } = this.#tape;
    const groupFrames = this.blockFrames / BLOCK_GROUPS;
    const isAlike = (lag: number) => matcher.likeness(block, block + lag, this.blockFrames - lag) > SUBSONIC_LIKENESS;
    // A tone at the rate of the groups passes the first test too.
    return isAlike(groupFrames) && isAlike(1);
  }

  /**
   * Summing frames folds the partials of a high tone onto each other, and at some pitches they then beat. Such a tone
   * is known by the energy of its steps, which any change of its level or pitch would alter.
   */
  #changeAt(block: Address): number {
    const { arena, channels } = this.#tape;
    const change = arena.kernels.spectralChange(block, this.#groupSamples, this.#state);
    const before = this.#stepEnergy;
    this.#stepEnergy = arena.kernels.taperedDifferenceEnergy(block, this.blockFrames * channels, channels);
    return Math.abs(this.#stepEnergy - before) < SAME_ENERGY * before ? 0 : change;
  }
}
