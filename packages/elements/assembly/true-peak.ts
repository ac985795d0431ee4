// Finds the peak of the wave between each sample and the same channel's next. The lanes hold four neighbouring floats
// of the interleaved stream, whichever channels those belong to. `src/dsp/effects/true-peak.ts` explains the method.

import { opaque } from './samples';
import { upperHalf } from './vectors';

/** The interpolation reads this many frames on each side. */
const REACH = 16;
/** Runs of this many frames are either passed over or interpolated. */
const RUN_FRAMES = 64;

@inline function largestLane(lanes: v128): f32 {
  const halves = f32x4.pmax(lanes, upperHalf(lanes));
  return max(f32x4.extract_lane(halves, 0), f32x4.extract_lane(halves, 1));
}

/** No peak from `at` to `end` is above this. It reads up to three floats too many, which can only raise it. */
@inline function boundOf(at: usize, end: usize, stride: usize, bulge: f32): f32 {
  let level = f32x4.splat(0), curvature = level;
  at -= (REACH - 2) * stride;
  end += (REACH - 1) * stride;
  do {
    const middle = v128.load(at);
    const outer = f32x4.add(v128.load(at - stride), v128.load(at + stride));
    level = f32x4.pmax(level, f32x4.abs(middle));
    curvature = f32x4.pmax(curvature, f32x4.abs(f32x4.sub(outer, f32x4.add(middle, middle))));
    at += 16;
  } while (at < end);
  return largestLane(level) + bulge * largestLane(curvature);
}

/** The largest magnitude of the parabola through three evenly spaced points, between the first and the last. */
@inline function crest(first: v128, middle: v128, last: v128, half: v128, one: v128): v128 {
  const slope = f32x4.mul(f32x4.sub(last, first), half);
  const bend = f32x4.sub(f32x4.add(middle, middle), f32x4.add(first, last));
  // Where the points lie level this is 0 / 0, and pmax keeps its first operand against NaN.
  const place = f32x4.pmin(one, f32x4.pmax(f32x4.neg(one), f32x4.div(slope, bend)));
  const vertex = f32x4.add(middle, f32x4.mul(place, f32x4.sub(slope, f32x4.mul(f32x4.mul(bend, half), place))));
  return f32x4.pmax(f32x4.pmax(f32x4.abs(first), f32x4.abs(last)), f32x4.abs(vertex));
}

// The filters for a quarter and for three quarters of the way mirror each other, so they share an even and an odd part.
@inline function fourPeaks(at: usize, stride: usize, weights: usize, half: v128, one: v128): v128 {
  let halfway = f32x4.splat(0), even = halfway, odd = halfway;
  let before = at, after = at + stride;
  const end = weights + 48 * REACH;
  do {
    const early = v128.load(before), late = v128.load(after);
    const sum = f32x4.add(early, late);
    halfway = f32x4.add(halfway, f32x4.mul(sum, v128.load(weights)));
    even = f32x4.add(even, f32x4.mul(sum, v128.load(weights, 16)));
    odd = f32x4.add(odd, f32x4.mul(f32x4.sub(early, late), v128.load(weights, 32)));
    before -= stride;
    after += stride;
    weights += 48;
  } while (weights < end);
  return f32x4.pmax(
    crest(v128.load(at), f32x4.add(even, odd), halfway, half, one),
    crest(halfway, f32x4.sub(even, odd), v128.load(at + stride), half, one),
  );
}

export function findTruePeaks(
  samples: usize, frames: i32, channels: i32, weights: usize, bulge: f32, floor: f32, peaks: usize,
): f32 {
  const half = f32x4.splat(<f32>opaque(0.5)), one = f32x4.splat(<f32>opaque(1));
  const stride = <usize>channels << 2;
  const end = samples + frames * stride;
  let highest: f32 = 0;
  do {
    const runEnd = min(samples + RUN_FRAMES * stride, end);
    if (boundOf(samples, runEnd, stride, bulge) > (peaks ? floor : max(floor, highest))) {
      let found = f32x4.splat(0);
      let at = samples;
      do {
        const wanted = i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(<i32>(runEnd - at)));
        const four = v128.and(fourPeaks(at, stride, weights, half, one), wanted);
        found = f32x4.pmax(found, four);
        if (peaks) v128.store(peaks + (at - samples), four);
        at += 16;
      } while (at < runEnd);
      highest = max(highest, largestLane(found));
    } else if (peaks) memory.fill(peaks, 0, runEnd - samples);
    if (peaks) peaks += runEnd - samples;
    samples = runEnd;
  } while (samples < end);
  return highest;
}
