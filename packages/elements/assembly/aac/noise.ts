// Perceptual noise substitution. The standard leaves the generator open. This one has the multiplier, the increment and
// the seed that ffmpeg's has, so that the two decoders can be compared sample for sample.

import { add, mul } from '../lanes';
import { sumOfLanes } from '../vectors';
import { NOISE_STATE } from './state';

const SEED = 0x1f2e3d4c;

@inline function next(state: i32): i32 {
  return state * 1664525 + 1013904223;
}

/** Fills some lines with noise, whose squares add up to that of `scale`. */
export function fillWithNoise(start: usize, end: usize, scale: f32): void {
  let state = load<i32>(NOISE_STATE) ^ SEED, energy = f32x4.splat(0);
  for (let at = start; at < end; at += 16) {
    const a = next(state), b = next(a), c = next(b);
    state = next(c);
    const values = f32x4.convert_i32x4_s(i32x4(a, b, c, state));
    v128.store(at, values);
    energy = add(energy, mul(values, values));
  }
  store<i32>(NOISE_STATE, state ^ SEED);
  const factor = f32x4.splat(scale / sqrt(sumOfLanes(energy)));
  for (let at = start; at < end; at += 16) v128.store(at, mul(v128.load(at), factor));
}
