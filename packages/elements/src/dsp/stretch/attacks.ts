import type { FrameQueue } from '../frame-queue.js';
import type { Arena } from '../memory.js';

const BLOCK_SECONDS = 0.002;
/**
 * The level to beat is the recent peak, which fades over this long and is then forgotten. It must outlast one wave
 * of a low note, which would otherwise count each time.
 */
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
  /** The faded energies of the latest blocks, the newest first. */
  readonly #recent = new Float64Array(Math.round(MEMORY_SECONDS / BLOCK_SECONDS));
  #position = 0;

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
    const [count, recent] = [this.blockFrames * this.#channels, this.#recent];
    for (; this.#position + this.blockFrames < end; this.#position += this.blockFrames) {
      const energy =
        this.#arena.kernels.differenceEnergy(this.#audio.addressOf(this.#position), count, this.#channels) / count;
      let peak = 0;
      for (let age = recent.length - 1; age >= 0; age--) {
        peak = Math.max(peak, recent[age]);
        recent[age] = age > 0 ? recent[age - 1] * this.#fade : energy < Infinity ? energy : 0;
      }
      if (energy > JUMP * peak + QUIET) this.pending.push(this.#position);
    }
  }
}
