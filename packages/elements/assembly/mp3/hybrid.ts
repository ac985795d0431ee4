// Turns a block's 576 lines into 18 time slots of 32 subbands. The overlap has 18 vectors for each four subbands.

import { reduceAliases } from './alias';
import { addShortTransforms, longTransform, longWindow, shortWeights, silentTransform } from './imdct';
import { transpose } from '../lanes';
import { Block, SHORT_BLOCK } from './side-info';

const SUBBAND_BYTES = 18 * 4;
/** Line by line, four subbands. The last two vectors are spare. */
const LINES = memory.data(20 * 16, 16);

function gather(subbands: usize): void {
  transpose(subbands, SUBBAND_BYTES, LINES, 16);
  transpose(subbands + 16, SUBBAND_BYTES, LINES + 64, 16);
  transpose(subbands + 32, SUBBAND_BYTES, LINES + 128, 16);
  transpose(subbands + 48, SUBBAND_BYTES, LINES + 192, 16);
  transpose(subbands + 64, SUBBAND_BYTES, LINES + 256, 16);
}

/** Writes the slots `step` bytes apart, and spoils the spectrum. */
export function toSubbands(block: Block, spectrum: usize, overlap: usize, target: usize, step: i32): void {
  const isShort = block.blockType == SHORT_BLOCK;
  // Alias reduction reaches eight lines into the next subband.
  const subbands = min((block.lines + 8 + 17) / 18, 32);
  reduceAliases(spectrum, isShort ? i32(block.mixed) : subbands - 1);
  for (let first = 0; first < 32; first += 4, overlap += 18 * 16, target += 16) {
    if (first >= subbands) {
      silentTransform(overlap, target, step);
      continue;
    }
    const mixed = block.mixed && first == 0;
    gather(spectrum + first * SUBBAND_BYTES);
    if (mixed || !isShort) longTransform(LINES, longWindow(block.blockType, mixed), overlap, target, step);
    else silentTransform(overlap, target, step);
    if (isShort) addShortTransforms(LINES, shortWeights(mixed), overlap, target, step);
  }
}
