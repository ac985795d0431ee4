// The first step of the allocation: each band's share of the frame's bits. The shares are those of the best quality
// that fits, tilted by the frame's trim and raised by its boosts.

import { at, bandCount, channels, doublings, linesIn, ONE_BIT, setAt } from './layout';
import { bitsUsed, readFlag, readSymbol, wholeFrameBits } from './range-decoder';
import { BAND_COUNT, CAPS, QUALITIES, QUALITY_COUNT } from './tables';

const TRIM_TAILS = memory.data<u8>([126, 124, 119, 109, 87, 41, 19, 9, 4, 2, 0]);
const NO_TRIM = 5;
/** There are 64 steps from one quality to the next. */
const STEP_BITS = 6;

// Rows with an integer for each band.
export const ROW_BYTES = 4 * BAND_COUNT;
export const SHARES = memory.data(ROW_BYTES, 4);
/** The most bits that a band can use, and the fewest that are worth giving to its shape. */
export const MOST_BITS = memory.data(ROW_BYTES, 4);
export const FEWEST_BITS = memory.data(ROW_BYTES, 4);
const BOOSTS = memory.data(ROW_BYTES, 4);
const TILTS = memory.data(ROW_BYTES, 4);
/** The shares at the quality below, and what the next quality adds to them. */
const BASES = memory.data(ROW_BYTES, 4);
const RISES = memory.data(ROW_BYTES, 4);

/** No band up to this one can be skipped. */
export let lastBoosted = 0;

export function readBoostsAndTrim(): void {
  let budget = ONE_BIT * wholeFrameBits, firstRarity = 6;
  lastBoosted = 0;
  for (let band = 0; band < bandCount; band++) {
    const lines = channels * linesIn(band), step = min(ONE_BIT * lines, max(6 * ONE_BIT, lines));
    const most = ((<i32>load<u8>(CAPS + (2 * doublings + channels - 1) * BAND_COUNT + band) + 64) * lines) >> 2;
    let boost = 0, rarity = firstRarity;
    while (bitsUsed() + ONE_BIT * rarity < budget && boost < most && readFlag(rarity)) {
      rarity = 1;
      boost += step;
      budget -= step;
    }
    if (boost > 0) {
      firstRarity = max(firstRarity - 1, 2);
      lastBoosted = band;
    }
    setAt(BOOSTS, band, boost);
    setAt(MOST_BITS, band, most);
  }
  const trim = bitsUsed() + 6 * ONE_BIT <= budget ? readSymbol(TRIM_TAILS, 7) : NO_TRIM;
  for (let band = 0; band < bandCount; band++) {
    const lines = linesIn(band), tilt = (channels * lines * (trim - NO_TRIM - doublings) * (bandCount - 1 - band)) >> 3;
    setAt(TILTS, band, lines == 1 ? tilt - ONE_BIT * channels : tilt);
    setAt(FEWEST_BITS, band, max(ONE_BIT * channels, (3 * lines) >> 1));
  }
}

/** Beyond the best quality, a band has all that it can use. */
function fillForQuality(row: usize, quality: i32): void {
  for (let band = 0; band < bandCount; band++) {
    const listed = (channels * linesIn(band) * load<u8>(QUALITIES + quality * BAND_COUNT + band)) >> 2;
    const bits = quality < QUALITY_COUNT ? listed : at(MOST_BITS, band);
    setAt(row, band, select(max(bits + at(TILTS, band), 0), 0, bits > 0) + (quality > 0 ? at(BOOSTS, band) : 0));
  }
}

/**
 * Sets the shares, and returns their sum. Those above the last band with enough for a shape get only bits for a level.
 */
function share(step: i32): i32 {
  const levelBits = ONE_BIT * channels;
  let sum = 0, hasShape = false;
  for (let band = bandCount - 1; band >= 0; band--) {
    const wanted = at(BASES, band) + ((step * at(RISES, band)) >> STEP_BITS);
    if (wanted >= at(FEWEST_BITS, band)) hasShape = true;
    const bits = hasShape ? min(wanted, at(MOST_BITS, band)) : select(levelBits, 0, wanted >= levelBits);
    setAt(SHARES, band, bits);
    sum += bits;
  }
  return sum;
}

/** Fills `SHARES` with as much of `total` as the qualities allow, and returns how much that is. */
export function findShares(total: i32): i32 {
  let low = 1, high = QUALITY_COUNT - 1;
  while (low <= high) {
    const middle = (low + high) >> 1;
    fillForQuality(BASES, middle);
    if (share(0) > total) high = middle - 1;
    else low = middle + 1;
  }
  fillForQuality(BASES, low - 1);
  fillForQuality(RISES, low);
  for (let band = 0; band < bandCount; band++) setAt(RISES, band, max(at(RISES, band) - at(BASES, band), 0));
  let step = 0;
  for (let jump = 1 << (STEP_BITS - 1); jump > 0; jump >>= 1) if (share(step + jump) <= total) step += jump;
  return share(step);
}
