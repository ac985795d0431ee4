import { option } from '@drumhead/core';
import type { WsolaLengths } from './wsola-planner.js';

/** What a stretcher does. The three multiply, and each can be changed while it plays. */
export interface Pace {
  /** Changes the pace alone: 2 is twice as fast. From 0.1 to 10, and 1 by default. */
  readonly tempo?: number | undefined;
  /** Changes the pitch alone, in semitones. From -24 to 24, and 0 by default. */
  readonly pitch?: number | undefined;
  /** Changes both together, as a tape does. From 0.1 to 10, and 1 by default. */
  readonly speed?: number | undefined;
}

export type FullPace = { readonly [Key in keyof Pace]-?: number };

export const paceRules = {
  tempo: option.number({ min: 0.1, max: 10 }).default(1),
  pitch: option.number({ min: -24, max: 24 }).default(0),
  speed: option.number({ min: 0.1, max: 10 }).default(1),
};

/**
 * What a `Wsola` is tuned for.
 * - `'auto'`: anything, with lengths that follow the tempo, and that grow while notes are held.
 * - `'music'`: long runs throughout, for deep bass.
 * - `'speech'`: short runs and little delay, for one voice.
 * - `'slowdown'`: tempos of a half and below, where long runs would be heard as echoes.
 */
export type WsolaPreset = 'auto' | 'music' | 'speech' | 'slowdown';

const lengths = (segmentMs: number, overlapMs: number, searchMs: number): WsolaLengths => ({
  segment: segmentMs / 1000,
  overlap: overlapMs / 1000,
  search: searchMs / 1000,
});

export const PRESETS: Record<WsolaPreset, (tempo: number) => WsolaLengths> = {
  auto: (tempo) => lengths(26 / Math.max(tempo, 1) ** 0.6, 20, 24),
  music: () => lengths(40, 30, 34),
  speech: () => lengths(10, 10, 16),
  slowdown: () => lengths(18, 18, 30),
};
