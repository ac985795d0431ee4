import { add, mul, sub } from './lanes';
import { opaque } from './samples';
import { sumOfLanes } from './vectors';

@inline function squaredSteps(at: usize, frameBytes: usize): v128 {
  const change = sub(v128.load(at + frameBytes), v128.load(at));
  return mul(change, change);
}

/** For the sixteen floats at `at`. */
@inline function sumOfSquaredSteps(at: usize, frameBytes: usize): v128 {
  const first = add(squaredSteps(at, frameBytes), squaredSteps(at + 16, frameBytes));
  return add(first, add(squaredSteps(at + 32, frameBytes), squaredSteps(at + 48, frameBytes)));
}

export function differenceEnergy(samples: usize, count: i32, channels: i32): f32 {
  const frameBytes = <usize>channels << 2, end = samples + 4 * count, wholeEnd = samples + 4 * (count & ~15);
  let sums = f32x4.splat(0);
  if (samples < wholeEnd) {
    do {
      sums = add(sums, sumOfSquaredSteps(samples, frameBytes));
      samples += 64;
    } while (samples < wholeEnd);
  }
  for (; samples + 16 <= end; samples += 16) sums = add(sums, squaredSteps(samples, frameBytes));
  const lanesLeft = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count & 3));
  return sumOfLanes(add(sums, v128.and(squaredSteps(samples, frameBytes), lanesLeft)));
}

/** It goes outwards from the middle, and adds up the running sums. That counts the inner steps most often. */
export function taperedDifferenceEnergy(samples: usize, count: i32, channels: i32): f32 {
  const frameBytes = <usize>channels << 2;
  let earlier = samples + 2 * count, later = earlier;
  let earlierSums = f32x4.splat(0), laterSums = earlierSums, totals = earlierSums;
  do {
    earlier -= 16;
    earlierSums = add(earlierSums, squaredSteps(earlier, frameBytes));
    laterSums = add(laterSums, squaredSteps(later, frameBytes));
    totals = add(totals, add(earlierSums, laterSums));
    later += 16;
  } while (earlier > samples);
  // So far the four lanes of a vector have had the same weight.
  const excess = add(mul(earlierSums, f32x4(3, 2, 1, 0)), mul(laterSums, f32x4(0, 1, 2, 3)));
  return 4 * sumOfLanes(totals) - sumOfLanes(excess);
}

/** The S-curve `3 x ** 2 - 2 x ** 3`, where `x` is `position` over the length, which the two factors hold. */
@inline function riseAt(position: v128, ofSquare: v128, ofCube: v128): v128 {
  return mul(mul(position, position), sub(ofSquare, mul(position, ofCube)));
}

@inline function blend(from: usize, to: usize, target: usize, rise: v128): void {
  const leaving = v128.load(from);
  v128.store(target, add(leaving, mul(sub(v128.load(to), leaving), rise)));
}

export function crossFade(from: usize, to: usize, target: usize, frames: i32, channels: i32): void {
  const length = <f32>frames, end = target + 4 * frames * channels;
  const ofSquare = f32x4.splat(3 / (length * length)), ofCube = f32x4.splat(2 / (length * length * length));
  const four = f32x4.splat(<f32>opaque(4));
  let index = f32x4(0.5, 1.5, 2.5, 3.5);
  if (channels == 1) {
    do {
      blend(from, to, target, riseAt(index, ofSquare, ofCube));
      index = add(index, four);
      from += 16;
      to += 16;
      target += 16;
    } while (target < end);
  } else if (channels == 2) {
    do {
      const rise = riseAt(index, ofSquare, ofCube);
      blend(from, to, target, f32x4.shuffle(rise, rise, 0, 0, 1, 1));
      blend(from + 16, to + 16, target + 16, f32x4.shuffle(rise, rise, 2, 2, 3, 3));
      index = add(index, four);
      from += 32;
      to += 32;
      target += 32;
    } while (target < end);
  } else {
    const perSample = f32x4.splat(1 / <f32>channels), half = f32x4.splat(<f32>opaque(0.5));
    do {
      blend(from, to, target, riseAt(add(f32x4.floor(mul(index, perSample)), half), ofSquare, ofCube));
      index = add(index, four);
      from += 16;
      to += 16;
      target += 16;
    } while (target < end);
  }
}
