// Arithmetic on runs of floats of any length. None of it writes beyond its run, as the next may already be decoded.

import { add, mul } from '../lanes';
import { dot } from '../vectors';

@inline export function scale(source: usize, target: usize, count: i32, factor: f32): void {
  const factors = f32x4.splat(factor), end = source + 4 * count;
  for (; source + 16 <= end; source += 16, target += 16) v128.store(target, mul(v128.load(source), factors));
  for (; source < end; source += 4, target += 4) store<f32>(target, load<f32>(source) * factor);
}

/** Replaces `x` with `a x + b y`, and `y` with `c x + d y`. */
@inline export function combine(x: usize, y: usize, count: i32, a: f32, b: f32, c: f32, d: f32): void {
  const end = x + 4 * count, aLanes = f32x4.splat(a), bLanes = f32x4.splat(b);
  const cLanes = f32x4.splat(c), dLanes = f32x4.splat(d);
  for (; x + 16 <= end; x += 16, y += 16) {
    const first = v128.load(x), second = v128.load(y);
    v128.store(x, add(mul(first, aLanes), mul(second, bLanes)));
    v128.store(y, add(mul(first, cLanes), mul(second, dLanes)));
  }
  for (; x < end; x += 4, y += 4) {
    const first = load<f32>(x), second = load<f32>(y);
    store<f32>(x, first * a + second * b);
    store<f32>(y, first * c + second * d);
  }
}

/** Scales them so that their squares add up to that of `length`. */
export function normalize(lines: usize, count: i32, length: f32): void {
  scale(lines, lines, count, length / sqrt<f32>(dot(lines, lines, count) + 1e-15));
}

/** 2 to a power, by its series around the nearest whole one. */
@inline export function exp2(power: f32): f32 {
  const whole = nearest(power), x = (power - whole) * <f32>Math.LN2;
  const tail = <f32>(1.0 / 24) + x * (<f32>(1.0 / 120) + x * <f32>(1.0 / 720));
  const series: f32 = 1 + x * (1 + x * (0.5 + x * (<f32>(1.0 / 6) + x * tail)));
  return series * reinterpret<f32>(max(<i32>whole + 127, 0) << 23);
}
