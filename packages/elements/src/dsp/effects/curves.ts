import { option } from '@drumhead/core';

/** The shape of a fade. Two unrelated sounds that cross with `'equalPower'` keep their loudness. */
export type FadeCurve = 'linear' | 'equalPower';

export const FADE_CURVES: readonly FadeCurve[] = ['linear', 'equalPower'];
export const curveRule = option.oneOf(FADE_CURVES);

/** The gain at a part of the way from silence to full. Beyond 1 it stays full. */
export function fadeGain(curve: FadeCurve, part: number): number {
  if (part >= 1) return 1;
  return curve === 'linear' ? part : Math.sin((Math.PI / 2) * part);
}

/** Multiplies each frame by the gain for its index. */
export function applyGains(samples: Float64Array, channels: number, gainAt: (frame: number) => number): void {
  for (let frame = 0, at = 0; at < samples.length; frame++) {
    const gain = gainAt(frame);
    for (const end = at + channels; at < end; at++) samples[at] *= gain;
  }
}
