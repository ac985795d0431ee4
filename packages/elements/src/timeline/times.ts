import { OptionError, OptionRule, Time } from '@drumhead/core';

const DECIMAL = String.raw`(\d+(\.\d*)?|\.\d+)`;
export const TIME_PATTERN = String.raw`^(${DECIMAL} ?(s|ms)?|\d+(:[0-5]?\d)?:[0-5]\d(\.\d+)?)$`;
const TIME = new RegExp(TIME_PATTERN);
export const LONGEST_HOURS = 10_000;

function readTime(text: string): Time | undefined {
  if (!TIME.test(text) || text.length > 40) return undefined;
  if (text.endsWith('ms')) return Time.milliseconds(Number.parseFloat(text));
  return text.split(':').reduce((sum, part) => sum * 60n + Time.seconds(Number.parseFloat(part)), 0n);
}

/** Reads `2.5`, `2.5s`, `250ms`, `1:02.5` or `1:01:02`, up to 10,000 hours. Undefined for anything else. */
export function parseTime(text: string): Time | undefined {
  const time = readTime(text);
  return time !== undefined && time <= Time.hours(LONGEST_HOURS) ? time : undefined;
}

export const timeRule = new OptionRule<Time>((value, label) => {
  const time =
    typeof value === 'string' ? readTime(value) : Number.isFinite(value) ? Time.seconds(value as number) : value;
  if (typeof time === 'bigint' && time >= 0n && time <= Time.hours(LONGEST_HOURS)) return time;
  const given =
    typeof value === 'string'
      ? JSON.stringify(value.slice(0, 40))
      : typeof value === 'object' && value
        ? 'an object'
        : value;
  const expected =
    typeof time === 'bigint' ? `from 0 to ${LONGEST_HOURS} hours` : 'a time such as 2.5, "2.5s", "250ms" or "1:02.5"';
  throw new OptionError('INVALID_OPTION', { problem: `${label} must be ${expected}, got ${String(given)}.` });
});
