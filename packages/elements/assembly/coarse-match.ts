// The first stage of a search, on frames summed in groups. The sums are scaled to 16-bit integers, of which the
// processor multiplies twice as many at a time as it does floats.

import { add, mul, sub } from './lanes';
import { opaque } from './samples';
import { addHalves, dot, upperHalf } from './vectors';

/** Each run of sums is scaled to this length as a vector. Then no sum of products can overflow. */
const NORM: f32 = 32000;
/** Below this part of the whole, a candidate's energy is mostly rounding. */
const LEAST_ENERGY = <i32>(1e-5 * NORM * NORM);
/** Adding this leaves a float's nearest integer in its low bits. */
const ROUNDER: f32 = 12582912;
/** Off a peak the waves are out of step, so such a place wins only where there is no peak, as in silence. */
const OFF_PEAK: f32 = 10;

@inline function sumOfTwo(at: usize): v128 {
  return f32x4.add(v128.load(at), v128.load(at, 16));
}

@inline function sumOfFour(at: usize): v128 {
  return add(sumOfTwo(at), sumOfTwo(at + 32));
}

/** Sums groups of `factor` frames, at least four groups. Mono and stereo at the usual rates have loops of their own. */
function decimate(source: usize, target: usize, frames: i32, channels: i32, factor: i32): void {
  const groupBytes = <usize>(factor * channels) << 2;
  const end = target + <usize>(4 * frames * channels);
  if (factor == 8 && channels == 1) {
    do {
      const low = addHalves(sumOfTwo(source), sumOfTwo(source + 32)), high = addHalves(sumOfTwo(source + 64), sumOfTwo(source + 96));
      v128.store(target, add(f32x4.shuffle(low, high, 0, 2, 4, 6), f32x4.shuffle(low, high, 1, 3, 5, 7)));
      source += 128;
      target += 16;
    } while (target + 16 <= end);
  } else if (factor == 8 && channels == 2) {
    do {
      v128.store(target, addHalves(sumOfFour(source), sumOfFour(source + 64)));
      source += 128;
      target += 16;
    } while (target + 16 <= end);
  }
  for (; target < end; source += groupBytes, target += 4 * channels) {
    for (let channel: usize = 0; channel < <usize>channels << 2; channel += 16) {
      let sums = f32x4.splat(0);
      for (let offset = channel; offset < groupBytes; offset += 4 * channels) sums = f32x4.add(sums, v128.load(source + offset));
      v128.store(target + channel, sums);
    }
  }
}

/** Turns floats into integers in place, with a vector of zeros after them. */
function quantize(samples: usize, count: i32): void {
  const energy = dot(samples, samples, count);
  const scale = f32x4.splat(energy > 0 ? NORM / Mathf.sqrt(energy) : 0);
  const rounder = f32x4.splat(<f32>opaque(ROUNDER));
  const end = samples + 4 * count;
  let source = samples, target = samples;
  do {
    const low = add(mul(v128.load(source), scale), rounder), high = add(mul(v128.load(source, 16), scale), rounder);
    v128.store(target, i16x8.narrow_i32x4_s(i32x4.sub(low, rounder), i32x4.sub(high, rounder)));
    source += 32;
    target += 16;
  } while (source < end);
  v128.store(samples + 2 * count, i16x8.splat(0));
}

/** The sums of the lanes of four vectors. */
@inline function sumsOfLanes(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i32x4.add(i32x4.shuffle(a, b, 0, 4, 1, 5), i32x4.shuffle(a, b, 2, 6, 3, 7));
  const cd = i32x4.add(i32x4.shuffle(c, d, 0, 4, 1, 5), i32x4.shuffle(c, d, 2, 6, 3, 7));
  return i32x4.add(i64x2.shuffle(ab, cd, 0, 2), i64x2.shuffle(ab, cd, 1, 3));
}

@inline function addProducts(sums: v128, wanted: v128, at: usize): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(wanted, v128.load(at)));
}

