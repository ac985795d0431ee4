// A complex FFT of floats, for any kernel module to import. It has no memory of its own.
//
// It is Stockham's form, which needs no reordering at the end, in passes of radix 4. The last pass has radix 8 if the
// size is an odd power of two. Between the passes the points lie in blocks of 32 bytes, four real parts and then four
// imaginary parts, so that one pointer serves both.

import { add, mul, sub } from './lanes';

/** Writes the `8 * size` bytes of twiddle factors that `fft` needs for one size. */
export function fillFftTable(table: usize, size: i32): void {
  // The first pass takes four neighbouring factors at a time, and the later passes take one.
  for (let points = size, lanes = 4; points >= 16; points >>= 2, lanes = 1) {
    // Halving a right angle needs only square roots. `Math.cos` would put a table in the module's memory.
    let stepRe: f64 = 0, stepIm: f64 = -1;
    for (let parts = 4; parts < points; parts <<= 1) {
      stepRe = sqrt(0.5 + 0.5 * stepRe);
      stepIm /= 2 * stepRe;
    }
    let re: f64 = 1, im: f64 = 0;
    for (let index = 0; index < points >> 2; index++) {
      let at = table + 24 * (index - (index % lanes)) + 4 * (index % lanes);
      let powerRe = re, powerIm = im;
      for (let power = 1; power <= 3; power++, at += 8 * lanes) {
        store<f32>(at, <f32>powerRe);
        store<f32>(at + 4 * lanes, <f32>powerIm);
        const nextRe = powerRe * re - powerIm * im;
        powerIm = powerRe * im + powerIm * re;
        powerRe = nextRe;
      }
      const turnedRe = re * stepRe - im * stepIm;
      im = re * stepIm + im * stepRe;
      re = turnedRe;
    }
    table += 6 * points;
  }
}

/**
 * Replaces `size` points with their transform, `X[k] = sum of x[n] * exp(-2 pi i k n / size)`, in natural order. The
 * size is a power of two, from 16 up. `scratch` holds `16 * size` bytes. For the inverse, times `size`, pass the
 * imaginary parts as `re` and the real parts as `im`.
 */
export function fft(re: usize, im: usize, size: i32, table: usize, scratch: usize): void {
  let source = scratch, target = scratch + 8 * size;
  firstPass(re, im, source, size, table);
  table += 6 * size;
  let points = size >> 2;
  for (; points >= 16; points >>= 2) {
    middlePass(source, target, size, points, table);
    table += 6 * points;
    const written = target;
    target = source;
    source = written;
  }
  if (points == 4) lastPassOf4(source, re, im, size);
  else lastPassOf8(source, re, im, size);
}

@inline function productRe(re: v128, im: v128, byRe: v128, byIm: v128): v128 {
  return sub(mul(re, byRe), mul(im, byIm));
}

@inline function productIm(re: v128, im: v128, byRe: v128, byIm: v128): v128 {
  return add(mul(re, byIm), mul(im, byRe));
}

/** Stores lane 0 of the four vectors in one block, lane 1 in the next, and so on. */
@inline function storeTransposed(target: usize, a: v128, b: v128, c: v128, d: v128): void {
  const lowAb = f32x4.shuffle(a, b, 0, 4, 1, 5), lowCd = f32x4.shuffle(c, d, 0, 4, 1, 5);
  v128.store(target, f64x2.shuffle(lowAb, lowCd, 0, 2));
  v128.store(target, f64x2.shuffle(lowAb, lowCd, 1, 3), 32);
  const highAb = f32x4.shuffle(a, b, 2, 6, 3, 7), highCd = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(target, f64x2.shuffle(highAb, highCd, 0, 2), 64);
  v128.store(target, f64x2.shuffle(highAb, highCd, 1, 3), 96);
}

