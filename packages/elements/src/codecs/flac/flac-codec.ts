import type { AudioInfo, Decoding } from '../decoding.js';
import type { FlacFrame } from './frame-header.js';
import { decodeFrame } from './frame-reader.js';
import type { StreamInfo } from './stream-info.js';

/** What a FLAC stream decodes to, in either container. Its comments must have been read. */
export function describeFlac(
  file: Decoding,
  container: 'flac' | 'ogg',
  { sampleRate, channels, bits, totalFrames, channelMask }: StreamInfo,
): AudioInfo {
  const sampleFormat = (['s8', 's16le', 's24le', 's32le'] as const)[Math.ceil(bits / 8) - 1];
  return file.describe(
    container,
    'flac',
    { sampleFormat, sampleRate, channels, channelMask },
    totalFrames || undefined,
  );
}

/** What to yield for one frame. */
export function decodeFlac(file: Decoding, frame: FlacFrame, info: StreamInfo): Uint8Array | number {
  const decoded = file.countsOnly ? frame.frames : decodeFrame(frame, info);
  if (decoded === undefined) file.warn('DAMAGED', 'is damaged, and a frame that cannot be decoded is left out.');
  return decoded ?? 0;
}
