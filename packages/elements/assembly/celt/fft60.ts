// A complex FFT of 60 points times a power of two. Each lane of a vector first transforms every fourth point, in
// Stockham's passes of radix 5, 2 and 3. A last pass of radix 4 then runs across the lanes. Between the passes, a block
// of 32 bytes holds four real parts and then four imaginary parts.

import { storeProduct, storeTransformOf4 } from '../fft';
import { add, mul, sub, transpose } from '../lanes';
import { MOST_LINES } from './state';

const MOST_POINTS = MOST_LINES / 2;
/** The cosine and the negated sine of each fraction of a turn. */
const TURNS = memory.data(8 * MOST_POINTS, 8);
/** For each size, at 8 times that size, a block of factors for each block of the last pass. */
const LANE_FACTORS = memory.data(16 * MOST_POINTS, 16);
const BLOCKS = memory.data(16 * MOST_POINTS, 16);
const TRANSPOSED = memory.data(128, 16);

for (let index = 0; index < MOST_POINTS; index++) {
  store<f32>(TURNS + 8 * index, <f32>Math.cos((2 * Math.PI * index) / MOST_POINTS));
  store<f32>(TURNS + 8 * index, <f32>-Math.sin((2 * Math.PI * index) / MOST_POINTS), 4);
}
for (let size = 60; size <= MOST_POINTS; size <<= 1) {
  for (let point = 0; point < size; point++) {
    const turn = TURNS + 8 * (point >> 2) * (point & 3) * (MOST_POINTS / size);
    const place = LANE_FACTORS + 8 * size + 32 * (point >> 2) + 4 * (point & 3);
    store<f32>(place, load<f32>(turn));
    store<f32>(place, load<f32>(turn, 4), 16);
  }
}

@inline function storeTurned(block: usize, re: v128, im: v128, turn: i32): void {
  storeProduct(block, re, im, v128.load32_splat(TURNS + 8 * turn), v128.load32_splat(TURNS + 8 * turn, 4));
}

@inline function storeByFactors(block: usize, re: v128, im: v128, factors: usize): void {
  storeProduct(block, re, im, v128.load(factors), v128.load(factors, 16));
}

/** The first pass, from the caller's two arrays of `blocks` vectors. */
function passOf5(re: usize, im: usize, target: usize, blocks: i32): void {
  const fifth = 16 * (blocks / 5), step = MOST_POINTS / blocks;
  const cos1 = v128.load32_splat(TURNS + 8 * (MOST_POINTS / 5));
  const sin1 = v128.load32_splat(TURNS + 8 * (MOST_POINTS / 5), 4);
  const cos2 = v128.load32_splat(TURNS + 16 * (MOST_POINTS / 5));
  const sin2 = v128.load32_splat(TURNS + 16 * (MOST_POINTS / 5), 4);
  for (let turn = 0; turn < MOST_POINTS / 5; turn += step, re += 16, im += 16, target += 160) {
    const aRe = v128.load(re), bRe = v128.load(re + fifth), cRe = v128.load(re + 2 * fifth);
    const dRe = v128.load(re + 3 * fifth), eRe = v128.load(re + 4 * fifth);
    const aIm = v128.load(im), bIm = v128.load(im + fifth), cIm = v128.load(im + 2 * fifth);
    const dIm = v128.load(im + 3 * fifth), eIm = v128.load(im + 4 * fifth);
    const outerRe = add(bRe, eRe), outerIm = add(bIm, eIm), innerRe = add(cRe, dRe), innerIm = add(cIm, dIm);
    const outerGapRe = sub(bRe, eRe), outerGapIm = sub(bIm, eIm), innerGapRe = sub(cRe, dRe), innerGapIm = sub(cIm, dIm);
    v128.store(target, add(aRe, add(outerRe, innerRe)));
    v128.store(target, add(aIm, add(outerIm, innerIm)), 16);
    const evenRe1 = add(aRe, add(mul(outerRe, cos1), mul(innerRe, cos2)));
    const evenIm1 = add(aIm, add(mul(outerIm, cos1), mul(innerIm, cos2)));
    const oddRe1 = add(mul(outerGapRe, sin1), mul(innerGapRe, sin2));
    const oddIm1 = add(mul(outerGapIm, sin1), mul(innerGapIm, sin2));
    storeTurned(target + 32, sub(evenRe1, oddIm1), add(evenIm1, oddRe1), turn);
    storeTurned(target + 128, add(evenRe1, oddIm1), sub(evenIm1, oddRe1), 4 * turn);
    const evenRe2 = add(aRe, add(mul(outerRe, cos2), mul(innerRe, cos1)));
    const evenIm2 = add(aIm, add(mul(outerIm, cos2), mul(innerIm, cos1)));
    const oddRe2 = sub(mul(outerGapRe, sin2), mul(innerGapRe, sin1));
    const oddIm2 = sub(mul(outerGapIm, sin2), mul(innerGapIm, sin1));
    storeTurned(target + 64, sub(evenRe2, oddIm2), add(evenIm2, oddRe2), 2 * turn);
    storeTurned(target + 96, add(evenRe2, oddIm2), sub(evenIm2, oddRe2), 3 * turn);
  }
}

