// The post-filter strengthens a pitch, by adding to each sample a few of those one period before it. When its settings
// change, the old filter fades into the new one over the length of an overlap.

import { add, mul, sub } from '../lanes';
import { doublings } from './layout';
import { HALF_AND_QUARTERS } from './levels';
import { readFlag, readRaw, readSymbol, readUniform, wholeBitsLeft } from './range-decoder';
import { POST_FILTERS, SHORT_LINES } from './state';
import { SLOPE } from './synthesis';

/** For each set of taps, in 1/32768: the weight of the sample a period before, of its neighbours, and of theirs. */
const TAPS = memory.data<u16>([10048, 7112, 4248, 15200, 8784, 0, 26208, 3280, 0]);

@unmanaged class Filter {
  period: i32;
  gain: f32;
  taps: i32;
}

/** The filter of this frame, that of the last, and the one from which the last is still to be faded in. */
const NEXT = changetype<Filter>(memory.data(offsetof<Filter>(), 4));
const LAST = changetype<Filter>(POST_FILTERS);
const EARLIER = changetype<Filter>(POST_FILTERS + offsetof<Filter>());

export function readPostFilter(isSilent: bool): void {
  memory.fill(changetype<usize>(NEXT), 0, offsetof<Filter>());
  if (isSilent || wholeBitsLeft() < 16 || !readFlag(1)) return;
  const octave = <i32>readUniform(6);
  NEXT.period = (16 << octave) + readRaw(4 + octave) - 1;
  NEXT.gain = (<f32>(readRaw(3) + 1) * 3) / 32;
  NEXT.taps = wholeBitsLeft() >= 2 ? readSymbol(HALF_AND_QUARTERS, 2) : 0;
}

@inline function weightOf(filter: Filter, tap: i32): v128 {
  return f32x4.splat((filter.gain * <f32>load<u16>(TAPS + 6 * filter.taps + 2 * tap)) / 32768);
}

/** What a filter adds to four samples. A period is at least 15 samples, so they do not depend on each other. */
@inline function echoAt(earlier: usize, middle: v128, near: v128, far: v128): v128 {
  const nearSum = add(v128.load(earlier - 4), v128.load(earlier, 4));
  const farSum = add(v128.load(earlier - 8), v128.load(earlier, 8));
  return add(mul(v128.load(earlier), middle), add(mul(nearSum, near), mul(farSum, far)));
}

/** Filters `count` samples, of which the first fade from one filter to the other. */
function apply(samples: usize, count: i32, from: Filter, to: Filter): void {
  if (from.gain == 0 && to.gain == 0) return;
  const fromMiddle = weightOf(from, 0), fromNear = weightOf(from, 1);
  const fromFar = weightOf(from, 2), fromLag = 4 * from.period;
  const middle = weightOf(to, 0), near = weightOf(to, 1), far = weightOf(to, 2), lag = 4 * to.period;
  const end = samples + 4 * count;
  for (let slope = SLOPE; slope < SLOPE + 4 * SHORT_LINES; slope += 16, samples += 16) {
    const old = echoAt(samples - fromLag, fromMiddle, fromNear, fromFar), share = mul(v128.load(slope), v128.load(slope));
    const change = sub(echoAt(samples - lag, middle, near, far), old);
    v128.store(samples, add(v128.load(samples), add(old, mul(share, change))));
  }
  if (to.gain == 0) return;
  for (; samples < end; samples += 16) {
    v128.store(samples, add(v128.load(samples), echoAt(samples - lag, middle, near, far)));
  }
}

/** A frame's filter starts 2.5 ms into it, so that of the shortest frame starts with the next. */
export function applyPostFilter(samples: usize): void {
  apply(samples, SHORT_LINES, EARLIER, LAST);
  if (doublings > 0) apply(samples + 4 * SHORT_LINES, (SHORT_LINES << doublings) - SHORT_LINES, LAST, NEXT);
}

export function keepPostFilter(): void {
  memory.copy(changetype<usize>(EARLIER), changetype<usize>(doublings > 0 ? NEXT : LAST), offsetof<Filter>());
  memory.copy(changetype<usize>(LAST), changetype<usize>(NEXT), offsetof<Filter>());
}
