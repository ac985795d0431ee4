// Flags, timelines and job files take values as people type them, such as `+3 dB` or `48 kHz`. Each kind of value is
// described once, as a quantity, which gives the reading of the text, the error and the JSON Schema.

import { OptionError, OptionRule } from '@drumhead/core';

/** A usual mistake, and the sentence that explains it. */
export type Hint = readonly [mistake: RegExp, explanation: string];

/** One kind of value that may be given as text. */
export interface Quantity<Value> {
  /** It completes the sentence "It must be …". */
  readonly expected: string;
  /** What its text must match, in lower case. It has no escapes that are letters but `\d`. */
  readonly pattern: string;
  /** Reads text that matches the pattern. It gives undefined if the value is out of range. */
  read(text: string): Value | undefined;
  readonly hints: readonly Hint[];
}

export const DECIMAL = String.raw`(?:\d+(?:\.\d*)?|\.\d+)`;
export const SIGNED_DECIMAL = `[+-]?${DECIMAL}`;

const LONGEST_TEXT = 40;

const COMMON_HINTS: readonly Hint[] = [
  [/^[+-]?\d+,\d{3}(?!\d)/, 'The comma could mark thousands or decimals. Leave it out, or write a point.'],
  [/\d,\d/, 'Write a point, not a comma.'],
];

/** Word processors and web pages have their own spaces, minus signs and multiplication signs. */
const plain = (text: string): string =>
  text.trim().toLowerCase().replace(/\s+/g, ' ').replace(/^[−–]/, '-').replace('×', 'x');

/** Gives undefined if the text is not such a value. */
export function readText<Value>(quantity: Quantity<Value>, typed: string): Value | undefined {
  const text = typed.length <= LONGEST_TEXT ? plain(typed) : '';
  return new RegExp(`^(?:${quantity.pattern})$`).test(text) ? quantity.read(text) : undefined;
}

/** Reads text, or throws an error that names the cause of the mistake where it can. `label` opens the message. */
export function checkText<Value>(quantity: Quantity<Value>, typed: string, label: string): Value {
  const value = readText(quantity, typed);
  if (value !== undefined) return value;
  const shown = typed.slice(0, LONGEST_TEXT);
  throw new OptionError('INVALID_OPTION', {
    problem: `${label} must be ${quantity.expected}, got ${JSON.stringify(shown)}.`,
    fix: [...COMMON_HINTS, ...quantity.hints].find(([mistake]) => mistake.test(plain(shown)))?.[1],
  });
}

/** A rule that reads text as the quantity, and leaves any other value to `otherwise`. */
export const orText = <Value>(quantity: Quantity<Value>, otherwise: OptionRule<Value>): OptionRule<Value> =>
  new OptionRule((value, label) =>
    typeof value === 'string' ? checkText(quantity, value, label) : otherwise.check(value, label),
  );

/** The JSON Schema of its text. A schema's pattern has no flag for letter case, so each letter is written twice. */
export const schemaOfText = ({ pattern }: Quantity<unknown>): object => ({
  type: 'string',
  pattern: `^(?:${pattern.replace(/(?<!\\)[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`)})$`,
});
