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
  readonly #fade: number;
  /** The faded energies of the blocks that would be the lull, the newest first. */
  readonly #latest = new Float64Array(Math.round(Repeat.lullSeconds / BLOCK_SECONDS));
  #position = 0;
  #recentPeak = 0;

  constructor(arena: Arena, audio: FrameQueue, channels: number, sampleRate: number) {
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
      const repeats =
        energy > Repeat.jump * this.#lullBefore(finite) + QUIET && energy > Repeat.share * this.#recentPeak;
      if (repeats || energy > JUMP * this.#recentPeak + QUIET) this.pending.push(this.#position);
      this.#recentPeak = Math.max(finite, this.#recentPeak * this.#fade);
    }
  }

  /** Takes the energy of a new block, and returns the peak of those just before it. */
  #lullBefore(energy: number): number {
    const latest = this.#latest;
    let peak = 0;
    for (let age = latest.length - 1; age >= 0; age--) {
      peak = Math.max(peak, latest[age]);
      latest[age] = age > 0 ? latest[age - 1] * this.#fade : energy;
    }
    return peak;
  }
}
