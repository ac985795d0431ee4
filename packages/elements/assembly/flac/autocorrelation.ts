// How much a block is like itself a few samples later. It is in doubles, as floats would lose the quiet high
// frequencies of a loud block.

import { DOUBLES, WINDOW, WINDOWED } from './layout';

export const HIGHEST_ORDER = 8;
/** Doubles, for the lags from 0 to `HIGHEST_ORDER`. */
export const CORRELATIONS = memory.data(8 * (HIGHEST_ORDER + 1), 8);

let windowFrames = 0;

/** Flat in the middle, with an S-curve over the first and last quarters. */
function makeWindow(frames: i32): void {
  for (let frame = 0; frame < frames; frame++) {
    const rise = min<f64>(4 * <f64>min(frame + 1, frames - frame) / frames, 1);
    store<f64>(WINDOW + 8 * frame, rise * rise * (3 - 2 * rise));
  }
  windowFrames = frames;
}

@inline function addProduct(sum: v128, first: v128, second: v128): v128 {
  return f64x2.add(sum, f64x2.mul(first, second));
}

@inline function storeSum(lag: i32, lanes: v128): void {
  store<f64>(CORRELATIONS + 8 * lag, f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1));
}

/** Fills `CORRELATIONS` from `DOUBLES`. */
export function autocorrelate(frames: i32): void {
  if (frames != windowFrames) makeWindow(frames);
  const bytes: usize = 8 * frames;
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(at, f64x2.mul(v128.load(at, DOUBLES), v128.load(at, WINDOW)), WINDOWED);
  }
  memory.fill(WINDOWED + bytes, 0, 8 * (HIGHEST_ORDER + 2));

  let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0, s6 = s0, s7 = s0, s8 = s0;
  for (let at = WINDOWED, end = WINDOWED + bytes; at < end; at += 16) {
    const pair = v128.load(at);
    s0 = addProduct(s0, pair, pair);
    s1 = addProduct(s1, pair, v128.load(at, 8));
    s2 = addProduct(s2, pair, v128.load(at, 16));
    s3 = addProduct(s3, pair, v128.load(at, 24));
    s4 = addProduct(s4, pair, v128.load(at, 32));
    s5 = addProduct(s5, pair, v128.load(at, 40));
    s6 = addProduct(s6, pair, v128.load(at, 48));
    s7 = addProduct(s7, pair, v128.load(at, 56));
    s8 = addProduct(s8, pair, v128.load(at, 64));
  }
  storeSum(0, s0);
  storeSum(1, s1);
  storeSum(2, s2);
  storeSum(3, s3);
  storeSum(4, s4);
  storeSum(5, s5);
  storeSum(6, s6);
  storeSum(7, s7);
  storeSum(8, s8);
}
