import type { FrameQueue } from '../frame-queue.js';
import type { Kernels } from '../kernels.js';
import type { Arena, Block } from '../memory.js';

/** The coarse search runs at about this rate. */
const COARSE_RATE = 5500;

export interface Match {
  readonly position: number;
  /** The normalised correlation, from -1 to 1. */
  readonly likeness: number;
}

/** What to look for, and where. The runs at `reference` and at `last` must lie within the queue. */
export interface Search {
  readonly reference: number;
  readonly frames: number;
  readonly first: number;
  readonly last: number;
  /** Of two equal matches the one nearer to this wins. */
  readonly preferred: number;
  /** How much likeness a match loses by lying `last - first` away from `preferred`. It grows with the square. */
  readonly bias: number;
}

/** Finds where a run of audio best repeats. */
export class Matcher {
  readonly #arena: Arena;
  readonly #audio: FrameQueue;
  readonly #channels: number;
  readonly #factor: number;
  readonly #scratch: Block;

  constructor(arena: Arena, audio: FrameQueue, channels: number, sampleRate: number) {
    this.#arena = arena;
    this.#audio = audio;
    this.#channels = channels;
    this.#factor = 2 ** Math.max(Math.round(Math.log2(sampleRate / COARSE_RATE) - 0.1), 0);
    this.#scratch = arena.block();
  }

  /** The normalised correlation of two runs. */
  likeness(a: number, b: number, frames: number): number {
    return this.#arena.kernels.likenessOf(this.#audio.addressOf(a), this.#audio.addressOf(b), frames * this.#channels);
  }

  find(search: Search): Match {
    const position = this.#search(this.#arena.kernels.findMatch, search, this.#factorFor(search));
    return { position, likeness: this.#arena.floats[this.#scratch.address / 4] };
  }

  /** The position alone, to within a frame or two, in half the time. */
  findRoughly(search: Search): number {
    return this.#search(this.#arena.kernels.findCoarsely, search, this.#factorFor(search));
  }

  /** Compares every place in the range, which takes many times longer. */
  findExactly(reference: number, frames: number, first: number, last: number): number {
    return this.#search(
      this.#arena.kernels.findCoarsely,
      { reference, frames, first, last, preferred: first, bias: 0 },
      1,
    );
  }

  #factorFor({ frames, first, last }: Search): number {
    return Math.min(frames, last - first) >= 4 * this.#factor ? this.#factor : 1;
  }

  #search(
    kernel: Kernels['findMatch'],
    { reference, frames, first, last, preferred, bias }: Search,
    factor: number,
  ): number {
    const audio = this.#audio;
    const channels = this.#channels;
    const span = last - first;
    const scratch = this.#scratch.reserve(4 * (channels + 2) * ((2 * frames + span) / factor + 32));
    const wanted = audio.addressOf(reference);
    return (
      first + kernel(wanted, audio.addressOf(first), frames, channels, span, factor, preferred - first, bias, scratch)
    );
  }
}
