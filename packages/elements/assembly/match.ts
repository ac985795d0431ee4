// Finds where a run of audio best repeats. The search is coarse first, on frames summed in groups, and then narrows
// down on the full signal. Channels are compared each with itself and never mixed, so they cannot cancel.

import { sumOfLanes, upperHalf } from './samples';

/** Off a peak the waves are out of step, so such a place wins only where there is no peak, as in silence. */
const OFF_PEAK: f64 = 10;

@inline function product(a: usize, b: usize): v128 {
  return f32x4.mul(v128.load(a), v128.load(b));
}

export function dot(a: usize, b: usize, count: i32): f32 {
  let s0 = f32x4.splat(0), s1 = s0, s2 = s0, s3 = s0;
  const end = a + 4 * count;
  for (; a + 64 <= end; a += 64, b += 64) {
    s0 = f32x4.add(s0, product(a, b));
    s1 = f32x4.add(s1, product(a + 16, b + 16));
    s2 = f32x4.add(s2, product(a + 32, b + 32));
    s3 = f32x4.add(s3, product(a + 48, b + 48));
  }
  for (; a + 16 <= end; a += 16, b += 16) s0 = f32x4.add(s0, product(a, b));
  let sum = sumOfLanes(f32x4.add(f32x4.add(s0, s1), f32x4.add(s2, s3)));
  for (; a < end; a += 4, b += 4) sum += load<f32>(a) * load<f32>(b);
  return sum;
}

