// The inverse MDCT of the codecs whose blocks are a power of two, in two steps. `inverseMdct` turns a block's lines into
// as many samples, which are still folded at both ends. `unfold` then applies the window where two blocks meet, and
// adds their overlap, in place. Neither has memory of its own.

import { fft, fillFftTable } from './fft';
import { add, mul, reversed, storeInterleaved, sub } from './lanes';

/** Writes the `8 * lines` bytes of factors that `inverseMdct` needs. Its results are multiplied by `scale`. */
export function fillImdctTable(table: usize, lines: i32, scale: f64): void {
  const points = lines >> 1;
  for (let index = 0; index < points; index++) {
    const angle = (Math.PI * (index + 0.125)) / lines, at = table + 32 * (index >> 2) + 4 * (index & 3);
    // Each factor is used once before the FFT and once after it.
    store<f32>(at, <f32>(sqrt(scale) * Math.cos(angle)));
    store<f32>(at, <f32>(sqrt(scale) * Math.sin(angle)), 16);
  }
  fillFftTable(table + 4 * lines, points);
}

/** Stores four points, each turned back by its angle in `factors`. */
@inline function storeTurned(reTarget: usize, imTarget: usize, re: v128, im: v128, factors: usize): void {
  const cos = v128.load(factors), sin = v128.load(factors, 16);
  v128.store(reTarget, add(mul(re, cos), mul(im, sin)));
  v128.store(imTarget, sub(mul(im, cos), mul(re, sin)));
}

/**
 * Writes `target[lines - 1 - n] = -sum of spectrum[k] * cos(pi / lines * (n + 1/2) * (k + 1/2))`, by an FFT of half the
 * size. `lines` is a power of two, from 32 up. `scratch` holds `12 * lines` bytes.
 */
export function inverseMdct(spectrum: usize, target: usize, lines: i32, table: usize, scratch: usize): void {
  const half = <usize>lines << 1, re = scratch, im = scratch + half;
  // A point is an even line, and the odd line as far from the other end. So both loops work inwards from the two ends.
  let low: usize = 0, high = half - 16;
  do {
    const a = v128.load(spectrum + 2 * low), b = v128.load(spectrum + 2 * low, 16);
    const c = v128.load(spectrum + 2 * high), d = v128.load(spectrum + 2 * high, 16);
    storeTurned(re + low, im + low, f32x4.shuffle(a, b, 0, 2, 4, 6), reversed(f32x4.shuffle(c, d, 1, 3, 5, 7)), table + 2 * low);
    storeTurned(re + high, im + high, f32x4.shuffle(c, d, 0, 2, 4, 6), reversed(f32x4.shuffle(a, b, 1, 3, 5, 7)), table + 2 * high);
    low += 16;
    high -= 16;
  } while (low < high);

  fft(re, im, lines >> 1, table + 2 * half, scratch + 2 * half);

  low = 0;
  high = half - 16;
  do {
    const lowRe = v128.load(re + low), lowIm = v128.load(im + low);
    const lowCos = v128.load(table + 2 * low), lowSin = v128.load(table + 2 * low, 16);
    const lowEven = sub(mul(lowIm, lowCos), mul(lowRe, lowSin));
    const highOdd = reversed(f32x4.neg(add(mul(lowRe, lowCos), mul(lowIm, lowSin))));
    const highRe = v128.load(re + high), highIm = v128.load(im + high);
    const highCos = v128.load(table + 2 * high), highSin = v128.load(table + 2 * high, 16);
    const highEven = sub(mul(highIm, highCos), mul(highRe, highSin));
    const lowOdd = reversed(f32x4.neg(add(mul(highRe, highCos), mul(highIm, highSin))));
    storeInterleaved(target + 2 * low, lowEven, lowOdd);
    storeInterleaved(target + 2 * high, highEven, highOdd);
    low += 16;
    high -= 16;
  } while (low < high);
}

/** Finishes the `reach` samples on each side of a `boundary` between blocks. `slope` rises over twice as many. */
export function unfold(boundary: usize, reach: i32, slope: usize): void {
  const end = <usize>reach << 2, middle = slope + end;
  let distance: usize = 0;
  do {
    const before = reversed(v128.load(boundary - 16 - distance)), after = v128.load(boundary + distance);
    const lesser = reversed(v128.load(middle - 16 - distance)), greater = v128.load(middle + distance);
    v128.store(boundary - 16 - distance, reversed(sub(mul(before, greater), mul(after, lesser))));
    v128.store(boundary + distance, add(mul(before, lesser), mul(after, greater)));
    distance += 16;
  } while (distance < end);
}
