// These work in fours, and so write up to 32 bytes past `count`. Where that would hurt, the caller leaves room.

import { F32, F64, fullScale, loadHighPair, loadInts, loadLowPair, opaque, S8, S16, S24, S32, storeInts, widthOf } from './samples';

export function swapBytes(samples: usize, count: i32, width: i32): void {
  const order =
    width == 2 ? i8x16(1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14)
    : width == 3 ? i8x16(2, 1, 0, 5, 4, 3, 8, 7, 6, 11, 10, 9, 14, 13, 12, 15)
    : width == 4 ? i8x16(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12)
    : i8x16(7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8);
  const end = samples + count * width;
  for (let at = samples; at < end; at += width == 3 ? 15 : 16) v128.store(at, i8x16.swizzle(v128.load(at), order));
}

export function flipSign(samples: usize, count: i32, width: i32): void {
  const signs =
    width == 1 ? i8x16.splat(-128)
    : width == 2 ? i16x8.splat(-32768)
    : width == 3 ? i8x16(0, 0, -128, 0, 0, -128, 0, 0, -128, 0, 0, -128, 0, 0, -128, 0)
    : i32x4.splat(i32.MIN_VALUE);
  const end = samples + count * width;
  for (let at = samples; at < end; at += width == 3 ? 15 : 16) v128.store(at, v128.xor(v128.load(at), signs));
}

@inline function loadFloats(source: usize, kind: i32, scale: v128, infinity: v128): v128 {
  if (kind < F32) return f32x4.mul(f32x4.convert_i32x4_s(loadInts(source, kind)), scale);
  const floats = kind == F32 ? v128.load(source) : narrowPairs(v128.load(source), v128.load(source, 16));
  return v128.and(floats, f32x4.lt(f32x4.abs(floats), infinity));
}

@inline function toFloats(source: usize, target: usize, count: i32, kind: i32): void {
  const scale = f32x4.splat(<f32>opaque(1 / fullScale(kind)));
  const infinity = f32x4.splat(<f32>opaque(Infinity));
  const end = target + 4 * count;
  do {
    v128.store(target, loadFloats(source, kind, scale, infinity));
    v128.store(target, loadFloats(source + 4 * widthOf(kind), kind, scale, infinity), 16);
    source += 8 * widthOf(kind);
    target += 32;
  } while (target < end);
}

export function decodeFloats(source: usize, target: usize, count: i32, kind: i32): void {
  if (kind == S16) toFloats(source, target, count, S16);
  else if (kind == S24) toFloats(source, target, count, S24);
  else if (kind == S32) toFloats(source, target, count, S32);
  else if (kind == F32) toFloats(source, target, count, F32);
  else if (kind == F64) toFloats(source, target, count, F64);
  else toFloats(source, target, count, S8);
}

@inline function toDoubles(source: usize, target: usize, count: i32, kind: i32): void {
  const scale = f64x2.splat(opaque(1 / fullScale(kind)));
  for (const end = target + 8 * count; target < end; target += 32, source += 4 * widthOf(kind)) {
    v128.store(target, f64x2.mul(loadLowPair(source, kind), scale));
    v128.store(target, f64x2.mul(loadHighPair(source, kind), scale), 16);
  }
}

export function decodeDoubles(source: usize, target: usize, count: i32, kind: i32): void {
  if (kind == S16) toDoubles(source, target, count, S16);
  else if (kind == S24) toDoubles(source, target, count, S24);
  else if (kind == S32) toDoubles(source, target, count, S32);
  else if (kind == F32) toDoubles(source, target, count, F32);
  else if (kind == F64) toDoubles(source, target, count, F64);
  else toDoubles(source, target, count, S8);
}

