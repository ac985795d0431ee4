import { OptionError, option, readOptions } from '@drumhead/core';
import { joinBytes, toBytes, toFloat32 } from '../bytes.js';
import { channelsRule, sampleRateRule } from '../process.js';
import {
  type SpeechStretchOptions,
  speechMethod,
  speechRules,
  type WsolaOptions,
  wsolaMethod,
  wsolaRules,
} from './methods.js';
import { StretchProcess } from './stretch-process.js';

/** Options of {@link stretch}: those of a `Wsola`, or with `speech` those of a `SpeechStretch`. */
export type StretchOptions = { readonly sampleRate: number; readonly channels?: number } & (
  | ({ readonly speech?: false } & WsolaOptions)
  | ({ readonly speech: true } & SpeechStretchOptions)
);

const shapeRules = {
  sampleRate: sampleRateRule,
  channels: channelsRule.default(1),
  speech: option.boolean().default(false),
};

function read(options: StretchOptions) {
  if (options?.speech) {
    const settings = readOptions('stretch', options, { ...shapeRules, ...speechRules });
    return { settings, method: speechMethod(settings) };
  }
  const settings = readOptions('stretch', options, { ...shapeRules, ...wsolaRules });
  return { settings, method: wsolaMethod(settings) };
}

/** Stretches interleaved samples that are already in memory, exactly as the elements would. */
export function stretch(samples: Float32Array, options: StretchOptions): Float32Array {
  const { settings, method } = read(options);
  const { sampleRate, channels } = settings;
  option.custom('a Float32Array', (value) => value instanceof Float32Array).check(samples, 'stretch: samples');
  if (samples.length % channels !== 0) {
    const problem = `stretch: ${samples.length} samples are not a whole number of frames of ${channels} channels.`;
    throw new OptionError('INVALID_OPTION', { problem, fix: 'Interleave the channels.' });
  }
  const pieces: Uint8Array[] = [];
  const process = new StretchProcess({ sampleFormat: 'f32le', sampleRate, channels }, method, settings, (piece) =>
    pieces.push(piece),
  );
  try {
    process.write(toBytes(samples));
    process.finish();
  } finally {
    process.close();
  }
  return toFloat32(joinBytes(pieces));
}
