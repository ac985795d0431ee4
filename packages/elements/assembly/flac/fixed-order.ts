// The fixed predictors take repeated differences. They need no weights and do not round, so they win on very quiet or
// very smooth sound. A look at a quarter of a block tells whether one of them is worth trying.

import { sumOfLanes } from '../vectors';

/** The mean size of the folded errors of the order that `findFixedOrder` last chose. */
export let fixedMean: f32 = 0;

@inline function addSizes(sums: v128, errors: v128): v128 {
  return f32x4.add(sums, f32x4.convert_i32x4_s(i32x4.abs(errors)));
}

function isBetter(sums: v128, scale: f32): bool {
  const mean = sumOfLanes(sums) * scale;
  if (mean >= fixedMean) return false;
  fixedMean = mean;
  return true;
}

/** The fixed predictor with the smallest errors in a plane. */
export function findFixedOrder(plane: usize, frames: i32, wasted: i32): i32 {
  fixedMean = 0;
  if (frames < 8) return 0;
  let s0 = f32x4.splat(0), s1 = s0, s2 = s0, s3 = s0, s4 = s0;
  let at = plane, count = 0;
  do {
    const x4 = v128.load(at), x3 = v128.load(at, 4), x2 = v128.load(at, 8), x1 = v128.load(at, 12), x0 = v128.load(at, 16);
    const a0 = i32x4.sub(x0, x1), a1 = i32x4.sub(x1, x2), a2 = i32x4.sub(x2, x3), a3 = i32x4.sub(x3, x4);
    const b0 = i32x4.sub(a0, a1), b1 = i32x4.sub(a1, a2), b2 = i32x4.sub(a2, a3);
    const c0 = i32x4.sub(b0, b1), c1 = i32x4.sub(b1, b2);
    s0 = addSizes(s0, x0);
    s1 = addSizes(s1, a0);
    s2 = addSizes(s2, b0);
    s3 = addSizes(s3, c0);
    s4 = addSizes(s4, i32x4.sub(c0, c1));
    count += 4;
    at += 64;
  } while (at + 32 <= plane + 4 * frames);

  const scale = <f32>2 / <f32>count / <f32>(1 << wasted);
  fixedMean = sumOfLanes(s0) * scale;
  let order = 0;
  if (isBetter(s1, scale)) order = 1;
  if (isBetter(s2, scale)) order = 2;
  if (isBetter(s3, scale)) order = 3;
  if (isBetter(s4, scale)) order = 4;
  return order;
}
