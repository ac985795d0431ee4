// The second step of the allocation: which of the top bands are skipped, how stereo is coded, and who gets the rest.

import { at, bandCount, channels, edgeOf, ONE_BIT, setAt, widthOf } from './layout';
import { readFlag, readUniform } from './range-decoder';
import { FEWEST_BITS, findShares, lastBoosted, SHARES } from './shares';

/** The bits to name one of 1, 2, 3 and more things. */
const CHOICE_BITS = memory.data<u8>([
  0, 8, 13, 16, 19, 21, 23, 24, 26, 27, 28, 29, 30, 31, 32, 32, 33, 34, 34, 35, 36, 36,
]);

/** The bands from this one on have no bits for a shape. */
export let firstSkipped = 0;
/** From this band on, both channels have one shape. */
export let firstIntensityBand = 0;
/** Whether the bands below that are left and right, and not mid and side. */
export let isDual = false;

/** What a band gets of `spare` bits. Each line gets the same, and the lowest lines get the remainder. */
@inline function partOfSpare(spare: u32, band: i32): i32 {
  const lines = edgeOf(firstSkipped), remainder = <i32>(spare % lines) - edgeOf(band);
  return <i32>(spare / lines) * widthOf(band) + min(max(remainder, 0), widthOf(band));
}

/** Fills `SHARES` with all of `total`, but for what it takes to say how. */
export function allocate(total: i32): void {
  const skipReserve = total >= ONE_BIT ? ONE_BIT : 0, levelBits = ONE_BIT * channels;
  total -= skipReserve;
  let intensityReserve = <i32>load<u8>(CHOICE_BITS + bandCount);
  if (channels == 1 || intensityReserve > total) intensityReserve = 0;
  total -= intensityReserve;
  const dualReserve = intensityReserve > 0 && total >= ONE_BIT ? ONE_BIT : 0;
  total -= dualReserve;
  let spare = total - findShares(total);

  // From the top down, a band that would have enough for a shape has a flag that keeps it. Any other is skipped.
  for (firstSkipped = bandCount; firstSkipped - 1 > lastBoosted; firstSkipped--) {
    const band = firstSkipped - 1;
    let bits = at(SHARES, band) + partOfSpare(spare, band);
    if (bits >= max(at(FEWEST_BITS, band), levelBits + ONE_BIT)) {
      if (readFlag(1)) break;
      spare -= ONE_BIT;
      bits -= ONE_BIT;
    }
    const kept = bits >= levelBits ? levelBits : 0;
    const smallerReserve = intensityReserve > 0 ? <i32>load<u8>(CHOICE_BITS + band) : 0;
    spare += at(SHARES, band) - kept + intensityReserve - smallerReserve;
    intensityReserve = smallerReserve;
    setAt(SHARES, band, kept);
  }
  if (firstSkipped - 1 <= lastBoosted) spare += skipReserve;

  firstIntensityBand = intensityReserve > 0 ? readUniform(firstSkipped + 1) : 0;
  if (firstIntensityBand == 0) spare += dualReserve;
  isDual = firstIntensityBand > 0 && dualReserve > 0 && readFlag(1);
  for (let band = 0; band < firstSkipped; band++) setAt(SHARES, band, at(SHARES, band) + partOfSpare(spare, band));
}
