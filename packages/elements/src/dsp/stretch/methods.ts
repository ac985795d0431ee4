import { type OptionsOf, option, readOptions, Time } from '@drumhead/core';
import { gainDbRule, gainOf } from '../level.js';
import { Vocoder } from '../vocoder/vocoder.js';
import type { MethodName } from './method-choice.js';
import { type Pace, PRESETS, paceRules, type WsolaPreset } from './settings.js';
import { SpeechPlanner } from './speech-planner.js';
import { type Planner, Splicer, type Tape } from './splicer.js';
import type { StretchMethod } from './stretch-process.js';
import { WsolaPlanner } from './wsola-planner.js';

/** Options of a `Wsola`. Try the presets before the three lengths, each of which replaces the preset's own. */
export interface WsolaOptions extends Pace {
  /** By default `'auto'`, whose lengths follow the material unless one of the three is given. */
  readonly preset?: WsolaPreset | undefined;
  /** How long it plays from one jump to the next: 2 to 200 ms. */
  readonly segment?: Time | undefined;
  /** The cross-fade at each jump: 1 to 200 ms, and cut to the segment's length. */
  readonly overlap?: Time | undefined;
  /** The range in which a jump looks for a match: 1 to 200 ms. It should hold one wave of the lowest note. */
  readonly search?: Time | undefined;
}

/** Options of a `SpeechStretch`. */
export interface SpeechStretchOptions extends Pace {
  /** From -120 to 60, and 0 by default. */
  readonly gainDb?: number | undefined;
  /** Makes `pitch` keep the speaker's character, instead of making them sound larger or smaller. */
  readonly preserveFormants?: boolean | undefined;
}

/** Options of a `PhaseVocoder`. */
export interface PhaseVocoderOptions extends Pace {
  /** Makes `pitch` keep the character of a voice or an instrument, instead of making it sound larger or smaller. */
  readonly preserveFormants?: boolean | undefined;
}

const length = (leastMs: number) =>
  option.time({ min: Time.milliseconds(leastMs), max: Time.milliseconds(200) }).optional();

export const wsolaRules = {
  ...paceRules,
  preset: option.oneOf(Object.keys(PRESETS) as WsolaPreset[]).default('auto'),
  segment: length(2),
  overlap: length(1),
  search: length(1),
};

export const speechRules = {
  ...paceRules,
  gainDb: gainDbRule.default(0),
  preserveFormants: option.boolean().default(false),
};

export const vocoderRules = { ...paceRules, preserveFormants: option.boolean().default(false) };

function splicing(planner: (tape: Tape) => Planner): StretchMethod['pacer'] {
  return (arena, channels, sampleRate) => new Splicer(arena, channels, sampleRate, 1, planner);
}

export function wsolaMethod({ preset, segment, overlap, search }: OptionsOf<typeof wsolaRules>): StretchMethod {
  const given = Object.entries({ segment, overlap, search }).flatMap(([key, time]) =>
    time ? [[key, Time.asSeconds(time)]] : [],
  );
  const overrides = Object.fromEntries(given);
  const lengthsAt = (tempo: number) => ({ ...PRESETS[preset](tempo), ...overrides });
  const adaptive = preset === 'auto' && given.length === 0;
  return { pacer: splicing((tape) => new WsolaPlanner(tape, lengthsAt, adaptive)), gain: 1, preserveFormants: false };
}

export function speechMethod({ gainDb, preserveFormants }: OptionsOf<typeof speechRules>): StretchMethod {
  return { pacer: splicing((tape) => new SpeechPlanner(tape)), gain: gainOf(gainDb), preserveFormants };
}

export function vocoderMethod({ preserveFormants }: OptionsOf<typeof vocoderRules>): StretchMethod {
  const pacer: StretchMethod['pacer'] = (arena, channels, sampleRate) =>
    new Vocoder(arena, channels, sampleRate, preserveFormants);
  return { pacer, gain: 1, preserveFormants: false };
}

/** A method with its defaults. */
export function stretchMethod(name: MethodName): StretchMethod {
  if (name === 'speech') return speechMethod(readOptions('', {}, speechRules));
  if (name === 'music') return vocoderMethod(readOptions('', {}, vocoderRules));
  return wsolaMethod(readOptions('', {}, wsolaRules));
}
