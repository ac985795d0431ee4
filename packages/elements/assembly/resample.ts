// Filters work on one plane for each channel, and two channels at a time, so that each weight is loaded once for
// both. A lone channel is passed as both planes. `taps` is a multiple of 8.

import { sumOfLanes } from './samples';

export function extractChannel(source: usize, plane: usize, frames: i32, channels: i32): void {
  const end = plane + 4 * frames;
  if (channels == 2) {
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
  for (const end = row + rowBytes; row < end; row += 32, a += 32, b += 32) {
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
  }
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
