import { OptionError, option, readOptions } from '@drumhead/core';
import { joinBytes, toBytes, toFloat32 } from '../bytes.js';
import { channelsRule, sampleRateRule } from '../process.js';
import { chooseMethod, type MethodName, methodRules } from './method-choice.js';
import {
  type PhaseVocoderOptions,
  type SpeechStretchOptions,
  speechMethod,
  speechRules,
  vocoderMethod,
  vocoderRules,
  type WsolaOptions,
  wsolaMethod,
  wsolaRules,
} from './methods.js';
import type { Pace } from './settings.js';
import { StretchProcess } from './stretch-process.js';

/**
 * Options of {@link stretch}: by `method`, those of a `Wsola`, a `SpeechStretch` or a `PhaseVocoder`. `speech: true` is
 * the same as the method `'speech'`.
 */
export type StretchOptions = { readonly sampleRate: number; readonly channels?: number } & (
  | ({ readonly method?: 'general' | undefined; readonly speech?: false } & WsolaOptions)
  | ({ readonly method?: 'speech' | undefined; readonly speech: true } & SpeechStretchOptions)
  | ({ readonly method: 'speech'; readonly speech?: true } & SpeechStretchOptions)
  | ({ readonly method: 'music'; readonly speech?: false } & PhaseVocoderOptions)
  | ({ readonly method: MethodName | undefined; readonly speech?: never } & Pace)
);

const sharedRules = { sampleRate: sampleRateRule, channels: channelsRule.default(1), ...methodRules };

function read(options: StretchOptions) {
  const choice = readOptions('stretch', { method: options?.method, speech: options?.speech }, methodRules);
  const name = chooseMethod('stretch', choice);
  if (name === 'speech') {
    const settings = readOptions('stretch', options, { ...sharedRules, ...speechRules });
    return { settings, method: speechMethod(settings) };
  }
  if (name === 'music') {
    const settings = readOptions('stretch', options, { ...sharedRules, ...vocoderRules });
    return { settings, method: vocoderMethod(settings) };
  }
  const settings = readOptions('stretch', options, { ...sharedRules, ...wsolaRules });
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
