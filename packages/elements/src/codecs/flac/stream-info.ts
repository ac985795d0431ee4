import { joinBytes } from '../../dsp/bytes.js';
import { unsigned, viewOf } from '../byte-reader.js';

/** The first block of every FLAC stream. */
export interface StreamInfo {
  readonly longestBlock: number;
  readonly sampleRate: number;
  readonly channels: number;
  readonly bits: number;
  /** 0 if it is not known. */
  readonly totalFrames: number;
  /** The speakers, if they are not the usual ones. It is the comments that name them. */
  readonly channelMask?: number | undefined;
}

export const STREAM_INFO_BYTES = 34;
export const BlockType = { streamInfo: 0, application: 2, comments: 4, cueSheet: 5, picture: 6 } as const;

/** What one audio frame decodes to. */
export const frameBytesOf = ({ channels, bits }: StreamInfo): number => channels * Math.ceil(bits / 8);

export function readStreamInfo(bytes: Uint8Array): StreamInfo {
  const view = viewOf(bytes);
  const packed = view.getUint32(10);
  return {
    longestBlock: view.getUint16(2),
    sampleRate: packed >>> 12,
    channels: 1 + ((packed >> 9) & 7),
    bits: 1 + ((packed >> 4) & 31),
    totalFrames: (packed & 15) * 2 ** 32 + view.getUint32(14),
  };
}

export function writeStreamInfo(
  { longestBlock, sampleRate, channels, bits, totalFrames }: StreamInfo,
  md5: Uint8Array = new Uint8Array(16),
): Uint8Array {
  const packed = sampleRate * 2 ** 12 + ((channels - 1) << 9) + ((bits - 1) << 4) + Math.floor(totalFrames / 2 ** 32);
  const block = unsigned(longestBlock, 2, 'be');
  return joinBytes([block, block, new Uint8Array(6), unsigned(packed, 4, 'be'), unsigned(totalFrames, 4, 'be'), md5]);
}

export function metadataBlock(type: number, bytes: Uint8Array, last: boolean): Uint8Array {
  return joinBytes([Uint8Array.of(last ? 128 | type : type), unsigned(bytes.length, 3, 'be'), bytes]);
}
