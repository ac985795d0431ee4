// How the packets of each codec lie in a transport stream.

import { LATM_FRAMING } from '../aac/latm.js';
import { ADTS_FRAMING } from '../aac/read-adts.js';
import { mpegHeaderAt } from '../mp3/frame-header.js';
import { mpegCoding } from '../mp3/mpeg-coding.js';
import { opusCoding } from '../opus/opus-coding.js';
import { opusHeadOf } from '../opus/opus-head.js';
import { OPUS_RATE } from '../opus/packet.js';
import type { Framing } from '../tracks/framed-track.js';
import type { TransportTrack } from './programs.js';

const MPEG_FRAMING: Framing = {
  headerBytes: 4,
  bytesAt: (bytes, at) => mpegHeaderAt(bytes, at)?.bytes ?? 0,
  // The version, the layer, the rate, and whether it is mono.
  formatAt: (bytes, at) => ((bytes[at + 1] & 0x1e) << 8) | (bytes[at + 2] & 0x0c) | Number(bytes[at + 3] >= 0xc0),
  codingOf: () => mpegCoding(3),
};

const OpusFlag = { startTrim: 0x10, endTrim: 8, extension: 4 } as const;

/** For 3 to 8 channels: the family, how many streams there are, how many of them are pairs, and each channel's place. */
const SURROUND_MAPPINGS = [
  [1, 2, 1, 0, 2, 1],
  [1, 2, 2, 0, 1, 2, 3],
  [1, 3, 2, 0, 4, 1, 2, 3],
  [1, 4, 2, 0, 4, 1, 2, 3, 5],
  [1, 4, 3, 0, 4, 1, 2, 3, 5, 6],
  [1, 5, 3, 0, 6, 1, 2, 3, 4, 5, 7],
];

/** Each Opus packet has a header with its size, and with how many frames to trim from its ends. */
function opusHeaderAt(bytes: Uint8Array, start: number) {
  const flags = bytes[start + 1];
  if (bytes[start] !== 0x7f || !(flags >= 0xe0)) return undefined;
  let [at, size] = [start + 2, 0];
  do size += bytes[at] ?? 0;
  while (bytes[at++] === 255);
  const trim = (flag: number) => (flags & flag ? ((bytes[at++] & 31) << 8) | bytes[at++] : 0);
  const [startTrim, endTrim] = [trim(OpusFlag.startTrim), trim(OpusFlag.endTrim)];
  if (flags & OpusFlag.extension) at += 1 + (bytes[at] ?? 0);
  return { headerBytes: at - start, bytes: at - start + size, padding: (endTrim || -startTrim) / OPUS_RATE };
}

const opusFraming = (channels: number): Framing => ({
  headerBytes: 2,
  bytesAt: (bytes, at) => opusHeaderAt(bytes, at)?.bytes ?? 0,
  formatAt: () => 0,
  codingOf: () => opusCoding(opusHeadOf(channels, { mapping: SURROUND_MAPPINGS[channels - 3] })),
  unwrap(frame) {
    const { headerBytes = 0, padding = 0 } = opusHeaderAt(frame, 0) ?? {};
    return { packet: frame.subarray(headerBytes), padding };
  },
});

/** Undefined for a codec that we cannot read. */
export function framingOf({ codec, channels = 2 }: TransportTrack): Framing | undefined {
  if (codec === 'opus') return channels >= 1 && channels <= 8 ? opusFraming(channels) : undefined;
  return { aac: ADTS_FRAMING, latm: LATM_FRAMING, mp3: MPEG_FRAMING }[codec];
}
