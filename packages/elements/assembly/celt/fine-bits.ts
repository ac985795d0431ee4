// The last step of the allocation: how much of each band's share refines its level. The rest is for its shape.

import { firstIntensityBand, firstSkipped, isDual } from './allocation';
import { at, bandCount, channels, doublings, linesIn, ONE_BIT, setAt } from './layout';
import { MOST_BITS, ROW_BYTES, SHARES } from './shares';
import { LOG_WIDTHS } from './tables';

export const MOST_FINE_BITS = 8;
/** How much less a level gets than a line of the shape would. */
const FINE_OFFSET = 21;

/** For each band, the whole bits for each channel's level, and 1 if that is less than its due. */
export const FINE_BITS = memory.data(ROW_BYTES, 4);
export const WAS_ROUNDED_DOWN = memory.data(ROW_BYTES, 4);

/** Sets the two rows for a band that has so many bits. */
function chooseFineBits(band: i32, bits: i32): void {
  const lines = linesIn(band), hasAngle = channels == 2 && lines > 2 && !isDual && band < firstIntensityBand;
  const freedoms = channels * lines + <i32>hasAngle;
  const weight = freedoms * (load<u8>(LOG_WIDTHS + band) + ONE_BIT * doublings);
  let due = bits + (weight >> 1) - freedoms * FINE_OFFSET + (lines == 2 ? 2 * freedoms : 0);
  // The second and the third fine bit come more easily.
  if (due < 2 * ONE_BIT * freedoms) due += weight >> 2;
  else if (due < 3 * ONE_BIT * freedoms) due += weight >> 3;
  const rounded = max(due + (ONE_BIT / 2) * freedoms, 0) / (ONE_BIT * freedoms);
  const fine = min(min(rounded, bits >> (channels + 2)), MOST_FINE_BITS);
  setAt(FINE_BITS, band, fine);
  setAt(WAS_ROUNDED_DOWN, band, <i32>(fine * ONE_BIT * freedoms < due));
}

/** Leaves in `SHARES` what is for the shapes. Returns what the last band could not use. */
export function takeFineBits(): i32 {
  const levelBits = ONE_BIT * channels;
  let carried = 0;
  for (let band = 0; band < firstSkipped; band++) {
    // A band of one line has no shape but its sign.
    const isSingle = linesIn(band) == 1, offered = at(SHARES, band) + carried;
    const bits = min(offered, isSingle ? levelBits : at(MOST_BITS, band));
    setAt(FINE_BITS, band, 0);
    setAt(WAS_ROUNDED_DOWN, band, 0);
    if (!isSingle) chooseFineBits(band, bits);
    setAt(SHARES, band, bits - levelBits * at(FINE_BITS, band));

    // What it cannot use goes to its level first, and then to the next band.
    const excess = offered - bits, more = min(excess >> (channels + 2), MOST_FINE_BITS - at(FINE_BITS, band));
    setAt(FINE_BITS, band, at(FINE_BITS, band) + more);
    if (excess > 0) setAt(WAS_ROUNDED_DOWN, band, <i32>(levelBits * more < excess - carried));
    carried = excess - levelBits * more;
  }
  for (let band = firstSkipped; band < bandCount; band++) {
    setAt(FINE_BITS, band, at(SHARES, band) >> (channels + 2));
    setAt(WAS_ROUNDED_DOWN, band, <i32>(at(SHARES, band) > 0));
    setAt(SHARES, band, 0);
  }
  return carried;
}
