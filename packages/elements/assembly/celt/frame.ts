// Takes one frame through all the steps. Any bytes are a valid frame.

import { interleave } from '../planes';
import { allocate } from './allocation';
import { fillSilentBlocks } from './anti-collapse';
import { readBands } from './bands';
import { undoEmphasis } from './emphasis';
import { takeFineBits } from './fine-bits';
import { blockCount, doublings, ONE_BIT, setLayout, setTransient } from './layout';
import { fillLevels, keepLevels, readCoarseLevels, readFineLevels, readLastLevelBits, SILENT_LEVEL } from './levels';
import { applyPostFilter, keepPostFilter, readPostFilter } from './post-filter';
import { bitsUsed, range, readFlag, readRaw, startReading, wholeBitsLeft, wholeFrameBits } from './range-decoder';
import { readResolutions } from './resolution';
import { readBoostsAndTrim } from './shares';
import { readSpreading } from './spreading';
import {
  EARLIER_LEVELS, HISTORY_SAMPLES, LAST_LEVELS, LAST_SAMPLES, LEVELS, MOST_LINES, PLANE_BYTES, PLANES, SEED,
  SHORT_LINES,
} from './state';
import { applyLevels, transform } from './synthesis';

export const OUTPUT = memory.data(2 * 4 * MOST_LINES, 16);
const RESULTS = memory.data(2 * 4 * MOST_LINES, 16);
const IN_ORDER = memory.data<u8>([0, 1]);

function readSpectra(): void {
  readCoarseLevels();
  readResolutions();
  readSpreading();
  readBoostsAndTrim();
  const frameBits = ONE_BIT * wholeFrameBits, left = frameBits - bitsUsed() - 1;
  // A long transient frame keeps a bit to say whether its silent blocks get noise.
  const reserve = blockCount >= 4 && left >= ONE_BIT * (doublings + 2) ? ONE_BIT : 0;
  allocate(max(left - reserve, 0));
  const balance = takeFineBits();
  readFineLevels();
  readBands(frameBits - reserve, balance);
  const fillsBlocks = reserve > 0 && readRaw(1) != 0;
  readLastLevelBits();
  if (fillsBlocks) fillSilentBlocks();
}

/**
 * Decodes the frame of so many bytes at `INPUT` to interleaved floats at `OUTPUT`. `toc` is its packet's first byte.
 */
export function decodeFrame(bytes: i32, toc: i32, outputChannels: i32): void {
  if (load<u32>(SEED) == 0) {
    fillLevels(LAST_LEVELS, 0, SILENT_LEVEL);
    fillLevels(EARLIER_LEVELS, 0, SILENT_LEVEL);
  }
  setLayout(toc, outputChannels);
  startReading(bytes);
  const isSilent = readFlag(15);
  readPostFilter(isSilent);
  setTransient(!isSilent && doublings > 0 && wholeBitsLeft() >= 3 && readFlag(3));
  if (isSilent) fillLevels(LEVELS, 0, SILENT_LEVEL);
  else readSpectra();
  store<u32>(SEED, range);

  const count = SHORT_LINES << doublings;
  applyLevels(isSilent);
  for (let channel = 0; channel < outputChannels; channel++) {
    const plane = PLANES + channel * PLANE_BYTES, samples = plane + 4 * HISTORY_SAMPLES;
    transform(channel, samples);
    applyPostFilter(samples);
    undoEmphasis(samples, RESULTS + 4 * MOST_LINES * channel, count, LAST_SAMPLES + 4 * channel);
    memory.copy(plane, plane + 4 * count, 4 * HISTORY_SAMPLES + 2 * SHORT_LINES);
  }
  interleave(RESULTS, 4 * MOST_LINES, IN_ORDER, outputChannels, count, OUTPUT);
  keepPostFilter();
  keepLevels();
}
