// Reads a band of two channels as a mid, a side, and the angle between them.

import { dot } from '../vectors';
import { firstIntensityBand } from './allocation';
import {
  angleSteps, cosineOf, firstHalfOf, imbalanceOf, passedOn, readEvenAngle, readStereoAngle, RIGHT_ANGLE,
} from './angle';
import { readBand, readSign } from './band';
import { combine, scale } from './floats';
import { doublings, ONE_BIT, outputChannels } from './layout';
import { bitsUsed, readFlag, readRaw } from './range-decoder';
import { band, budget, spend } from './shape';

/** A channel with less energy than this has no shape of its own. */
const LEAST_ENERGY: f32 = 6e-4;

/** Turns a mid of length 1, which is to be scaled by `weight`, and a side into left and right, each of length 1. */
function toLeftAndRight(mid: usize, side: usize, size: i32, weight: f32): void {
  const both = weight * weight + dot(side, side, size), cross: f32 = 2 * weight * dot(mid, side, size);
  if (both - abs(cross) < LEAST_ENERGY) return memory.copy(side, mid, 4 * size);
  const left: f32 = 1 / sqrt(both - cross), right: f32 = 1 / sqrt(both + cross);
  combine(mid, side, size, left * weight, -left, right * weight, right);
}

/** With two lines, the lesser of mid and side is the greater turned by a right angle, one way or the other. */
function readTwoLines(mid: usize, side: usize, bits: i32, angle: i32, source: usize, sourceMask: i32, kept: usize): i32 {
  const signBits = angle != 0 && angle != RIGHT_ANGLE ? ONE_BIT : 0, sign: f32 = signBits && readRaw(1) ? -1 : 1;
  spend(signBits);
  const greater = angle > RIGHT_ANGLE / 2 ? side : mid, lesser = mid + side - greater;
  const mask = readBand(greater, 2, bits - signBits, 1, source, sourceMask, kept);
  store<f32>(lesser, -sign * load<f32>(greater, 4));
  store<f32>(lesser, sign * load<f32>(greater), 4);
  const cos = <f32>cosineOf(angle) / 32768, sin = <f32>cosineOf(RIGHT_ANGLE - angle) / 32768;
  combine(mid, side, 2, cos, -sin, cos, sin);
  return mask;
}

function readMidAndSide(
  mid: usize, side: usize, size: i32, bits: i32, angle: i32, source: usize, sourceMask: i32, kept: usize,
): i32 {
  const cos = cosineOf(angle), sin = cosineOf(RIGHT_ANGLE - angle), start = budget;
  const midBits = firstHalfOf(bits, imbalanceOf(cos, sin, size)), sideBits = bits - midBits;
  const midMask = cos != 0 ? sourceMask : 0, sideLength = <f32>sin / 32768;
  let mask = 0;
  // The one with more bits comes first. The side is never copied from lower bands.
  if (midBits >= sideBits) {
    mask = readBand(mid, size, midBits, 1, source, midMask, kept);
    const more = sin != 0 ? passedOn(midBits - (start - budget)) : 0;
    mask |= readBand(side, size, sideBits + more, sideLength, 0, 0, 0);
  } else {
    mask = readBand(side, size, sideBits, sideLength, 0, 0, 0);
    const more = cos != 0 ? passedOn(sideBits - (start - budget)) : 0;
    mask |= readBand(mid, size, midBits + more, 1, source, midMask, kept);
  }
  toLeftAndRight(mid, side, size, <f32>cos / 32768);
  return mask;
}

/** Like `readBand`. It is the mid that is copied and kept. */
export function readStereoBand(
  left: usize, right: usize, size: i32, bits: i32, source: usize, sourceMask: i32, kept: usize,
): i32 {
  if (size == 1) {
    readBand(left, 1, bits, 1, 0, 0, kept);
    readSign(right);
    return 1;
  }
  const steps = band < firstIntensityBand ? angleSteps(band, size, doublings, bits, true) : 1, before = bitsUsed();
  const angle = steps == 1 ? 0 : size > 2 ? readStereoAngle(steps) : readEvenAngle(steps);
  const isInverted = steps == 1 && min(bits, budget) > 2 * ONE_BIT && readFlag(2), cost = bitsUsed() - before;
  spend(cost);
  const mask = size == 2
    ? readTwoLines(left, right, bits - cost, angle, source, sourceMask, kept)
    : readMidAndSide(left, right, size, bits - cost, angle, source, sourceMask, kept);
  // In mono, the two channels would cancel.
  if (isInverted && outputChannels == 2) scale(right, right, size, -1);
  return mask;
}