/** Eight dot products at once, so that the reference is loaded once for all of them. */
@inline function dotEight(reference: usize, at: usize, count: i32, stride: usize, target: usize): void {
  let s0 = i32x4.splat(0), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0, s6 = s0, s7 = s0;
  const end = reference + 2 * count;
  do {
    const wanted = v128.load(reference);
    s0 = addProducts(s0, wanted, at);
    s1 = addProducts(s1, wanted, at + stride);
    s2 = addProducts(s2, wanted, at + 2 * stride);
    s3 = addProducts(s3, wanted, at + 3 * stride);
    s4 = addProducts(s4, wanted, at + 4 * stride);
    s5 = addProducts(s5, wanted, at + 5 * stride);
    s6 = addProducts(s6, wanted, at + 6 * stride);
    s7 = addProducts(s7, wanted, at + 7 * stride);
    reference += 16;
    at += 16;
  } while (reference < end);
  v128.store(target, sumsOfLanes(s0, s1, s2, s3));
  v128.store(target, sumsOfLanes(s4, s5, s6, s7), 16);
}

/** For each frame, the energy of all before it. Mono and stereo go four frames at a time. */
function runningEnergies(samples: usize, frames: i32, channels: i32, target: usize): void {
  const end = target + 4 * frames;
  store<i32>(target, 0);
  if (channels <= 2) {
    const zeros = i32x4.splat(0);
    let before = zeros;
    do {
      const pairs = channels == 2 ? v128.load(samples) : v128.load16x4_u(samples);
      let sums = i32x4.dot_i16x8_s(pairs, pairs);
      sums = i32x4.add(sums, i64x2.shl(sums, 32));
      sums = i32x4.add(sums, i64x2.shuffle(zeros, i32x4.shuffle(sums, sums, 1, 1, 1, 1), 0, 2));
      sums = i32x4.add(sums, before);
      v128.store(target, sums, 4);
      before = i32x4.shuffle(sums, sums, 3, 3, 3, 3);
      samples += 8 * channels;
      target += 16;
    } while (target < end);
  }
  for (let energy = 0; target < end; target += 4) {
    for (const next = samples + 2 * channels; samples < next; samples += 2) energy += <i32>load<i16>(samples) * <i32>load<i16>(samples);
    store<i32>(target, energy, 4);
  }
}

/** Scores the candidates from `from` up to `to`, in eights. */
function score(reference: usize, candidates: usize, energies: usize, frames: i32, channels: i32, from: i32, to: i32, scores: usize): void {
  const count = frames * channels;
  for (let index = <usize>from; index < <usize>to; index += 8) {
    const target = scores + 4 * index;
    if (channels == 1) dotEight(reference, candidates + 2 * index, count, 2, target);
    else if (channels == 2) dotEight(reference, candidates + 4 * index, count, 4, target);
    else dotEight(reference, candidates + <usize>(2 * channels) * index, count, <usize>(2 * channels), target);
    for (let half: usize = 0; half < 32; half += 16) {
      const before = energies + 4 * index + half;
      const energy = i32x4.max_s(i32x4.sub(v128.load(before + 4 * frames), v128.load(before)), i32x4.splat(LEAST_ENERGY));
      const scale = f32x4.mul(f32x4.sqrt(f32x4.convert_i32x4_s(energy)), f32x4.splat(NORM));
      v128.store(target + half, f32x4.div(f32x4.convert_i32x4_s(v128.load(target + half)), scale));
    }
  }
}

@inline function largestLane(lanes: v128): f32 {
  const halves = f32x4.pmax(lanes, upperHalf(lanes));
  return f32x4.extract_lane(f32x4.pmax(halves, f32x4.shuffle(halves, halves, 1, 1, 1, 1)), 0);
}

/** The score of the offset that `bestPeak` last returned. */
let bestScore: f32 = 0;

