// Takes one frame through all the steps.

import { putBytes, seek } from './bits';
import { checksumMatches } from './checksum';
import { readValues } from './huffman';
import { toSubbands } from './hybrid';
import { reorder, requantize } from './requantize';
import { appendMainData, firstHeldByte, keepMainData, OWN_DATA } from './reservoir';
import { clearScaleFactors, factorsOf, readScaleFactors } from './scale-factors';
import { Block, blockAt, Frame, readSideInfo, SHORT_BLOCK } from './side-info';
import { GRANULE_BYTES, MOST_FRAME_BYTES, MOST_SLOTS, OVERLAP, SIDE_BYTES } from './state';
import { undoJointStereo } from './stereo';
import { synthesize } from './synthesis';

// What can be wrong with a frame, as bits.
const BAD_CHECKSUM = 1;
const BAD_SIDE_INFO = 2;
const BAD_MAIN_DATA = 4;

export const INPUT = memory.data(MOST_FRAME_BYTES + 16, 16);

const SPECTRUM_BYTES = GRANULE_BYTES + 16;
const VALUES = memory.data(SPECTRUM_BYTES, 16);
const SPECTRA = memory.data(2 * SPECTRUM_BYTES, 16);
const SUBBANDS = memory.data(MOST_SLOTS * 2 * 128, 16);

/** Makes a block silent, and leaves none of another frame's scale factors for the next granule. Returns `faults`. */
function silence(block: Block, channel: i32, faults: i32): i32 {
  block.lines = 0;
  clearScaleFactors(channel);
  return faults;
}

/** Reads a block that starts at the bit `start`, where the main data ends at the bit `end`. Returns its faults. */
function readBlock(frame: Frame, block: Block, channel: i32, start: i32, end: i32): i32 {
  const limit = start + block.bits;
  if (!block.isValid || limit > end) return silence(block, channel, BAD_SIDE_INFO);
  seek(start);
  readScaleFactors(frame, block, channel);
  if (readValues(block, VALUES, limit)) return 0;
  // Some encoders give a silent block no bits, and leave its other fields as they were.
  return silence(block, channel, block.bits == 0 ? 0 : BAD_MAIN_DATA);
}

function granuleToSubbands(frame: Frame, granule: i32): void {
  if (frame.midSide || frame.intensity) {
    undoJointStereo(frame, blockAt(granule, 0), blockAt(granule, 1), SPECTRA, SPECTRA + SPECTRUM_BYTES);
  }
  const step = 128 * frame.channels;
  for (let channel = 0; channel < frame.channels; channel++) {
    const block = blockAt(granule, channel), spectrum = SPECTRA + channel * SPECTRUM_BYTES;
    if (block.blockType == SHORT_BLOCK) reorder(block, spectrum, VALUES);
    const target = SUBBANDS + 18 * granule * step + 128 * channel;
    toSubbands(block, spectrum, OVERLAP + channel * GRANULE_BYTES, target, step);
  }
}

/** Decodes the frame of so many bytes at `INPUT` to interleaved floats, and returns its faults. */
export function decodeFrame(bytes: i32, target: usize): i32 {
  putBytes(INPUT, SIDE_BYTES, 0);
  const frame = readSideInfo();
  const ownBytes = max(min(bytes, MOST_FRAME_BYTES) - frame.sideBytes, 0);
  // A frame that ends inside its side information has been read with the bytes of another.
  const isCut = bytes < frame.sideBytes;
  let faults = isCut ? BAD_SIDE_INFO : frame.hasChecksum && !checksumMatches(INPUT, frame.sideBytes) ? BAD_CHECKSUM : 0;
  appendMainData(INPUT + frame.sideBytes, ownBytes);

  // After a seek, or in a stream that was joined midway, the first frames reach back to bytes that never came.
  const isReadable = !isCut && OWN_DATA - frame.mainDataBegin >= firstHeldByte();
  const end = 8 * (OWN_DATA + ownBytes);
  let start = 8 * (OWN_DATA - frame.mainDataBegin);
  for (let granule = 0; granule < frame.granules; granule++) {
    for (let channel = 0; channel < frame.channels; channel++) {
      const block = blockAt(granule, channel);
      faults |= isReadable ? readBlock(frame, block, channel, start, end) : silence(block, channel, 0);
      requantize(block, factorsOf(channel), VALUES, SPECTRA + channel * SPECTRUM_BYTES);
      start += block.bits;
    }
    granuleToSubbands(frame, granule);
  }
  keepMainData(ownBytes);
  synthesize(SUBBANDS, 18 * frame.granules, frame.channels, target);
  return faults;
}
