// Reads the values of flags. Each throws commander's error, which puts the flag and the value before its sentence.

import { existsSync } from 'node:fs';
import { OptionError } from '@drumhead/core';
import { type HeaderlessFormat, parseValue, type ValueKinds } from '@drumhead/elements';
import { InvalidArgumentError } from 'commander';

export type Parse<Value> = (text: string) => Value;

function refuse(expected: string): never {
  throw new InvalidArgumentError(`It must be ${expected}.`);
}

/** A value that timelines and job files take too, with or without its unit. */
export const value =
  <Kind extends keyof ValueKinds>(kind: Kind): Parse<ValueKinds[Kind]> =>
  (text) => {
    try {
      return parseValue(kind, text, 'It');
    } catch (error) {
      if (!(error instanceof OptionError)) throw error;
      // Commander has shown the value already.
      throw new InvalidArgumentError(error.message.replace(/, got "(?:[^"\\]|\\.)*"/, ''));
    }
  };

export const whole =
  (lowest: number, highest: number): Parse<number> =>
  (text) =>
    /^\d+$/.test(text) && +text >= lowest && +text <= highest
      ? +text
      : refuse(`a whole number from ${lowest} to ${highest}`);

/** One of the keys, in any letter case, for its value. */
export const choice =
  <Value>(table: Readonly<Record<string, Value>>): Parse<Value> =>
  (text) =>
    Object.hasOwn(table, text.toLowerCase())
      ? table[text.toLowerCase()]
      : refuse(`one of ${Object.keys(table).join(', ')}`);

export const oneOf = <const Name extends string>(...names: Name[]): Parse<Name> =>
  choice(Object.fromEntries(names.map((name) => [name, name])));

export const time = value('time');
export const rate = value('sampleRate');
export const channels = value('channels');

export const path: Parse<string> = (text) => text || refuse('the name of a file');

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
  /^(s8|[su](16|24|32)[lb]e|f(32|64)[lb]e)$/i.test(text)
    ? (text.toLowerCase() as HeaderlessFormat['sampleFormat'])
    : named(text);

export const headerless: Parse<HeaderlessFormat> = (text) => {
  const parts = text.split(':');
  if (parts.length !== 3) refuse('FORMAT:RATE:CHANNELS, such as s16:48000:2 or mulaw:8000:1');
  return { sampleFormat: sampleFormat(parts[0]), sampleRate: rate(parts[1]), channels: channels(parts[2]) };
};

export const device: Parse<string | number> = (text) =>
  /^\d+$/.test(text) ? +text : text || refuse("a device's name or id");

const UNIT = /^(db|dbfs|lufs|lkfs|k?hz|k|kbps|kbit\/s|x|ms|s|min|h|semitones?)$/i;

/** A shell splits `--gain +3 dB` in three. This joins the unit to its number again, unless a file has that name. */
export function withUnitsJoined(args: readonly string[]): string[] {
  const isUnit = (index: number) =>
    UNIT.test(args[index] ?? '') &&
    /^(--[a-z-]+ |\S* --[a-z-]+=)[+-]?[\d.]+$/.test(`${args[index - 2]} ${args[index - 1]}`) &&
    !existsSync(args[index]);
  return args.flatMap((arg, index) => (isUnit(index) ? [] : isUnit(index + 1) ? `${arg} ${args[index + 1]}` : arg));
}
