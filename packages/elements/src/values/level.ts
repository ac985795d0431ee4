import { OptionRule, option } from '@drumhead/core';
import { checkText, orText, type Quantity, SIGNED_DECIMAL } from './quantity.js';

/** The level to bring a whole mix to: that of its largest sample, or its integrated loudness. */
export type Normalization = { readonly peakDb: number } | { readonly loudnessLufs: number };

const inRange = (level: unknown): boolean => typeof level === 'number' && level >= -70 && level <= 0;

export const LEVEL: Quantity<Normalization> = {
  expected: 'a peak such as -1dB, or a loudness such as -16LUFS, from -70 to 0',
  pattern: `${SIGNED_DECIMAL} ?(?:db|dbfs|lufs|lkfs)`,
  read(text) {
    const level = Number.parseFloat(text);
    if (!inRange(level)) return undefined;
    return text.includes('db') ? { peakDb: level } : { loudnessLufs: level };
  },
  hints: [
    [/^[+-]?[\d.]+$/, 'A number alone could be either. Add dB or LUFS.'],
    [/^\+?[\d.]+ ?(db|dbfs|lufs|lkfs)$/, 'Levels below full scale are negative.'],
  ],
};

function isNormalization(value: unknown): boolean {
  const [[key, level] = [], ...others] = Object.entries(Object(value));
  return others.length === 0 && (key === 'peakDb' || key === 'loudnessLufs') && inRange(level);
}

const objectRule = option.custom<Normalization>('{ peakDb } or { loudnessLufs }, from -70 to 0', isNormalization);

/** Takes `{ loudnessLufs: -16 }`, `'-16 LUFS'` and `{ loudnessLufs: '-16 LUFS' }`. */
export const levelRule: OptionRule<Normalization> = orText(
  LEVEL,
  new OptionRule((value, label) => {
    const [[key, text] = [], ...others] = Object.entries(Object(value));
    const level = others.length === 0 && typeof text === 'string' ? checkText(LEVEL, text, label) : undefined;
    return objectRule.check(level && key && key in level ? level : value, label);
  }),
);
