// Short names for arithmetic on four floats, in which the transforms read like their formulas.

@inline export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

@inline export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

@inline export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** Vector `index` of an array. */
@inline export function get(vectors: usize, index: i32): v128 {
  return v128.load(vectors + 16 * index);
}

@inline export function put(vectors: usize, index: i32, lanes: v128): void {
  v128.store(vectors + 16 * index, lanes);
}

/** Float `index` of an array, in all lanes. Constants are loaded like this, as the engine is slow to build one. */
@inline export function splat(floats: usize, index: i32): v128 {
  return v128.load32_splat(floats + 4 * index);
}

/** Transposes four vectors that lie `sourceStep` bytes apart into four that lie `targetStep` apart. */
@inline export function transpose(source: usize, sourceStep: i32, target: usize, targetStep: i32): void {
  const a = v128.load(source), b = v128.load(source + sourceStep);
  const c = v128.load(source + 2 * sourceStep), d = v128.load(source + 3 * sourceStep);
  const lowAb = f32x4.shuffle(a, b, 0, 4, 1, 5), highAb = f32x4.shuffle(a, b, 2, 6, 3, 7);
  const lowCd = f32x4.shuffle(c, d, 0, 4, 1, 5), highCd = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(target, f64x2.shuffle(lowAb, lowCd, 0, 2));
  v128.store(target + targetStep, f64x2.shuffle(lowAb, lowCd, 1, 3));
  v128.store(target + 2 * targetStep, f64x2.shuffle(highAb, highCd, 0, 2));
  v128.store(target + 3 * targetStep, f64x2.shuffle(highAb, highCd, 1, 3));
}

@inline export function reversed(lanes: v128): v128 {
  return f32x4.shuffle(lanes, lanes, 3, 2, 1, 0);
}

/** Stores eight floats, taken from the two vectors in turn. */
@inline export function storeInterleaved(target: usize, even: v128, odd: v128): void {
  v128.store(target, f32x4.shuffle(even, odd, 0, 4, 1, 5));
  v128.store(target, f32x4.shuffle(even, odd, 2, 6, 3, 7), 16);
}
