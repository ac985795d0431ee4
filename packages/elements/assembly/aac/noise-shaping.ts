// Temporal noise shaping: all-pole filters that run along the lines of a spectrum. They are read before the lines are,
// and applied after stereo has been undone, so those of one element's channels are kept in a list.

import { mul, sub } from '../lanes';
import { readBits } from './bits';
import { Channel } from './channel';
import { SHORT_LINES } from './state';

const MOST_ORDER = 12;
const FILTER_BYTES = 16 + 4 * MOST_ORDER;
/** Each of two channels has up to one for each of eight windows. One more may be read and found to be empty. */
const FILTERS = memory.data(17 * FILTER_BYTES, 16);
const EARLIER = memory.data(4 * MOST_ORDER, 16);

@unmanaged class Filter {
  /** The address of its first line, and the bytes from each to the next. */
  start: usize;
  step: i32;
  lines: i32;

  @inline get coefficients(): usize {
    return changetype<usize>(this) + 16;
  }
}

let count = 0;

@inline function filterAt(index: i32): Filter {
  return changetype<Filter>(FILTERS + index * FILTER_BYTES);
}

export function forgetFilters(): void {
  count = 0;
}

/** They come as the angles of reflection coefficients, each of which raises the order by one. */
function readCoefficients(coefficients: usize, order: i32, resolution: i32): void {
  const bits = resolution - readBits(1), half = <f64>(1 << (resolution - 1));
  memory.fill(coefficients, 0, 4 * MOST_ORDER);
  for (let last = 0; last < order; last++) {
    const angle = (readBits(bits) << (32 - bits)) >> (32 - bits);
    const reflection = Mathf.sin(<f32>((angle * Math.PI) / (angle < 0 ? 2 * half + 1 : 2 * half - 1)));
    for (let index = 0; index < last; index++) {
      store<f32>(EARLIER + 4 * index, load<f32>(coefficients + 4 * (last - 1 - index)));
    }
    for (let index = 0; index < last; index++) {
      const at = coefficients + 4 * index;
      store<f32>(at, load<f32>(at) + reflection * load<f32>(EARLIER + 4 * index));
    }
    store<f32>(coefficients + 4 * last, reflection);
  }
}

/** Adds a channel's filters to the list. Returns false if they are not valid. */
export function readFilters(channel: Channel): bool {
  if (!readBits(1)) return true;
  const isShort = channel.isShort, mostBands = min(channel.shapedBands, channel.codedBands);
  for (let window = 0, windows = isShort ? 8 : 1; window < windows; window++) {
    let left = readBits(isShort ? 1 : 2);
    const resolution = left > 0 ? 3 + readBits(1) : 0;
    // Each covers some bands below those of the one before.
    for (let top = channel.allBands; left > 0; left--) {
      const end = channel.firstLineOf(min(top, mostBands));
      top = max(top - readBits(isShort ? 4 : 6), 0);
      const start = channel.firstLineOf(min(top, mostBands)), order = readBits(isShort ? 3 : 5);
      if (order > MOST_ORDER) return false;
      if (order == 0) continue;
      const filter = filterAt(count), runsDown = readBits(1);
      filter.start = channel.spectrum + 4 * (window * SHORT_LINES + (runsDown ? end - 1 : start));
      filter.step = runsDown ? -4 : 4;
      filter.lines = end - start;
      readCoefficients(filter.coefficients, order, resolution);
      if (filter.lines > 0) count++;
    }
  }
  return true;
}

/** The three vectors hold what the results so far add to each of the next twelve. */
function apply(filter: Filter): void {
  const step = filter.step, zero = f32x4.splat(0);
  const low = v128.load(filter.coefficients), middle = v128.load(filter.coefficients, 16);
  const high = v128.load(filter.coefficients, 32);
  let first = zero, second = zero, third = zero, at = filter.start, left = filter.lines;
  do {
    const value = load<f32>(at) + f32x4.extract_lane(first, 0), values = f32x4.splat(value);
    store<f32>(at, value);
    first = sub(f32x4.shuffle(first, second, 1, 2, 3, 4), mul(low, values));
    second = sub(f32x4.shuffle(second, third, 1, 2, 3, 4), mul(middle, values));
    third = sub(f32x4.shuffle(third, zero, 1, 2, 3, 4), mul(high, values));
    at += step;
  } while (--left > 0);
}

export function applyFilters(): void {
  for (let index = 0; index < count; index++) apply(filterAt(index));
}
