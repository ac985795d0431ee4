// Reads and writes the header of a frame.

import { copyWritten, resume, write } from './bit-writer';
import { crc8 } from './crc';
import { MID_SIDE } from './format';

/** The first 15 bits. The one after them says whether the stream's blocks vary in size. */
export const SYNC: u32 = 0xfff8;

/** By their codes. A zero leaves it to the STREAMINFO block. */
const RATES = memory.data<i32>([0, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000]);
const BITS = memory.data<u8>([0, 8, 12, 0, 16, 20, 24, 32]);

/** The codes for a size or a rate that follows the frame's number. */
const SIZE_IN_8_BITS = 6;
const SIZE_IN_16_BITS = 7;
const RATE_IN_KILOHERTZ = 12;
const RATE_IN_HERTZ = 13;
const RATE_IN_TENS = 14;

/** What `FrameHeader` in `src/codecs/flac/frame-header.ts` describes. */
@unmanaged export class Header {
  frames: i32;
  headerBytes: i32;
  channels: i32;
  sampleRate: i32;
  bits: i32;
  variable: i32;
  firstFrame: f64;
}

export const HEADER: usize = memory.data(offsetof<Header>(), 8);
/** The header that was last read. */
export const header = changetype<Header>(HEADER);

function readField(at: usize, end: usize): i32 {
  let value = 0;
  for (; at < end; at++) value = (value << 8) | load<u8>(at);
  return value;
}

/** Whether a whole header lies at `at`, before `end`. If so, it fills `header`. */
export function readHeader(at: usize, end: usize): bool {
  if ((readField(at, at + 2) & ~1) != SYNC) return false;
  const sizeCode = <i32>load<u8>(at, 2) >> 4, rateCode = <i32>load<u8>(at, 2) & 15, channelCode = <i32>load<u8>(at, 3) >> 4;
  if (sizeCode == 0 || rateCode > RATE_IN_TENS || channelCode > MID_SIDE) return false;
  // The frame's number is written like a UTF-8 character.
  const lead = <i32>load<u8>(at, 4);
  const leadingOnes = clz(~(lead << 24));
  const sizeAt = at + 4 + max(leadingOnes, 1);
  const rateAt = sizeAt + (sizeCode == SIZE_IN_8_BITS ? 1 : sizeCode == SIZE_IN_16_BITS ? 2 : 0);
  const crcAt = rateAt + (rateCode == RATE_IN_KILOHERTZ ? 1 : rateCode > RATE_IN_KILOHERTZ ? 2 : 0);
  if (crcAt >= end || crc8(at, crcAt + 1) != 0) return false;

  let number = <f64>(lead & (127 >> leadingOnes));
  for (let byte = at + 5; byte < sizeAt; byte++) number = 64 * number + <f64>(load<u8>(byte) & 63);
  const usualSize = sizeCode == 1 ? 192 : sizeCode < SIZE_IN_8_BITS ? 144 << sizeCode : 1 << sizeCode;
  const rateUnit = rateCode == RATE_IN_KILOHERTZ ? 1000 : rateCode == RATE_IN_HERTZ ? 1 : 10;
  header.frames = rateAt > sizeAt ? readField(sizeAt, rateAt) + 1 : usualSize;
  header.headerBytes = <i32>(crcAt + 1 - at);
  header.channels = channelCode < 8 ? channelCode + 1 : 2;
  header.sampleRate = crcAt > rateAt ? readField(rateAt, crcAt) * rateUnit : load<i32>(RATES + 4 * rateCode);
  header.bits = load<u8>(BITS + ((<i32>load<u8>(at, 3) >> 1) & 7));
  header.variable = load<u8>(at, 1) & 1;
  header.firstFrame = header.variable ? number : number * header.frames;
  return true;
}

function rateCodeOf(sampleRate: i32): i32 {
  for (let code = 1; code < RATE_IN_KILOHERTZ; code++) if (load<i32>(RATES + 4 * code) == sampleRate) return code;
  return sampleRate < 65536 ? RATE_IN_HERTZ : sampleRate % 10 == 0 ? RATE_IN_TENS : 0;
}

function writeNumber(number: u32): void {
  const following = number < 128 ? 0 : (30 - <i32>clz(number)) / 5;
  write((following > 0 ? 0xff80 >> following : 0) | (number >> (6 * following)), 8);
  for (let byte = following - 1; byte >= 0; byte--) write(0x80 | ((number >> (6 * byte)) & 63), 8);
}

/** Starts a frame that will lie at `target`, in a stream whose blocks have a fixed size. */
export function writeHeader(target: usize, frames: i32, channelCode: i32, bits: i32, sampleRate: i32, number: u32): void {
  const sizeCode = frames >= 256 && popcnt(frames) == 1 ? ctz(frames) : SIZE_IN_16_BITS;
  const rateCode = rateCodeOf(sampleRate);
  let bitsCode = 0;
  while (<i32>load<u8>(BITS + bitsCode) != bits) bitsCode++;
  resume(0, 0);
  write(SYNC, 16);
  write((sizeCode << 12) | (rateCode << 8) | (channelCode << 4) | (bitsCode << 1), 16);
  writeNumber(number);
  if (sizeCode == SIZE_IN_16_BITS) write(frames - 1, 16);
  if (rateCode >= RATE_IN_HERTZ) write(rateCode == RATE_IN_HERTZ ? sampleRate : sampleRate / 10, 16);
  write(crc8(target, copyWritten(target)), 8);
}
