// Reads the shape of some lines. If it has more bits than one index can hold, it is read as two halves and an angle.
//
// A mask has a bit for each block of the lines, which is set if that block is not silent.

import { add, mul } from '../lanes';
import { sumOfLanes } from '../vectors';
import {
  angleSteps, cosineOf, firstHalfOf, imbalanceOf, passedOn, readCentredAngle, readEvenAngle, RIGHT_ANGLE,
} from './angle';
import { normalize, scale } from './floats';
import { nextNoise, withRandomSign } from './noise';
import { costOf, highestCost, nearestStep, pulsesAt } from './pulse-costs';
import { MOST_SIZE, readPulses } from './pulses';
import { bitsUsed } from './range-decoder';
import { unspread } from './spreading';

/** A shape is halved if it has this much more than the most pulses cost. */
const SPARE_BITS = 12;
const PULSES = memory.data(4 * MOST_SIZE + 16, 16);

/** The band that is being read, and the bits that are left for all shapes. */
export let band = 0;
export let budget = 0;

export function startBand(index: i32, bitsLeft: i32): void {
  band = index;
  budget = bitsLeft;
}

@inline export function spend(bits: i32): void {
  budget -= bits;
}

@inline export function fullMask(blocks: i32): i32 {
  return (1 << blocks) - 1;
}

function maskOfPulses(size: i32, blocks: i32): i32 {
  let mask = 0;
  for (let block = 0, at = PULSES, bytes = (4 * size) >> ctz(blocks); block < blocks; block++) {
    let any = 0;
    for (const end = at + bytes; at < end; at += 4) any |= load<i32>(at);
    mask |= <i32>(any != 0) << block;
  }
  return mask;
}

function readVector(lines: usize, size: i32, blocks: i32, pulses: i32, length: f32): i32 {
  v128.store(PULSES + 4 * size, i32x4.splat(0));
  readPulses(PULSES, size, pulses);
  const mask = blocks > 1 ? maskOfPulses(size, blocks) : 1;
  let energy = f32x4.splat(0), at = PULSES;
  do {
    const values = f32x4.convert_i32x4_s(v128.load(at));
    v128.store(at, values);
    energy = add(energy, mul(values, values));
    at += 16;
  } while (at < PULSES + 4 * size);
  scale(PULSES, lines, size, length / sqrt(sumOfLanes(energy)));
  unspread(lines, size, blocks, pulses);
  return mask;
}

/** A shape with no pulses is a copy of lower lines with a little noise, or only noise if there is no `source`. */
function fill(lines: usize, size: i32, blocks: i32, length: f32, source: usize, sourceMask: i32): i32 {
  if (sourceMask == 0) {
    memory.fill(lines, 0, 4 * size);
    return 0;
  }
  for (let at = 0; at < 4 * size; at += 4) {
    store<f32>(lines + at, source ? load<f32>(source + at) + withRandomSign(1.0 / 256) : <f32>(nextNoise() >> 20));
  }
  normalize(lines, size, length);
  return source ? sourceMask : fullMask(blocks);
}

/** Like `readShape`, where `size` and `doublings` are those of a half. */
function readHalves(
  lines: usize, size: i32, doublings: i32, blocks: i32, bits: i32, length: f32, source: usize, sourceMask: i32,
): i32 {
  // Several blocks are halved in time, and one is halved in frequency.
  const isInTime = blocks > 1, each = (blocks + 1) >> 1, secondShift = blocks >> 1;
  const steps = angleSteps(band, size, doublings, bits, false), before = bitsUsed();
  const angle = steps == 1 ? 0 : isInTime ? readEvenAngle(steps) : readCentredAngle(steps), cost = bitsUsed() - before;
  spend(cost);
  bits -= cost;
  const cos = cosineOf(angle), sin = cosineOf(RIGHT_ANGLE - angle);
  let imbalance = imbalanceOf(cos, sin, size);
  // A quiet half gets more than its share, since noise is easily heard before an attack, and a little after one.
  if (isInTime && cos != 0 && sin != 0) {
    imbalance = angle > RIGHT_ANGLE / 2
      ? imbalance - (imbalance >> (4 - doublings))
      : min(imbalance + ((8 * size) >> (5 - doublings)), 0);
  }

  const firstBits = firstHalfOf(bits, imbalance), secondBits = bits - firstBits, start = budget;
  const firstLength = length * (<f32>cos / 32768), secondLength = length * (<f32>sin / 32768);
  const firstMask = cos != 0 ? sourceMask : 0, secondMask = sin != 0 ? sourceMask >> secondShift : 0;
  const second = lines + 4 * size, secondSource = source ? source + 4 * size : 0;
  // The half with more bits comes first.
  if (firstBits >= secondBits) {
    const mask = readShape(lines, size, doublings, each, firstBits, firstLength, source, firstMask);
    const more = sin != 0 ? passedOn(firstBits - (start - budget)) : 0;
    const upper = readShape(second, size, doublings, each, secondBits + more, secondLength, secondSource, secondMask);
    return mask | (upper << secondShift);
  }
  const upper = readShape(second, size, doublings, each, secondBits, secondLength, secondSource, secondMask);
  const more = cos != 0 ? passedOn(secondBits - (start - budget)) : 0;
  const mask = readShape(lines, size, doublings, each, firstBits + more, firstLength, source, firstMask);
  return mask | (upper << secondShift);
}

/** Gives the lines this `length` as a vector, and returns their mask. Their blocks lie one after another. */
export function readShape(
  lines: usize, size: i32, doublings: i32, blocks: i32, bits: i32, length: f32, source: usize, sourceMask: i32,
): i32 {
  if (doublings >= 0 && size > 2 && bits >= highestCost(size) + SPARE_BITS) {
    return readHalves(lines, size >> 1, doublings - 1, blocks, bits, length, source, sourceMask & fullMask(blocks));
  }
  let step = nearestStep(size, bits);
  while (step > 0 && costOf(size, step) > budget) step--;
  if (step == 0) return fill(lines, size, blocks, length, source, sourceMask & fullMask(blocks));
  spend(costOf(size, step));
  return readVector(lines, size, blocks, pulsesAt(step), length);
}