/**
 * Splits each of the interleaved transforms of `points` points into two. There are as many as `run` bytes have blocks.
 */
function passOf2(source: usize, target: usize, points: i32, run: i32): void {
  const half = (points >> 1) * run;
  for (let turn = 0; turn < MOST_POINTS / 2; turn += MOST_POINTS / points, target += run) {
    const cos = v128.load32_splat(TURNS + 8 * turn), sin = v128.load32_splat(TURNS + 8 * turn, 4), end = source + run;
    do {
      const aRe = v128.load(source), aIm = v128.load(source, 16);
      const bRe = v128.load(source + half), bIm = v128.load(source + half, 16);
      v128.store(target, add(aRe, bRe));
      v128.store(target, add(aIm, bIm), 16);
      storeProduct(target + run, sub(aRe, bRe), sub(aIm, bIm), cos, sin);
      source += 32;
      target += 32;
    } while (source < end);
  }
}

/** In place. It also multiplies the results by the `factors` for the pass across the lanes. */
function passOf3(first: usize, third: i32, factors: usize): void {
  const cos = v128.load32_splat(TURNS + 8 * (MOST_POINTS / 3)), sin = v128.load32_splat(TURNS + 8 * (MOST_POINTS / 3), 4);
  for (const end = first + third; first < end; first += 32, factors += 32) {
    const second = first + third, last = second + third;
    const aRe = v128.load(first), bRe = v128.load(second), cRe = v128.load(last), sumRe = add(bRe, cRe);
    const aIm = v128.load(first, 16), bIm = v128.load(second, 16), cIm = v128.load(last, 16), sumIm = add(bIm, cIm);
    const evenRe = add(aRe, mul(sumRe, cos)), evenIm = add(aIm, mul(sumIm, cos));
    const oddRe = mul(sub(bRe, cRe), sin), oddIm = mul(sub(bIm, cIm), sin);
    storeByFactors(first, add(aRe, sumRe), add(aIm, sumIm), factors);
    storeByFactors(second, sub(evenRe, oddIm), add(evenIm, oddRe), factors + third);
    storeByFactors(last, add(evenRe, oddIm), sub(evenIm, oddRe), factors + 2 * third);
  }
}

/** It takes four blocks at a time. Where that does not come out even, the last four overlap those before. */
function passAcrossLanes(source: usize, re: usize, im: usize, blocks: i32): void {
  for (let next = 0; next < blocks; next += 4) {
    const block = min(next, blocks - 4), at = TRANSPOSED;
    transpose(source + 32 * block, 32, at, 32);
    transpose(source + 32 * block + 16, 32, at + 16, 32);
    storeTransformOf4(
      re + 4 * block, im + 4 * block, 4 * blocks,
      v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48),
      v128.load(at, 64), v128.load(at, 80), v128.load(at, 96), v128.load(at, 112),
    );
  }
}

/** Like `fft`, for 60, 120, 240 or 480 points. */
export function fft60(re: usize, im: usize, size: i32): void {
  const blocks = size >> 2;
  let source = BLOCKS, run = 5 * 32;
  passOf5(re, im, source, blocks);
  for (let points = blocks / 5; points > 3; points >>= 1, run <<= 1) {
    const target = source == BLOCKS ? BLOCKS + 8 * MOST_POINTS : BLOCKS;
    passOf2(source, target, points, run);
    source = target;
  }
  passOf3(source, run, LANE_FACTORS + 8 * size);
  passAcrossLanes(source, re, im, blocks);
}
