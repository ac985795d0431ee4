// Writes a frame: its header, a subframe for each channel, and its checksum.

import { copyWritten, resume, write } from './bit-writer';
import { crc8, crc16 } from './crc';
import { encodeSubframe } from './encode-subframe';
import { sideChannel } from './format';
import { planeOf, splitChannels } from './split-channels';

const SYNC = 0xfff8;
/** The codes for a block of 4096 frames, and for one whose size follows in 16 bits. */
const USUAL_SIZE = 12;
const STATED_SIZE = 7;
/** The codes for a rate that follows in 16 bits, in hertz or in tens of them. */
const RATE_IN_HERTZ = 13;
const RATE_IN_TENS = 14;

/** As UTF-8 writes a character, extended to 31 bits. */
function writeNumber(number: u32): void {
  const following = number < 128 ? 0 : (30 - <i32>clz(number)) / 5;
  write((following > 0 ? 0xff80 >> following : 0) | (number >> (6 * following)), 8);
  for (let byte = following - 1; byte >= 0; byte--) write(0x80 | ((number >> (6 * byte)) & 63), 8);
}

export function encodeFrame(
  source: usize, target: usize, frames: i32, channels: i32, width: i32, number: u32, rateCode: i32, sampleRate: i32,
): usize {
  const channelCode = splitChannels(source, frames, channels, width);
  resume(0, 0);
  write(SYNC, 16);
  write(frames == 4096 ? USUAL_SIZE : STATED_SIZE, 4);
  write(rateCode, 4);
  write(channelCode, 4);
  write(width == 1 ? 1 : 2 * width, 3);
  write(0, 1);
  writeNumber(number);
  if (frames != 4096) write(frames - 1, 16);
  if (rateCode == RATE_IN_HERTZ) write(sampleRate, 16);
  if (rateCode == RATE_IN_TENS) write(sampleRate / 10, 16);
  write(crc8(target, copyWritten(target)), 8);

  for (let channel = 0; channel < channels; channel++) {
    encodeSubframe(planeOf(channel, channelCode), frames, 8 * width + i32(channel == sideChannel(channelCode)));
  }
  const end = copyWritten(target);
  const crc = crc16(target, end, 0);
  store<u8>(end, crc >> 8);
  store<u8>(end, crc, 1);
  return end + 2;
}
