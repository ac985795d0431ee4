import { OptionError, OptionRule, Time } from '@drumhead/core';
import { DECIMAL, orText, type Quantity, readText } from './quantity.js';

export const LONGEST_HOURS = 10_000;

const CLOCK = String.raw`\d+(?::[0-5]?\d)?:[0-5]\d(?:[.,]\d+)?`;
const UNITS = ['h|hrs?|hours?', 'm|mins?|minutes?', 's|secs?|seconds?', 'ms'];
/** Any of the units, from the largest to the smallest, as in `1m30s`. */
const WITH_UNITS = `(?=.)${UNITS.map((unit) => `(?:${DECIMAL} ?(?:${unit}) ?)?`).join('')}`;

function timeIn(amount: number, unit: string): Time {
  if (unit === 'ms') return Time.milliseconds(amount);
  if (unit.startsWith('h')) return Time.hours(amount);
  return unit.startsWith('m') ? Time.minutes(amount) : Time.seconds(amount);
}

function read(text: string): Time {
  if (text.includes(':')) {
    const parts = text.replace(',', '.').split(':');
    return parts.reduce((sum, part) => sum * 60n + Time.seconds(Number(part)), 0n);
  }
  const terms = [...text.matchAll(/([\d.]+) ?([a-z]*)/g)];
  return terms.reduce((sum, [, amount, unit]) => sum + timeIn(Number(amount), unit), 0n);
}

const inRange = (time: Time): boolean => time >= 0n && time <= Time.hours(LONGEST_HOURS);

export const TIME: Quantity<Time> = {
  expected: `a time such as 2.5, 250ms, 1m30s or 1:02.5, from 0 to ${LONGEST_HOURS} hours`,
  pattern: `${DECIMAL}|${CLOCK}|${WITH_UNITS}`,
  read: (text) => [read(text)].find(inRange),
  hints: [
    [/^\d+ ?[a-z]+ ?[\d.]+$/, 'The last number needs its unit too.'],
    [/^\d+:\d+:\d+[:;]\d+$/, 'The last part counts video frames, whose rate is not known. Write decimals of a second.'],
    [/^\d+\.\d+\.\d+$/, 'Write colons between hours, minutes and seconds.'],
    [/:(\d|[6-9]\d|\d{3,})([.,]\d+)?$/, 'The seconds after a colon have two digits, from 00 to 59.'],
  ],
};

/**
 * Reads a time such as `2.5`, `2.5s`, `250ms`, `1m30s`, `1:02.5` or `00:01:30,500`, in any letter case, of up to
 * 10,000 hours. It gives undefined for anything else.
 */
export const parseTime = (text: string): Time | undefined => readText(TIME, text);

/** A `Time`, a number of seconds, or text. */
export const timeRule: OptionRule<Time> = orText(
  TIME,
  new OptionRule((value, label) => {
    const time = Number.isFinite(value) ? Time.seconds(value as number) : value;
    if (typeof time === 'bigint' && inRange(time)) return time;
    const given = typeof value === 'object' && value ? 'an object' : String(value);
    throw new OptionError('INVALID_OPTION', { problem: `${label} must be ${TIME.expected}, got ${given}.` });
  }),
);
