// In a transient frame, a block of a band may have got no pulse. It is then given noise, no louder than the band has
// lately been, nor than its pulses could have missed.

import { MASKS } from './bands';
import { exp2, normalize } from './floats';
import { at, bandCount, blockCount, channels, doublings, linesIn, linesOf, widthOf } from './layout';
import { placeOf } from './levels';
import { withRandomSign } from './noise';
import { fullMask } from './shape';
import { SHARES } from './shares';
import { EARLIER_LEVELS, LAST_LEVELS, LEVELS } from './state';

/** A mono frame goes by the louder of the channels that there were. */
function levelIn(row: usize, channel: i32, band: i32): f32 {
  return max(load<f32>(row + placeOf(channel, band)), load<f32>(row + placeOf(channels == 1 ? 1 : channel, band)));
}

export function fillSilentBlocks(): void {
  for (let band = 0; band < bandCount; band++) {
    const size = linesIn(band), depth = ((1 + at(SHARES, band)) / widthOf(band)) >> doublings;
    for (let channel = 0; channel < channels; channel++) {
      const mask = <i32>load<u8>(MASKS + 2 * band + channel), lines = linesOf(channel, band);
      if (mask == fullMask(blockCount)) continue;
      const earlier = min(levelIn(LAST_LEVELS, channel, band), levelIn(EARLIER_LEVELS, channel, band));
      const rise = max<f32>(load<f32>(LEVELS + placeOf(channel, band)) - earlier, 0);
      const level = exp2(min<f32>(-1 - <f32>depth / 8, (doublings == 3 ? <f32>1.5 : 1) - rise)) / sqrt(<f32>size);
      for (let block = 0; block < blockCount; block++) {
        if ((mask >> block) & 1) continue;
        for (let line = block; line < size; line += blockCount) store<f32>(lines + 4 * line, withRandomSign(level));
      }
      normalize(lines, size, 1);
    }
  }
}