@inline function narrowPairs(low: v128, high: v128): v128 {
  return i64x2.shuffle(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

/** Adding this leaves a double's nearest integer, ties to even, in its low 32 bits. */
const ROUNDER: f64 = 6755399441055744;

/** Turns NaN into 0, and clamps. */
@inline function bounded(pair: v128, lowest: v128, highest: v128): v128 {
  return f64x2.pmin(f64x2.pmax(v128.and(pair, f64x2.eq(pair, pair)), lowest), highest);
}

@inline function doublesToInts(source: usize, target: usize, count: i32, kind: i32): void {
  const scale = f64x2.splat(opaque(fullScale(kind)));
  const lowest = f64x2.neg(scale);
  const highest = f64x2.splat(opaque(fullScale(kind) - 1));
  const rounder = f64x2.splat(opaque(ROUNDER));
  for (const end = source + 8 * count; source < end; source += 32, target += 4 * widthOf(kind)) {
    const low = f64x2.add(bounded(f64x2.mul(v128.load(source), scale), lowest, highest), rounder);
    const high = f64x2.add(bounded(f64x2.mul(v128.load(source, 16), scale), lowest, highest), rounder);
    storeInts(target, i32x4.shuffle(low, high, 0, 2, 4, 6), kind);
  }
}

export function encodeDoubles(source: usize, target: usize, count: i32, kind: i32): void {
  if (kind == S16) doublesToInts(source, target, count, S16);
  else if (kind == S24) doublesToInts(source, target, count, S24);
  else if (kind == S32) doublesToInts(source, target, count, S32);
  else if (kind == S8) doublesToInts(source, target, count, S8);
  else if (kind == F64) memory.copy(target, source, 8 * count);
  else {
    for (const end = source + 8 * count; source < end; source += 32, target += 16) {
      v128.store(target, narrowPairs(v128.load(source), v128.load(source, 16)));
    }
  }
}

/** Adding this to a float within ±1 leaves its nearest multiple of 2 ** -15, ties to even, in the low bits. */
const S16_ROUNDER: f64 = 384;

@inline function clampedFour(floats: v128, one: v128): v128 {
  return f32x4.pmin(f32x4.pmax(v128.and(floats, f32x4.eq(floats, floats)), f32x4.neg(one)), one);
}

export function floatsToS16(source: usize, target: usize, count: i32): i32 {
  const one = f32x4.splat(<f32>opaque(1)), rounder = f32x4.splat(<f32>opaque(S16_ROUNDER));
  let outside = 0;
  const end = source + 4 * count, magnitude = i32x4.splat(<i32>opaque(i32.MAX_VALUE));
  do {
    let low = v128.load(source), high = v128.load(source, 16);
    // As integers, magnitudes have the same order, and NaN is larger than all.
    if (v128.any_true(i32x4.gt_s(i32x4.max_s(v128.and(low, magnitude), v128.and(high, magnitude)), one))) {
      const inside = i32x4.bitmask(f32x4.le(f32x4.abs(low), one)) | (i32x4.bitmask(f32x4.le(f32x4.abs(high), one)) << 4);
      // What it has read past the end does not count.
      outside += popcnt(~inside & ((1 << min(<i32>((end - source) >> 2), 8)) - 1));
      low = clampedFour(low, one);
      high = clampedFour(high, one);
    }
    low = i32x4.sub(f32x4.add(low, rounder), rounder);
    high = i32x4.sub(f32x4.add(high, rounder), rounder);
    v128.store(target, i16x8.narrow_i32x4_s(low, high));
    source += 32;
    target += 16;
  } while (source < end);
  return outside;
}

/** -1 for each of a pair that is within the bounds. */
@inline function within(at: usize, low: v128, high: v128): v128 {
  const pair = v128.load(at);
  return v128.and(f64x2.ge(pair, low), f64x2.le(pair, high));
}

export function countOutside(samples: usize, count: i32, lowest: f64, highest: f64): i32 {
  const low = f64x2.splat(lowest);
  const high = f64x2.splat(highest);
  let inside = i64x2.splat(0);
  let at = samples;
  const end = samples + 8 * (count & ~1);
  for (; at + 64 <= end; at += 64) {
    const first = i64x2.add(within(at, low, high), within(at + 16, low, high));
    inside = i64x2.sub(inside, i64x2.add(first, i64x2.add(within(at + 32, low, high), within(at + 48, low, high))));
  }
  for (; at < end; at += 16) inside = i64x2.sub(inside, within(at, low, high));
  const last = count & 1 && load<f64>(at) >= lowest && load<f64>(at) <= highest ? 1 : 0;
  return count - last - <i32>(i64x2.extract_lane(inside, 0) + i64x2.extract_lane(inside, 1));
}

export function clampDoubles(samples: usize, count: i32, lowest: f64, highest: f64): void {
  const low = f64x2.splat(lowest);
  const high = f64x2.splat(highest);
  let at = samples;
  for (const end = samples + 8 * (count & ~1); at < end; at += 16) v128.store(at, bounded(v128.load(at), low, high));
  if (count & 1) store<f64>(at, f64x2.extract_lane(bounded(v128.load(at), low, high), 0));
}
