import { crc8 } from '../crc.js';

export interface FrameHeader {
  /** How many audio frames it decodes to. */
  readonly frames: number;
  readonly headerBytes: number;
}

export interface FlacFrame extends FrameHeader {
  readonly bytes: Uint8Array;
}

/** How a header says that two channels are stored. "Side" is their difference, which takes one more bit. */
export const Stereo = { independent: 1, leftSide: 8, sideRight: 9, midSide: 10 } as const;

export const LONGEST_HEADER = 16;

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
