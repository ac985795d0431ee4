// Every key of a timeline, once: how to check it, and how to describe it in JSON Schema.

import { type OptionRule, option, type Time } from '@drumhead/core';
import type { HeaderlessFormat } from '../codecs/headerless.js';
import type { AudioInput } from '../codecs/open-audio.js';
import { inputRule } from '../codecs/probe.js';
import type { OpenChapter } from '../codecs/tags/chapters.js';
import { type TagValues, tagValuesRule } from '../codecs/tags/metadata.js';
import { FADE_CURVES, type FadeCurve } from '../dsp/effects/curves.js';
import { COMPANDINGS } from '../dsp/g711.js';
import { CLIPPINGS, type Clipping } from '../dsp/mix/bus.js';
import { SAMPLE_FORMATS } from '../dsp/sample-format.js';
import type { CountedCut } from '../dsp/silence/cuts.js';
import { METHOD_NAMES, type MethodChoice } from '../dsp/stretch/method-choice.js';
import type { FullPace } from '../dsp/stretch/settings.js';
import {
  CHANNELS,
  DUCKING,
  GAIN,
  LOUDNESS,
  type NumberQuantity,
  PACE,
  PAN,
  PITCH,
  SAMPLE_RATE,
  SILENCE_THRESHOLD,
} from '../values/numbers.js';
import { orText, schemaOfText } from '../values/quantity.js';
import { timeRule } from '../values/time.js';

export const VERSION = 1;

export type Field = { readonly description: string; readonly required?: boolean } & (
  | { readonly rule: OptionRule<unknown>; readonly schema: object }
  | { readonly fields: Fields }
  | { readonly list: 'clips' | 'chapters' }
);

export type Fields = Readonly<Record<string, Field>>;

const number = (minimum: number, maximum: number) => ({
  rule: option.number({ min: minimum, max: maximum }),
  schema: { type: 'number', minimum, maximum },
});
/** A number that may also be given as text with its unit. */
const quantity = (kind: NumberQuantity) => ({
  rule: orText(kind, (kind.isWhole ? option.integer : option.number)({ min: kind.min, max: kind.max })),
  schema: {
    anyOf: [{ type: kind.isWhole ? 'integer' : 'number', minimum: kind.min, maximum: kind.max }, schemaOfText(kind)],
  },
});
const oneOf = (values: readonly unknown[]) => ({ rule: option.oneOf(values), schema: { enum: values } });
const flag = { rule: option.boolean(), schema: { type: 'boolean' } };
const time = { rule: timeRule, schema: { $ref: '#/$defs/time' } };

export const CLIP_FIELDS: Fields = {
  file: {
    rule: inputRule,
    schema: { type: 'string', minLength: 1 },
    description: 'The audio, relative to the timeline.',
  },
  clips: { list: 'clips', description: "In place of a file: clips whose times count from this one's start." },
  raw: {
    description: 'The format of a file that has no header.',
    fields: {
      sampleFormat: {
        ...oneOf([...SAMPLE_FORMATS, ...COMPANDINGS]),
        required: true,
        description: 'How a sample is stored.',
      },
      sampleRate: { ...quantity(SAMPLE_RATE), required: true, description: 'In Hz.' },
      channels: { ...quantity(CHANNELS), required: true, description: 'They are interleaved.' },
    },
  },
  keepGaps: { ...flag, description: 'Keep as silence the pauses that a recording has only in its timestamps.' },
  track: {
    rule: option.integer({ min: 1 }),
    schema: { type: 'integer', minimum: 1 },
    description: "Which of the file's sound tracks to play, counting from 1.",
  },
  at: { ...time, description: 'When it starts.' },
  from: { ...time, description: 'Where in its audio it starts.' },
  to: { ...time, description: 'Where in its audio it ends, or loops.' },
  trimSilence: { ...flag, description: 'Remove the silence at the start and the end of its audio.' },
  maxPause: { ...time, description: 'Shorten any longer silence to this, before any change of pace.' },
  silenceDb: {
    ...quantity(SILENCE_THRESHOLD),
    description: 'The level under which its audio is silence. By default it is chosen to suit the audio.',
  },
  duration: { ...time, description: 'The longest that it lasts, after any change of pace.' },
  loop: {
    ...flag,
    description: 'Repeat for its duration, or until the last clip beside it that does not loop has ended.',
  },
  tempo: { ...quantity(PACE), description: 'Changes the pace alone.' },
  pitch: { ...quantity(PITCH), description: 'Changes the pitch alone, in semitones.' },
  speed: { ...quantity(PACE), description: 'Changes both, as a tape does.' },
  method: { ...oneOf(METHOD_NAMES), description: 'How it is stretched: for anything, for one voice, or for chords.' },
  speech: { ...flag, description: 'The same as the method speech.' },
  level: { ...quantity(LOUDNESS), description: 'Evens it out at this loudness, in LUFS, before its gain and fades.' },
  gainDb: { ...quantity(GAIN), description: 'Changes the level.' },
  pan: { ...quantity(PAN), description: 'From left to right.' },
  fadeIn: { ...time, description: 'How long it takes to come from silence.' },
  fadeOut: { ...time, description: 'How long it takes to go to silence.' },
  fadeCurve: { ...oneOf(FADE_CURVES), description: 'The shape of both fades.' },
  envelope: {
    description: "How a note's level rises and falls.",
    fields: {
      attack: { ...time, description: 'From silence to full.' },
      decay: { ...time, description: 'From full to the sustain.' },
      sustain: { ...number(0, 1), description: 'The level that it then keeps.' },
      release: { ...time, description: "From the clip's end to silence. The audio goes on meanwhile." },
    },
  },
  duckDb: {
    ...quantity(DUCKING),
    description: 'How far it drops while the clips beside it that have no duckDb are sounding.',
  },
};

