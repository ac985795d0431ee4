// Writes one channel of a frame, in never more bits than its plain samples and a header would take.

import { upperHalf } from '../vectors';
import { latest, resume, write, writeUnary, written } from './bit-writer';
import { findErrors } from './find-errors';
import { CONSTANT, FIXED, STORED, VERBATIM } from './format';
import { DOUBLES } from './layout';
import { findPredictor, order, PRECISION, shift, weightAt } from './predictor';
import { planErrors, writeErrors } from './write-errors';

function isConstant(plane: usize, frames: i32): bool {
  for (let frame = 1; frame < frames; frame++) if (load<i32>(plane + 4 * frame) != load<i32>(plane)) return false;
  return true;
}

/** How many low bits are zero throughout, as in 16-bit audio that is stored as 24. */
function countWastedBits(plane: usize, frames: i32): i32 {
  let used = 0;
  for (let frame = 0; frame < frames && (used & 1) == 0; frame++) used |= load<i32>(plane + 4 * frame);
  return ctz(used);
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

function writePredicted(plane: usize, frames: i32, bits: i32, wasted: i32): void {
  toDoubles(plane, frames, wasted);
  findPredictor(frames, bits);
  findErrors(frames);
  planErrors(frames);
  begin(order == 0 ? FIXED : STORED + order - 1, plane, order, bits, wasted);
  if (order > 0) {
    write(PRECISION - 1, 4);
    write(shift, 5);
    for (let lag = 0; lag < order; lag++) write(weightAt(lag), PRECISION);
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
  writePredicted(plane, frames, bits, wasted);
  if (written - start <= <u32>(8 + wasted + frames * bits)) return;
  resume(start, before);
  begin(VERBATIM, plane, frames, bits, wasted);
}
