// From the spectra to frames. A packet completes the sound from the middle of the block before it to the middle of its
// own.

import { fillImdctTable, fillVorbisSlope, inverseMdct, unfold } from '../imdct';
import { interleave } from '../planes';
import { allocate } from './heap';
import { spectrumOf } from './spectra';

/** A byte for each channel of a frame, which names the channel of the stream that goes there. */
export const ORDER = memory.data(256);

let channels = 0;
let shortLines = 0;
/** For each block size, the factors of its transform and then the slope of its window. */
let shortTable: usize = 0;
let longTable: usize = 0;
let scratch: usize = 0;
/** Where the first channel's next block goes. The second half of its last one lies just before. */
let boundaries: usize = 0;
let step: usize = 0;
let lastLines = 0;

function tableFor(lines: i32): usize {
  const table = allocate(12 * lines);
  fillImdctTable(table, lines, 1);
  fillVorbisSlope(table + 8 * lines, lines);
  return table;
}

export function prepareSynthesis(channelCount: i32, fewestLines: i32, mostLines: i32): void {
  channels = channelCount;
  shortLines = fewestLines;
  shortTable = tableFor(fewestLines);
  longTable = tableFor(mostLines);
  scratch = allocate(12 * mostLines);
  step = 6 * mostLines;
  boundaries = allocate(channels * step) + 2 * mostLines;
  lastLines = 0;
}

@inline function tableOf(lines: i32): usize {
  return lines == shortLines ? shortTable : longTable;
}

/** Returns how many frames it wrote, which is none for a stream's first block. */
export function synthesize(lines: i32, target: usize): i32 {
  const frames = lastLines > 0 ? (lastLines + lines) >> 1 : 0, overlap = min(lines, lastLines);
  for (let channel = 0; channel < channels; channel++) {
    const boundary = boundaries + channel * step;
    inverseMdct(spectrumOf(channel), boundary, lines, tableOf(lines), scratch);
    if (frames > 0) unfold(boundary, overlap >> 1, tableOf(overlap) + 8 * overlap);
  }
  if (frames > 0) interleave(boundaries - 2 * lastLines, step, ORDER, channels, frames, target);
  for (let channel = 0; channel < channels; channel++) {
    const boundary = boundaries + channel * step;
    memory.copy(boundary - 2 * lines, boundary + 2 * lines, 2 * lines);
  }
  lastLines = lines;
  return frames;
}
