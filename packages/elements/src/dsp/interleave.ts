import type { SampleLayout } from './sample-format.js';

/** That many silent samples, which for unsigned formats lie in the middle of the range. */
export function silenceOf({ bytes, unsigned, bigEndian }: SampleLayout, count: number): Uint8Array {
  const silence = new Uint8Array(count * bytes);
  for (let at = bigEndian ? 0 : bytes - 1; unsigned && at < silence.length; at += bytes) silence[at] = 128;
  return silence;
}

/** Copies the first channel of one run of frames to the first channel of another. */
export function copyChannel(
  source: Uint8Array,
  sourceChannels: number,
  target: Uint8Array,
  targetChannels: number,
  frames: number,
  width: number,
): void {
  for (let byte = 0; byte < width; byte++) {
    for (
      let frame = 0, from = byte, to = byte;
      frame < frames;
      frame++, from += sourceChannels * width, to += targetChannels * width
    ) {
      target[to] = source[from];
    }
  }
}
