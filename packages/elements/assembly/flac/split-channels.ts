// The first steps of encoding: from interleaved samples to the planes of the channels that are stored.

import { loadInts, S8, S16, S24 } from '../samples';
import { sumOfLanes } from '../vectors';
import { LEFT_RIGHT, LEFT_SIDE, MID_SIDE, SIDE_RIGHT } from './format';
import { PLANE_BYTES, PLANES } from './layout';

const LEFT = PLANES;
const RIGHT = PLANES + PLANE_BYTES;
const MID = PLANES + 2 * PLANE_BYTES;
const SIDE = PLANES + 3 * PLANE_BYTES;

/** Where `splitChannels` has left a channel. */
export function planeOf(channel: i32, code: i32): usize {
  if (code == MID_SIDE) return channel == 0 ? MID : SIDE;
  if (code == (channel == 0 ? SIDE_RIGHT : LEFT_SIDE)) return SIDE;
  return PLANES + PLANE_BYTES * channel;
}

/** How many low bits are zero throughout, as in 16-bit audio that is stored as 24. */
export function countWastedBits(plane: usize, frames: i32): i32 {
  let used = 0;
  for (let frame = 0; frame < frames && (used & 1) == 0; frame++) used |= load<i32>(plane + 4 * frame);
  return ctz(used);
}

function extractChannel(source: usize, plane: usize, frames: i32, stride: usize, width: i32): void {
  const spare = 32 - 8 * width;
  for (const end = plane + 4 * frames; plane < end; plane += 16, source += 4 * stride) {
    const words = i32x4(
      load<i32>(source), load<i32>(source + stride), load<i32>(source + 2 * stride), load<i32>(source + 3 * stride),
    );
    v128.store(plane, i32x4.shr_s(i32x4.shl(words, spare), spare));
  }
}

@inline function splitStereo(source: usize, frames: i32, width: i32): void {
  let at: usize = 0;
  do {
    const first = loadInts(source, width), second = loadInts(source + 4 * width, width);
    const left = i32x4.shuffle(first, second, 0, 2, 4, 6), right = i32x4.shuffle(first, second, 1, 3, 5, 7);
    v128.store(at, left, LEFT);
    v128.store(at, right, RIGHT);
    v128.store(at, i32x4.shr_s(i32x4.add(left, right), 1), MID);
    v128.store(at, i32x4.sub(left, right), SIDE);
    at += 16;
    source += 8 * width;
  } while (at < <usize>(4 * frames));
}

/** How much the slope changes, at each of four samples. */
@inline function bends(at: usize): v128 {
  const middle = v128.load(at, 4);
  return f32x4.convert_i32x4_s(i32x4.sub(i32x4.add(v128.load(at), v128.load(at, 8)), i32x4.add(middle, middle)));
}

/** Chooses the cheapest two of the four planes. The bits that one takes go with the logarithm of the sum of its bends. */
function chooseStereo(frames: i32): i32 {
  if (frames < 6) return LEFT_RIGHT;
  let lefts = f32x4.splat(1), rights = lefts, sums = lefts, sides = lefts;
  let at = LEFT;
  do {
    const left = bends(at), right = bends(at + PLANE_BYTES);
    lefts = f32x4.add(lefts, f32x4.abs(left));
    rights = f32x4.add(rights, f32x4.abs(right));
    sums = f32x4.add(sums, f32x4.abs(f32x4.add(left, right)));
    sides = f32x4.add(sides, f32x4.abs(f32x4.sub(left, right)));
    at += 16;
  } while (at + 24 <= LEFT + 4 * frames);
  const left = sumOfLanes(lefts), right = sumOfLanes(rights), side = sumOfLanes(sides);
  // Where low bits are wasted, halving the sum only brings one of them into use.
  const mid = sumOfLanes(sums) / (countWastedBits(LEFT, frames) > 0 && countWastedBits(RIGHT, frames) > 0 ? 1 : 2);
  const best = min(min(left, right), mid);
  if (left * right <= best * side) return LEFT_RIGHT;
  return best == left ? LEFT_SIDE : best == right ? SIDE_RIGHT : MID_SIDE;
}

/** Fills `PLANES`, and returns the code for the channels in the frame's header. */
export function splitChannels(source: usize, frames: i32, channels: i32, width: i32): i32 {
  if (channels != 2) {
    for (let channel = 0; channel < channels; channel++) {
      extractChannel(source + channel * width, PLANES + PLANE_BYTES * channel, frames, channels * width, width);
    }
    return channels - 1;
  }
  if (width == S16) splitStereo(source, frames, S16);
  else if (width == S24) splitStereo(source, frames, S24);
  else splitStereo(source, frames, S8);
  return chooseStereo(frames);
}
