import { joinBytes } from '../../dsp/bytes.js';
import { ascii, unsigned, viewOf } from '../byte-reader.js';
import type { Decoding } from '../decoding.js';
import { inWavOrder } from '../ogg/logical-stream.js';
import { OPUS_RATE } from './packet.js';

/** A packet holds several streams, of which the first few are stereo. The table picks each channel from theirs. */
export interface OpusLayout {
  readonly channels: number;
  readonly streamCount: number;
  readonly coupledStreamCount: number;
  readonly channelMappingTable: number[];
}

export interface OpusHead {
  readonly layout: OpusLayout;
  /** How many of the first frames are priming. */
  readonly preSkip: number;
  /** What the samples are to be multiplied by. */
  readonly gain: number;
}

export function readOpusHead(file: Decoding, head: Uint8Array): OpusHead {
  const [channels, family] = [head[9], head[18]];
  if (head.length < (family ? 21 + channels : 19)) throw file.damaged('has an Opus header that is cut short');
  if (head[8] > 15 || ![0, 1, 255].includes(family))
    throw file.unsupported(`Opus of version ${head[8]} with channel mapping ${family}`);
  const [streamCount, coupledStreamCount] = family ? [head[19], head[20]] : [1, channels - 1];
  const mapping = family ? [...head.subarray(21, 21 + channels)] : [0, 1].slice(0, channels);
  const decoded = streamCount + coupledStreamCount;
  const sound = mapping.length === channels && streamCount >= Math.max(coupledStreamCount, 1) && decoded <= 255;
  if (!sound || mapping.some((index) => index >= decoded && index !== 255))
    throw file.damaged('has an Opus header whose channels do not add up');
  const channelMappingTable = family === 1 ? [...inWavOrder(mapping)] : mapping;
  return {
    layout: { channels, streamCount, coupledStreamCount, channelMappingTable },
    preSkip: viewOf(head).getUint16(10, true),
    gain: 10 ** (viewOf(head).getInt16(16, true) / 256 / 20),
  };
}

/** The same header, for a container that stores its fields in another way. `mapping` starts with the family. */
export function opusHeadOf(
  channels: number,
  { mapping = [0] as ArrayLike<number>, preSkip = 0, gain = 0, inputRate = OPUS_RATE } = {},
): Uint8Array {
  const fields = [unsigned(preSkip, 2), unsigned(inputRate, 4), unsigned(gain, 2)];
  return joinBytes([ascii('OpusHead'), Uint8Array.of(1, channels), ...fields, Uint8Array.from(mapping)]);
}
