// Works out by how much the chosen predictor misses each sample.

import { DOUBLES, ERRORS } from './layout';
import { order, shift, weightAt } from './predictor';
import { floorBias, lowWords, powerOfTwo, rounder } from './rounding';

@inline function scaledWeight(lag: i32): v128 {
  return f64x2.splat(<f64>weightAt(lag) * powerOfTwo(-shift));
}

@inline function fold(errors: v128): v128 {
  return v128.xor(i32x4.shl(errors, 1), i32x4.shr_s(errors, 31));
}

/** Fills `ERRORS` from `DOUBLES`. The first samples are stored as they are, so their errors are zero. */
export function findErrors(frames: i32): void {
  const w1 = scaledWeight(0), w2 = scaledWeight(1), w3 = scaledWeight(2), w4 = scaledWeight(3);
  const w5 = scaledWeight(4), w6 = scaledWeight(5), w7 = scaledWeight(6), w8 = scaledWeight(7);
  const bias = f64x2.splat(floorBias(shift));
  const round = rounder();
  // `at` is eight samples before the two that are predicted.
  let at = DOUBLES - 64, target = ERRORS;
  do {
    const older = f64x2.add(
      f64x2.add(f64x2.mul(v128.load(at), w8), f64x2.mul(v128.load(at, 8), w7)),
      f64x2.add(f64x2.mul(v128.load(at, 16), w6), f64x2.mul(v128.load(at, 24), w5)),
    );
    const newer = f64x2.add(
      f64x2.add(f64x2.mul(v128.load(at, 32), w4), f64x2.mul(v128.load(at, 40), w3)),
      f64x2.add(f64x2.mul(v128.load(at, 48), w2), f64x2.mul(v128.load(at, 56), w1)),
    );
    const errors = f64x2.sub(f64x2.add(v128.load(at, 64), round), f64x2.add(f64x2.add(older, bias), newer));
    v128.store64_lane(target, fold(lowWords(errors, errors)), 0);
    at += 16;
    target += 8;
  } while (target < ERRORS + 4 * frames);
  memory.fill(ERRORS, 0, 4 * order);
}
