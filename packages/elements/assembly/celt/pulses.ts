// A shape is coded as a vector of integers whose magnitudes add up to a number of pulses, by its index among all such.

import { readUniform } from './range-decoder';

export const MOST_SIZE = 176;
const MOST_PULSES = 128;

/**
 * For each size and each number of pulses: how many vectors have that many pulses and start with a negative value. That
 * is also how many have one pulse fewer, and do not. Zeros come before each row. Counts stop at the most that fits.
 */
const ROW_BYTES = 4 * (4 + MOST_PULSES + 2);
const COUNTS = memory.data((MOST_SIZE + 1) * ROW_BYTES, 16) + 16;

@inline function placeOf(size: i32, pulses: i32): usize {
  return COUNTS + size * ROW_BYTES + 4 * pulses;
}

function fillCounts(): void {
  store<u32>(COUNTS, 1);
  for (let size = 1; size <= MOST_SIZE; size++) {
    for (let pulses = 1, count: u64 = 0; pulses <= MOST_PULSES + 1; pulses++) {
      count += <u64>load<u32>(placeOf(size - 1, pulses)) + load<u32>(placeOf(size - 1, pulses - 1));
      store<u32>(placeOf(size, pulses), <u32>min<u64>(count, u32.MAX_VALUE));
    }
  }
}
fillCounts();

/** How many vectors there are. It is exact if it is below `2 ** 32`. */
@inline export function vectorCount(size: i32, pulses: i32): u64 {
  return <u64>load<u32>(placeOf(size, pulses)) + load<u32>(placeOf(size, pulses + 1));
}

/** Reads a vector of two values or more into `target`, as integers. */
export function readPulses(target: usize, size: i32, pulses: i32): void {
  let index = readUniform(<u32>vectorCount(size, pulses)), place = placeOf(size, pulses);
  // Vectors that start with a negative value come last. Within each half, those with more pulses left for the rest do.
  for (const end = target + 4 * (size - 2); target < end; target += 4) {
    const others = load<u32>(place, 4), sign = -<i32>(index >= others);
    index -= others & sign;
    let rest = place, steps = 0;
    do {
      // Three at a time, with no branch, since a value is seldom larger and cannot be foreseen.
      steps = <i32>(load<u32>(rest) > index) + <i32>(load<u32>(rest - 4) > index) + <i32>(load<u32>(rest - 8) > index);
      rest -= 4 * steps;
    } while (steps == 3);
    index -= load<u32>(rest);
    store<i32>(target, ((<i32>(place - rest) >> 2) ^ sign) - sign);
    place = rest - ROW_BYTES;
  }
  // For two values, the count is twice the pulses, less one.
  pulses = <i32>(place - placeOf(2, 0)) >> 2;
  const isNegative = index > <u32>(2 * pulses);
  index -= select(2 * pulses + 1, 0, isNegative);
  const last = <i32>(index + 1) >> 1;
  store<i32>(target, select(last - pulses, pulses - last, isNegative));
  store<i32>(target, select(last, -last, index & 1), 4);
}
