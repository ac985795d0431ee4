// FLAC is decoded here and not by a package, because the maintained one returns infinities for 12 and 20 bits, and
// hands over floats, which cannot hold 32. Samples are worked on as doubles, in which the widest sums are still exact.

import { BitReader } from './bit-reader.js';
import { type FlacFrame, Stereo } from './frame-header.js';
import type { StreamInfo } from './stream-info.js';

/** The fixed predictors, by their order. */
const FIXED = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]];

function readErrors(reader: BitReader, samples: Float64Array, order: number): void {
  const parameterBits = 4 + reader.unsigned(2);
  const size = samples.length / 2 ** reader.unsigned(4);
  if (parameterBits > 5 || !Number.isInteger(size) || size < order) throw new RangeError('The partitions do not fit.');
  for (let end = size; end <= samples.length; end += size) {
    const start = Math.max(end - size, order);
    const parameter = reader.unsigned(parameterBits);
    if (parameter < 2 ** parameterBits - 1) {
      reader.rice(samples, start, end, parameter);
    } else {
      const bits = reader.unsigned(5);
      for (let index = start; index < end; index++) samples[index] = reader.signed(bits);
    }
  }
}

function addPredictions(samples: Float64Array, coefficients: Float64Array): void {
  const order = coefficients.length;
  for (let index = order; index < samples.length; index++) {
    let sum = 0;
    for (let lag = order - 1; lag >= 0; lag--) sum += coefficients[lag] * samples[index - 1 - lag];
    samples[index] += Math.floor(sum);
  }
}

function readSubframe(reader: BitReader, frames: number, fullBits: number): Float64Array {
  const type = reader.unsigned(7);
  const wasted = reader.unsigned(1) && 1 + reader.unary();
  const bits = fullBits - wasted;
  const fixed = FIXED[type - 8];
  const order = type === 1 ? frames : (fixed?.length ?? type - 31);
  if (bits < 1 || (type > 0 && (order < 0 || order > frames || type > 63 || type === 31)))
    throw new RangeError('No such subframe.');

  const samples = new Float64Array(frames);
  if (type === 0) samples.fill(reader.signed(bits));
  for (let index = 0; index < order; index++) samples[index] = reader.signed(bits);
  if (type > 1) {
    const [precision, shift] = fixed ? [0, 0] : [1 + reader.unsigned(4), reader.signed(5)];
    const coefficients = fixed
      ? Float64Array.from(fixed)
      : new Float64Array(order).map(() => reader.signed(precision) / 2 ** shift);
    readErrors(reader, samples, order);
    addPredictions(samples, coefficients);
  }
  return wasted > 0 ? samples.map((sample) => sample * 2 ** wasted) : samples;
}

function restoreStereo(code: number, first: Float64Array, second: Float64Array): void {
  for (let index = 0; index < first.length; index++) {
    if (code === Stereo.sideRight) {
      first[index] += second[index];
    } else {
      if (code === Stereo.midSide) first[index] += Math.ceil(second[index] / 2);
      second[index] = first[index] - second[index];
    }
  }
}

/** The channels of a frame, and its length with its checksum. Undefined if it breaks the format's rules. */
function readFrame({ bytes, frames, headerBytes }: FlacFrame, { channels, bits }: StreamInfo) {
  const reader = new BitReader(bytes, headerBytes);
  const code = bytes[3] >> 4;
  const side = code === Stereo.sideRight ? 0 : code >= Stereo.leftSide ? 1 : -1;
  let planes: Float64Array[];
  try {
    planes = Array.from({ length: channels }, (_, channel) =>
      readSubframe(reader, frames, channel === side ? bits + 1 : bits),
    );
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  if (side >= 0) restoreStereo(code, planes[0], planes[1]);
  return { planes, length: reader.bytesRead + 2 };
}

/** How many of its bytes belong to a frame that may be followed by others. It is 0 if they do not hold all of it. */
export function parsedLength(frame: FlacFrame, info: StreamInfo): number {
  const length = readFrame(frame, info)?.length ?? 0;
  return length <= frame.bytes.length ? length : 0;
}

/** A frame as little-endian integers that fill whole bytes. Undefined if it breaks the format's rules. */
export function decodeFrame(frame: FlacFrame, info: StreamInfo): Uint8Array | undefined {
  const planes = readFrame(frame, info)?.planes;
  if (!planes) return undefined;
  const [{ frames }, { channels, bits }] = [frame, info];
  const width = Math.ceil(bits / 8);
  const payload = new Uint8Array(frames * channels * width);
  planes.forEach((plane, channel) => {
    for (let frame = 0, at = channel * width; frame < frames; frame++, at += channels * width) {
      const sample = plane[frame] << (8 * width - bits);
      for (let byte = 0; byte < width; byte++) payload[at + byte] = sample >> (8 * byte);
    }
  });
  return payload;
}
