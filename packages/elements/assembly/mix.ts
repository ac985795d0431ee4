// These add to totals that have neighbours, so they write nothing past their end.

import { F32, F64, fullScale, loadHighPair, loadLowPair, S8, S16, S24, S32, widthOf } from './samples';

@inline function addFour(source: usize, totals: usize, kind: i32, gains: v128): void {
  const low = f64x2.mul(loadLowPair(source, kind), gains);
  const high = f64x2.mul(loadHighPair(source, kind), gains);
  v128.store(totals, f64x2.add(v128.load(totals), low));
  v128.store(totals, f64x2.add(v128.load(totals, 16), high), 16);
}

@inline function addScaled(source: usize, totals: usize, count: i32, kind: i32, even: f64, odd: f64): void {
  const gains = f64x2(even / fullScale(kind), odd / fullScale(kind));
  const end = totals + 8 * (count & ~3);
  for (; totals + 128 <= end; totals += 128, source += 16 * widthOf(kind)) {
    addFour(source, totals, kind, gains);
    addFour(source + 4 * widthOf(kind), totals + 32, kind, gains);
    addFour(source + 8 * widthOf(kind), totals + 64, kind, gains);
    addFour(source + 12 * widthOf(kind), totals + 96, kind, gains);
  }
  for (; totals < end; totals += 32, source += 4 * widthOf(kind)) {
    addFour(source, totals, kind, gains);
  }
  for (let index = 0; index < (count & 3); index++, totals += 8, source += widthOf(kind)) {
    const gain = index & 1 ? f64x2.extract_lane(gains, 1) : f64x2.extract_lane(gains, 0);
    store<f64>(totals, load<f64>(totals) + f64x2.extract_lane(loadLowPair(source, kind), 0) * gain);
  }
}

export function accumulate(source: usize, totals: usize, count: i32, kind: i32, even: f64, odd: f64): void {
  if (kind == S16) addScaled(source, totals, count, S16, even, odd);
  else if (kind == S24) addScaled(source, totals, count, S24, even, odd);
  else if (kind == S32) addScaled(source, totals, count, S32, even, odd);
  else if (kind == F32) addScaled(source, totals, count, F32, even, odd);
  else if (kind == F64) addScaled(source, totals, count, F64, even, odd);
  else addScaled(source, totals, count, S8, even, odd);
}

export function accumulateIntegers(source: usize, sums: usize, count: i32): void {
  const end = sums + 4 * count;
  for (; sums + 64 <= end; sums += 64, source += 32) {
    v128.store(sums, i32x4.add(v128.load(sums), v128.load16x4_s(source)));
    v128.store(sums, i32x4.add(v128.load(sums, 16), v128.load16x4_s(source, 8)), 16);
    v128.store(sums, i32x4.add(v128.load(sums, 32), v128.load16x4_s(source, 16)), 32);
    v128.store(sums, i32x4.add(v128.load(sums, 48), v128.load16x4_s(source, 24)), 48);
  }
  for (; sums < end; sums += 4, source += 2) store<i32>(sums, load<i32>(sums) + load<i16>(source));
}

export function accumulateRemixed(source: usize, totals: usize, frames: i32, from: i32, to: i32, weights: usize): void {
  if (from == 1 && to == 2) {
    const pair = v128.load(weights);
    for (; frames > 0; frames--, source += 8, totals += 16) {
      v128.store(totals, f64x2.add(v128.load(totals), f64x2.mul(v128.load64_splat(source), pair)));
    }
  }
  const rowBytes = <usize>to << 3;
  for (; frames > 0; frames--, source += 8 * from, totals += rowBytes) {
    for (let column: usize = 0; column < rowBytes; column += 16) {
      let sums = f64x2.splat(0);
      for (let channel = 0; channel < from; channel++) {
        const sample = v128.load64_splat(source + 8 * channel);
        sums = f64x2.add(sums, f64x2.mul(sample, v128.load(weights + channel * rowBytes + column)));
      }
      sums = f64x2.add(v128.load(totals + column), sums);
      if (column + 8 < rowBytes) v128.store(totals + column, sums);
      else v128.store64_lane(totals + column, sums, 0);
    }
  }
}
