// The inverse MDCTs, on four neighbouring subbands at once, one in each lane. Each takes 18 vectors of lines and makes
// 36 samples. The first 18 are added to the overlap and go to `target`, `step` bytes apart. The rest replace it.
//
// The standard negates every odd sample of every odd subband afterwards. Here the windows have those signs.

import { add, get, mul, put, splat, sub } from '../lanes';
import { NORMAL_BLOCK, SHORT_BLOCK, START_BLOCK, STOP_BLOCK } from './side-info';

// Each window is there twice. The second is for the lowest four subbands of a mixed block, of which two have the normal
// window. A lane that belongs to the other transform has zeros.
const LONG_WINDOWS = memory.data(2 * 4 * 36 * 16, 16);
/** The whole short transform, as a weight for each of 12 samples and 6 lines. */
const SHORT_WEIGHTS = memory.data(2 * 12 * 6 * 16, 16);
/** The cosines of 0, 10, 20 and so on to 80 degrees. */
const COSINES = memory.data(9 * 4, 16);
/** For m from 0 to 8, the cosine and the sine of (2m + 1) π / 72, and both again with the sign of (-1) ** m. */
const ROTATIONS = memory.data(9 * 16, 16);

const EVEN_PART = memory.data(9 * 16, 16);
const ODD_PART = memory.data(9 * 16, 16);

function longWindowAt(type: i32, sample: i32): f64 {
  if (type == SHORT_BLOCK) return 0;
  if (type == STOP_BLOCK) return longWindowAt(START_BLOCK, 35 - sample);
  if (type == NORMAL_BLOCK || sample < 18) return Math.sin((Math.PI / 36) * (sample + 0.5));
  return sample < 24 ? 1 : sample < 30 ? Math.sin((Math.PI / 12) * (sample - 17.5)) : 0;
}

/** Stores one weight for the lower two lanes and one for the upper two. */
function putWeights(at: usize, sample: i32, lower: f64, upper: f64): void {
  const sign = sample & 1 ? -1.0 : 1.0;
  v128.store(at, f32x4(<f32>lower, <f32>(sign * lower), <f32>upper, <f32>(sign * upper)));
}

@inline export function longWindow(type: i32, mixed: bool): usize {
  return LONG_WINDOWS + (4 * i32(mixed) + type) * 36 * 16;
}

@inline export function shortWeights(mixed: bool): usize {
  return SHORT_WEIGHTS + i32(mixed) * 12 * 6 * 16;
}

for (let sample = 0; sample < 36; sample++) {
  // All but the first nine samples are negated values of the DCT in `longTransform`.
  const sign = sample < 9 ? 1.0 : -1.0;
  for (let type = 0; type < 4; type++) {
    const weight = sign * longWindowAt(type, sample);
    putWeights(longWindow(type, false) + 16 * sample, sample, weight, weight);
    putWeights(longWindow(type, true) + 16 * sample, sample, sign * longWindowAt(NORMAL_BLOCK, sample), weight);
  }
}
for (let index = 0; index < 12 * 6; index++) {
  const sample = index / 6, line = index % 6;
  const window = Math.sin((Math.PI / 12) * (sample + 0.5));
  const weight = window * Math.cos((Math.PI / 24) * (2 * sample + 7) * (2 * line + 1));
  putWeights(shortWeights(false) + 16 * index, sample, weight, weight);
  putWeights(shortWeights(true) + 16 * index, sample, 0, weight);
}
for (let m = 0; m < 9; m++) {
  const cosine = <f32>Math.cos((Math.PI / 72) * (2 * m + 1)), sine = <f32>Math.sin((Math.PI / 72) * (2 * m + 1));
  put(ROTATIONS, m, f32x4(cosine, sine, m & 1 ? -cosine : cosine, m & 1 ? -sine : sine));
  store<f32>(COSINES + 4 * m, <f32>Math.cos((Math.PI / 18) * m));
}

@inline function timesCos(lanes: v128, degrees: i32): v128 {
  return mul(lanes, splat(COSINES, degrees / 10));
}

/**
 * The DCT-III of 9 points: output m is the sum of x[i] cos(i (2m + 1) π / 18). Outputs m and 8 - m share the terms of
 * even i, and have those of odd i with opposite signs. As cos 20° = cos 40° + cos 80°, and cos 10° = cos 50° + cos 70°,
 * three products serve for nine in each half.
 */
