// The last steps of decoding: from pairs of stored channels to interleaved samples.

import { opaque } from '../samples';
import { LEFT_SIDE, MID_SIDE, SIDE_RIGHT } from './format';
import { PAIRS } from './layout';
import { lowWords, powerOfTwo, rounder } from './rounding';

/**
 * Writes `PAIRS` to `samples` as 32-bit integers, as `channel` and the next one if there is one. It gives each back its
 * wasted low bits, and undoes the stereo coding, which makes each output a weighted sum of both lanes:
 *
 *   left and side:   left,               left - side
 *   side and right:  side + right,       right
 *   mid and side:    mid + side / 2,     mid - side / 2,   both rounded up
 */
export function interleavePair(
  samples: usize, frames: i32, channel: i32, channels: i32, code: i32, wasted0: i32, wasted1: i32,
): void {
  const scales = f64x2(powerOfTwo(wasted0), powerOfTwo(wasted1));
  const own = f64x2.mul(scales, f64x2(1, code == LEFT_SIDE ? -1 : code == MID_SIDE ? -0.5 : 1));
  const other = f64x2.mul(
    swapped(scales),
    f64x2(code == SIDE_RIGHT ? 1 : code == MID_SIDE ? 0.5 : 0, code == LEFT_SIDE || code == MID_SIDE ? 1 : 0),
  );
  const round = rounder();
  // With a quarter added, a half rounds up.
  const quarter = f64x2.splat(opaque(0.25));
  const stride: usize = 4 * channels;
  const isAlone = channel + 1 == channels;
  let target = samples + 4 * channel;
  let at = PAIRS;
  do {
    const first = f64x2.add(f64x2.add(weighted(v128.load(at), own, other), quarter), round);
    const second = f64x2.add(f64x2.add(weighted(v128.load(at, 16), own, other), quarter), round);
    const words = lowWords(first, second);
    if (channels == 2) {
      v128.store(target, words);
    } else if (isAlone) {
      v128.store32_lane(target, words, 0);
      v128.store32_lane(target + stride, words, 2);
    } else {
      v128.store64_lane(target, words, 0);
      v128.store64_lane(target + stride, words, 1);
    }
    at += 32;
    target += 2 * stride;
  } while (at < PAIRS + 16 * frames);
}

@inline function swapped(pair: v128): v128 {
  return i32x4.shuffle(pair, pair, 2, 3, 0, 1);
}

@inline function weighted(pair: v128, own: v128, other: v128): v128 {
  return f64x2.add(f64x2.mul(pair, own), f64x2.mul(swapped(pair), other));
}

/** Cuts the 32-bit integers in `samples` down to the whole bytes that `bits` need, with the spare bits at the low end. */
export function pack(samples: usize, count: i32, bits: i32): void {
  const width = (bits + 7) >> 3;
  const shift = 8 * width - bits;
  const order =
    width == 1 ? i8x16(0, 4, 8, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
    : width == 2 ? i8x16(0, 1, 4, 5, 8, 9, 12, 13, 0, 0, 0, 0, 0, 0, 0, 0)
    : width == 3 ? i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0)
    : i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const step: usize = 4 * width;
  let at = samples, target = samples;
  do {
    v128.store(target, i8x16.swizzle(i32x4.shl(v128.load(at), shift), order));
    at += 16;
    target += step;
  } while (at < samples + 4 * count);
}
