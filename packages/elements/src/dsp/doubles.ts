import { convert } from './converter.js';
import type { PcmFormat, Process } from './process.js';

export const asDoubles = ({ buffer, byteOffset, length }: Uint8Array): Float64Array =>
  new Float64Array(buffer, byteOffset, length / 8);

/** Converts frames to doubles in the shape of `to`, and hands them to `take`, which may change but not keep them. */
export function toDoubles(
  from: PcmFormat,
  to: Omit<PcmFormat, 'sampleFormat'>,
  take: (samples: Float64Array) => void,
): Process {
  const target = {
    sampleFormat: 'f64le',
    sampleRate: to.sampleRate,
    channels: to.channels,
    channelMask: to.channelMask,
  } as const;
  // Bytes that pass through unconverted belong to their sender, and may lie at any offset.
  const emit = (frames: Uint8Array) => take(asDoubles(from.sampleFormat === 'f64le' ? new Uint8Array(frames) : frames));
  return convert(from, target, Object.assign(emit, { borrows: true }));
}