function firstPass(re: usize, im: usize, target: usize, size: i32, table: usize): void {
  const quarter = <usize>size, end = re + quarter;
  do {
    const aRe = v128.load(re), cRe = v128.load(re + 2 * quarter);
    const sumAcRe = add(aRe, cRe), gapAcRe = sub(aRe, cRe);
    const bRe = v128.load(re + quarter), dRe = v128.load(re + 3 * quarter);
    const sumBdRe = add(bRe, dRe), gapBdRe = sub(bRe, dRe);
    const aIm = v128.load(im), cIm = v128.load(im + 2 * quarter);
    const sumAcIm = add(aIm, cIm), gapAcIm = sub(aIm, cIm);
    const bIm = v128.load(im + quarter), dIm = v128.load(im + 3 * quarter);
    const sumBdIm = add(bIm, dIm), gapBdIm = sub(bIm, dIm);

    const re1 = add(gapAcRe, gapBdIm), im1 = sub(gapAcIm, gapBdRe), re3 = sub(gapAcRe, gapBdIm), im3 = add(gapAcIm, gapBdRe);
    const re0 = add(sumAcRe, sumBdRe), im0 = add(sumAcIm, sumBdIm), re2 = sub(sumAcRe, sumBdRe), im2 = sub(sumAcIm, sumBdIm);
    const cos1 = v128.load(table), sin1 = v128.load(table, 16);
    const outRe1 = productRe(re1, im1, cos1, sin1), outIm1 = productIm(re1, im1, cos1, sin1);
    const cos2 = v128.load(table, 32), sin2 = v128.load(table, 48);
    const outRe2 = productRe(re2, im2, cos2, sin2), outIm2 = productIm(re2, im2, cos2, sin2);
    const cos3 = v128.load(table, 64), sin3 = v128.load(table, 80);
    const outRe3 = productRe(re3, im3, cos3, sin3), outIm3 = productIm(re3, im3, cos3, sin3);
    storeTransposed(target, re0, outRe1, outRe2, outRe3);
    storeTransposed(target + 16, im0, outIm1, outIm2, outIm3);
    re += 16;
    im += 16;
    table += 96;
    target += 128;
  } while (re < end);
}

@inline export function storeProduct(block: usize, re: v128, im: v128, byRe: v128, byIm: v128): void {
  v128.store(block, productRe(re, im, byRe, byIm));
  v128.store(block, productIm(re, im, byRe, byIm), 16);
}

/** Splits each of `size / points` interleaved transforms of `points` points into four. */
function middlePass(source: usize, target: usize, size: i32, points: i32, table: usize): void {
  const quarter = <usize>size << 1, run = <usize>(size / points) << 3, end = source + quarter;
  do {
    const cos1 = v128.load32_splat(table), sin1 = v128.load32_splat(table, 4);
    const cos2 = v128.load32_splat(table, 8), sin2 = v128.load32_splat(table, 12);
    const cos3 = v128.load32_splat(table, 16), sin3 = v128.load32_splat(table, 20);
    const runEnd = source + run;
    do {
      const b = source + quarter, c = b + quarter, d = c + quarter;
      const aRe = v128.load(source), cRe = v128.load(c), sumAcRe = add(aRe, cRe), gapAcRe = sub(aRe, cRe);
      const bRe = v128.load(b), dRe = v128.load(d), sumBdRe = add(bRe, dRe), gapBdRe = sub(bRe, dRe);
      v128.store(target, add(sumAcRe, sumBdRe));
      const re2 = sub(sumAcRe, sumBdRe);
      const aIm = v128.load(source, 16), cIm = v128.load(c, 16), sumAcIm = add(aIm, cIm), gapAcIm = sub(aIm, cIm);
      const bIm = v128.load(b, 16), dIm = v128.load(d, 16), sumBdIm = add(bIm, dIm), gapBdIm = sub(bIm, dIm);
      v128.store(target, add(sumAcIm, sumBdIm), 16);
      storeProduct(target + 2 * run, re2, sub(sumAcIm, sumBdIm), cos2, sin2);
      storeProduct(target + run, add(gapAcRe, gapBdIm), sub(gapAcIm, gapBdRe), cos1, sin1);
      storeProduct(target + 3 * run, sub(gapAcRe, gapBdIm), add(gapAcIm, gapBdRe), cos3, sin3);
      source += 32;
      target += 32;
    } while (source < runEnd);
    target += 3 * run;
    table += 24;
  } while (source < end);
}

