// Loads and stores of little-endian samples. `kind` is always a constant at the point of use, so each caller's loop
// compiles to code for one kind alone.

export const S8 = 1;
export const S16 = 2;
export const S24 = 3;
export const S32 = 4;
export const F32 = 5;
export const F64 = 6;

@inline export function widthOf(kind: i32): usize {
  return kind == F64 ? 8 : kind == F32 ? 4 : kind;
}

/** The magnitude that stands for 1. */
@inline export function fullScale(kind: i32): f64 {
  return kind >= F32 ? 1 : <f64>(<i64>1 << (8 * kind - 1));
}

/** The same number, but not known to the engine, which would build a constant vector anew on every turn of a loop. */
@inline export function opaque(value: f64): f64 {
  return value * <f64>min(memory.size(), 1);
}

@inline export function loadInts(at: usize, kind: i32): v128 {
  if (kind == S8) return i32x4.extend_low_i16x8_s(v128.load8x8_s(at));
  if (kind == S16) return v128.load16x4_s(at);
  if (kind == S32) return v128.load(at);
  const bytes = v128.load(at);
  return i32x4.shr_s(i8x16.shuffle(bytes, bytes, 0, 0, 1, 2, 3, 3, 4, 5, 6, 6, 7, 8, 9, 9, 10, 11), 8);
}

/** Stores four values that are within range. Writes up to 16 bytes. */
@inline export function storeInts(at: usize, ints: v128, kind: i32): void {
  if (kind == S8) ints = i8x16.shuffle(ints, ints, 0, 4, 8, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  if (kind == S16) ints = i16x8.narrow_i32x4_s(ints, ints);
  if (kind == S24) ints = i8x16.shuffle(ints, ints, 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0);
  v128.store(at, ints);
}

@inline export function upperHalf(lanes: v128): v128 {
  return i64x2.shuffle(lanes, lanes, 1, 1);
}

/** The first two of the four samples at `at`, unscaled. */
@inline export function loadLowPair(at: usize, kind: i32): v128 {
  if (kind == F64) return v128.load(at);
  return kind == F32 ? f64x2.promote_low_f32x4(v128.load(at)) : f64x2.convert_low_i32x4_s(loadInts(at, kind));
}

@inline export function loadHighPair(at: usize, kind: i32): v128 {
  if (kind == F64) return v128.load(at, 16);
  if (kind == F32) return f64x2.promote_low_f32x4(upperHalf(v128.load(at)));
  return f64x2.convert_low_i32x4_s(upperHalf(loadInts(at, kind)));
}

@inline export function sumOfLanes(lanes: v128): f32 {
  const halves = f32x4.add(lanes, upperHalf(lanes));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}
