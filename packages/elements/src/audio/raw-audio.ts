import {
  type AcceptedFormats,
  type Constrained,
  type FormatConstraints,
  FormatError,
  formatOf,
  option,
  type StreamFormat,
  Time,
} from '@drumhead/core';
import { channelsRule, HIGHEST_RATE, MOST_CHANNELS, type PcmFormat, sampleRateRule } from '../dsp/process.js';
import { layoutOf, SAMPLE_FORMATS, type SampleFormat } from '../dsp/sample-format.js';

/** Uncompressed audio with interleaved channels. A sample is one channel's value, and a frame one for each channel. */
export interface RawAudio {
  readonly type: 'rawAudio';
  readonly sampleFormat: SampleFormat;
  readonly sampleRate: number;
  readonly channels: number;
  /** Which speakers the channels are for, as in a WAV file. Left out, it is the usual layout for that many. */
  readonly channelMask?: number | undefined;
  /** How many frames are expected. A damaged file, or a change of tempo, can make it turn out otherwise. */
  readonly totalFrames?: number | undefined;
}

/** A format to convert to. What it leaves out stays as it is. */
export type PartialRawAudio = { readonly [Key in keyof RawAudio]?: RawAudio[Key] | undefined };

function advise({ type }: StreamFormat): string | undefined {
  if (type === 'rawAudio') return 'Put an AudioConverter between them.';
  return type === 'remoteStream'
    ? 'Put a Decoder between them, or a RawAudioParser if the bytes have no header.'
    : undefined;
}

/**
 * Accepts raw audio, within constraints.
 *
 * @example
 * this.inputPad({ accepts: rawAudio({ sampleFormat: 'f32le', channels: [1, 2] }) })
 */
export function rawAudio<const Constraints extends FormatConstraints<RawAudio> = Record<never, never>>(
  constraints?: Constraints,
): AcceptedFormats<Constrained<RawAudio, Constraints>> {
  const check = (key: 'sampleFormat' | 'sampleRate' | 'channels') => {
    for (const value of [constraints?.[key]].flat())
      if (typeof value !== 'function') partialRules[key].check(value, `rawAudio: ${key}`);
  };
  for (const key of ['sampleFormat', 'sampleRate', 'channels'] as const) check(key);
  return formatOf<RawAudio>('rawAudio', constraints, advise) as AcceptedFormats<Constrained<RawAudio, Constraints>>;
}

export const formatRules = {
  type: option.oneOf(['rawAudio']).optional(),
  sampleFormat: option.oneOf(SAMPLE_FORMATS),
  sampleRate: sampleRateRule,
  channels: channelsRule,
  channelMask: option.integer({ min: 0 }).optional(),
  totalFrames: option.integer({ min: 0 }).optional(),
};

export const partialRules = {
  ...formatRules,
  sampleFormat: formatRules.sampleFormat.optional(),
  sampleRate: sampleRateRule.optional(),
  channels: channelsRule.optional(),
};

/** The format as a plain object, without the fields that are not known. */
export function toRawAudio(
  { sampleFormat, sampleRate, channels, channelMask }: PcmFormat,
  totalFrames?: number,
): RawAudio {
  return {
    type: 'rawAudio',
    sampleFormat,
    sampleRate,
    channels,
    ...(channelMask !== undefined && { channelMask }),
    ...(totalFrames !== undefined && { totalFrames }),
  };
}

/** `base` with the changes that are asked for. Its channel mask goes if the count of channels does. */
export function withChanges(base: PcmFormat, changes: PartialRawAudio): PcmFormat {
  const channels = changes.channels ?? base.channels;
  return {
    sampleFormat: changes.sampleFormat ?? base.sampleFormat,
    sampleRate: changes.sampleRate ?? base.sampleRate,
    channels,
    channelMask: changes.channelMask ?? (channels === base.channels ? base.channelMask : undefined),
  };
}

export function samePcm(a: PcmFormat | undefined, b: PcmFormat): boolean {
  return (
    a?.sampleFormat === b.sampleFormat &&
    a.sampleRate === b.sampleRate &&
    a.channels === b.channels &&
    a.channelMask === b.channelMask
  );
}

/** Refuses a format from another element whose fields are missing or impossible. */
export function checkFormat({ sampleFormat, sampleRate, channels }: RawAudio, pad: string): void {
  const within = (value: number, most: number) => Number.isInteger(value) && value >= 1 && value <= most;
  if (SAMPLE_FORMATS.includes(sampleFormat) && within(sampleRate, HIGHEST_RATE) && within(channels, MOST_CHANNELS))
    return;
  throw new FormatError('INVALID_FORMAT', {
    problem: `Pad ${pad} was sent raw audio with sampleFormat ${sampleFormat}, sampleRate ${sampleRate} and channels ${channels}.`,
    fix: `It needs a sampleFormat such as 's16le' or 'f32le', a sampleRate up to ${HIGHEST_RATE} and up to ${MOST_CHANNELS} channels.`,
    pad,
  });
}

/** The size of one frame. */
export function frameBytes({ sampleFormat, channels }: Pick<RawAudio, 'sampleFormat' | 'channels'>): number {
  return layoutOf(sampleFormat).bytes * channels;
}

/** The nearest whole number of frames. */
export function timeToFrames(time: Time, { sampleRate }: Pick<RawAudio, 'sampleRate'>): number {
  return Time.divideByTimebase(time, Time.fraction(Time.seconds(1), sampleRate));
}

/** How long that many frames last, rounded down to a nanosecond. */
export function framesToTime(frames: number, { sampleRate }: Pick<RawAudio, 'sampleRate'>): Time {
  return (BigInt(frames) * 1_000_000_000n) / BigInt(sampleRate);
}
