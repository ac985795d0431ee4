// From a channel's spectrum to its samples. A packet completes the sound up to the middle of its own block.

import { fillImdctTable, inverseMdct, unfold } from '../imdct';
import { Channel, LONG_START, ONLY_LONG } from './channel';
import { LONG_LINES, Overlap, SHORT_LINES } from './state';

/** The bytes that `synthesize` needs for a channel's samples. */
export const PLANE_BYTES = 6 * LONG_LINES;
const FULL_SCALE = 32768.0;

const LONG_TABLE = memory.data(8 * LONG_LINES, 16);
const SHORT_TABLE = memory.data(8 * SHORT_LINES, 16);
/** The rising half of the sine window, and then that of the Kaiser-Bessel-derived one. */
const LONG_SLOPES = memory.data(2 * 4 * LONG_LINES, 16);
const SHORT_SLOPES = memory.data(2 * 4 * SHORT_LINES, 16);
const SCRATCH = memory.data(12 * LONG_LINES, 16);

/** The modified Bessel function of order 0. */
function bessel(x: f64): f64 {
  let sum = 1.0;
  for (let index = 1.0, term = 1.0; term > 1e-12 * sum; index++) sum += term *= (x * x) / (4 * index * index);
  return sum;
}

function fillSlopes(slopes: usize, lines: i32, alpha: f64): void {
  let sum = 0.0;
  for (let index = 0; index <= lines; index++) {
    const place = (2.0 * index) / lines - 1;
    store<f64>(SCRATCH + 8 * index, (sum += bessel(Math.PI * alpha * sqrt(1 - place * place))));
  }
  for (let index = 0; index < lines; index++) {
    store<f32>(slopes + 4 * index, <f32>Math.sin(((index + 0.5) / lines) * (Math.PI / 2)));
    store<f32>(slopes + 4 * (lines + index), <f32>sqrt(load<f64>(SCRATCH + 8 * index) / sum));
  }
}

fillImdctTable(LONG_TABLE, LONG_LINES, 1 / (FULL_SCALE * LONG_LINES));
fillImdctTable(SHORT_TABLE, SHORT_LINES, 1 / (FULL_SCALE * SHORT_LINES));
fillSlopes(LONG_SLOPES, LONG_LINES, 4);
fillSlopes(SHORT_SLOPES, SHORT_LINES, 6);

@inline function unfoldShort(boundary: usize, shape: i32): void {
  unfold(boundary, SHORT_LINES / 2, SHORT_SLOPES + 4 * SHORT_LINES * shape);
}

/** Leaves the packet's samples at the start of `plane`. */
export function synthesize(channel: Channel, overlap: Overlap, plane: usize): void {
  const boundary = plane + 2 * LONG_LINES;
  memory.copy(plane, overlap.samples, 2 * LONG_LINES);
  if (channel.isShort) {
    for (let at = 0; at < 4 * LONG_LINES; at += 4 * SHORT_LINES) {
      inverseMdct(channel.spectrum + at, boundary + at, SHORT_LINES, SHORT_TABLE, SCRATCH);
      if (at > 0) unfoldShort(boundary + at, channel.shape);
    }
  } else {
    inverseMdct(channel.spectrum, boundary, LONG_LINES, LONG_TABLE, SCRATCH);
  }
  // The earlier block sets the shape of an overlap, which is long only if both blocks say so.
  const startsLong = channel.sequence == ONLY_LONG || channel.sequence == LONG_START;
  if (startsLong && !overlap.endsShort) unfold(boundary, LONG_LINES / 2, LONG_SLOPES + 4 * LONG_LINES * overlap.shape);
  else unfoldShort(boundary, overlap.shape);
  memory.copy(overlap.samples, plane + 4 * LONG_LINES, 2 * LONG_LINES);
  overlap.endsShort = channel.isShort || channel.sequence == LONG_START;
  overlap.shape = channel.shape;
}