/** The sums of the lanes of four vectors. */
@inline function sumsOfLanes(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(f32x4.shuffle(a, b, 0, 4, 1, 5), f32x4.shuffle(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(f32x4.shuffle(c, d, 0, 4, 1, 5), f32x4.shuffle(c, d, 2, 6, 3, 7));
  return f32x4.add(i64x2.shuffle(ab, cd, 0, 2), i64x2.shuffle(ab, cd, 1, 3));
}

/** Eight dot products at once, so that the reference is loaded once for all of them. `count` is a multiple of 4. */
@inline function dotEight(reference: usize, at: usize, count: i32, stride: usize, target: usize): void {
  let s0 = f32x4.splat(0), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0, s6 = s0, s7 = s0;
  for (const end = reference + 4 * count; reference < end; reference += 16, at += 16) {
    const wanted = v128.load(reference);
    s0 = f32x4.add(s0, f32x4.mul(wanted, v128.load(at)));
    s1 = f32x4.add(s1, f32x4.mul(wanted, v128.load(at + stride)));
    s2 = f32x4.add(s2, f32x4.mul(wanted, v128.load(at + 2 * stride)));
    s3 = f32x4.add(s3, f32x4.mul(wanted, v128.load(at + 3 * stride)));
    s4 = f32x4.add(s4, f32x4.mul(wanted, v128.load(at + 4 * stride)));
    s5 = f32x4.add(s5, f32x4.mul(wanted, v128.load(at + 5 * stride)));
    s6 = f32x4.add(s6, f32x4.mul(wanted, v128.load(at + 6 * stride)));
    s7 = f32x4.add(s7, f32x4.mul(wanted, v128.load(at + 7 * stride)));
  }
  v128.store(target, sumsOfLanes(s0, s1, s2, s3));
  v128.store(target, sumsOfLanes(s4, s5, s6, s7), 16);
}

/** How the energy of `count` floats changes as they move on from `from` to `to`. */
@inline function energyChange(from: usize, to: usize, count: i32): f64 {
  let change: f64 = 0;
  for (let at = from; at < to; at += 4) {
    const leaving = <f64>load<f32>(at);
    const entering = <f64>load<f32>(at + 4 * count);
    change += entering * entering - leaving * leaving;
  }
  return change;
}

/** A running energy carries the rounding of its loudest moment, below which it cannot be trusted. */
@inline function likeness(product: f64, wanted: f64, energy: f64, loudest: f64): f64 {
  const scale = Math.sqrt(wanted * (energy > 1e-5 * loudest ? energy : 1e-5 * loudest));
  return scale > 0 && scale < Infinity ? product / scale : 0;
}

function decimate(source: usize, target: usize, frames: i32, channels: i32, factor: i32): void {
  const groupBytes = <usize>(factor * channels) << 2;
  for (; frames > 0; frames--, source += groupBytes, target += 4 * channels) {
    if (channels <= 2 && groupBytes % 16 == 0) {
      let sums = v128.load(source);
      for (let offset: usize = 16; offset < groupBytes; offset += 16) sums = f32x4.add(sums, v128.load(source + offset));
      if (channels == 1) store<f32>(target, sumOfLanes(sums));
      else v128.store64_lane(target, f32x4.add(sums, upperHalf(sums)), 0);
    } else {
      for (let channel: usize = 0; channel < <usize>channels << 2; channel += 16) {
        let sums = f32x4.splat(0);
        for (let offset = channel; offset < groupBytes; offset += 4 * channels) sums = f32x4.add(sums, v128.load(source + offset));
        v128.store(target + channel, sums);
      }
    }
  }
}

/** Scores runs that start a frame apart. Silence must follow the reference, and the last of them, for 8 frames more. */
function correlate(reference: usize, first: usize, count: i32, candidates: i32, channels: i32, scores: usize): void {
  const stride = <usize>channels << 2;
  const padded = (count + 3) & ~3;
  for (let done: usize = 0; done < <usize>candidates; done += 8) {
    if (channels == 1) dotEight(reference, first + 4 * done, padded, 4, scores + 4 * done);
    else if (channels == 2) dotEight(reference, first + 8 * done, padded, 8, scores + 4 * done);
    else dotEight(reference, first + stride * done, padded, stride, scores + 4 * done);
  }
  const wanted = <f64>dot(reference, reference, padded);
  let energy = <f64>dot(first, first, count);
  let loudest = energy;
  for (const end = scores + 4 * candidates; scores < end; first += stride, scores += 4) {
    store<f32>(scores, <f32>likeness(load<f32>(scores), wanted, energy, loudest));
    energy += energyChange(first, first + stride, count);
    if (energy > loudest) loudest = energy;
  }
}

function bestPeak(scores: usize, count: i32, factor: i32, preferred: i32, penalty: f64): i32 {
  let best = preferred;
  let bestScore: f64 = -Infinity;
  for (let index = 0; index < count; index++, scores += 4) {
    let offset = index * factor;
    let score = <f64>load<f32>(scores);
    const before = index > 0 ? <f64>load<f32>(scores - 4) : Infinity;
    const after = index < count - 1 ? <f64>load<f32>(scores + 4) : Infinity;
    if (score > before && score >= after) {
      // A peak between two coarse steps is higher than either shows. A parabola through three of them finds it.
      const slope = (after - before) / 2;
      const shift = slope / (2 * score - before - after);
      score += (slope * shift) / 2;
      offset += <i32>Math.floor(shift * factor + 0.5);
    } else {
      score -= OFF_PEAK;
    }
    score -= penalty * <f64>(offset - preferred) * <f64>(offset - preferred);
    if (score > bestScore) {
      best = offset;
      bestScore = score;
    }
  }
  return best;
}

function findCoarsely(reference: usize, first: usize, frames: i32, channels: i32, span: i32, factor: i32, preferred: i32, bias: f64, scratch: usize): i32 {
  const length = frames / factor;
  const count = span / factor + 1;
  const frameBytes = <usize>channels << 2;
  const candidates = scratch + <usize>(length + 8) * frameBytes;
  const scores = candidates + <usize>(length + count + 16) * frameBytes;
  decimate(reference, scratch, length, channels, factor);
  memory.fill(candidates - 8 * frameBytes, 0, 8 * frameBytes);
  decimate(first, candidates, length + count - 1, channels, factor);
  memory.fill(scores - 17 * frameBytes, 0, 17 * frameBytes);
  correlate(scratch, candidates, length * channels, count, channels, scores);
  return bestPeak(scores, count, factor, preferred, bias / <f64>max(span, 1) / <f64>max(span, 1));
}

export function findMatch(
  reference: usize, first: usize, frames: i32, channels: i32,
  span: i32, factor: i32, preferred: i32, bias: f64, scratch: usize,
): i32 {
  const count = frames * channels;
  const frameBytes = <usize>channels << 2;
  const coarse = findCoarsely(reference, first, frames, channels, span, factor, preferred, bias, scratch);
  const start = first + <usize>coarse * frameBytes;
  const wanted = <f64>dot(reference, reference, count);
  const energy = <f64>dot(start, start, count);
  let best = coarse;
  let bestScore = likeness(dot(reference, start, count), wanted, energy, energy);
  for (let step = factor >> 1; step >= 1; step >>= 1) {
    for (let probe = best - step, last = best + step; probe <= last; probe += 2 * step) {
      if (probe < 0 || probe > span) continue;
      const at = first + <usize>probe * frameBytes;
      const change = energyChange(start, at, count) - energyChange(at, start, count);
      const score = likeness(dot(reference, at, count), wanted, energy + change, energy);
      if (score > bestScore) {
        best = probe;
        bestScore = score;
      }
    }
  }
  store<f32>(scratch, <f32>bestScore);
  return best;
}
