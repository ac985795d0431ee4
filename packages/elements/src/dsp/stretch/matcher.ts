// Finds where a run of audio best repeats. The search is coarse first, on frames summed in groups, and then narrows
// down on the full signal. Channels are compared each with itself and never mixed, so they cannot cancel.

import type { FrameQueue } from '../frame-queue.js';
import type { Arena, Block } from '../memory.js';

/** The coarse search runs at about this rate. */
const COARSE_RATE = 5500;
/** Off a peak the waves are out of step, so such a place wins only where there is no peak, as in silence. */
const OFF_PEAK = 10;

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

export class Matcher {
  readonly #arena: Arena;
  readonly #audio: FrameQueue;
  readonly #channels: number;
  readonly #factor: number;
  readonly #reference: Block;
  readonly #candidates: Block;
  readonly #scores: Block;

  constructor(arena: Arena, audio: FrameQueue, channels: number, sampleRate: number) {
    this.#arena = arena;
    this.#audio = audio;
    this.#channels = channels;
    this.#factor = 2 ** Math.max(Math.round(Math.log2(sampleRate / COARSE_RATE) - 0.1), 0);
    [this.#reference, this.#candidates, this.#scores] = [arena.block(), arena.block(), arena.block()];
  }

  likeness(a: number, b: number, frames: number): number {
    const [audio, channels] = [this.#audio, this.#channels];
    const scores = this.#scores.reserve(4);
    this.#arena.kernels.correlate(audio.addressOf(a), audio.addressOf(b), frames * channels, 1, 0, scores);
    return this.#arena.floats[scores / 4];
  }

  find(search: Search): Match {
    const { reference, frames, first, last } = search;
    const factor = Math.min(frames, last - first) >= 4 * this.#factor ? this.#factor : 1;
    let position = this.#findCoarsely(search, factor);
    let likeness = this.likeness(reference, position, frames);
    for (let step = factor / 2; step >= 1; step /= 2) {
      for (const probe of [position - step, position + step]) {
        const score = probe < first || probe > last ? -1 : this.likeness(reference, probe, frames);
        if (score > likeness) [position, likeness] = [probe, score];
      }
    }
    return { position, likeness };
  }

  #findCoarsely({ reference, frames, first, last, preferred, bias }: Search, factor: number): number {
    const [audio, channels, { kernels }] = [this.#audio, this.#channels, this.#arena];
    const length = Math.floor(frames / factor);
    const count = Math.floor((last - first) / factor) + 1;
    const wanted = this.#reference.reserve(4 * channels * length);
    const candidates = this.#candidates.reserve(4 * channels * (length + count));
    const address = this.#scores.reserve(4 * count);
    kernels.decimate(audio.addressOf(reference), wanted, length, channels, factor);
    kernels.decimate(audio.addressOf(first), candidates, length + count - 1, channels, factor);
    kernels.correlate(wanted, candidates, length * channels, count, channels, address);

    const scores = this.#arena.floats;
    const penalty = bias / Math.max(last - first, 1) ** 2;
    let [best, bestScore] = [preferred, -Infinity];
    for (let index = 0, at = address / 4; index < count; index++, at++) {
      let position = first + index * factor;
      let score = scores[at];
      const inner = index > 0 && index < count - 1;
      if (inner && score > scores[at - 1] && score >= scores[at + 1]) {
        // A peak between two coarse steps is higher than either shows. A parabola through three of them finds it.
        const slope = (scores[at + 1] - scores[at - 1]) / 2;
        const shift = slope / (2 * score - scores[at - 1] - scores[at + 1]);
        score += (slope * shift) / 2;
        position += Math.round(shift * factor);
      } else {
        score -= OFF_PEAK;
      }
      score -= penalty * (position - preferred) ** 2;
      if (score > bestScore) [best, bestScore] = [position, score];
    }
    return best;
  }
}
