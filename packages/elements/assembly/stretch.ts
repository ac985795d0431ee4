import { add, mul, sub } from './lanes';
import { opaque } from './samples';
import { sumOfLanes } from './vectors';

export function differenceEnergy(samples: usize, count: i32, channels: i32): f32 {
  let sums = f32x4.splat(0);
  const end = samples + 4 * count;
  const frameBytes = <usize>channels << 2;
  for (; samples + 16 <= end; samples += 16) {
    const change = f32x4.sub(v128.load(samples + frameBytes), v128.load(samples));
    sums = f32x4.add(sums, f32x4.mul(change, change));
  }
  let sum = sumOfLanes(sums);
  for (; samples < end; samples += 4) {
    const change = load<f32>(samples + frameBytes) - load<f32>(samples);
    sum += change * change;
  }
  return sum;
}

export function taperedDifferenceEnergy(samples: usize, count: i32, channels: i32): f32 {
  const end = samples + 4 * count, frameBytes = <usize>channels << 2;
  const four = f32x4.splat(<f32>opaque(4)), whole = f32x4.splat(<f32>count);
  let sums = f32x4.splat(0), index = f32x4(0, 1, 2, 3);
  do {
    const change = sub(v128.load(samples + frameBytes), v128.load(samples));
    sums = add(sums, mul(mul(change, change), mul(index, sub(whole, index))));
    index = add(index, four);
    samples += 16;
  } while (samples < end);
  return sumOfLanes(sums);
}

export function crossFade(from: usize, to: usize, target: usize, frames: i32, channels: i32): void {
  const perFrame = f32x4.splat(1 / <f32>frames);
  const perSample = f32x4.splat(1 / <f32>channels);
  const half = f32x4.splat(<f32>opaque(0.5)), three = f32x4.splat(<f32>opaque(3)), four = f32x4.splat(<f32>opaque(4));
  let index = f32x4(0.5, 1.5, 2.5, 3.5);
  for (const end = target + 4 * frames * channels; target < end; from += 16, to += 16, target += 16) {
    const x = f32x4.mul(f32x4.add(f32x4.floor(f32x4.mul(index, perSample)), half), perFrame);
    const rise = f32x4.mul(f32x4.mul(x, x), f32x4.sub(three, f32x4.add(x, x)));
    const leaving = v128.load(from);
    v128.store(target, f32x4.add(leaving, f32x4.mul(f32x4.sub(v128.load(to), leaving), rise)));
    index = f32x4.add(index, four);
  }
}