@inline function dct9(
  target: usize, x0: v128, x1: v128, x2: v128, x3: v128, x4: v128, x5: v128, x6: v128, x7: v128, x8: v128,
): void {
  const base = add(x0, timesCos(x6, 60)), rest = sub(x0, x6), alternating = sub(sub(x2, x4), x8);
  const by20 = timesCos(add(x2, x4), 20), by40 = timesCos(add(x2, x8), 40), by80 = timesCos(sub(x4, x8), 80);
  put(target, 4, sub(rest, alternating));
  const even1 = add(rest, timesCos(alternating, 60)), odd1 = timesCos(sub(sub(x1, x5), x7), 30);
  put(target, 1, add(even1, odd1));
  put(target, 7, sub(even1, odd1));

  const by30 = timesCos(x3, 30);
  const by10 = timesCos(add(x1, x5), 10), by50 = timesCos(add(x1, x7), 50), by70 = timesCos(sub(x5, x7), 70);
  const even0 = add(base, sub(by20, by80)), odd0 = add(sub(by10, by70), by30);
  put(target, 0, add(even0, odd0));
  put(target, 8, sub(even0, odd0));
  const even2 = add(base, sub(by40, by20)), odd2 = sub(sub(by50, by70), by30);
  put(target, 2, add(even2, odd2));
  put(target, 6, sub(even2, odd2));
  const even3 = add(base, sub(by80, by40)), odd3 = sub(sub(by10, by50), by30);
  put(target, 3, add(even3, odd3));
  put(target, 5, sub(even3, odd3));
}

@inline function sumAt(lines: usize, index: i32): v128 {
  return add(get(lines, index - 1), get(lines, index));
}

@inline function stepAt(lines: usize, index: i32): v128 {
  return sub(get(lines, index - 1), get(lines, index));
}

/** Windows the samples `index` and `index + 18`. */
@inline function emit(
  index: i32, early: v128, late: v128, window: usize, overlap: usize, target: usize, step: i32,
): void {
  v128.store(target + index * step, add(get(overlap, index), mul(early, get(window, index))));
  put(overlap, index, mul(late, get(window, index + 18)));
}

/** Makes the DCT's values m and 17 - m, each of which is two of the samples. */
@inline function emitFour(m: i32, window: usize, overlap: usize, target: usize, step: i32): void {
  const even = get(EVEN_PART, m), odd = get(ODD_PART, m), rotation = ROTATIONS + 16 * m;
  const late = add(mul(even, splat(rotation, 0)), mul(odd, splat(rotation, 3)));
  const early = sub(mul(even, splat(rotation, 1)), mul(odd, splat(rotation, 2)));
  emit(8 - m, early, late, window, overlap, target, step);
  emit(9 + m, early, late, window, overlap, target, step);
}

/**
 * The 36 samples are the values of a DCT-IV of 18 points, each twice. That DCT is a rotation of two of 9 points: one of
 * the sums of neighbouring lines, and one of their differences, in reverse.
 */
export function longTransform(x: usize, window: usize, overlap: usize, target: usize, step: i32): void {
  dct9(
    EVEN_PART, get(x, 0),
    sumAt(x, 2), sumAt(x, 4), sumAt(x, 6), sumAt(x, 8), sumAt(x, 10), sumAt(x, 12), sumAt(x, 14), sumAt(x, 16),
  );
  dct9(
    ODD_PART, get(x, 17),
    stepAt(x, 16), stepAt(x, 14), stepAt(x, 12), stepAt(x, 10), stepAt(x, 8), stepAt(x, 6), stepAt(x, 4), stepAt(x, 2),
  );
  emitFour(0, window, overlap, target, step);
  emitFour(1, window, overlap, target, step);
  emitFour(2, window, overlap, target, step);
  emitFour(3, window, overlap, target, step);
  emitFour(4, window, overlap, target, step);
  emitFour(5, window, overlap, target, step);
  emitFour(6, window, overlap, target, step);
  emitFour(7, window, overlap, target, step);
  emitFour(8, window, overlap, target, step);
}

/** The transform of lines that are all zero. */
export function silentTransform(overlap: usize, target: usize, step: i32): void {
  for (const end = overlap + 18 * 16; overlap < end; overlap += 16, target += step) {
    v128.store(target, v128.load(overlap));
    v128.store(overlap, f32x4.splat(0));
  }
}

/** Adds three short transforms, which start at samples 6, 12 and 18, to what one of the other two has left. */
export function addShortTransforms(lines: usize, weights: usize, overlap: usize, target: usize, step: i32): void {
  for (let first = 6; first <= 18; first += 6, lines += 16) {
    const x0 = get(lines, 0), x1 = get(lines, 3), x2 = get(lines, 6);
    const x3 = get(lines, 9), x4 = get(lines, 12), x5 = get(lines, 15);
    for (let sample = first, row = weights; sample < first + 12; sample++, row += 6 * 16) {
      const lower = add(add(mul(x0, get(row, 0)), mul(x1, get(row, 1))), mul(x2, get(row, 2)));
      const upper = add(add(mul(x3, get(row, 3)), mul(x4, get(row, 4))), mul(x5, get(row, 5)));
      const at = sample < 18 ? target + sample * step : overlap + 16 * (sample - 18);
      v128.store(at, add(v128.load(at), add(lower, upper)));
    }
  }
}