/** The offset with the highest score less its penalty, and the first of equals. It looks at four at a time. */
function bestPeak(scores: usize, from: i32, to: i32, factor: i32, preferred: i32, penalty: f32): i32 {
  const half = f32x4.splat(<f32>opaque(0.5)), one = add(half, half), four = f32x4.splat(<f32>opaque(4));
  const offPeak = f32x4.splat(<f32>opaque(OFF_PEAK)), firsts = f32x4.splat(<f32>from), lasts = f32x4.splat(<f32>(to - 1));
  const factors = f32x4.splat(<f32>factor), preferreds = f32x4.splat(<f32>preferred), penalties = f32x4.splat(penalty);
  // The height between two steps is of no use where single frames are ranked by their likeness alone.
  const interpolates = factor > 1 || penalty > 0;
  let indices = add(firsts, f32x4(0, 1, 2, 3)), highest = f32x4.splat(-Infinity), best = preferreds;
  let at = scores + 4 * from;
  const end = scores + 4 * to;
  do {
    // What lies outside is masked at once. It may be an integer, and as a float that is denormal and very slow.
    const inside = v128.and(f32x4.gt(indices, firsts), f32x4.lt(indices, lasts));
    const before = v128.and(v128.load(at - 4), inside), own = v128.load(at), after = v128.and(v128.load(at, 4), inside);
    const isPeak = v128.and(inside, v128.and(f32x4.gt(own, before), f32x4.ge(own, after)));
    // A peak between two coarse steps is higher than either shows. A parabola through three of them finds it.
    const slope = v128.and(mul(sub(after, before), half), isPeak);
    const shift = f32x4.div(slope, v128.bitselect(add(sub(own, before), sub(own, after)), one, isPeak));
    const height = interpolates ? f32x4.pmin(add(own, mul(mul(slope, shift), half)), one) : own;
    const offsets = f32x4.floor(add(mul(add(indices, shift), factors), half)), away = sub(offsets, preferreds);
    const score = sub(sub(height, v128.andnot(offPeak, isPeak)), mul(mul(penalties, away), away));
    const wins = v128.and(f32x4.gt(score, highest), f32x4.le(indices, lasts));
    highest = v128.bitselect(score, highest, wins);
    best = v128.bitselect(offsets, best, wins);
    indices = add(indices, four);
    at += 16;
  } while (at < end);
  bestScore = largestLane(highest);
  return <i32>-largestLane(v128.bitselect(f32x4.neg(best), f32x4.splat(-Infinity), f32x4.eq(highest, f32x4.splat(bestScore))));
}

export function findCoarsely(reference: usize, first: usize, frames: i32, channels: i32, span: i32, factor: i32, preferred: i32, bias: f32, scratch: usize): i32 {
  const length = frames / factor;
  const count = span / factor + 1;
  const candidates = scratch + <usize>(4 * (length + 8) * channels);
  const energies = candidates + <usize>(4 * (length + count + 8) * channels);
  const scores = energies + <usize>(4 * (length + count + 8));
  decimate(reference, scratch, length, channels, factor);
  quantize(scratch, length * channels);
  decimate(first, candidates, length + count - 1, channels, factor);
  quantize(candidates, (length + count - 1) * channels);
  runningEnergies(candidates, length + count - 1, channels, energies);

  // Those nearest to the preferred place go first. The best of them shows how far away another could still win.
  const penalty = bias / <f32>max(span, 1) / <f32>max(span, 1);
  const centre = min(max(preferred / factor, 0), count - 1);
  const from = max(centre - count / 8, 0) & ~7, to = min((centre + count / 8 + 8) & ~7, count);
  score(scratch, candidates, energies, length, channels, from, to, scores);
  bestPeak(scores, from, to, factor, preferred, penalty);
  const reach = penalty > 0 ? <i32>min(Mathf.sqrt((1 - bestScore) / penalty) / <f32>factor, <f32>count) + 3 : count;
  const lowest = min(max(centre - reach, 0) & ~7, from), end = max(min(centre + reach + 1, count), to);
  score(scratch, candidates, energies, length, channels, lowest, from, scores);
  score(scratch, candidates, energies, length, channels, to, end, scores);
  return bestPeak(scores, lowest, end, factor, preferred, penalty);
}