/** Stores the transform of four points, whose results lie `step` bytes apart. */
@inline export function storeTransformOf4(
  re: usize, im: usize, step: usize,
  aRe: v128, aIm: v128, bRe: v128, bIm: v128, cRe: v128, cIm: v128, dRe: v128, dIm: v128,
): void {
  const sumAcRe = add(aRe, cRe), gapAcRe = sub(aRe, cRe), sumBdRe = add(bRe, dRe), gapBdRe = sub(bRe, dRe);
  v128.store(re, add(sumAcRe, sumBdRe));
  v128.store(re + 2 * step, sub(sumAcRe, sumBdRe));
  const sumAcIm = add(aIm, cIm), gapAcIm = sub(aIm, cIm), sumBdIm = add(bIm, dIm), gapBdIm = sub(bIm, dIm);
  v128.store(im, add(sumAcIm, sumBdIm));
  v128.store(im + 2 * step, sub(sumAcIm, sumBdIm));
  v128.store(re + step, add(gapAcRe, gapBdIm));
  v128.store(re + 3 * step, sub(gapAcRe, gapBdIm));
  v128.store(im + step, sub(gapAcIm, gapBdRe));
  v128.store(im + 3 * step, add(gapAcIm, gapBdRe));
}

function lastPassOf4(source: usize, re: usize, im: usize, size: i32): void {
  const quarter = <usize>size << 1, end = source + quarter;
  do {
    const b = source + quarter, c = b + quarter, d = c + quarter;
    storeTransformOf4(
      re, im, size,
      v128.load(source), v128.load(source, 16), v128.load(b), v128.load(b, 16),
      v128.load(c), v128.load(c, 16), v128.load(d), v128.load(d, 16),
    );
    source += 32;
    re += 16;
    im += 16;
  } while (source < end);
}

/** The sums of points four apart give the even results, and their differences give the odd ones. */
function lastPassOf8(source: usize, re: usize, im: usize, size: i32): void {
  const eighth = <usize>size, half = eighth << 2, end = source + eighth;
  const root = f32x4.splat(<f32>Math.SQRT1_2);
  do {
    const a = source, b = a + eighth, c = b + eighth, d = c + eighth;
    storeTransformOf4(
      re, im, size,
      add(v128.load(a), v128.load(a + half)), add(v128.load(a, 16), v128.load(a + half, 16)),
      add(v128.load(b), v128.load(b + half)), add(v128.load(b, 16), v128.load(b + half, 16)),
      add(v128.load(c), v128.load(c + half)), add(v128.load(c, 16), v128.load(c + half, 16)),
      add(v128.load(d), v128.load(d + half)), add(v128.load(d, 16), v128.load(d + half, 16)),
    );
    const bRe = mul(sub(v128.load(b), v128.load(b + half)), root), bIm = mul(sub(v128.load(b, 16), v128.load(b + half, 16)), root);
    const dRe = mul(sub(v128.load(d + half), v128.load(d)), root), dIm = mul(sub(v128.load(d + half, 16), v128.load(d, 16)), root);
    storeTransformOf4(
      re + (size >> 1), im + (size >> 1), size,
      sub(v128.load(a), v128.load(a + half)), sub(v128.load(a, 16), v128.load(a + half, 16)),
      add(bRe, bIm), sub(bIm, bRe),
      sub(v128.load(c, 16), v128.load(c + half, 16)), sub(v128.load(c + half), v128.load(c)),
      sub(dRe, dIm), add(dRe, dIm),
    );
    source += 32;
    re += 16;
    im += 16;
  } while (source < end);
}
