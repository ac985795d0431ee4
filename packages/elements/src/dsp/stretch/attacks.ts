import type { FrameQueue } from '../frame-queue.js';
import type { Arena } from '../memory.js';

const BLOCK_SECONDS = 0.002;
/** The level to beat is the recent peak, which fades over this long. Low notes must not count once for each wave. */
const MEMORY_SECONDS = 0.03;
/** How many times the recent peak's energy makes an attack. */
const JUMP = 8;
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
      if (energy > JUMP * this.#recentPeak + QUIET) this.pending.push(this.#position);
      this.#recentPeak = Math.max(energy < Infinity ? energy : 0, this.#recentPeak * this.#fade);
    }
  }
}
