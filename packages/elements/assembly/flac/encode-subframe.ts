// Writes one channel of a frame, in never more bits than its plain samples and a header would take.

import { upperHalf } from '../vectors';
import { autocorrelate } from './autocorrelation';
import { latest, resume, write, writeUnary, written } from './bit-writer';
import { findErrors } from './find-errors';
import { findFixedOrder, fixedMean } from './fixed-order';
import { CONSTANT, FIXED, STORED, VERBATIM } from './format';
import { DOUBLES } from './layout';
import { findPredictor, order, precision, shift, useFixedPredictor, weightAt } from './predictor';
import { countWastedBits } from './split-channels';
import { meanError, planErrors, writeErrors } from './write-errors';

function isConstant(plane: usize, frames: i32): bool {
  for (let frame = 1; frame < frames; frame++) if (load<i32>(plane + 4 * frame) != load<i32>(plane)) return false;
  return true;
}

function toDoubles(plane: usize, frames: i32, wasted: i32): void {
  let target = DOUBLES;
  do {
    const samples = i32x4.shr_s(v128.load(plane), wasted);
    v128.store(target, f64x2.convert_low_i32x4_s(samples));
    v128.store(target, f64x2.convert_low_i32x4_s(upperHalf(samples)), 16);
    plane += 16;
    target += 32;
  } while (target < DOUBLES + 8 * frames);
}

/** The header, and the first `count` samples as they are. */
function begin(type: i32, plane: usize, count: i32, bits: i32, wasted: i32): void {
  write((type << 1) | i32(wasted > 0), 8);
  if (wasted > 0) writeUnary(wasted - 1);
  for (let frame = 0; frame < count; frame++) write(load<i32>(plane + 4 * frame) >> wasted, bits);
}

/** Works out the errors of the chosen predictor, and returns about how many bits they and the predictor take. */
function tryPredictor(frames: i32, bits: i32): u64 {
  findErrors(frames);
  return planErrors(frames) + order * (bits + precision) + (precision > 0 ? 9 : 0);
}

/** Leaves the better of a stored and a fixed predictor chosen, with its errors worked out and planned. */
function choosePredictor(plane: usize, frames: i32, bits: i32, wasted: i32): void {
  toDoubles(plane, frames, wasted);
  autocorrelate(frames);
  findPredictor(frames, bits);
  const storedBits = tryPredictor(frames, bits);
  const fixedOrder = findFixedOrder(plane, frames, wasted);
  // A fixed predictor is tried if its errors are at most a little larger, or if the block is too short to pay for weights.
  if (fixedMean > <f32>meanError(frames) * (1.05 + 200 / <f32>frames) + 0.5) return;
  useFixedPredictor(fixedOrder);
  if (tryPredictor(frames, bits) <= storedBits) return;
  findPredictor(frames, bits);
  tryPredictor(frames, bits);
}

function writePredicted(plane: usize, frames: i32, bits: i32, wasted: i32): void {
  begin(precision > 0 ? STORED + order - 1 : FIXED + order, plane, order, bits, wasted);
  if (precision > 0) {
    write(precision - 1, 4);
    write(shift, 5);
    for (let lag = 0; lag < order; lag++) write(weightAt(lag), precision);
  }
  writeErrors(order, frames);
}

export function encodeSubframe(plane: usize, frames: i32, fullBits: i32): void {
  if (isConstant(plane, frames)) {
    begin(CONSTANT, plane, 1, fullBits, 0);
    return;
  }
  const wasted = countWastedBits(plane, frames);
  const bits = fullBits - wasted;
  const start = written, before = latest;
  choosePredictor(plane, frames, bits, wasted);
  writePredicted(plane, frames, bits, wasted);
  if (written - start <= <u32>(8 + wasted + frames * bits)) return;
  resume(start, before);
  begin(VERBATIM, plane, frames, bits, wasted);
}
