// The first stage of a search, on frames summed in groups. The sums are scaled to 16-bit integers, of which the
// processor multiplies twice as many at a time as it does floats.

import { dot, sumOfLanes, upperHalf } from './vectors';

/** Each run of sums is scaled to this length as a vector. Then no sum of products can overflow. */
const NORM: f32 = 32000;
/** Below this part of the whole, a candidate's energy is mostly rounding. */
const LEAST_ENERGY = <i32>(1e-5 * NORM * NORM);
/** Adding this leaves a float's nearest integer in its low 16 bits. */
const ROUNDER: f32 = 12582912;
/** Off a peak the waves are out of step, so such a place wins only where there is no peak, as in silence. */
const OFF_PEAK: f32 = 10;

@inline function sumOfTwo(at: usize): v128 {
  return f32x4.add(v128.load(at), v128.load(at, 16));
}

/** Sums groups of `factor` frames. Mono and stereo at the usual rates have loops of their own. */
function decimate(source: usize, target: usize, frames: i32, channels: i32, factor: i32): void {
  const groupBytes = <usize>(factor * channels) << 2;
  const end = target + <usize>(4 * frames * channels);
  if (factor == 8 && channels == 1) {
    for (; target < end; source += 32, target += 4) store<f32>(target, sumOfLanes(sumOfTwo(source)));
  } else if (factor == 8 && channels == 2) {
    for (; target < end; source += 64, target += 8) {
      const sums = f32x4.add(sumOfTwo(source), sumOfTwo(source + 32));
      v128.store64_lane(target, f32x4.add(sums, upperHalf(sums)), 0);
    }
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
  const rounder = f32x4.splat(ROUNDER);
  for (let done: usize = 0; done < <usize>count; done += 8) {
    const low = f32x4.add(f32x4.mul(v128.load(samples + 4 * done), scale), rounder);
    const high = f32x4.add(f32x4.mul(v128.load(samples + 4 * done, 16), scale), rounder);
    v128.store(samples + 2 * done, i16x8.shuffle(low, high, 0, 2, 4, 6, 8, 10, 12, 14));
  }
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
  for (const end = reference + 2 * count; reference < end; reference += 16, at += 16) {
    const wanted = v128.load(reference);
    s0 = addProducts(s0, wanted, at);
    s1 = addProducts(s1, wanted, at + stride);
    s2 = addProducts(s2, wanted, at + 2 * stride);
    s3 = addProducts(s3, wanted, at + 3 * stride);
    s4 = addProducts(s4, wanted, at + 4 * stride);
    s5 = addProducts(s5, wanted, at + 5 * stride);
    s6 = addProducts(s6, wanted, at + 6 * stride);
    s7 = addProducts(s7, wanted, at + 7 * stride);
  }
  v128.store(target, sumsOfLanes(s0, s1, s2, s3));
  v128.store(target, sumsOfLanes(s4, s5, s6, s7), 16);
}

/** For each frame, the energy of all before it. */
function runningEnergies(samples: usize, frames: i32, channels: i32, target: usize): void {
  let energy = 0;
  for (const end = target + 4 * frames; target < end; target += 4) {
    store<i32>(target, energy);
    for (const next = samples + 2 * channels; samples < next; samples += 2) energy += <i32>load<i16>(samples) * <i32>load<i16>(samples);
  }
  store<i32>(target, energy);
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

/** The score of the offset that `bestPeak` last returned. */
let bestScore: f32 = 0;

function bestPeak(scores: usize, from: i32, to: i32, factor: i32, preferred: i32, penalty: f32): i32 {
  let best = preferred;
  let highest: f32 = -Infinity;
  for (let index = from, at = scores + 4 * from; index < to; index++, at += 4) {
    let offset = index * factor;
    let score = load<f32>(at);
    if (index > from && index < to - 1 && score > load<f32>(at - 4) && score >= load<f32>(at + 4)) {
      // A peak between two coarse steps is higher than either shows. A parabola through three of them finds it.
      // That is of no use where single frames are ranked by their likeness alone.
      const before = load<f32>(at - 4), after = load<f32>(at + 4);
      const slope = (after - before) / 2;
      const shift = slope / (score - before + (score - after));
      if (factor > 1 || penalty > 0) score = min<f32>(score + (slope * shift) / 2, 1);
      offset += <i32>Mathf.floor(shift * <f32>factor + 0.5);
    } else {
      score -= OFF_PEAK;
      if (score <= highest) continue;
    }
    score -= penalty * <f32>(offset - preferred) * <f32>(offset - preferred);
    if (score > highest) {
      best = offset;
      highest = score;
    }
  }
  bestScore = highest;
  return best;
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
