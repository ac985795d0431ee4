import type { FrameQueue } from '../frame-queue.js';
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
    const { frames, first, last } = search;
    return this.#search(search, Math.min(frames, last - first) >= 4 * this.#factor ? this.#factor : 1);
  }

  /** Compares every place in the range, which takes many times longer. */
  findExactly(reference: number, frames: number, first: number, last: number): Match {
    return this.#search({ reference, frames, first, last, preferred: first, bias: 0 }, 1);
  }

  #search({ reference, frames, first, last, preferred, bias }: Search, factor: number): Match {
    const audio = this.#audio;
    const channels = this.#channels;
    const span = last - first;
    const scratch = this.#scratch.reserve(4 * (channels + 2) * ((2 * frames + span) / factor + 32));
    const offset = this.#arena.kernels.findMatch(
      audio.addressOf(reference),
      audio.addressOf(first),
      frames,
      channels,
      span,
      factor,
      preferred - first,
      bias,
      scratch,
    );
    return { position: first + offset, likeness: this.#arena.floats[scratch / 4] };
  }
}
