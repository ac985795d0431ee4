// Filters work on one plane for each channel, and two channels at a time, so that each weight is loaded once for
// both. A lone channel is passed as both planes. `taps` is a multiple of 8.

import { sumOfLanes } from './vectors';

/** A weight for each frame of a group. */
const ROW_BYTES: usize = 64;

export function extractChannel(source: usize, plane: usize, frames: i32, channels: i32): void {
  const end = plane + 4 * frames;
  if (channels == 1) {
    memory.copy(plane, source, 4 * frames);
  } else if (channels == 2) {
    for (; plane < end; plane += 16, source += 32) {
      v128.store(plane, f32x4.shuffle(v128.load(source), v128.load(source, 16), 0, 2, 4, 6));
    }
  } else {
    for (; plane < end; plane += 4, source += 4 * channels) store<f32>(plane, load<f32>(source));
  }
}

/** One output frame for one or two planes. With `blending`, the weights lie `blend` of the way to the next row. */
@inline function filter(a: usize, b: usize, row: usize, rowBytes: usize, blend: f32, target: usize, both: bool, blending: bool): void {
  const fraction = f32x4.splat(blend);
  let a0 = f32x4.splat(0), a1 = a0, b0 = a0, b1 = a0;
  const end = row + rowBytes;
  do {
    let w0 = v128.load(row), w1 = v128.load(row, 16);
    if (blending) {
      w0 = f32x4.add(w0, f32x4.mul(f32x4.sub(v128.load(row + rowBytes), w0), fraction));
      w1 = f32x4.add(w1, f32x4.mul(f32x4.sub(v128.load(row + rowBytes, 16), w1), fraction));
    }
    a0 = f32x4.add(a0, f32x4.mul(v128.load(a), w0));
    a1 = f32x4.add(a1, f32x4.mul(v128.load(a, 16), w1));
    if (both) {
      b0 = f32x4.add(b0, f32x4.mul(v128.load(b), w0));
      b1 = f32x4.add(b1, f32x4.mul(v128.load(b, 16), w1));
    }
    row += 32;
    a += 32;
    b += 32;
  } while (row < end);
  store<f32>(target, sumOfLanes(f32x4.add(a0, a1)));
  if (both) store<f32>(target, sumOfLanes(f32x4.add(b0, b1)), 4);
}

export function resample(
  a: usize, b: usize, target: usize, frames: i32, channels: i32,
  table: usize, taps: i32, rows: i32, phase: i32, step: i32, period: i32,
): void {
  const rowBytes = <usize>taps << 2;
  const both = a != b;
  const wholeBytes = <usize>(step / period) << 2;
  const part = step % period;
  const rowsPerPhase = <f64>rows / <f64>period;
  for (; frames > 0; frames--, target += 4 * channels) {
    if (rows == period) {
      if (both) filter(a, b, table + phase * rowBytes, rowBytes, 0, target, true, false);
      else filter(a, b, table + phase * rowBytes, rowBytes, 0, target, false, false);
    } else {
      const position = <f64>phase * rowsPerPhase;
      const row = <i32>position;
      const blend = <f32>(position - row);
      if (both) filter(a, b, table + row * rowBytes, rowBytes, blend, target, true, true);
      else filter(a, b, table + row * rowBytes, rowBytes, blend, target, false, true);
    }
    phase += part;
    const carry = phase >= period;
    phase -= select(period, 0, carry);
    const advance = wholeBytes + select<usize>(4, 0, carry);
    a += advance;
    b += advance;
  }
}

