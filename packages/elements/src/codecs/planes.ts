import { toBytes, toFloat32 } from '../dsp/bytes.js';

/** Frames `start` to `end` of a codec's separate channels, as an `f32le` payload. */
export function interleave(planes: readonly Float32Array[], start: number, end: number): Uint8Array {
  const samples = new Float32Array(Math.max(end - start, 0) * planes.length);
  planes.forEach((plane, channel) => {
    for (let frame = start, at = channel; frame < end; frame++, at += planes.length) samples[at] = plane[frame];
  });
  return toBytes(samples);
}

/** The channels of an `f32le` payload, for a codec. NaN and infinity, on which codecs choke, become silence. */
export function separate(payload: Uint8Array, channels: number): Float32Array[] {
  const samples = toFloat32(payload);
  return Array.from({ length: channels }, (_, channel) => {
    const plane = new Float32Array(samples.length / channels);
    for (let frame = 0, at = channel; frame < plane.length; frame++, at += channels) {
      if (Number.isFinite(samples[at])) plane[frame] = Math.min(Math.max(samples[at], -8), 8);
    }
    return plane;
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
