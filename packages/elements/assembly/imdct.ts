// The inverse MDCT, in two steps. `inverseMdct` turns a block's lines into as many samples, which are still folded at
// both ends. `unfold` then applies the window where two blocks meet, and adds their overlap, in place. Nothing here has
// memory of its own.

import { fft, fillFftTable } from './fft';
import { add, mul, reversed, storeInterleaved, sub } from './lanes';

/** Writes the `4 * lines` bytes of factors that turn the points. The transform's results are multiplied by `scale`. */
export function fillTurns(table: usize, lines: i32, scale: f64): void {
  for (let index = 0; index < lines >> 1; index++) {
    const angle = (Math.PI * (index + 0.125)) / lines, at = table + 32 * (index >> 2) + 4 * (index & 3);
    // Each factor is used once before the FFT and once after it.
    store<f32>(at, <f32>(sqrt(scale) * Math.cos(angle)));
    store<f32>(at, <f32>(sqrt(scale) * Math.sin(angle)), 16);
  }
}

/** Writes the `8 * lines` bytes of factors that `inverseMdct` needs. */
export function fillImdctTable(table: usize, lines: i32, scale: f64): void {
  fillTurns(table, lines, scale);
  fillFftTable(table + 4 * lines, lines >> 1);
}

/** Writes the rising half of the window of Vorbis, which CELT has too. */
export function fillVorbisSlope(slope: usize, count: i32): void {
  for (let index = 0; index < count; index++) {
    const sine = Math.sin(((index + 0.5) / count) * (Math.PI / 2));
    store<f32>(slope + 4 * index, <f32>Math.sin(sine * sine * (Math.PI / 2)));
  }
}

/** Stores four points, each turned back by its angle in `factors`. */
@inline function storeTurned(reTarget: usize, imTarget: usize, re: v128, im: v128, factors: usize): void {
  const cos = v128.load(factors), sin = v128.load(factors, 16);
  v128.store(reTarget, add(mul(re, cos), mul(im, sin)));
  v128.store(imTarget, sub(mul(im, cos), mul(re, sin)));
}

/**
 * The step before the FFT. A point is an even line, and the odd line as far from the other end, so it works inwards.
 */
export function linesToPoints(spectrum: usize, re: usize, im: usize, lines: i32, table: usize): void {
  let low: usize = 0, high = <usize>(2 * lines - 16);
  do {
    const a = v128.load(spectrum + 2 * low), b = v128.load(spectrum + 2 * low, 16);
    const c = v128.load(spectrum + 2 * high), d = v128.load(spectrum + 2 * high, 16);
    const lowOdd = reversed(f32x4.shuffle(a, b, 1, 3, 5, 7)), highOdd = reversed(f32x4.shuffle(c, d, 1, 3, 5, 7));
    storeTurned(re + low, im + low, f32x4.shuffle(a, b, 0, 2, 4, 6), highOdd, table + 2 * low);
    storeTurned(re + high, im + high, f32x4.shuffle(c, d, 0, 2, 4, 6), lowOdd, table + 2 * high);
    low += 16;
    high -= 16;
  } while (low <= high);
}

/** The step after the FFT. */
export function pointsToSamples(re: usize, im: usize, target: usize, lines: i32, table: usize): void {
  let low: usize = 0, high = <usize>(2 * lines - 16);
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
  } while (low <= high);
}

/**
 * Writes `target[lines - 1 - n] = -sum of spectrum[k] * cos(pi / lines * (n + 1/2) * (k + 1/2))`, by an FFT of half the
 * size. `lines` is a power of two, from 32 up. `scratch` holds `12 * lines` bytes.
 */
export function inverseMdct(spectrum: usize, target: usize, lines: i32, table: usize, scratch: usize): void {
  const re = scratch, im = scratch + 2 * lines;
  linesToPoints(spectrum, re, im, lines, table);
  fft(re, im, lines >> 1, table + 4 * lines, scratch + 4 * lines);
  pointsToSamples(re, im, target, lines, table);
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