export const CHAPTER_FIELDS: Fields = {
  title: {
    rule: option.custom('a string', (value) => typeof value === 'string'),
    schema: { type: 'string' },
    required: true,
    description: 'Its name.',
  },
  start: { ...time, required: true, description: 'When it starts in the output.' },
  end: { ...time, description: 'By default the start of the next, or the end of the output.' },
};

export const TIMELINE_FIELDS: Fields = {
  $schema: { rule: option.string(), schema: { type: 'string', minLength: 1 }, description: 'For editors.' },
  version: { ...oneOf([VERSION]), description: 'The version of the format.' },
  sampleRate: { ...quantity(SAMPLE_RATE), description: 'By default the highest among the files.' },
  channels: { ...quantity(CHANNELS), description: 'By default the most among the files.' },
  combine: { ...oneOf(['sum', 'average']), description: 'An average divides by the number of clips at the top.' },
  clipping: { ...oneOf(CLIPPINGS), description: 'What happens where the mix is too loud.' },
  tags: {
    rule: tagValuesRule,
    schema: {
      type: 'object',
      additionalProperties: { anyOf: [{ type: 'string' }, { type: 'array', items: { type: 'string' } }] },
    },
    description: 'Such as title and artist, each with one value or a list. An empty value removes a tag.',
  },
  chapters: { list: 'chapters', description: 'Named parts of the output. They replace those of a lone file.' },
  clips: { list: 'clips', required: true, description: 'What to play.' },
};

/** A clip that has been checked. */
export interface CheckedClip extends FullPace, MethodChoice {
  readonly file?: AudioInput;
  readonly clips?: readonly CheckedClip[];
  readonly raw?: HeaderlessFormat;
  readonly keepGaps?: boolean;
  readonly track?: number;
  readonly at: Time;
  readonly from: Time;
  readonly to?: Time;
  readonly trimSilence?: boolean;
  readonly maxPause?: Time;
  readonly silenceDb?: number;
  /** The silence that it removes, in frames of its audio, once that has been found. */
  readonly cuts?: readonly CountedCut[];
  readonly duration?: Time;
  readonly loop: boolean;
  readonly level?: number;
  readonly gainDb: number;
  readonly pan: number;
  readonly fadeIn: Time;
  readonly fadeOut: Time;
  readonly fadeCurve: FadeCurve;
  readonly envelope?: {
    readonly attack?: Time;
    readonly decay?: Time;
    readonly sustain?: number;
    readonly release?: Time;
  };
  readonly duckDb?: number;
}

/** The prototype of every checked clip, so that a hundred thousand of them need not each hold their defaults. */
export const CLIP_DEFAULTS: CheckedClip = {
  ...{ at: 0n, from: 0n, loop: false, tempo: 1, pitch: 0, speed: 1 },
  ...{ gainDb: 0, pan: 0, fadeIn: 0n, fadeOut: 0n, fadeCurve: 'linear' },
};

export const removesSilence = ({ trimSilence, maxPause }: CheckedClip): boolean =>
  trimSilence === true || maxPause !== undefined;

export interface CheckedTimeline {
  readonly sampleRate?: number;
  readonly channels?: number;
  readonly combine?: 'sum' | 'average';
  readonly clipping?: Clipping;
  readonly tags?: TagValues;
  readonly chapters?: readonly OpenChapter[];
  readonly clips: readonly CheckedClip[];
}

/** The clips at any depth that play files, each with its place. */
export function* fileClips(
  clips: readonly CheckedClip[],
  place = 'clips',
): Generator<[clip: CheckedClip & { file: AudioInput }, place: string]> {
  for (const [index, clip] of clips.entries()) {
    if (clip.clips) yield* fileClips(clip.clips, `${place}[${index}].clips`);
    else yield [clip as CheckedClip & { file: AudioInput }, `${place}[${index}]`];
  }
}
