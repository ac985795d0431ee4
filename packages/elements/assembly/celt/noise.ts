// The generator of noise, which the format prescribes.

import { SEED } from './state';

@inline export function nextNoise(): i32 {
  const value = load<i32>(SEED) * 1664525 + 1013904223;
  store<i32>(SEED, value);
  return value;
}

/** `size` or its negative, at random. */
@inline export function withRandomSign(size: f32): f32 {
  return reinterpret<f32>(reinterpret<i32>(size) ^ ((~nextNoise() & 0x8000) << 16));
}
