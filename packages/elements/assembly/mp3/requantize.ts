// Scales each band of a block by its gain, and puts the lines of short blocks in the order of their frequencies.

import { bandAt, NO_WINDOW } from './bands';
import { Block } from './side-info';
import { GRANULE_BYTES } from './state';

/** A gain is a number of steps of 2 ** (1 / 4) below the highest. The fields of a block add up to fewer than 448. */
const GAINS = memory.data(4 * 448, 16);
const ROOT = Math.sqrt(Math.SQRT2);
for (let step = 0, gain = 2048 * ROOT; step < 448; step++, gain /= ROOT) store<f32>(GAINS + 4 * step, <f32>gain);

/** Fills the whole `spectrum`. Both it and `values` need room for a vector more. */
export function requantize(block: Block, factors: usize, values: usize, spectrum: usize): void {
  const used = <usize>(4 * block.lines);
  const bands = block.bands;
  const blockSteps = 255 - block.globalGain;
  const preflag = i32(block.preflag);
  const shift = 1 + block.scalefacScale;
  for (let index = 0, at: usize = 0; at < used; index++) {
    const band = bandAt(bands, index);
    const factor = <i32>load<u8>(factors + index) + preflag * band.preemphasis;
    const gain = v128.load32_splat(4 * (blockSteps + 8 * block.subblockGain(band.window) + (factor << shift)), GAINS);
    const end = min<usize>(4 * band.end, used);
    // A band may end in the middle of a vector. The next one then writes over the rest.
    do {
      v128.store(spectrum + at, f32x4.mul(v128.load(values + at), gain));
      at += 16;
    } while (at < end);
    at = end;
  }
  memory.fill(spectrum + used, 0, GRANULE_BYTES - <i32>used);
}

/** The stream has each short band's three windows one after the other. This interleaves them. */
export function reorder(block: Block, spectrum: usize, scratch: usize): void {
  memory.copy(scratch, spectrum, GRANULE_BYTES);
  let index = 0;
  while (bandAt(block.bands, index).window == NO_WINDOW) index++;
  for (; <i32>bandAt(block.bands, index).start < block.lines; index += 3) {
    const band = bandAt(block.bands, index);
    const width = 4 * <i32>(band.end - band.start);
    let source = scratch + 4 * <i32>band.start;
    let target = spectrum + 4 * <i32>band.start;
    for (const end = source + width; source < end; source += 4, target += 12) {
      store<f32>(target, load<f32>(source));
      store<f32>(target, load<f32>(source + width), 4);
      store<f32>(target, load<f32>(source + 2 * width), 8);
    }
  }
  block.lines = max(block.lines, <i32>bandAt(block.bands, index).start);
}
