import { option } from '@drumhead/core';

/** The shapes that {@link windowOf} knows. */
export type WindowShape = 'hann' | 'hamming' | 'blackman' | 'sine' | 'triangle' | 'rectangle';

const SHAPES: Record<WindowShape, (part: number) => number> = {
  hann: (part) => 0.5 - 0.5 * Math.cos(2 * Math.PI * part),
  hamming: (part) => 0.54 - 0.46 * Math.cos(2 * Math.PI * part),
  blackman: (part) => 0.42 - 0.5 * Math.cos(2 * Math.PI * part) + 0.08 * Math.cos(4 * Math.PI * part),
  sine: (part) => Math.sin(Math.PI * part),
  triangle: (part) => 1 - Math.abs(2 * part - 1),
  rectangle: () => 1,
};

/**
 * A window, sampled at the middle of each frame. So it is symmetric, it is nowhere zero, and Hann windows half a
 * length apart add up to exactly 1.
 */
export function windowOf(shape: WindowShape, frames: number): Float32Array {
  const curve = SHAPES[option.oneOf(Object.keys(SHAPES) as WindowShape[]).check(shape, 'windowOf: the shape')];
  const length = option.integer({ min: 1 }).check(frames, 'windowOf: the length');
  return Float32Array.from({ length }, (_, frame) => curve((frame + 0.5) / length));
}
