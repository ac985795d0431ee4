import { sumOfLanes, upperHalf } from './samples';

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

/** Four dot products at once, so that the reference is loaded once for all of them. */
@inline function dotFour(reference: usize, candidate: usize, count: i32, strideBytes: usize, target: usize): void {
  let s0 = f32x4.splat(0), s1 = s0, s2 = s0, s3 = s0;
  const end = reference + 4 * count;
  for (; reference < end; reference += 16, candidate += 16) {
    let wanted = v128.load(reference);
    if (reference + 16 > end) wanted = v128.and(wanted, i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count & 3)));
    s0 = f32x4.add(s0, f32x4.mul(wanted, v128.load(candidate)));
    s1 = f32x4.add(s1, f32x4.mul(wanted, v128.load(candidate + strideBytes)));
    s2 = f32x4.add(s2, f32x4.mul(wanted, v128.load(candidate + 2 * strideBytes)));
    s3 = f32x4.add(s3, f32x4.mul(wanted, v128.load(candidate + 3 * strideBytes)));
  }
  v128.store(target, f32x4(sumOfLanes(s0), sumOfLanes(s1), sumOfLanes(s2), sumOfLanes(s3)));
}

export function correlate(reference: usize, first: usize, count: i32, candidates: i32, stride: i32, scores: usize): void {
  const strideBytes = <usize>stride << 2;
  // The last three are done singly: a masked lane must still hold a number, and what lies past the end may not.
  let done = 0;
  for (; done + 4 + 3 <= candidates; done += 4) dotFour(reference, first + done * strideBytes, count, strideBytes, scores + 4 * done);
  for (; done < candidates; done++) store<f32>(scores + 4 * done, dot(reference, first + done * strideBytes, count));

  const wanted = <f64>dot(reference, reference, count);
  let energy = <f64>dot(first, first, count);
  let loudest = energy;
  for (let index = 0; index < candidates; index++, first += strideBytes, scores += 4) {
    // The running energy carries the rounding of its loudest moment, below which it cannot be trusted.
    const scale = Math.sqrt(wanted * max(energy, 1e-5 * loudest));
    store<f32>(scores, scale > 0 && scale < Infinity ? <f32>(load<f32>(scores) / scale) : 0);
    for (let at = first; at < first + strideBytes; at += 4) {
      const leaving = <f64>load<f32>(at);
      const entering = <f64>load<f32>(at + 4 * count);
      energy += entering * entering - leaving * leaving;
    }
    loudest = max(loudest, energy);
  }
}

export function decimate(source: usize, target: usize, frames: i32, channels: i32, factor: i32): void {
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

export function crossFade(from: usize, to: usize, target: usize, frames: i32, channels: i32): void {
  const perFrame = f32x4.splat(1 / <f32>frames);
  const perSample = f32x4.splat(1 / <f32>channels);
  let index = f32x4(0.5, 1.5, 2.5, 3.5);
  for (const end = target + 4 * frames * channels; target < end; from += 16, to += 16, target += 16) {
    const x = f32x4.mul(f32x4.add(f32x4.floor(f32x4.mul(index, perSample)), f32x4.splat(0.5)), perFrame);
    const rise = f32x4.mul(f32x4.mul(x, x), f32x4.sub(f32x4.splat(3), f32x4.add(x, x)));
    const leaving = v128.load(from);
    v128.store(target, f32x4.add(leaving, f32x4.mul(f32x4.sub(v128.load(to), leaving), rise)));
    index = f32x4.add(index, f32x4.splat(4));
  }
}
