import { toFloat32 } from '../dsp/bytes.js';
import type { SampleFormat } from '../dsp/sample-format.js';

/** Puts frames `start` to `end` of a codec's separate channels into `samples`. */
export function interleaveInto(samples: Float32Array, planes: readonly Float32Array[], start: number, end: number) {
  planes.forEach((plane, channel) => {
    for (let frame = start, at = channel; frame < end; frame++, at += planes.length) samples[at] = plane[frame];
  });
}

/** The format that a lossless codec's samples of so many bits come out in. */
export const integerFormat = (bits: number): SampleFormat =>
  (['s8', 's16le', 's24le', 's32le'] as const)[Math.ceil(bits / 8) - 1];

/** A lossless codec's separate channels, as a payload of that format. */
export function interleaveIntegers(planes: readonly ArrayLike<number>[], bits: number): Uint8Array {
  const [frames, width] = [planes[0].length, Math.ceil(bits / 8)];
  const payload = new Uint8Array(frames * planes.length * width);
  planes.forEach((plane, channel) => {
    for (let frame = 0, at = channel * width; frame < frames; frame++, at += planes.length * width) {
      const sample = plane[frame] << (8 * width - bits);
      for (let byte = 0; byte < width; byte++) payload[at + byte] = sample >> (8 * byte);
    }
  });
  return payload;
}

/** The channels of an `f32le` payload, for a codec. NaN and infinity, on which codecs choke, become silence. */
export function separate(payload: Uint8Array, channels: number): Float32Array[] {
  const planes = Array.from({ length: channels }, () => new Float32Array(payload.length / 4 / channels));
  separateInto(planes, payload, 1);
  return planes;
}

/** Like `separate`, into memory that is given, and with a gain. */
export function separateInto(planes: readonly Float32Array[], payload: Uint8Array, gain: number): void {
  const samples = toFloat32(payload);
  planes.forEach((plane, channel) => {
    for (let frame = 0, at = channel; frame < plane.length; frame++, at += planes.length) {
      const sample = gain * samples[at];
      plane[frame] = Math.abs(sample) <= 8 ? sample : Number.isFinite(sample) ? 8 * Math.sign(sample) : 0;
    }
  });
}

/** The codec packages print the errors that they also return, and offer no way to stop them. `work` is synchronous. */
export function withoutPrinting<Result>(work: () => Result): Result {
  const { error, warn } = console;
  console.error = console.warn = () => {};
  try {
    return work();
  } finally {
    Object.assign(console, { error, warn });
  }
}
