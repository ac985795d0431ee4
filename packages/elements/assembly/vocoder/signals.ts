import { add, mul } from '../lanes';

/** Far above any audio, and low enough that the power of a spectrum fits a float. */
const LARGEST_SAMPLE: f32 = 1e12;

export function extractBounded(source: usize, plane: usize, frames: i32, channels: i32): void {
  for (const end = plane + 4 * frames; plane < end; plane += 4, source += 4 * channels) {
    const sample = load<f32>(source);
    store<f32>(plane, abs(sample) <= LARGEST_SAMPLE ? sample : 0);
  }
}

export function multiply(a: usize, b: usize, target: usize, count: i32): void {
  const end = target + 4 * count;
  do {
    v128.store(target, mul(v128.load(a), v128.load(b)));
    a += 16;
    b += 16;
    target += 16;
  } while (target < end);
}

export function insertChannel(plane: usize, gains: usize, target: usize, frames: i32, channels: i32): void {
  const end = plane + 4 * frames;
  do {
    store<f32>(target, load<f32>(plane) * load<f32>(gains));
    plane += 4;
    gains += 4;
    target += 4 * channels;
  } while (plane < end);
}

@inline function sumsOfPairs(a: v128, b: v128): v128 {
  return add(f32x4.shuffle(a, b, 0, 2, 4, 6), f32x4.shuffle(a, b, 1, 3, 5, 7));
}

/** A vector holds two taps twice over, so it serves two results at once, and the samples need no shuffling. */
export function decimate(source: usize, target: usize, count: i32, taps: usize, tapCount: i32): void {
  const end = target + 4 * count, tapsEnd = taps + 4 * tapCount;
  do {
    let a = f32x4.splat(0), b = a, c = a, d = a, at = source, tap = taps;
    do {
      const pair = v128.load64_splat(tap);
      a = add(a, mul(pair, v128.load(at)));
      b = add(b, mul(pair, v128.load(at, 16)));
      c = add(c, mul(pair, v128.load(at, 32)));
      d = add(d, mul(pair, v128.load(at, 48)));
      at += 8;
      tap += 8;
    } while (tap < tapsEnd);
    v128.store(target, sumsOfPairs(a, b));
    v128.store(target, sumsOfPairs(c, d), 16);
    source += 64;
    target += 32;
  } while (target < end);
}
