// How a stretcher's resampler is set for a change of pitch or speed.

import type { Ratio } from '../resampler.js';
import { mostRowsFor } from '../sinc-table.js';

/** Any ratio can be had as a multiple of one part in this, which is far finer than the ear. */
const FINE_PERIOD = 2 ** 24;
/** How far a pitch may be off for the sake of a simple fraction: 0.03 cents, or 0.008 Hz at 440 Hz. */
export const PITCH_TOLERANCE = 2 ** (0.03 / 1200) - 1;

/** Filters are made for whole semitones, so that a glide does not need a new one at every step. */
export const filterRatioFor = (ratio: number): number => 2 ** (Math.ceil(12 * Math.log2(ratio) - 1e-9) / 12);

export const fineRatio = (ratio: number): Ratio => ({ step: Math.round(ratio * FINE_PERIOD), period: FINE_PERIOD });

/** The simplest fraction that is within a share of `ratio`, if it is simple enough for a `FilterBank`. */
export function simpleRatio(ratio: number, tolerance: number): Ratio | undefined {
  for (let period = 1, most = mostRowsFor(filterRatioFor(ratio)); period <= most; period++) {
    const step = Math.round(ratio * period);
    if (Math.abs(step - ratio * period) <= tolerance * step) return { step, period };
  }
  return undefined;
}
