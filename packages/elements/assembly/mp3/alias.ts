// Alias reduction: the eight lines on each side of a boundary between subbands are rotated against each other.

import { add, get, mul, sub } from '../lanes';

/** ISO/IEC 11172-3, table B.9. */
const TANGENTS = memory.data<f64>([-0.6, -0.535, -0.33, -0.185, -0.095, -0.041, -0.0142, -0.0037]);
const COSINES = memory.data(32, 16);
const SINES = memory.data(32, 16);

for (let index = 0; index < 8; index++) {
  const tangent = load<f64>(TANGENTS + 8 * index);
  store<f32>(COSINES + 4 * index, <f32>(1 / Math.sqrt(1 + tangent * tangent)));
  store<f32>(SINES + 4 * index, <f32>(tangent / Math.sqrt(1 + tangent * tangent)));
}

@inline function reversed(lanes: v128): v128 {
  return f32x4.shuffle(lanes, lanes, 3, 2, 1, 0);
}

@inline function rotate(below: usize, above: usize, cosines: v128, sines: v128): void {
  const lower = reversed(v128.load(below)), upper = v128.load(above);
  v128.store(below, reversed(sub(mul(lower, cosines), mul(upper, sines))));
  v128.store(above, add(mul(upper, cosines), mul(lower, sines)));
}

/** Works in place, on the lowest so many boundaries. */
export function reduceAliases(spectrum: usize, boundaries: i32): void {
  const nearCosines = get(COSINES, 0), nearSines = get(SINES, 0);
  const farCosines = get(COSINES, 1), farSines = get(SINES, 1);
  // Each turn has the 16 lines around one boundary.
  for (let at = spectrum + 4 * 10; boundaries > 0; boundaries--, at += 4 * 18) {
    rotate(at + 16, at + 32, nearCosines, nearSines);
    rotate(at, at + 48, farCosines, farSines);
  }
}
