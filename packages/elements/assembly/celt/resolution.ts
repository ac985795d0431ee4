// A band may be coded at a finer or a coarser resolution in time than its frame's blocks have, by Haar steps between
// them.

import { combine } from './floats';
import { at, bandCount, blockCount, doublings, setAt } from './layout';
import { MOST_SIZE } from './pulses';
import { readFlag, wholeBitsLeft } from './range-decoder';
import { ROW_BYTES } from './shares';

/** For each band, how many times its blocks are joined in pairs, or halved if it is negative. */
export const JOININGS = memory.data(ROW_BYTES, 4);

/** By the length of the frame, whether it is transient, the frame's choice, and the band's flag. */
const CHOICES = memory.data<i8>([
  0, -1, 0, -1, 0, -1, 0, -1,
  0, -1, 0, -2, 1, 0, 1, -1,
  0, -2, 0, -3, 2, 0, 1, -1,
  0, -2, 0, -3, 3, 0, 1, -1,
]);
/** For 2, 4, 8 and 16 parts of one long block, the place of each when they are put in order of time. */
const ORDERS = memory.data<u8>([
  1, 0, 3, 0, 2, 1, 7, 0, 4, 3, 6, 1, 5, 2, 15, 0, 8, 7, 12, 3, 11, 4, 14, 1, 9, 6, 13, 2, 10, 5,
]);
const SCRATCH = memory.data(4 * MOST_SIZE, 16);

export function readResolutions(): void {
  const isTransient = blockCount > 1, choices = CHOICES + 8 * doublings + (isTransient ? 4 : 0);
  let rarity = isTransient ? 2 : 4, flag = 0, anyFlag = 0;
  const reserve = <i32>(doublings > 0 && wholeBitsLeft() > rarity);
  for (let band = 0; band < bandCount; band++, rarity = isTransient ? 4 : 5) {
    if (wholeBitsLeft() - reserve >= rarity) flag ^= <i32>readFlag(rarity);
    anyFlag |= flag;
    setAt(JOININGS, band, flag);
  }
  const choice = reserve && load<i8>(choices + anyFlag) != load<i8>(choices + anyFlag, 2) && readFlag(1) ? 2 : 0;
  for (let band = 0; band < bandCount; band++) setAt(JOININGS, band, load<i8>(choices + choice + at(JOININGS, band)));
}

/** Replaces each two runs of `run` lines with their sums and their differences. It is its own inverse. */
export function haar(lines: usize, size: i32, run: i32): void {
  const root = <f32>Math.SQRT1_2;
  for (const end = lines + 4 * size; lines < end; lines += 8 * run) {
    combine(lines, lines + 4 * run, run, root, root, root, -root);
  }
}

/** Between blocks whose lines take turns and blocks that lie one after another. */
export function regroup(lines: usize, size: i32, blocks: i32, toRuns: bool): void {
  const count = size >> ctz(blocks);
  memory.copy(SCRATCH, lines, 4 * size);
  for (let block = 0; block < blocks; block++) {
    const run = 4 * count * (blockCount == 1 ? <i32>load<u8>(ORDERS + blocks - 2 + block) : block);
    const sourceStep = toRuns ? 4 * blocks : 4, targetStep = toRuns ? 4 : 4 * blocks;
    let source = SCRATCH + (toRuns ? 4 * block : run), target = lines + (toRuns ? run : 4 * block);
    for (let left = count; left > 0; left--, source += sourceStep, target += targetStep) {
      store<u32>(target, load<u32>(source));
    }
  }
}

/** A mask with a bit for each two of the given one. */
export function joinedMask(mask: i32): i32 {
  let joined = 0;
  for (let bit = 0; bit < 4; bit++) joined |= <i32>(((mask >> (2 * bit)) & 3) != 0) << bit;
  return joined;
}

export function partedMask(mask: i32): i32 {
  let parted = 0;
  for (let bit = 0; bit < 4; bit++) parted |= (((mask >> bit) & 1) * 3) << (2 * bit);
  return parted;
}
