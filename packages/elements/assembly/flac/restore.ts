// Turns prediction errors back into samples. Each sample depends on the one before it, so a vector cannot hold
// neighbours. It holds two channels instead, one in each lane, each with a predictor of its own.

import { upperHalf } from '../vectors';
import { ERRORS, PAIRS } from './layout';
import { floorBias, powerOfTwo, rounder } from './rounding';

const HIGHEST_ORDER = 32;
/** Pairs of doubles: the weights, from that of the latest sample on, and each lane's `floorBias`. */
const WEIGHTS = memory.data(16 * HIGHEST_ORDER, 16);
const BIASES = memory.data(16, 16);
const ORDERS = memory.data(8, 4);

/** Gives a lane a predictor whose weights are all zero so far. */
export function setPredictor(lane: i32, order: i32, shift: i32): void {
  for (let lag = 0; lag < HIGHEST_ORDER; lag++) store<f64>(WEIGHTS + 16 * lag + 8 * lane, 0);
  store<f64>(BIASES + 8 * lane, floorBias(shift));
  store<i32>(ORDERS + 4 * lane, order);
}

@inline export function setWeight(lane: i32, lag: i32, weight: i32, shift: i32): void {
  store<f64>(WEIGHTS + 16 * lag + 8 * lane, <f64>weight * powerOfTwo(-shift));
}

/** Unfolds `ERRORS` from `first` to `frames` into a lane. */
export function takeErrors(lane: i32, first: i32, frames: i32): void {
  let target = PAIRS + 16 * first + 8 * lane;
  for (let at = ERRORS + 4 * first, end = ERRORS + 4 * frames; at < end; at += 16, target += 64) {
    const folded = v128.load(at);
    const errors = v128.xor(i32x4.shr_u(folded, 1), i32x4.shr_s(i32x4.shl(folded, 31), 31));
    const low = f64x2.convert_low_i32x4_s(errors);
    const high = f64x2.convert_low_i32x4_s(upperHalf(errors));
    v128.store64_lane(target, low, 0);
    v128.store64_lane(target, low, 1, 16);
    v128.store64_lane(target, high, 0, 32);
    v128.store64_lane(target, high, 1, 48);
  }
}

/** The lane with the lower order begins to predict while the other still has plain samples. */
function restoreLane(lane: i32, order: i32, end: i32): void {
  for (let frame = order; frame < end; frame++) {
    const at = PAIRS + 16 * frame + 8 * lane;
    let sum: f64 = 0;
    for (let lag = 0; lag < order; lag++) sum += load<f64>(WEIGHTS + 16 * lag + 8 * lane) * load<f64>(at - 16 * (lag + 1));
    store<f64>(at, load<f64>(at) + floor(sum));
  }
}

/** The sum of four weighted samples, the oldest of which is at `oldest`. */
@inline function fourTerms(oldest: usize, w4: v128, w3: v128, w2: v128, w1: v128): v128 {
  const older = f64x2.add(f64x2.mul(v128.load(oldest), w4), f64x2.mul(v128.load(oldest, 16), w3));
  const newer = f64x2.add(f64x2.mul(v128.load(oldest, 32), w2), f64x2.mul(v128.load(oldest, 48), w1));
  return f64x2.add(older, newer);
}

/** The same for the four samples that lie up to `lag` before `at`, with weights that are not held in registers. */
@inline function farTerms(at: usize, lag: i32): v128 {
  const weights = WEIGHTS + 16 * (lag - 4);
  const w1 = v128.load(weights), w2 = v128.load(weights, 16), w3 = v128.load(weights, 32), w4 = v128.load(weights, 48);
  return fourTerms(at - 16 * lag, w4, w3, w2, w1);
}

/** `reach` is a constant, and is 4, 8, or more for any `order`. */
@inline function restorePairs(order: i32, frames: i32, reach: i32): void {
  const w1 = v128.load(WEIGHTS), w2 = v128.load(WEIGHTS, 16), w3 = v128.load(WEIGHTS, 32), w4 = v128.load(WEIGHTS, 48);
  const w5 = v128.load(WEIGHTS, 64), w6 = v128.load(WEIGHTS, 80), w7 = v128.load(WEIGHTS, 96), w8 = v128.load(WEIGHTS, 112);
  const bias = v128.load(BIASES);
  const round = rounder();
  let latest = v128.load(PAIRS + 16 * (order - 1));
  // `at` is eight frames before the one that is restored.
  let at = PAIRS + 16 * (order - 8);
  do {
    // The latest samples are added last, so that the rest need not wait for them.
    let sum = f64x2.add(v128.load(at, 128), bias);
    if (reach > 8) for (let lag = 12; lag < order + 4; lag += 4) sum = f64x2.add(sum, farTerms(at + 128, lag));
    if (reach > 4) sum = f64x2.add(sum, fourTerms(at, w8, w7, w6, w5));
    sum = f64x2.add(sum, f64x2.mul(v128.load(at, 64), w4));
    sum = f64x2.add(sum, f64x2.mul(v128.load(at, 80), w3));
    sum = f64x2.add(sum, f64x2.mul(v128.load(at, 96), w2));
    sum = f64x2.add(sum, f64x2.mul(latest, w1));
    latest = f64x2.sub(f64x2.add(sum, round), round);
    v128.store(at, latest, 128);
    at += 16;
  } while (at < PAIRS + 16 * (frames - 8));
}

/** Each lane of `PAIRS` holds as many samples as its predictor's order, and errors after those. */
export function restore(frames: i32): void {
  const first = load<i32>(ORDERS), second = load<i32>(ORDERS, 4);
  const order = max(first, second);
  if (order == 0) return;
  restoreLane(first < second ? 0 : 1, min(first, second), order);
  if (order == frames) return;
  if (order <= 4) restorePairs(order, frames, 4);
  else if (order <= 8) restorePairs(order, frames, 8);
  else restorePairs(order, frames, HIGHEST_ORDER);
}
