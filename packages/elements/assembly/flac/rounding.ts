// Predictions are worked out in doubles, where they are exact at every depth: 33 bits of a sample, 15 of a weight and
// 32 terms come to less than 53 bits. The weights are scaled by the predictor's shift beforehand.

import { opaque } from '../samples';

/** Adding this rounds a double to the nearest integer, and leaves that in its low 32 bits. */
@inline export function rounder(): v128 {
  return f64x2.splat(opaque(6755399441055744));
}

/** The low 32 bits of each of four doubles. */
@inline export function lowWords(first: v128, second: v128): v128 {
  return i32x4.shuffle(first, second, 0, 2, 4, 6);
}

@inline export function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>(<i64>(1023 + exponent) << 52);
}

/** A multiple of `2 ** -shift` plus this has the multiple's floor as its nearest integer, and is never a tie. */
@inline export function floorBias(shift: i32): f64 {
  return shift > 0 ? powerOfTwo(-shift - 1) - 0.5 : 0;
}
