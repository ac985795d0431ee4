// Reads a frame's header and side information. The fields have the standard's names.

import { bandsOf, endOfBands, LONG_BANDS, MIXED_BANDS, SHORT_BANDS } from './bands';
import { readBits, seek, tell } from './bits';
import { GRANULE_LINES } from './state';

export const NORMAL_BLOCK = 0;
export const START_BLOCK = 1;
export const SHORT_BLOCK = 2;
export const STOP_BLOCK = 3;

const JOINT_STEREO = 1;
const MONO = 3;

@unmanaged export class Frame {
  isMpeg1: bool;
  hasChecksum: bool;
  midSide: bool;
  intensity: bool;
  /** Counts 44100, 48000 and 32000 Hz, then their halves, and then their quarters. */
  rate: i32;
  channels: i32;
  granules: i32;
  mainDataBegin: i32;
  /** The bytes before the main data. */
  sideBytes: i32;
}

/** One channel of one granule. */
@unmanaged export class Block {
  /** Whether its fields have values that the standard allows. */
  isValid: bool;
  mixed: bool;
  preflag: bool;
  /** The length of its scale factors and Huffman codes, `part2_3_length`. */
  bits: i32;
  globalGain: i32;
  scalefacCompress: i32;
  scalefacScale: i32;
  /** A bit for each of four groups of scale factors, from the highest, that is set if it is as in the first granule. */
  scfsi: i32;
  blockType: i32;
  /** The three windows' gains, and the three regions' tables, with the first in the highest bits. */
  subblockGains: i32;
  tableSelects: i32;
  quadTable: i32;
  /** The lines at which the second and the third region of pairs start, and at which the pairs end. */
  region1: i32;
  region2: i32;
  pairsEnd: i32;
  bandKind: i32;
  bands: usize;
  /** All lines from this one on are zero. Each step that changes that keeps it up to date. */
  lines: i32;

  @inline subblockGain(window: i32): i32 {
    return ((this.subblockGains << 3) >> (9 - 3 * window)) & 7;
  }

  @inline tableSelect(region: i32): i32 {
    return (this.tableSelects >> (10 - 5 * region)) & 31;
  }
}

const FRAME = memory.data(<i32>offsetof<Frame>(), 16);
const BLOCKS = memory.data(4 * <i32>offsetof<Block>(), 16);

@inline export function blockAt(granule: i32, channel: i32): Block {
  return changetype<Block>(BLOCKS + (2 * granule + channel) * <i32>offsetof<Block>());
}

function readHeader(frame: Frame): void {
  seek(11);
  const version = readBits(2);
  readBits(2); // The layer.
  frame.hasChecksum = !readBits(1);
  readBits(4); // The bit rate.
  frame.isMpeg1 = version == 3;
  frame.rate = min(readBits(2), 2) + (version == 3 ? 0 : version == 2 ? 3 : 6);
  readBits(2); // Padding, and a private bit.
  const mode = readBits(2);
  const extension = readBits(2);
  frame.midSide = mode == JOINT_STEREO && (extension & 2) != 0;
  frame.intensity = mode == JOINT_STEREO && (extension & 1) != 0;
  frame.channels = mode == MONO ? 1 : 2;
  frame.granules = frame.isMpeg1 ? 2 : 1;
  seek(frame.hasChecksum ? 48 : 32);
}

function readSwitchedWindows(frame: Frame, block: Block): void {
  block.blockType = readBits(2);
  block.mixed = readBits(1) != 0;
  block.tableSelects = readBits(10) << 5;
  block.subblockGains = readBits(9);
  if (block.blockType == NORMAL_BLOCK) block.isValid = false;
  const isShort = block.blockType == SHORT_BLOCK;
  block.bandKind = !isShort ? LONG_BANDS : block.mixed ? MIXED_BANDS : SHORT_BANDS;
  block.region1 = endOfBands(bandsOf(frame.rate, isShort ? SHORT_BANDS : LONG_BANDS), isShort ? 9 : 8);
  block.region2 = GRANULE_LINES;
}

function readNormalWindow(frame: Frame, block: Block): void {
  block.blockType = NORMAL_BLOCK;
  block.mixed = false;
  block.tableSelects = readBits(15);
  block.subblockGains = 0;
  block.bandKind = LONG_BANDS;
  const bands = bandsOf(frame.rate, LONG_BANDS);
  const inRegion0 = readBits(4) + 1;
  block.region1 = endOfBands(bands, inRegion0);
  block.region2 = endOfBands(bands, inRegion0 + readBits(3) + 1);
}

function readBlock(frame: Frame, block: Block): void {
  block.bits = readBits(12);
  block.pairsEnd = 2 * readBits(9);
  block.isValid = block.pairsEnd <= GRANULE_LINES;
  block.globalGain = readBits(8);
  block.scalefacCompress = readBits(frame.isMpeg1 ? 4 : 9);
  if (readBits(1)) readSwitchedWindows(frame, block);
  else readNormalWindow(frame, block);
  block.bands = bandsOf(frame.rate, block.bandKind);
  block.preflag = frame.isMpeg1 && readBits(1) != 0;
  block.scalefacScale = readBits(1);
  block.quadTable = readBits(1);
}

/** Reads from the start of the bit reader, and fills the blocks too. */
export function readSideInfo(): Frame {
  const frame = changetype<Frame>(FRAME);
  readHeader(frame);
  const channels = frame.channels;
  frame.mainDataBegin = readBits(frame.isMpeg1 ? 9 : 8);
  readBits(!frame.isMpeg1 ? channels : channels == 1 ? 5 : 3); // Private bits.
  for (let channel = 0; channel < channels; channel++) blockAt(1, channel).scfsi = readBits(frame.isMpeg1 ? 4 : 0);
  for (let granule = 0; granule < frame.granules; granule++) {
    for (let channel = 0; channel < channels; channel++) readBlock(frame, blockAt(granule, channel));
  }
  frame.sideBytes = tell() >> 3;
  return frame;
}
