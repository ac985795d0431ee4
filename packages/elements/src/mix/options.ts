import { OptionError, type OptionsOf, option, readOptions, type Time } from '@drumhead/core';
import { type PartialRawAudio, partialRules, withChanges } from '../audio/raw-audio.js';
import { gainDbRule, gainOf } from '../dsp/level.js';
import { CLIPPINGS, type Clipping } from '../dsp/mix/bus.js';
import type { Combine } from '../dsp/mix/combine.js';
import type { PcmFormat } from '../dsp/process.js';
import { layoutOf, widestOf } from '../dsp/sample-format.js';

/** Options of an {@link AudioMixer}. */
export interface AudioMixerOptions {
  /** The output's format. What it leaves out is the highest or widest among the first inputs. */
  readonly streamFormat?: PartialRawAudio | undefined;
  /** By default `'sum'`. An input's weight is its `gainDb`. */
  readonly combine?: Combine | undefined;
  /** By default `'limit'`. */
  readonly clipping?: Clipping | undefined;
  /** The most frames that are mixed in one round. By default 2048. */
  readonly framesPerBuffer?: number | undefined;
  /** Starts each input at the `pts` of its first buffer, plus its offset. By default timestamps are ignored. */
  readonly synchronizeBuffers?: boolean | undefined;
}

/** Options of a mixer's input. */
export interface MixerInputOptions {
  /** How much silence comes first, counted from when the input joins. */
  readonly offset?: Time | undefined;
  /** From -120 to 60. */
  readonly gainDb?: number | undefined;
  /** From -1 (left) to 1 (right). It turns the far side down, so 0 changes nothing. */
  readonly pan?: number | undefined;
}

export const mixerRules = {
  streamFormat: option.object(partialRules),
  combine: option
    .custom<Combine>(
      "'sum', 'average', 'rms' or a function",
      (value) => typeof value === 'function' || ['sum', 'average', 'rms'].includes(value as string),
    )
    .default('sum'),
  clipping: option.oneOf(CLIPPINGS).default('limit'),
  framesPerBuffer: option.integer({ min: 1, max: 2 ** 20 }).default(2048),
  synchronizeBuffers: option.boolean().default(false),
};

export type MixerSettings = OptionsOf<typeof mixerRules>;

export const inputRules = {
  offset: option.time({ min: 0n }).default(0n),
  gainDb: gainDbRule.default(0),
  pan: option.number({ min: -1, max: 1 }).default(0),
};

export type InputSettings = { readonly [Key in keyof MixerInputOptions]-?: NonNullable<MixerInputOptions[Key]> };

export const readInputOptions = (given: MixerInputOptions): InputSettings =>
  readOptions('A mixer input', given, inputRules);

/** What is fixed when a mix starts. */
export interface MixPlan {
  readonly format: PcmFormat;
  /** How many inputs there are, and the largest total that they can make. */
  readonly tracks: number;
  readonly reach: number;
}

export function planMix(
  formats: readonly PcmFormat[],
  inputs: Iterable<{ readonly options: InputSettings }>,
  settings: MixerSettings,
): MixPlan {
  const gains = Array.from(inputs, ({ options }) => gainOf(options.gainDb));
  const tracks = Math.max(gains.length, 1);
  const sum = gains.reduce((total, gain) => total + gain, 0);
  return {
    format: chooseFormat(formats, settings.streamFormat, settings.clipping),
    tracks,
    reach: settings.combine === 'average' ? sum / tracks : sum,
  };
}

/** Refuses what cannot work, before there is any audio. */
export function checkSettings<Settings extends Pick<MixerSettings, 'streamFormat' | 'clipping'>>(
  settings: Settings,
): Settings {
  const { sampleFormat } = settings.streamFormat;
  if (settings.clipping !== 'none' || !sampleFormat || layoutOf(sampleFormat).float) return settings;
  const problem = `clipping 'none' needs a float output, but the sampleFormat is ${sampleFormat}.`;
  throw new OptionError('INVALID_OPTION', { problem, fix: "Use 'f32le', or another clipping." });
}

/** The option's format, if it leaves nothing to the inputs. */
export function statedFormat({ streamFormat }: Pick<MixerSettings, 'streamFormat'>): PcmFormat | undefined {
  const { sampleFormat, sampleRate, channels } = streamFormat;
  return sampleFormat && sampleRate && channels
    ? withChanges({ sampleFormat, sampleRate, channels }, streamFormat)
    : undefined;
}

/** The output's format. With no inputs to go by, it is 16-bit stereo at 48 kHz. */
export function chooseFormat(
  inputs: readonly PcmFormat[],
  streamFormat: PartialRawAudio,
  clipping?: Clipping,
): PcmFormat {
  const highest = (key: 'sampleRate' | 'channels') => inputs.reduce((most, format) => Math.max(most, format[key]), 0);
  const sampleFormats = inputs.map(({ sampleFormat }) => sampleFormat);
  const channels = highest('channels') || 2;
  const richest: PcmFormat = {
    sampleFormat: widestOf(clipping === 'none' ? [...sampleFormats, 'f32le'] : sampleFormats) ?? 's16le',
    sampleRate: highest('sampleRate') || 48_000,
    channels,
    channelMask: inputs.find((format) => format.channels === channels)?.channelMask,
  };
  return withChanges(richest, streamFormat);
}
