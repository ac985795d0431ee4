// Reads the values of flags. Each throws commander's error, which puts the flag and the value before its sentence.

import type { Time } from '@drumhead/core';
import { type HeaderlessFormat, type Normalization, parseTime } from '@drumhead/elements';
import { InvalidArgumentError } from 'commander';

export type Parse<Value> = (text: string) => Value;

function refuse(text: string, expected: string): never {
  throw new InvalidArgumentError(
    `It must be ${expected}.${/^[+-]?[\d:]+,\d/.test(text) ? ' Write a point, not a comma.' : ''}`,
  );
}

const DECIMAL = String.raw`(?:\d+\.?\d*|\.\d+)`;

/** `unit` may follow the number, as in `-6dB`. */
export const decimal =
  (lowest: number, highest: number, unit = ''): Parse<number> =>
  (text) => {
    const value = new RegExp(`^[+-]?${DECIMAL}(${unit})?$`, 'i').test(text) ? Number.parseFloat(text) : NaN;
    return value >= lowest && value <= highest ? value : refuse(text, `a number from ${lowest} to ${highest}`);
  };

export const whole =
  (lowest: number, highest: number): Parse<number> =>
  (text) =>
    /^\d+$/.test(text) && +text >= lowest && +text <= highest
      ? +text
      : refuse(text, `a whole number from ${lowest} to ${highest}`);

/** One of the keys, in any letter case, for its value. */
export const choice =
  <Value>(table: Readonly<Record<string, Value>>): Parse<Value> =>
  (text) =>
    Object.hasOwn(table, text.toLowerCase())
      ? table[text.toLowerCase()]
      : refuse(text, `one of ${Object.keys(table).join(', ')}`);

export const oneOf = <const Name extends string>(...names: Name[]): Parse<Name> =>
  choice(Object.fromEntries(names.map((name) => [name, name])));

export const time: Parse<Time> = (text) =>
  parseTime(text) ?? refuse(text, 'a time such as 2.5, 2.5s, 250ms or 1:02.5, of up to 10000 hours');

export const path: Parse<string> = (text) => text || refuse(text, 'the name of a file');

export const level: Parse<Normalization> = (text) => {
  const [, amount, unit] = new RegExp(`^([+-]?${DECIMAL}) ?(db|dbfs|lufs)$`).exec(text.toLowerCase()) ?? [];
  if (!(+amount >= -70 && +amount <= 0))
    refuse(text, 'a peak such as -1dB, or a loudness such as -16LUFS, from -70 to 0');
  return unit === 'lufs' ? { loudnessLufs: +amount } : { peakDb: +amount };
};

/** In hertz, or as `44.1k`. A bare `48` is refused, as it hardly means 48 Hz. */
export const rate: Parse<number> = (text) => {
  const [, amount, kilo, unit] = new RegExp(`^(${DECIMAL})(k)?(hz)?$`, 'i').exec(text) ?? [];
  const hertz = Number(kilo ? `${amount}e3` : amount);
  return Number.isInteger(hertz) && hertz >= (unit ? 1 : 200) && hertz <= 3_072_000
    ? hertz
    : refuse(text, 'a rate such as 48000, 44.1k or 100Hz, of up to 3072000');
};

export const channels = whole(1, 256);

const SAMPLE_FORMATS = {
  u8: 'u8',
  s16: 's16le',
  s24: 's24le',
  s32: 's32le',
  f32: 'f32le',
  f64: 'f64le',
  mulaw: 'mulaw',
  alaw: 'alaw',
} as const;
const named = choice(SAMPLE_FORMATS);

/** The short names, and also the library's own, such as `s16be`. */
export const sampleFormat: Parse<HeaderlessFormat['sampleFormat']> = (text) =>
  /^(s8|[su](16|24|32)[lb]e|f(32|64)[lb]e)$/.test(text) ? (text as HeaderlessFormat['sampleFormat']) : named(text);

export const headerless: Parse<HeaderlessFormat> = (text) => {
  const parts = text.split(':');
  if (parts.length !== 3) refuse(text, 'FORMAT:RATE:CHANNELS, such as s16:48000:2 or mulaw:8000:1');
  return { sampleFormat: sampleFormat(parts[0]), sampleRate: rate(parts[1]), channels: channels(parts[2]) };
};

export const device: Parse<string | number> = (text) =>
  /^\d+$/.test(text) ? +text : text || refuse(text, "a device's name or id");
