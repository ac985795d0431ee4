// Reads the shapes of all bands. Bits that one leaves unused go to the next few, and each may copy from those below.

import { firstIntensityBand, firstSkipped, isDual } from './allocation';
import { readBand } from './band';
import { combine } from './floats';
import { at, bandCount, blockCount, channels, firstLineOf, linesIn, linesOf, ONE_BIT } from './layout';
import { bitsUsed } from './range-decoder';
import { JOININGS } from './resolution';
import { fullMask, startBand } from './shape';
import { SHARES } from './shares';
import { spreading, STRONGEST } from './spreading';
import { MOST_LINES } from './state';
import { readStereoBand } from './stereo';
import { BAND_COUNT } from './tables';

const MOST_BAND_BITS = 16383;

/** For each band, a byte for each channel, which has a bit for each block that is not silent. */
export const MASKS = memory.data(2 * BAND_COUNT, 2);
/** The shapes so far, for higher bands to copy. Only dual stereo uses the second row. */
const KEPT_BYTES = 4 * MOST_LINES;
const KEPT = memory.data(2 * KEPT_BYTES, 16);

/** The masks of both channels, for the bands below `band` that have any of these lines. */
function masksOfLines(first: i32, end: i32, band: i32): i32 {
  let masks = 0;
  for (band--; firstLineOf(band + 1) > first; band--) {
    if (firstLineOf(band) < end) masks |= load<u16>(MASKS + 2 * band);
    if (band == 0) break;
  }
  return masks;
}

/** `total` is how many bits the frame may have used by the end, and `balance` is what the allocation left over. */
export function readBands(total: i32, balance: i32): void {
  // A band copies the lines just below this one. It moves up only past bands that had over a bit for each line.
  let sourceEnd = 0, wasWellCoded = true;
  for (let band = 0; band < bandCount; band++) {
    const size = linesIn(band), used = bitsUsed();
    if (band > 0) balance -= used;
    const due = band < firstSkipped ? at(SHARES, band) + balance / min(firstSkipped - band, 3) : 0;
    const bits = max(min(min(due, total - used), MOST_BAND_BITS), 0);
    balance += at(SHARES, band) + used;
    startBand(band, total - used - 1);

    if (firstLineOf(band) >= size && (wasWellCoded || sourceEnd == 0)) sourceEnd = band;
    wasWellCoded = bits > ONE_BIT * size;
    const copies = sourceEnd > 0 && (spreading != STRONGEST || blockCount > 1 || at(JOININGS, band) < 0);
    const first = max(firstLineOf(sourceEnd) - size, 0), source = copies ? KEPT + 4 * first : 0;
    const masks = copies ? masksOfLines(first, first + size, band) : 0x101 * fullMask(blockCount);
    const kept = band < bandCount - 1 ? KEPT + 4 * firstLineOf(band) : 0;

    const left = linesOf(0, band), right = linesOf(1, band);
    if (isDual && band < firstIntensityBand) {
      const leftMask = readBand(left, size, bits >> 1, 1, source, masks & 255, kept);
      const rightSource = source ? source + KEPT_BYTES : 0, rightKept = kept ? kept + KEPT_BYTES : 0;
      const rightMask = readBand(right, size, bits >> 1, 1, rightSource, masks >> 8, rightKept);
      store<u16>(MASKS + 2 * band, leftMask | (rightMask << 8));
      continue;
    }
    if (isDual && band == firstIntensityBand) combine(KEPT, KEPT + KEPT_BYTES, firstLineOf(band), 0.5, 0.5, 0, 0);
    const either = (masks | (masks >> 8)) & 255;
    const mask = channels == 2
      ? readStereoBand(left, right, size, bits, source, either, kept)
      : readBand(left, size, bits, 1, source, either, kept);
    store<u16>(MASKS + 2 * band, 0x101 * mask);
  }
}
