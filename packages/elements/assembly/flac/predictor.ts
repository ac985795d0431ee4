// Chooses how a channel is predicted. The guess at a sample is the sum of `weight[k] * sample[n - 1 - k]`, shifted right.

import { CORRELATIONS, HIGHEST_ORDER } from './autocorrelation';
import { fixedWeight } from './format';
import { powerOfTwo } from './rounding';

const HIGHEST_SHIFT = 15;

/** The predictor that was last chosen. Its weights are 32-bit integers, and are zero beyond its order. */
export let order = 0;
export let shift = 0;
/** The bits that each weight is stored in. It is 0 for a fixed predictor. */
export let precision = 0;
const WEIGHTS = memory.data(4 * HIGHEST_ORDER, 4);

@inline export function weightAt(lag: i32): i32 {
  return load<i32>(WEIGHTS + 4 * lag);
}

export function useFixedPredictor(fixedOrder: i32): void {
  order = fixedOrder;
  shift = precision = 0;
  for (let lag = 0; lag < HIGHEST_ORDER; lag++) store<i32>(WEIGHTS + 4 * lag, lag < order ? fixedWeight(order, lag) : 0);
}

/** Doubles: a row of exact weights for each order. */
const ROWS = memory.data(8 * HIGHEST_ORDER * (HIGHEST_ORDER + 1), 8);

@inline function exactAt(row: i32, lag: i32): usize {
  return ROWS + 8 * (HIGHEST_ORDER * row + lag);
}

/** One step of the recursion of Levinson and Durbin. Fills a row from the one before, and returns the error's new energy. */
function extend(row: i32, energy: f64): f64 {
  const last = row - 1;
  let rest = load<f64>(CORRELATIONS + 8 * row);
  for (let lag = 0; lag < last; lag++) rest -= load<f64>(exactAt(last, lag)) * load<f64>(CORRELATIONS + 8 * (last - lag));
  const reflection = rest / energy;
  for (let lag = 0; lag < last; lag++) {
    store<f64>(exactAt(row, lag), load<f64>(exactAt(last, lag)) - reflection * load<f64>(exactAt(last, last - 1 - lag)));
  }
  store<f64>(exactAt(row, last), reflection);
  return energy * (1 - reflection * reflection);
}

/** The most by which a row's errors can exceed the samples, with room for the rounding of its weights. */
function gainOf(row: i32): f64 {
  let gain: f64 = 2;
  for (let lag = 0; lag < row; lag++) gain += abs(load<f64>(exactAt(row, lag)));
  return gain;
}

/** Each rounding error is carried to the next weight, which keeps their sum right. */
function quantise(): void {
  let largest: f64 = 0;
  for (let lag = 0; lag < order; lag++) largest = max(largest, abs(load<f64>(exactAt(order, lag))));
  const limit = powerOfTwo(precision - 1);
  for (shift = HIGHEST_SHIFT; shift > 0 && largest * powerOfTwo(shift) >= limit; ) shift--;
  let carried: f64 = 0;
  for (let lag = 0; lag < HIGHEST_ORDER; lag++) {
    const exact = lag < order ? load<f64>(exactAt(order, lag)) * powerOfTwo(shift) + carried : 0;
    const rounded = min(max(nearest(exact), -limit), limit - 1);
    carried = exact - rounded;
    store<i32>(WEIGHTS + 4 * lag, <i32>rounded);
  }
}

/** Chooses from `CORRELATIONS` the predictor that should take the fewest bits, among those whose errors must fit in 32. */
export function findPredictor(frames: i32, bits: i32): void {
  // With 13 bits, a decoder can add up the terms for 16-bit samples in 32 bits.
  precision = bits > 17 ? 15 : 13;
  const whole = load<f64>(CORRELATIONS);
  // An order costs a weight and a plain sample. Each sample saves a bit where the energy falls to a quarter.
  const toll = 1 + 2 * Math.LN2 * <f64>(precision + bits) / frames;
  let energy = whole, least = whole, tolls: f64 = 1;
  order = 0;
  for (let row = 1; row <= min(HIGHEST_ORDER, frames - 1) && energy > 1e-15 * whole; row++) {
    energy = extend(row, energy);
    tolls *= toll;
    if (!(energy * tolls < least && gainOf(row) < powerOfTwo(min(32 - bits, precision - 1)))) continue;
    least = energy * tolls;
    order = row;
  }
  if (order > 0) quantise();
  else useFixedPredictor(0);
}
