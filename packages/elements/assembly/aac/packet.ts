// Takes one packet through all the steps. It is a list of elements, most of which hold one channel or a pair.

import { interleave } from '../planes';
import { cursor, INPUT, isPastEnd, readBits, seek, startReading } from './bits';
import { Channel, channelAt, copyWindows, readWindows } from './channel';
import { applyFilters, forgetFilters, readFilters } from './noise-shaping';
import { addPulses, readPulses } from './pulses';
import { readBooks, readScales } from './scale-factors';
import { readSpectrum } from './spectrum';
import { LONG_LINES, MOST_CHANNELS, overlapOf } from './state';
import { readMarks, undoJointStereo } from './stereo';
import { PLANE_BYTES, synthesize } from './synthesis';

// The outcomes.
const REFUSED = 0;
const DECODED = 1;
const DECODED_WITHOUT_SBR = 2;

// The elements that we take.
const SINGLE = 0;
const PAIR = 1;
const LOW_FREQUENCY = 3;
const DATA = 4;
const FILL = 6;
const END = 7;

// The kinds of fill that hold spectral band replication.
const SBR = 13;
const SBR_WITH_CRC = 14;

/** For each layout from 1 to 7, the elements that have channels. */
const ELEMENTS = memory.data<i32>([
  SINGLE, END, END, END, END, END,
  PAIR, END, END, END, END, END,
  SINGLE, PAIR, END, END, END, END,
  SINGLE, PAIR, SINGLE, END, END, END,
  SINGLE, PAIR, PAIR, END, END, END,
  SINGLE, PAIR, PAIR, LOW_FREQUENCY, END, END,
  SINGLE, PAIR, PAIR, PAIR, LOW_FREQUENCY, END,
]);
/** For each layout, which of its channels belongs at each place of a WAV file. */
const ORDERS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0,
  0, 1, 0, 0, 0, 0, 0, 0,
  1, 2, 0, 0, 0, 0, 0, 0,
  1, 2, 0, 3, 0, 0, 0, 0,
  1, 2, 0, 3, 4, 0, 0, 0,
  1, 2, 0, 5, 3, 4, 0, 0,
  1, 2, 0, 7, 5, 6, 3, 4,
]);

const PLANES = memory.data(MOST_CHANNELS * PLANE_BYTES, 16);
export const OUTPUT = memory.data(MOST_CHANNELS * 4 * LONG_LINES, 16);

function readChannel(channel: Channel, rateIndex: i32, hasWindows: bool): bool {
  const globalGain = readBits(8);
  if (!hasWindows && !readWindows(channel, rateIndex)) return false;
  if (!readBooks(channel) || !readScales(channel, globalGain)) return false;
  if (!readPulses(channel) || !readFilters(channel)) return false;
  const hasGainControl = readBits(1);
  if (hasGainControl || !readSpectrum(channel)) return false;
  addPulses(channel);
  return !isPastEnd();
}

function readPair(left: Channel, right: Channel, rateIndex: i32): bool {
  const sharesWindows = readBits(1) != 0;
  if (sharesWindows && !readWindows(left, rateIndex)) return false;
  if (sharesWindows) copyWindows(left, right);
  if (!readMarks(left, sharesWindows)) return false;
  if (!readChannel(left, rateIndex, sharesWindows) || !readChannel(right, rateIndex, sharesWindows)) return false;
  undoJointStereo(left, right);
  return true;
}

/** Reads an element whose first channel has this index. Returns false if it is not valid. */
function readSound(element: i32, index: i32, rateIndex: i32): bool {
  // Its tag matters only in a layout that the stream describes itself.
  readBits(4);
  forgetFilters();
  const first = channelAt(index);
  const isValid = element == PAIR
    ? readPair(first, channelAt(index + 1), rateIndex)
    : readChannel(first, rateIndex, false);
  if (isValid) applyFilters();
  return isValid;
}

function skipData(): void {
  const isAligned = readBits(5) & 1;
  let bytes = readBits(8);
  if (bytes == 255) bytes += readBits(8);
  seek((isAligned ? (cursor + 7) & ~7 : cursor) + 8 * bytes);
}

/** Returns whether it holds spectral band replication. */
function skipFill(): bool {
  let bytes = readBits(4);
  if (bytes == 15) bytes += readBits(8) - 1;
  const end = cursor + 8 * bytes, kind = readBits(4);
  seek(end);
  return bytes > 0 && (kind == SBR || kind == SBR_WITH_CRC);
}

/** Decodes the packet of so many bytes at `INPUT` to interleaved floats at `OUTPUT`, and returns the outcome. */
export function decodePacket(bytes: i32, rateIndex: i32, layout: i32): i32 {
  startReading(bytes);
  let expected = ELEMENTS + 4 * 6 * (layout - 1), channels = 0, outcome = DECODED;
  while (true) {
    const element = readBits(3);
    if (isPastEnd()) return REFUSED;
    if (element == DATA) {
      skipData();
    } else if (element == FILL) {
      if (skipFill()) outcome = DECODED_WITHOUT_SBR;
    } else {
      if (element != load<i32>(expected)) return REFUSED;
      expected += 4;
      if (element == END) break;
      if (!readSound(element, channels, rateIndex)) return REFUSED;
      channels += element == PAIR ? 2 : 1;
    }
  }
  // A damaged packet may seem to end early.
  for (let at = <i32>(cursor + 7) >> 3; at < bytes; at++) if (load<u8>(INPUT + at) != 0) return REFUSED;

  for (let index = 0; index < channels; index++) {
    synthesize(channelAt(index), overlapOf(index), PLANES + index * PLANE_BYTES);
  }
  interleave(PLANES, PLANE_BYTES, ORDERS + MOST_CHANNELS * (layout - 1), channels, LONG_LINES, OUTPUT);
  return outcome;
}
