// A FLAC frame does not say how long it is. It ends where its checksum comes out right and the next header begins.

import { crc8, crc16 } from '../crc.js';
import type { Decoding } from '../decoding.js';
import type { StreamInfo } from './stream-info.js';

interface FrameHeader {
  /** How many audio frames it decodes to. */
  readonly frames: number;
  readonly headerBytes: number;
}

export interface FlacFrame extends FrameHeader {
  readonly bytes: Uint8Array;
}

/** How a header says that two channels are stored. "Side" is their difference, which takes one more bit. */
export const Stereo = { independent: 1, leftSide: 8, sideRight: 9, midSide: 10 } as const;

const LONGEST_HEADER = 16;

export function flacHeaderAt(bytes: Uint8Array, at: number, channels: number): FrameHeader | undefined {
  if (bytes[at] !== 0xff || (bytes[at + 1] & 0xfe) !== 0xf8) return undefined;
  const [sizeCode, rateCode, channelCode] = [bytes[at + 2] >> 4, bytes[at + 2] & 15, bytes[at + 3] >> 4];
  if ((channelCode < 8 ? channelCode + 1 : channelCode < 11 ? 2 : 0) !== channels || rateCode === 15 || sizeCode === 0)
    return undefined;
  // The frame's number is written like a UTF-8 character. An unusual size or rate follows it.
  const size = at + 4 + Math.max(Math.clz32(~(bytes[at + 4] << 24)), 1);
  const end = size + (sizeCode === 6 ? 1 : sizeCode === 7 ? 2 : 0) + (rateCode === 12 ? 1 : rateCode > 12 ? 2 : 0);
  if (end >= bytes.length || crc8(bytes.subarray(at, end + 1)) !== 0) return undefined;
  const stated =
    sizeCode === 6 ? bytes[size] + 1 : sizeCode === 7 ? 256 * bytes[size] + bytes[size + 1] + 1 : undefined;
  const frames = stated ?? (sizeCode === 1 ? 192 : sizeCode < 6 ? 144 << sizeCode : 1 << sizeCode);
  return { frames, headerBytes: end + 1 - at };
}

function nextHeader(bytes: Uint8Array, from: number, channels: number): number {
  let at = bytes.indexOf(0xff, from);
  while (at >= 0 && !flacHeaderAt(bytes, at, channels)) at = bytes.indexOf(0xff, at + 1);
  return at;
}

/** The length of the frame that `bytes` begins with, or 0 if it is not whole. */
function frameLength(bytes: Uint8Array, channels: number): number {
  let [checked, crc] = [0, 0];
  for (let at = nextHeader(bytes, 1, channels); at > 0; at = nextHeader(bytes, at + 1, channels)) {
    crc = crc16(bytes.subarray(checked, at), crc);
    checked = at;
    if (crc === 0) return at;
  }
  // The last frame is followed by nothing, or by tags.
  const text = new TextDecoder('latin1').decode(bytes);
  const ends = [
    text.indexOf('APETAGEX'),
    text.indexOf('ID3\x03'),
    text.indexOf('ID3\x04'),
    text.lastIndexOf('TAG', bytes.length - 128),
    bytes.length,
  ];
  return ends.find((end) => end > 0 && crc16(bytes.subarray(0, end)) === 0) ?? 0;
}

/** Cuts a stream into frames whose checksums are right, and passes over the rest. */
export async function* flacFrames(
  file: Decoding,
  { longestBlock, channels, bits }: StreamInfo,
): AsyncGenerator<FlacFrame> {
  const { reader } = file;
  // An encoder may do worse than plain samples, though not by this much.
  const limit = Math.ceil(((longestBlock || 65_535) * channels * bits) / 4) + 1024;
  for (let window = await reader.peek(limit); window.length > 0; window = await reader.peek(limit)) {
    const header = flacHeaderAt(window, 0, channels);
    const length = header ? frameLength(window, channels) : 0;
    if (header && length > 0) {
      yield { ...header, bytes: reader.consume(length) };
      continue;
    }
    const next = nextHeader(window, 1, channels);
    if (next > 0 && (header || frameLength(window.subarray(next), channels) > 0)) {
      file.warn('DAMAGED', `is damaged near byte ${reader.position}, and what cannot be read there is left out.`);
    } else if (header) {
      file.warn('TRUNCATED', 'is cut short in the middle of a frame.');
    }
    reader.consume(next > 0 ? next : Math.max(window.length - LONGEST_HEADER, 1));
  }
}
