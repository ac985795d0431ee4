import { option, type Time } from '@drumhead/core';
import { LEVEL, type Normalization } from './level.js';
import {
  BITRATE,
  CHANNELS,
  DUCKING,
  GAIN,
  LOUDNESS,
  PACE,
  PAN,
  PITCH,
  SAMPLE_RATE,
  SILENCE_THRESHOLD,
  TRUE_PEAK,
} from './numbers.js';
import { checkText, type Quantity } from './quantity.js';
import { TIME } from './time.js';

/** The kinds of value that {@link parseValue} reads, and what it gives for each. */
export interface ValueKinds {
  readonly time: Time;
  /** In dB. */
  readonly gain: number;
  /** In dB. */
  readonly ducking: number;
  readonly pan: number;
  /** A factor of tempo or speed. */
  readonly pace: number;
  /** In semitones. */
  readonly pitch: number;
  /** In Hz. */
  readonly sampleRate: number;
  readonly channels: number;
  /** In kbit/s. */
  readonly bitrate: number;
  readonly level: Normalization;
  /** In LUFS. */
  readonly loudness: number;
  /** In dB. */
  readonly silenceThreshold: number;
  /** In dBTP. */
  readonly truePeak: number;
}

const QUANTITIES: { readonly [Kind in keyof ValueKinds]: Quantity<ValueKinds[Kind]> } = {
  time: TIME,
  gain: GAIN,
  ducking: DUCKING,
  pan: PAN,
  pace: PACE,
  pitch: PITCH,
  sampleRate: SAMPLE_RATE,
  channels: CHANNELS,
  bitrate: BITRATE,
  level: LEVEL,
  loudness: LOUDNESS,
  silenceThreshold: SILENCE_THRESHOLD,
  truePeak: TRUE_PEAK,
};

/**
 * Reads a value as flags and timelines do, such as `+3 dB`, `48 kHz` or `stereo`. It throws an `OptionError` whose
 * message opens with `label`, and names the cause of the mistake where it can.
 */
export function parseValue<Kind extends keyof ValueKinds>(
  kind: Kind,
  text: string,
  label = 'The value',
): ValueKinds[Kind] {
  option.oneOf(Object.keys(QUANTITIES)).check(kind, 'parseValue: the kind');
  return checkText(QUANTITIES[kind], String(text), label);
}
