// FLAC is decoded by our own kernels and not by a package, because the maintained one is several times slower, returns
// infinities for 12 and 20 bits, and hands over floats, which cannot hold 32.

import { flacKernels } from './flac-kernels.js';
import type { FlacFrame } from './frame-header.js';
import type { StreamInfo } from './stream-info.js';

/** The checksum of frames, going on from `soFar`. That of a sound frame, with the two bytes that end it, is 0. */
export function crc16(bytes: Uint8Array, soFar = 0): number {
  const { kernels, memory, coded, mostCodedBytes } = flacKernels();
  let crc = soFar;
  for (let at = 0; at < bytes.length; at += mostCodedBytes) {
    const part = bytes.subarray(at, at + mostCodedBytes);
    memory.set(part, coded);
    crc = kernels.crc16(coded, coded + part.length, crc);
  }
  return crc;
}

/** Leaves a frame's samples in the kernels' memory. Returns its length, or 0 if it breaks the format's rules. */
function readFrame({ bytes, frames, headerBytes }: FlacFrame, { channels, bits }: StreamInfo): number {
  const { kernels, memory, coded, mostCodedBytes } = flacKernels();
  const part = bytes.subarray(0, mostCodedBytes);
  memory.set(part, coded);
  return kernels.decodeFrame(part.length, headerBytes, frames, channels, bits);
}

/** How many of its bytes belong to a frame that may be followed by others. It is 0 if they do not hold all of it. */
export function parsedLength(frame: FlacFrame, info: StreamInfo): number {
  const length = readFrame(frame, info);
  return length <= frame.bytes.length ? length : 0;
}

/** A frame as little-endian integers that fill whole bytes. Undefined if it breaks the format's rules. */
export function decodeFrame(frame: FlacFrame, info: StreamInfo): Uint8Array | undefined {
  if (readFrame(frame, info) === 0) return undefined;
  const { memory, samples } = flacKernels();
  return memory.slice(samples, samples + frame.frames * info.channels * Math.ceil(info.bits / 8));
}
