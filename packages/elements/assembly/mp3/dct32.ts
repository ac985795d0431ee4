// The DCT-II of 32 points, four at once: output m is the sum of x[k] cos(m (2k + 1) π / 64).
//
// It follows Lee's method. A DCT of n points is two of half the size. One is of the sums x[k] + x[n - 1 - k], and gives
// the even outputs. The other is of the differences over 2 cos((2k + 1) π / 2n), and the sums of its neighbouring
// outputs are the odd ones. Two such steps leave four DCTs of 8 points, which fit in registers.

import { add, get, mul, put, splat, sub, transpose } from '../lanes';
import { ROW_BYTES } from './state';

/** The factor for difference k of a DCT of n points is at n / 2 + k. */
const FACTORS = memory.data(32 * 4, 16);
for (let half = 1; half <= 16; half *= 2) {
  for (let k = 0; k < half; k++) {
    store<f32>(FACTORS + 4 * (half + k), <f32>(0.5 / Math.cos(((2 * k + 1) * Math.PI) / (4 * half))));
  }
}

const INPUT = memory.data(32 * 16, 16);
/** The four small DCTs: of the sums of sums, the differences of sums, the sums of differences, and the rest. */
const QUARTERS = memory.data(32 * 16, 16);

@inline function difference(a: v128, b: v128, points: i32, k: i32): v128 {
  return mul(sub(a, b), splat(FACTORS, points / 2 + k));
}

@inline function split(k: i32): void {
  const a = get(INPUT, k), b = get(INPUT, 15 - k), c = get(INPUT, 16 + k), d = get(INPUT, 31 - k);
  const outerSum = add(a, d), innerSum = add(b, c);
  const outer = difference(a, d, 32, k), inner = difference(b, c, 32, 15 - k);
  put(QUARTERS, k, add(outerSum, innerSum));
  put(QUARTERS, 8 + k, difference(outerSum, innerSum, 16, k));
  put(QUARTERS, 16 + k, add(outer, inner));
  put(QUARTERS, 24 + k, difference(outer, inner, 16, k));
}

/** In place. `s` stands for a sum and `d` for a difference, in the order of the steps. */
@inline function dct8(x: usize): void {
  const x0 = get(x, 0), x7 = get(x, 7), s0 = add(x0, x7), d0 = difference(x0, x7, 8, 0);
  const x1 = get(x, 1), x6 = get(x, 6), s1 = add(x1, x6), d1 = difference(x1, x6, 8, 1);
  const x2 = get(x, 2), x5 = get(x, 5), s2 = add(x2, x5), d2 = difference(x2, x5, 8, 2);
  const x3 = get(x, 3), x4 = get(x, 4), s3 = add(x3, x4), d3 = difference(x3, x4, 8, 3);

  const ss0 = add(s0, s3), ss1 = add(s1, s2);
  put(x, 0, add(ss0, ss1));
  put(x, 4, difference(ss0, ss1, 2, 0));
  const sd0 = difference(s0, s3, 4, 0), sd1 = difference(s1, s2, 4, 1), sdd = difference(sd0, sd1, 2, 0);
  put(x, 2, add(add(sd0, sd1), sdd));
  put(x, 6, sdd);

  const ds0 = add(d0, d3), ds1 = add(d1, d2), dsd = difference(ds0, ds1, 2, 0);
  const dd0 = difference(d0, d3, 4, 0), dd1 = difference(d1, d2, 4, 1), ddd = difference(dd0, dd1, 2, 0);
  const second = add(add(dd0, dd1), ddd);
  put(x, 1, add(add(ds0, ds1), second));
  put(x, 3, add(second, dsd));
  put(x, 5, add(dsd, ddd));
  put(x, 7, ddd);
}

/** Output `k` of a small DCT. Past its last one come zeros. */
@inline function quarter(which: i32, k: i32): v128 {
  return k < 8 ? get(QUARTERS, 8 * which + k) : f32x4.splat(0);
}

/** Makes the outputs from 4k to 4k + 3. */
@inline function join(k: i32, rows: usize): void {
  const row = rows + 4 * k * ROW_BYTES;
  const between = add(quarter(3, k), quarter(3, k + 1));
  v128.store(row, quarter(0, k));
  v128.store(row, add(quarter(2, k), between), ROW_BYTES);
  v128.store(row, add(quarter(1, k), quarter(1, k + 1)), 2 * ROW_BYTES);
  v128.store(row, add(between, quarter(2, k + 1)), 3 * ROW_BYTES);
}

/** Transforms four runs of 32 floats. Output m of all four becomes one vector in row m. */
export function dct32(runs: usize, rows: usize): void {
  for (let at: usize = 0; at < 128; at += 16) transpose(runs + at, 128, INPUT + 4 * at, 16);
  split(0); split(1); split(2); split(3); split(4); split(5); split(6); split(7);
  for (let x = QUARTERS; x < QUARTERS + 32 * 16; x += 8 * 16) dct8(x);
  join(0, rows); join(1, rows); join(2, rows); join(3, rows);
  join(4, rows); join(5, rows); join(6, rows); join(7, rows);
}
