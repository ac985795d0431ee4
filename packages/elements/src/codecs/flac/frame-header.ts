import { crc8 } from '../crc.js';
import type { StreamInfo } from './stream-info.js';

export interface FrameHeader {
  /** How many audio frames it decodes to. */
  readonly frames: number;
  readonly headerBytes: number;
  readonly channels: number;
  /** These two are 0 where the frame leaves them to the STREAMINFO block. */
  readonly sampleRate: number;
  readonly bits: number;
  /** Whether the stream's blocks vary in size. */
  readonly variable: boolean;
  /** The number of its first audio frame. It is wrong in a last block that is shorter than the fixed size. */
  readonly firstFrame: number;
}

export interface FlacFrame extends FrameHeader {
  readonly bytes: Uint8Array;
}

/** Codes below 8 give a number of channels. The rest, up to this one, are ways to store two. */
const LAST_CHANNEL_CODE = 10;

export const LONGEST_HEADER = 16;

/** By their codes in a header. */
export const RATES = [0, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000];
const BITS = [0, 8, 12, 0, 16, 20, 24, 32];

/** The header at `at`, if there is one. `onlyChannels` refuses one with another number of channels. */
export function flacHeaderAt(bytes: Uint8Array, at: number, onlyChannels?: number): FrameHeader | undefined {
  if (bytes[at] !== 0xff || (bytes[at + 1] & 0xfe) !== 0xf8) return undefined;
  const [sizeCode, rateCode, channelCode] = [bytes[at + 2] >> 4, bytes[at + 2] & 15, bytes[at + 3] >> 4];
  const channels = channelCode < 8 ? channelCode + 1 : 2;
  if (channelCode > LAST_CHANNEL_CODE || channels !== (onlyChannels ?? channels) || rateCode === 15 || sizeCode === 0)
    return undefined;
  // The frame's number is written like a UTF-8 character. An unusual size or rate follows it.
  const leadingOnes = Math.clz32(~(bytes[at + 4] << 24));
  const sizeAt = at + 4 + Math.max(leadingOnes, 1);
  const rateAt = sizeAt + (sizeCode === 6 ? 1 : sizeCode === 7 ? 2 : 0);
  const end = rateAt + (rateCode === 12 ? 1 : rateCode > 12 ? 2 : 0);
  if (end >= bytes.length || crc8(bytes.subarray(at, end + 1)) !== 0) return undefined;

  const field = (from: number, to: number) => bytes.subarray(from, to).reduce((sum, byte) => 256 * sum + byte, 0);
  const number = bytes
    .subarray(at + 5, sizeAt)
    .reduce((sum, byte) => 64 * sum + (byte & 63), bytes[at + 4] & (127 >> leadingOnes));
  const usualSize = sizeCode === 1 ? 192 : sizeCode < 6 ? 144 << sizeCode : 1 << sizeCode;
  const frames = rateAt > sizeAt ? field(sizeAt, rateAt) + 1 : usualSize;
  const variable = (bytes[at + 1] & 1) > 0;
  return {
    frames,
    headerBytes: end + 1 - at,
    channels,
    sampleRate: RATES[rateCode] ?? field(rateAt, end) * [1000, 1, 10][rateCode - RATES.length],
    bits: BITS[(bytes[at + 3] >> 1) & 7],
    variable,
    firstFrame: variable ? number : number * frames,
  };
}

type Shape = Pick<StreamInfo, 'sampleRate' | 'channels' | 'bits'>;

export const sameShape = (a: Shape, b: Shape): boolean =>
  a.sampleRate === b.sampleRate && a.channels === b.channels && a.bits === b.bits;

/** What a frame holds. It need not be what the stream's STREAMINFO block says. */
export function formatOf(header: FrameHeader, stream: StreamInfo): StreamInfo {
  const { channels } = header;
  const shape = { channels, sampleRate: header.sampleRate || stream.sampleRate, bits: header.bits || stream.bits };
  if (sameShape(shape, stream)) return stream;
  return { ...(channels === stream.channels && stream), ...shape, longestBlock: 0, totalFrames: 0 };
}
