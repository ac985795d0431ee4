// FLAC is decoded by our own kernels and not by a package, because the maintained one is several times slower, returns
// infinities for 12 and 20 bits, and hands over floats, which cannot hold 32.

import { flacKernels } from './flac-kernels.js';
import type { FlacFrame, FlacRun, FrameHeader } from './frame-header.js';
import { frameBytesOf, type StreamInfo } from './stream-info.js';

/** A run of several frames is shorter than this, both as it is and decoded. */
const RUN_BYTES = 2 ** 18;

/** The checksum of frames, going on from `soFar`. That of a sound frame, with the two bytes that end it, is 0. */
export function crc16(bytes: Uint8Array, soFar = 0): number {
  const { kernels, coded, mostCodedBytes, load } = flacKernels();
  let crc = soFar;
  for (let at = 0; at < bytes.length; at += mostCodedBytes) crc = kernels.crc16(coded, load(bytes.subarray(at)), crc);
  return crc;
}

/** The run that `bytes` start with, if they hold a whole frame and the header after it. */
export function findRun(
  bytes: Uint8Array,
  header: FrameHeader,
  info: StreamInfo,
  mostFrames: number,
): FlacRun | undefined {
  const { kernels, coded, load } = flacKernels();
  const frames = Math.min(mostFrames, (RUN_BYTES - 1) / frameBytesOf(info));
  const end = kernels.findRun(coded, load(bytes.subarray(0, RUN_BYTES)), frames, info.channels * info.bits);
  return end > coded
    ? { ...header, bytes: bytes.subarray(0, end - coded), runFrames: kernels.runFrames.value }
    : undefined;
}

/** How many of its bytes belong to a frame that may be followed by others. It is 0 if they do not hold all of it. */
export function parsedLength({ bytes, headerBytes, frames }: FlacFrame, { channels, bits }: StreamInfo): number {
  const { kernels, coded, samples, load } = flacKernels();
  const length = kernels.decodeFrame(coded, load(bytes), headerBytes, samples, frames, channels, bits);
  return length <= bytes.length ? length : 0;
}

/**
 * A run as little-endian integers that fill whole bytes, without any frame that breaks the format's rules. They lie in
 * the kernels' memory, and must be copied at once.
 */
export function decodeRun({ bytes, runFrames }: FlacRun, { channels, bits }: StreamInfo): Uint8Array {
  const { kernels, coded, samples, memory, load } = flacKernels();
  return memory.subarray(samples, kernels.decodeRun(coded, load(bytes), runFrames, channels, bits));
}

/** The same for one frame, as a copy. Undefined if it breaks the format's rules. */
export function decodeFrame(frame: FlacFrame, info: StreamInfo): Uint8Array | undefined {
  const decoded = decodeRun({ ...frame, runFrames: frame.frames }, info);
  return decoded.length > 0 ? new Uint8Array(decoded) : undefined;
}
