// Finds where a run of audio best repeats. The search is coarse first, and then narrows down on the full signal.
// Channels are compared each with itself and never mixed, so they cannot cancel.

import { findCoarsely } from './coarse-match';
import { dot, sumOfLanes } from './vectors';

/** What `dotTwo` last found for its second run. */
let secondDot: f32 = 0;

/** The dot products of one run with two others, for which it is loaded once. */
function dotTwo(shared: usize, a: usize, b: usize, count: i32): f32 {
  let a0 = f32x4.splat(0), a1 = a0, a2 = a0, b0 = a0, b1 = a0, b2 = a0;
  const end = shared + 4 * count;
  const wholeEnd = end - 4 * (count % 12);
  if (shared < wholeEnd) do {
    const x = v128.load(shared), y = v128.load(shared, 16), z = v128.load(shared, 32);
    a0 = f32x4.add(a0, f32x4.mul(x, v128.load(a)));
    b0 = f32x4.add(b0, f32x4.mul(x, v128.load(b)));
    a1 = f32x4.add(a1, f32x4.mul(y, v128.load(a, 16)));
    b1 = f32x4.add(b1, f32x4.mul(y, v128.load(b, 16)));
    a2 = f32x4.add(a2, f32x4.mul(z, v128.load(a, 32)));
    b2 = f32x4.add(b2, f32x4.mul(z, v128.load(b, 32)));
    shared += 48;
    a += 48;
    b += 48;
  } while (shared < wholeEnd);
  let first = sumOfLanes(f32x4.add(f32x4.add(a0, a1), a2)), second = sumOfLanes(f32x4.add(f32x4.add(b0, b1), b2));
  for (; shared < end; shared += 4, a += 4, b += 4) {
    first += load<f32>(shared) * load<f32>(a);
    second += load<f32>(shared) * load<f32>(b);
  }
  secondDot = second;
  return first;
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

/** The likeness of the run at `at`, from the energy of one at `start`. Far below that, the energy is mostly rounding. */
@inline function likeness(product: f64, wanted: f64, at: usize, start: usize, energy: f64, count: i32): f64 {
  const own = energy + energyChange(start, at, count) - energyChange(at, start, count);
  const scale = Math.sqrt(wanted * (own > 1e-5 * energy ? own : 1e-5 * energy));
  return scale > 0 && scale < Infinity ? product / scale : 0;
}

export function likenessOf(a: usize, b: usize, count: i32): f64 {
  const energy = <f64>dotTwo(b, b, a, count);
  return likeness(secondDot, dot(a, a, count), b, b, energy, count);
}

export function findMatch(
  reference: usize, first: usize, frames: i32, channels: i32,
  span: i32, factor: i32, preferred: i32, bias: f32, scratch: usize,
): i32 {
  const count = frames * channels;
  const frameBytes = <usize>channels << 2;
  let best = findCoarsely(reference, first, frames, channels, span, factor, preferred, bias, scratch);
  const start = first + <usize>best * frameBytes;
  const wanted = <f64>dot(reference, reference, count);
  const energy = <f64>dotTwo(start, start, reference, count);
  let bestScore = likeness(secondDot, wanted, start, start, energy, count);
  for (let step = factor >> 1; step >= 1; step >>= 1) {
    const earlier = max(best - step, 0), later = min(best + step, span);
    const before = first + <usize>earlier * frameBytes, after = first + <usize>later * frameBytes;
    const scoreBefore = likeness(dotTwo(reference, before, after, count), wanted, before, start, energy, count);
    const scoreAfter = likeness(secondDot, wanted, after, start, energy, count);
    if (max(scoreBefore, scoreAfter) <= bestScore) continue;
    best = scoreBefore >= scoreAfter ? earlier : later;
    bestScore = max(scoreBefore, scoreAfter);
  }
  store<f32>(scratch, <f32>bestScore);
  return best;
}
