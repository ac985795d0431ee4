// Writes frames: a header, a subframe for each channel, and a checksum.

import { copyWritten } from './bit-writer';
import { crc16 } from './crc';
import { encodeSubframe } from './encode-subframe';
import { sideChannel } from './format';
import { writeHeader } from './header';
import { planeOf, splitChannels } from './split-channels';

export function encodeFrame(
  source: usize, target: usize, frames: i32, channels: i32, bits: i32, sampleRate: i32, number: u32,
): usize {
  const channelCode = splitChannels(source, frames, channels, bits >> 3);
  writeHeader(target, frames, channelCode, bits, sampleRate, number);
  for (let channel = 0; channel < channels; channel++) {
    encodeSubframe(planeOf(channel, channelCode), frames, bits + i32(channel == sideChannel(channelCode)));
  }
  const end = copyWritten(target);
  const crc = crc16(target, end, 0);
  store<u8>(end, crc >> 8);
  store<u8>(end, crc, 1);
  return end + 2;
}
