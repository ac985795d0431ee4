// Reads the shape of one channel's band, at the band's own resolution in time.

import { scale } from './floats';
import { at, blockCount, doublings, ONE_BIT } from './layout';
import { MOST_SIZE } from './pulses';
import { readRaw } from './range-decoder';
import { haar, joinedMask, JOININGS, partedMask, regroup } from './resolution';
import { band, budget, fullMask, readShape, spend } from './shape';

const CHANGED_SOURCE = memory.data(4 * MOST_SIZE, 16);

/** A band of one line has only a sign, if there is a bit for it. */
export function readSign(line: usize): void {
  const isCoded = budget >= ONE_BIT;
  if (isCoded) spend(ONE_BIT);
  store<f32>(line, isCoded && readRaw(1) ? -1 : 1);
}

function readAtResolution(lines: usize, size: i32, bits: i32, length: f32, source: usize, sourceMask: i32): i32 {
  const change = at(JOININGS, band), joinings = max(change, 0);
  // A block can be halved only while its lines are even.
  const halvings = min(max(-change, 0), ctz(size) - ctz(blockCount)), blocks = (blockCount >> joinings) << halvings;
  const runs = blocks << joinings;
  if (source) {
    memory.copy(CHANGED_SOURCE, source, 4 * size);
    source = CHANGED_SOURCE;
    for (let step = 0; step < joinings; step++) haar(source, size, 1 << step);
    for (let step = 0; step < halvings; step++) haar(source, size, blockCount << step);
    if (blocks > 1) regroup(source, size, runs, true);
  }
  for (let step = 0; step < joinings; step++) sourceMask = joinedMask(sourceMask);
  for (let step = 0; step < halvings; step++) sourceMask |= sourceMask << (blockCount << step);

  let mask = readShape(lines, size, doublings, blocks, bits, length, source, sourceMask);

  if (blocks > 1) regroup(lines, size, runs, false);
  for (let step = halvings - 1; step >= 0; step--) {
    haar(lines, size, blockCount << step);
    mask |= mask >> (blockCount << step);
  }
  for (let step = 0; step < joinings; step++) {
    haar(lines, size, 1 << step);
    mask = partedMask(mask);
  }
  return mask & fullMask(blockCount);
}

/**
 * Returns the band's mask. Parts that have no pulses are copied from `source`. Unless `kept` is 0, the shape is put
 * there too, with lines of about 1, as a source for higher bands.
 */
export function readBand(
  lines: usize, size: i32, bits: i32, length: f32, source: usize, sourceMask: i32, kept: usize,
): i32 {
  const isOneBlock = blockCount == 1 && at(JOININGS, band) == 0;
  let mask = 1;
  if (size == 1) readSign(lines);
  else if (isOneBlock) mask = readShape(lines, size, doublings, 1, bits, length, source, sourceMask);
  else mask = readAtResolution(lines, size, bits, length, source, sourceMask);
  if (kept) scale(lines, kept, size, sqrt(<f32>size));
  return mask;
}
