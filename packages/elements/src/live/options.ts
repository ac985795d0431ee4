import { OptionError, OptionRule, type OptionsOf, option, readOptions, Time } from '@drumhead/core';
import type { PartialRawAudio } from '../audio/raw-audio.js';
import type { Clipping } from '../dsp/mix/bus.js';
import { levelRule } from '../effects/gain.js';
import { inputRules, mixerRules } from '../mix/options.js';

/** Options of a {@link LiveAudioMixer}. */
export interface LiveAudioMixerOptions {
  /** The output's format. What it leaves out is the highest or widest among the first inputs. */
  readonly streamFormat?: PartialRawAudio | undefined;
  /** How late a buffer may come and still be in time. By default 200 ms. With `null` it waits for `startMixing`. */
  readonly latency?: Time | null | undefined;
  /** The length of each buffer that it sends. By default 20 ms. */
  readonly blockDuration?: Time | undefined;
  /** By default `'limit'`. `'scale'` would have to wait for the end of a wave. */
  readonly clipping?: Exclude<Clipping, 'scale'> | undefined;
}

/** Options of a live mixer's input. */
export interface LiveInputOptions {
  /** It is added to each timestamp. `'live'` places the first buffer by its arrival, whatever its timestamp. */
  readonly offset?: Time | 'live' | undefined;
  /** Whether the sender keeps its own time, as a call does and a file does not. By default, whether it pushes. */
  readonly realtime?: boolean | undefined;
  /**
   * The most that a real-time input may run behind, the mixer's latency included. It gets back there by shortening
   * pauses, and where there are none by playing up to 10% faster. By default there is no limit.
   */
  readonly maxDelay?: Time | undefined;
  /** Up to 60. `-Infinity` is silent. */
  readonly gainDb?: number | undefined;
  /** From -1 (left) to 1 (right). */
  readonly pan?: number | undefined;
  /** A muted input plays on, unheard. */
  readonly muted?: boolean | undefined;
  /** How far it drops while the inputs that have no `duckDb` sound. -9 and 9 mean the same. */
  readonly duckDb?: number | undefined;
}

/** One input of a {@link LiveAudioMixer}. Its settings are those of its link, and a change takes 20 ms. */
export interface LiveTrack {
  gainDb: number;
  pan: number;
  muted: boolean;
  duckDb: number | undefined;
  /** How much of its audio has been mixed since it was linked or last flushed. */
  readonly played: Time;
  /** How much has been dropped for coming too late. */
  readonly dropped: Time;
  /** How much has been taken out to keep to `maxDelay`. */
  readonly shortened: Time;
  /** How much silence has been put between its buffers, for underruns and for gaps in its timestamps. */
  readonly silence: Time;
  /** How often it has run dry, and then gone on where it had left off. */
  readonly underruns: number;
  /** Moves to another level over `duration`, in a straight line of amplitude. */
  rampTo(gainDb: number, duration: Time): void;
  /** Silences it within 5 ms, and has all that is queued for it discarded. Returns how much had been `played`. */
  flush(): Time;
}

/**
 * What a {@link LiveAudioMixer} tells its parent about the input with this `id`.
 * - `'underrun'`: it ran dry, and goes on after this much silence.
 * - `'gap'`: its timestamps skip, and this much silence stands in their place.
 * - `'dropped'`: this much came too late, or overlapped what came before.
 * - `'shortened'`: this much was taken out to keep to `maxDelay`.
 * - `'discontinuity'`: a timestamp was more than 5 s off, so the input goes on by arrival.
 * - `'flushed'`: it was flushed, after this much had been played.
 * - `'finished'`: it has ended, and has been played out.
 */
export type LiveMixerNotification = { readonly id: string | number } & (
  | { readonly type: 'underrun'; readonly duration: Time }
  | { readonly type: 'gap'; readonly duration: Time }
  | { readonly type: 'dropped'; readonly duration: Time }
  | { readonly type: 'shortened'; readonly duration: Time }
  | { readonly type: 'discontinuity' }
  | { readonly type: 'flushed'; readonly played: Time }
  | { readonly type: 'finished' }
);

export const USUAL_LATENCY = Time.milliseconds(200);
export const latencyRule = option.time({ min: 0n, max: Time.minutes(1) });

export const liveRules = {
  streamFormat: mixerRules.streamFormat,
  latency: new OptionRule((value, label) => (value === null ? null : latencyRule.check(value, label))).default(
    USUAL_LATENCY,
  ),
  blockDuration: option.time({ min: Time.milliseconds(1), max: Time.seconds(1) }).default(Time.milliseconds(20)),
  clipping: option.oneOf(['limit', 'clamp', 'compress', 'none']).default('limit'),
};

export const liveInputRules = {
  offset: new OptionRule<Time | 'live'>((value, label) =>
    value === 'live' ? value : inputRules.offset.check(value, label),
  ),
  realtime: option.boolean().optional(),
  maxDelay: option.time({ min: 0n }).optional(),
  gainDb: levelRule.default(0),
  pan: inputRules.pan,
  muted: option.boolean().default(false),
  duckDb: option.number({ min: -120, max: 120 }).optional(),
};

export type LiveInputSettings = OptionsOf<typeof liveInputRules>;

/** `latency` is the mixer's, if it has one yet. */
export function readLiveInputOptions(given: LiveInputOptions, latency: Time | null): LiveInputSettings {
  const settings = readOptions('A mixer input', given, liveInputRules);
  const { maxDelay } = settings;
  if (maxDelay === undefined || latency === null || maxDelay >= latency) return settings;
  throw new OptionError('INVALID_OPTION', {
    problem: `A mixer input: maxDelay includes the mixer's latency of ${Time.pretty(latency)}, so it cannot be ${Time.pretty(maxDelay)}.`,
    fix: "Raise maxDelay, or lower the mixer's latency.",
  });
}
