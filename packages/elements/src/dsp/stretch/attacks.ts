import type { FrameQueue } from '../frame-queue.js';
import type { Arena } from '../memory.js';

const BLOCK_SECONDS = 0.002;
/** The level to beat is the recent peak, which fades over this long. Low notes must not count once for each wave. */
const MEMORY_SECONDS = 0.03;
/** How many times the recent peak's energy makes an attack. */
const JUMP = 8;
/**
 * A quick repeat is hidden by the peak before it. It counts if it reaches a share of that peak, and jumps this far out
 * of a lull that outlasts one wave of a note of 30 Hz.
 */
const Repeat = { share: 1 / 4, jump: 64, lullSeconds: 0.034 } as const;
/** Steps of -80 dB, below which nothing counts. */
const QUIET = 1e-8;

/** Finds sudden rises in level, such as drum hits. It measures the steps between frames, which favours the highs. */
export class Attacks {
  readonly blockFrames: number;
  /** The positions of those found and not yet dealt with, in order. */
  readonly pending: number[] = [];
  readonly #arena: Arena;
  readonly #audio: FrameQueue;
  readonly #channels: number;
  readonly #jump: number;
  readonly #fade: number;
  /** The energies of the blocks that would be the lull, as a ring. */
  readonly #latest = new Float64Array(Math.round(Repeat.lullSeconds / BLOCK_SECONDS));
  #newest = 0;
  #position = 0;
  #recentPeak = 0;

  constructor(arena: Arena, audio: FrameQueue, channels: number, sampleRate: number, jump = JUMP) {
    this.#jump = jump;
    this.#arena = arena;
    this.#audio = audio;
    this.#channels = channels;
    this.blockFrames = Math.ceil(BLOCK_SECONDS * sampleRate);
    this.#fade = Math.exp(-BLOCK_SECONDS / MEMORY_SECONDS);
  }

  /** The first frame that it has yet to look at. */
  get position(): number {
    return this.#position;
  }

  /** Looks at each whole block that ends before `end`. */
  scan(end: number): void {
    const count = this.blockFrames * this.#channels;
    for (; this.#position + this.blockFrames < end; this.#position += this.blockFrames) {
      const energy =
        this.#arena.kernels.differenceEnergy(this.#audio.addressOf(this.#position), count, this.#channels) / count;
      const finite = energy < Infinity ? energy : 0;
      const repeats = energy > Repeat.share * this.#recentPeak && this.#endsLull(energy);
      if (repeats || energy > this.#jump * this.#recentPeak + QUIET) this.pending.push(this.#position);
      this.#recentPeak = Math.max(finite, this.#recentPeak * this.#fade);
      this.#newest = (this.#newest + 1) % this.#latest.length;
      this.#latest[this.#newest] = finite;
    }
  }

  #endsLull(energy: number): boolean {
    const latest = this.#latest;
    for (let age = 0, jump: number = Repeat.jump; age < latest.length; age++, jump *= this.#fade) {
      if (energy <= jump * latest[(this.#newest - age + latest.length) % latest.length] + QUIET) return false;
    }
    return true;
  }
}
