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

  find({ reference, frames, first, last, preferred, bias }: Search): Match {
    const audio = this.#audio;
    const channels = this.#channels;
    const span = last - first;
    const factor = Math.min(frames, span) >= 4 * this.#factor ? this.#factor : 1;
    const scratch = this.#scratch.reserve(4 * (channels * ((2 * frames + span) / factor + 32) + span / factor + 16));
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