/** Writes two planes' worth of four frames, or one. */
@inline function storeFrames(target: usize, a: v128, b: v128, channels: i32, both: bool): void {
  const frameBytes = <usize>channels << 2;
  if (channels == 1) {
    v128.store(target, a);
  } else if (both) {
    const low = f32x4.shuffle(a, b, 0, 4, 1, 5), high = f32x4.shuffle(a, b, 2, 6, 3, 7);
    v128.store64_lane(target, low, 0);
    v128.store64_lane(target + frameBytes, low, 1);
    v128.store64_lane(target + 2 * frameBytes, high, 0);
    v128.store64_lane(target + 3 * frameBytes, high, 1);
  } else {
    v128.store32_lane(target, a, 0);
    v128.store32_lane(target + frameBytes, a, 1);
    v128.store32_lane(target + 2 * frameBytes, a, 2);
    v128.store32_lane(target + 3 * frameBytes, a, 3);
  }
}

@inline function addProduct(sums: v128, weights: v128, sample: v128): v128 {
  return f32x4.add(sums, f32x4.mul(weights, sample));
}

/**
 * Sixteen frames at once, one in each lane. So a sample is loaded once for all of them, and no lanes need summing. The
 * first rows of weights are zero for the later eight frames, and the last rows for the earlier eight.
 */
@inline function filterGroup(a: usize, b: usize, group: usize, target: usize, channels: i32, both: bool): void {
  let a0 = f32x4.splat(0), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
  let row = group + ROW_BYTES;
  const end = row + ROW_BYTES * load<usize>(group, 4);
  const laterStart = row + ROW_BYTES * load<usize>(group, 16), earlierEnd = row + ROW_BYTES * load<usize>(group, 20);
  for (; row < laterStart; row += ROW_BYTES, a += 4, b += 4) {
    const x = v128.load32_splat(a), y = v128.load32_splat(b), w0 = v128.load(row), w1 = v128.load(row, 16);
    a0 = addProduct(a0, w0, x);
    a1 = addProduct(a1, w1, x);
    if (both) {
      b0 = addProduct(b0, w0, y);
      b1 = addProduct(b1, w1, y);
    }
  }
  do {
    const x = v128.load32_splat(a), y = both ? v128.load32_splat(b) : x;
    const w0 = v128.load(row), w1 = v128.load(row, 16), w2 = v128.load(row, 32), w3 = v128.load(row, 48);
    a0 = addProduct(a0, w0, x);
    a1 = addProduct(a1, w1, x);
    a2 = addProduct(a2, w2, x);
    a3 = addProduct(a3, w3, x);
    if (both) {
      b0 = addProduct(b0, w0, y);
      b1 = addProduct(b1, w1, y);
      b2 = addProduct(b2, w2, y);
      b3 = addProduct(b3, w3, y);
    }
    row += ROW_BYTES;
    a += 4;
    b += 4;
  } while (row < earlierEnd);
  for (; row < end; row += ROW_BYTES, a += 4, b += 4) {
    const x = v128.load32_splat(a), y = v128.load32_splat(b), w2 = v128.load(row, 32), w3 = v128.load(row, 48);
    a2 = addProduct(a2, w2, x);
    a3 = addProduct(a3, w3, x);
    if (both) {
      b2 = addProduct(b2, w2, y);
      b3 = addProduct(b3, w3, y);
    }
  }
  const quarter = <usize>channels << 4;
  storeFrames(target, a0, b0, channels, both);
  storeFrames(target + quarter, a1, b1, channels, both);
  storeFrames(target + 2 * quarter, a2, b2, channels, both);
  storeFrames(target + 3 * quarter, a3, b3, channels, both);
}

/**
 * A group starts with six words: its frames, its rows, how far the input then moves on, the next group, the first row
 * for the later eight frames, and the end of the rows for the earlier eight.
 */
export function resampleGroups(a: usize, b: usize, target: usize, frames: i32, channels: i32, group: usize): void {
  for (; frames > 0; group = load<usize>(group, 12)) {
    if (a != b) filterGroup(a, b, group, target, channels, true);
    else filterGroup(a, b, group, target, channels, false);
    frames -= load<i32>(group);
    target += 4 * channels * load<i32>(group);
    a += 4 * load<i32>(group, 8);
    b += 4 * load<i32>(group, 8);
  }
}
