// How many pulses some bits can buy. The numbers of pulses come in steps, which grow wider from 16 on.

import { widthOf } from './layout';
import { MOST_SIZE, vectorCount } from './pulses';
import { BAND_COUNT } from './tables';

const MOST_STEPS = 40;
/** An index has up to 32 bits. */
const MOST_COST = 256;

/** For each size of vector, the cost of each step, and the step whose cost is nearest to each number of bits. */
const COSTS = memory.data((MOST_SIZE + 1) * 2 * (MOST_STEPS + 1), 2);
const NEAREST_STEPS = memory.data((MOST_SIZE + 1) * (MOST_COST + 1));

@inline export function pulsesAt(step: i32): i32 {
  return select(step, (8 + (step & 7)) << ((step >> 3) - 1), step < 8);
}

@inline export function costOf(size: i32, step: i32): i32 {
  return load<u16>(COSTS + 2 * (size * (MOST_STEPS + 1) + step));
}

@inline export function nearestStep(size: i32, bits: i32): i32 {
  return load<u8>(NEAREST_STEPS + size * (MOST_COST + 1) + min(max(bits, 0), MOST_COST));
}

@inline export function highestCost(size: i32): i32 {
  return costOf(size, nearestStep(size, MOST_COST));
}

function fillCosts(size: i32): void {
  let steps = 0;
  while (steps < MOST_STEPS && vectorCount(size, pulsesAt(steps + 1)) <= u32.MAX_VALUE) {
    const pulses = pulsesAt(++steps), cost = <i32>Math.ceil(8 * Math.log2(<f64>vectorCount(size, pulses)));
    // The format's own logarithm is a little high, which shows in one place.
    store<u16>(COSTS + 2 * (size * (MOST_STEPS + 1) + steps), cost + <i32>(size == 11 && pulses == 9));
  }
  for (let bits = 0, above = 1; bits <= MOST_COST; bits++) {
    while (above < steps && costOf(size, above) < bits) above++;
    const isBelowNearer = bits - costOf(size, above - 1) <= costOf(size, above) - bits;
    store<u8>(NEAREST_STEPS + size * (MOST_COST + 1) + bits, above - <i32>isBelowNearer);
  }
}

// A band may be halved once more than its frame was doubled.
for (let band = 0; band < BAND_COUNT; band++) {
  for (let size = max(widthOf(band) >> 1, 2); size <= 8 * widthOf(band); size <<= 1) {
    if (costOf(size, 1) == 0) fillCosts(size);
  }
}
