// Two halves of a shape, or the mid and the side of a pair, are weighed against each other by an angle. It also divides
// their bits, so it is worked out in integers that every decoder rounds alike.

import { ONE_BIT } from './layout';
import { locate, narrow, readUniform } from './range-decoder';
import { LOG_WIDTHS } from './tables';

/** At 0, all is in the first half. At this, all is in the second. */
export const RIGHT_ANGLE = 16384;
/** 2 to the power of each eighth, times 16384. */
const POWERS = memory.data<u16>([16384, 17866, 19483, 21247, 23170, 25267, 27554, 30048]);

/** Into how many steps a right angle is divided, for halves of `size` lines that have been doubled so often. */
@inline export function angleSteps(band: i32, size: i32, doublings: i32, bits: i32, isStereo: bool): i32 {
  const logSize = <i32>load<u8>(LOG_WIDTHS + band) + ONE_BIT * doublings, isTwoPairs = isStereo && size == 2;
  const freedoms = 2 * size - 1 - <i32>isTwoPairs, offset = (logSize >> 1) - (isTwoPairs ? 16 : 4);
  const angleBits = min(min((bits + freedoms * offset) / freedoms, bits - logSize - 4 * ONE_BIT), 8 * ONE_BIT);
  if (angleBits < ONE_BIT / 2) return 1;
  return ((<i32>load<u16>(POWERS + 2 * (angleBits & 7)) >> (14 - (angleBits >> 3))) + 1) & ~1;
}

@inline function angleAt(step: u32, steps: u32): i32 {
  return (step * RIGHT_ANGLE) / steps;
}

export function readEvenAngle(steps: i32): i32 {
  return angleAt(readUniform(steps + 1), steps);
}

/** The steps up to the middle are three times as likely as the rest. */
export function readStereoAngle(steps: i32): i32 {
  const likely = (steps >> 1) + 1, total = 4 * likely - 1, place = locate(total), isLikely = place < 3 * likely;
  const step = isLikely ? place / 3 : place - 2 * likely, low = isLikely ? 3 * step : place;
  narrow(low, low + (isLikely ? 3 : 1), total);
  return angleAt(step, steps);
}

/** The chances of the steps rise by one from each end to the middle. */
export function readCentredAngle(steps: i32): i32 {
  const half = steps >> 1, total = (half + 1) * (half + 1);
  const place = locate(total), isRising = place < (half * (half + 1)) >> 1;
  const square = 8 * select(place, total - 1 - place, isRising) + 1, fromEnd = (<i32>sqrt(<f32>square) - 1) >> 1;
  const outside = (fromEnd * (fromEnd + 1)) >> 1, low = select(outside, total - outside - fromEnd - 1, isRising);
  narrow(low, low + fromEnd + 1, total);
  return angleAt(select(fromEnd, steps - fromEnd, isRising), steps);
}

/** The product of two fractions of 15 bits. */
@inline function times(a: i32, b: i32): i32 {
  return (a * b + 16384) >> 15;
}

/** As a fraction of 15 bits. */
@inline export function cosineOf(angle: i32): i32 {
  const square = (angle * angle + 4096) >> 13;
  const cosine = 32768 - square + times(square, times(square, times(square, -626) + 8277) - 7651);
  return select(32767, select(0, cosine, angle == RIGHT_ANGLE), angle == 0);
}

/** To base 2, with 11 bits of fraction, and with an offset that cancels in a difference. */
@inline function logarithmOf(value: i32): i32 {
  const zeros = clz(value), fraction = value << (zeros - 17);
  return times(fraction, times(fraction, -2597) + 7932) - (zeros << 11);
}

/** How many more bits the second half deserves than the first. */
@inline export function imbalanceOf(cos: i32, sin: i32, size: i32): i32 {
  if (sin == 0) return -RIGHT_ANGLE;
  return cos == 0 ? RIGHT_ANGLE : times((size - 1) << 7, logarithmOf(sin) - logarithmOf(cos));
}

@inline export function firstHalfOf(bits: i32, imbalance: i32): i32 {
  return max(min((bits - imbalance) / 2, bits), 0);
}

/** What a half passes on to the other, of the bits that it has left unused. It keeps up to three. */
@inline export function passedOn(unused: i32): i32 {
  return max(unused - 3 * ONE_BIT, 0);
}
