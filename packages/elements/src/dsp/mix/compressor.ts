// Vögler's logarithmic range compression. A total is left alone up to a threshold, and bent above it so that the
// largest that the inputs can reach just touches full scale. The bend starts at the slope of the straight part.

import type { Clipper, Totals } from './clipper.js';

const THRESHOLD = 0.6;

/** The `a` of `ln(1 + a x) / ln(1 + a)` for which its slope at 0 is `slope`, which is above 1. */
function curvatureFor(slope: number): number {
  let curvature = slope * slope;
  for (let round = 0; round < 100; round++) curvature = slope * Math.log1p(curvature);
  return curvature;
}

export class Compressor implements Clipper {
  readonly #totals: Totals;
  readonly #steepness: number;
  readonly #scale: number;
  #seen = 0;

  /** `reach` is the largest total that the inputs can make. It is taken to be at least 2, and beyond it all is clamped. */
  constructor(totals: Totals, reach: number) {
    const span = Math.max(reach, 2) - THRESHOLD;
    const curvature = curvatureFor(span / (1 - THRESHOLD));
    this.#totals = totals;
    this.#steepness = curvature / span;
    this.#scale = (1 - THRESHOLD) / Math.log1p(curvature);
  }

  settle(): number {
    const { arena, queue } = this.#totals;
    const samples = arena.doubles;
    for (let at = queue.addressOf(this.#seen) / 8, end = queue.addressOf(queue.end) / 8; at < end; at++) {
      const excess = Math.abs(samples[at]) - THRESHOLD;
      if (excess > 0)
        samples[at] = Math.sign(samples[at]) * (THRESHOLD + this.#scale * Math.log1p(this.#steepness * excess));
    }
    this.#seen = queue.end;
    return queue.end;
  }

  finish(): void {}
}
