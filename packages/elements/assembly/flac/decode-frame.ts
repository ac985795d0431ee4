// Reads the subframes of a frame, two channels at a time.

import { isPastEnd, position, readSigned, readUnary, readUnsigned, startReading } from './bit-reader';
import { CONSTANT, FIXED, fixedWeight, HIGHEST_FIXED_ORDER, sideChannel, STORED, VERBATIM } from './format';
import { interleavePair, pack } from './interleave';
import { PAIRS } from './layout';
import { readErrors } from './read-errors';
import { restore, setPredictor, setWeight, takeErrors } from './restore';

const BROKEN = -1;

function fillLane(lane: i32, frames: i32, sample: f64): void {
  for (let frame = 0; frame < frames; frame++) store<f64>(PAIRS + 16 * frame + 8 * lane, sample);
  setPredictor(lane, 0, 0);
}

function readSamples(lane: i32, count: i32, bits: i32): void {
  for (let frame = 0; frame < count; frame++) store<f64>(PAIRS + 16 * frame + 8 * lane, <f64>readSigned(bits));
}

function readPredicted(lane: i32, frames: i32, bits: i32, order: i32, isFixed: bool): bool {
  if (order > frames) return false;
  readSamples(lane, order, bits);
  const precision = isFixed ? 0 : 1 + readUnsigned(4);
  const shift = isFixed ? 0 : <i32>readSigned(5);
  setPredictor(lane, order, shift);
  for (let lag = 0; lag < order; lag++) {
    setWeight(lane, lag, isFixed ? fixedWeight(order, lag) : <i32>readSigned(precision), shift);
  }
  if (!readErrors(frames, order)) return false;
  takeErrors(lane, order, frames);
  return true;
}

/** Reads one channel into a lane of `PAIRS`. Returns how many low bits its samples lack, or `BROKEN`. */
function readSubframe(lane: i32, frames: i32, fullBits: i32): i32 {
  const type = <i32>readUnsigned(7);
  const wasted = readUnsigned(1) ? 1 + <i32>readUnary() : 0;
  const bits = fullBits - wasted;
  if (bits < 1) return BROKEN;
  if (type == CONSTANT) {
    fillLane(lane, frames, <f64>readSigned(bits));
  } else if (type == VERBATIM) {
    readSamples(lane, frames, bits);
    setPredictor(lane, 0, 0);
  } else {
    const isFixed = type >= FIXED && type <= FIXED + HIGHEST_FIXED_ORDER;
    if (!isFixed && (type < STORED || type >= 2 * STORED)) return BROKEN;
    if (!readPredicted(lane, frames, bits, isFixed ? type - FIXED : type - STORED + 1, isFixed)) return BROKEN;
  }
  return isPastEnd() ? BROKEN : wasted;
}

export function decodeFrame(
  start: usize, end: usize, headerBytes: i32, target: usize, frames: i32, channels: i32, bits: i32,
): i32 {
  const code = <i32>load<u8>(start, 3) >> 4;
  const side = sideChannel(code);
  startReading(start, <u32>(end - start), headerBytes);
  for (let channel = 0; channel < channels; channel += 2) {
    const wasted0 = readSubframe(0, frames, bits + i32(channel == side));
    if (wasted0 == BROKEN) return 0;
    let wasted1 = 0;
    if (channel + 1 < channels) wasted1 = readSubframe(1, frames, bits + i32(channel + 1 == side));
    else fillLane(1, frames, 0);
    if (wasted1 == BROKEN) return 0;
    restore(frames);
    interleavePair(target, frames, channel, channels, code, wasted0, wasted1);
  }
  pack(target, frames * channels, bits);
  return ((position + 7) >> 3) + 2;
}
