// A region is a peak of the power and its slopes, from one valley to the next. All its bins get the same rotation, which
// keeps the shape of the partial in time: this is the identity phase locking of Laroche and Dolson. A region whose peak is
// at 0 Hz has no phase, and is never rotated.

import { sumOfLanes } from '../vectors';
import { cell, LAG, POWER, ROTATION, TAKEN, TIMING } from './rows';

/** How many times the power around it a peak needs for a long window to take it, and to keep it: 35 and 25 dB. */
const PROMINENCE_TO_TAKE: f32 = 3000, PROMINENCE_TO_KEEP: f32 = 300;
/** The tangent of the largest angle of its timing: 9% of the window from the middle to take it, and 12% to keep it. */
const OFFSET_TO_TAKE: f32 = 0.6, OFFSET_TO_KEEP: f32 = 0.95;
/** The power around a peak is measured in the bins from `NEAR` to `FAR` on each side, clear of the peak's own slopes. */
const NEAR = 4, FAR = 15;
/** At an attack, a region is new if less than this share of its power goes on from the frame that was due. */
const LEAST_CONTINUITY = 0.8;

@inline function get(column: usize, row: i32, bins: i32): f32 {
  return load<f32>(cell(column, row, bins));
}

@inline function peakFrom(at: usize, last: usize): usize {
  while (at < last && load<f32>(at, 4) >= load<f32>(at)) at += 4;
  return at;
}

/** Where the next region starts. The bin in the valley goes with its louder neighbour. */
@inline function endFrom(peak: usize, last: usize): usize {
  let at = peak;
  while (at < last && load<f32>(at, 4) < load<f32>(at)) at += 4;
  return at < last && at > peak && load<f32>(at, 4) > load<f32>(at - 4) ? at : at + 4;
}

@inline function sumOf(start: usize, end: usize, row: i32, bins: i32): f32 {
  let sum: f32 = 0;
  do {
    sum += get(start, row, bins);
    start += 4;
  } while (start < end);
  return sum;
}

@inline function take(start: usize, end: usize, bins: i32, cos: f32, sin: f32): void {
  do {
    store<f32>(cell(start, ROTATION, bins), cos);
    store<f32>(cell(start, ROTATION + 1, bins), sin);
    store<f32>(cell(start, TAKEN, bins), 1);
    start += 4;
  } while (start < end);
}

/** Takes a region, with the rotation that best joins it to the frame before. */
@inline function takeInPhase(start: usize, end: usize, bins: i32): void {
  let re: f32 = 0, im: f32 = 0, at = start;
  do {
    const lagRe = get(at, LAG, bins), lagIm = get(at, LAG + 1, bins);
    const cos = get(at, ROTATION, bins), sin = get(at, ROTATION + 1, bins);
    re += lagRe * cos - lagIm * sin;
    im += lagRe * sin + lagIm * cos;
    at += 4;
  } while (at < end);
  const length = <f32>sqrt(<f64>re * re + <f64>im * im);
  if (length > 0) take(start, end, bins, re / length, im / length);
  else take(start, end, bins, 1, 0);
}

@inline function isNew(start: usize, end: usize, bins: i32): bool {
  const re = <f64>sumOf(start, end, LAG, bins), im = <f64>sumOf(start, end, LAG + 1, bins);
  return sqrt(re * re + im * im) < LEAST_CONTINUITY * sumOf(start, end, POWER, bins);
}

export function lockAll(shared: usize, bins: i32, onAttack: bool): void {
  const last = shared + 4 * bins - 4;
  let start = shared;
  do {
    const peak = peakFrom(start, last), end = endFrom(peak, last);
    if (peak == shared || (onAttack && isNew(start, end, bins))) take(start, end, bins, 1, 0);
    else takeInPhase(start, end, bins);
    start = end;
  } while (start <= last);
}

/** Whether `level` is above the mean power of any of the three groups of four bins from `group` on. */
@inline function isAbove(level: f32, group: usize): bool {
  const sum = level * 4;
  return sum > sumOfLanes(v128.load(group)) || sum > sumOfLanes(v128.load(group, 16)) || sum > sumOfLanes(v128.load(group, 32));
}

export function lockSteady(shared: usize, bins: i32, lowBins: i32): void {
  const last = shared + 4 * bins - 4;
  let start = shared;
  do {
    const peak = peakFrom(start, last), end = endFrom(peak, last), bin = <i32>(peak - shared) >> 2;
    const kept = get(peak, TAKEN, bins) > 0;
    const level = get(peak, POWER, bins) / (kept ? PROMINENCE_TO_KEEP : PROMINENCE_TO_TAKE);
    const prominent = bin + FAR < bins && isAbove(level, peak + 4 * NEAR) && (bin < FAR || isAbove(level, peak - 4 * FAR));
    const steady = end <= last && (prominent || bin < lowBins) &&
      abs(sumOf(start, end, TIMING + 1, bins)) < (kept ? OFFSET_TO_KEEP : OFFSET_TO_TAKE) * sumOf(start, end, TIMING, bins);
    if (!steady) for (let at = start; at < end; at += 4) store<f32>(cell(at, TAKEN, bins), 0);
    else if (bin == 0) take(start, end, bins, 1, 0);
    else takeInPhase(start, end, bins);
    start = end;
  } while (start <= last);
}
