import { OptionError } from './errors.js';
import { show } from './wording.js';

/** A timestamp or a duration, in whole nanoseconds. Make one with `Time.seconds(1.5)` and its kin. */
export type Time = bigint;

/** A span that need not be a whole number of nanoseconds, such as one frame at 44.1 kHz. */
export interface TimeFraction {
  readonly numerator: Time;
  readonly denominator: bigint;
}

/** How a reader such as `Time.asSeconds` treats the part that is smaller than its unit. */
export type Rounding = 'exact' | 'round';

const MICROSECOND = 1_000n;
const MILLISECOND = 1_000_000n;
const SECOND = 1_000_000_000n;
const MINUTE = 60n * SECOND;
const HOUR = 60n * MINUTE;
const DAY = 24n * HOUR;

const UNITS = [
  { size: DAY, symbol: 'd', maker: 'days' },
  { size: HOUR, symbol: 'h', maker: 'hours' },
  { size: MINUTE, symbol: 'min', maker: 'minutes' },
  { size: SECOND, symbol: 's', maker: 'seconds' },
  { size: MILLISECOND, symbol: 'ms', maker: 'milliseconds' },
  { size: MICROSECOND, symbol: 'µs', maker: 'microseconds' },
  { size: 1n, symbol: 'ns', maker: 'nanoseconds' },
] as const;

/** The largest unit that `fits`. Zero is written in seconds. */
function unitFor(time: Time, fits: (size: Time) => boolean): (typeof UNITS)[number] {
  return UNITS.find(({ size }) => (checked(time) === 0n ? size === SECOND : fits(size))) as (typeof UNITS)[number];
}

/** NTP counts from 1900, seventy years before Unix does. */
const NTP_TO_UNIX = 2_208_988_800n * SECOND;
const ISO_8601 = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[+-]\d\d:\d\d)$/;

function invalid(expected: string, value: unknown): OptionError {
  return new OptionError('INVALID_TIME', { problem: `Expected ${expected}, got ${show(value)}.` });
}

function checked(time: Time): Time {
  if (typeof time !== 'bigint') throw invalid('a Time, such as Time.seconds(2)', time);
  return time;
}

/** Divides by a positive number, taking halves away from zero. */
function divideToNearest(dividend: bigint, divisor: bigint): bigint {
  return (2n * dividend + (dividend < 0n ? -divisor : divisor)) / (2n * divisor);
}

function divideDown(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}

function isFraction(value: unknown): value is TimeFraction {
  const { numerator, denominator } = (value ?? {}) as TimeFraction;
  return typeof numerator === 'bigint' && typeof denominator === 'bigint' && denominator > 0n;
}

function makerOf(unit: Time): (count: number | bigint | TimeFraction) => Time {
  return (count) => {
    if (typeof count === 'bigint') return count * unit;
    if (isFraction(count)) return divideToNearest(count.numerator * unit, count.denominator);
    if (!Number.isFinite(count)) throw invalid('a finite number to make a Time from', count);
    // The whole part is multiplied apart, as a double cannot hold many days of nanoseconds.
    const whole = Math.trunc(count);
    return BigInt(whole) * unit + BigInt(Math.round((count - whole) * Number(unit)));
  };
}

function readerOf(unit: Time): (time: Time, rounding?: Rounding) => number {
  return (time, rounding = 'exact') => {
    checked(time);
    if (rounding === 'round') return Number(divideToNearest(time, unit));
    return Number.isSafeInteger(Number(time))
      ? Number(time) / Number(unit)
      : Number(time / unit) + Number(time % unit) / Number(unit);
  };
}

export function asFraction(span: Time | TimeFraction): TimeFraction {
  return typeof span === 'bigint' ? { numerator: span, denominator: 1n } : span;
}

/**
 * Makes and reads times. A maker such as `Time.seconds` takes a number, a bigint or a fraction, and rounds to the
 * nearest nanosecond. A reader such as
 * `Time.asSeconds` keeps the fraction, unless it is passed `'round'`.
 */
export const Time = {
  /** One nanosecond. */
  nanosecond: 1n as Time,
  /** One microsecond. */
  microsecond: MICROSECOND as Time,
  /** One millisecond. */
  millisecond: MILLISECOND as Time,
  /** One second. */
  second: SECOND as Time,
  /** One minute. */
  minute: MINUTE,
  /** One hour. */
  hour: HOUR,
  /** One day. */
  day: DAY,

  /** Whether a value is a Time. */
  isTime: (value: unknown): value is Time => typeof value === 'bigint',

  /** That many nanoseconds. */
  nanoseconds: makerOf(1n),
  /** That many microseconds. */
  microseconds: makerOf(MICROSECOND),
  /** That many milliseconds. */
  milliseconds: makerOf(MILLISECOND),
  /** That many seconds. */
  seconds: makerOf(SECOND),
  /** That many minutes. */
  minutes: makerOf(MINUTE),
  /** That many hours. */
  hours: makerOf(HOUR),
  /** That many days. */
  days: makerOf(DAY),

  /** A time in nanoseconds. */
  asNanoseconds: readerOf(1n),
  /** A time in microseconds. */
  asMicroseconds: readerOf(MICROSECOND),
  /** A time in milliseconds. */
  asMilliseconds: readerOf(MILLISECOND),
  /** A time in seconds. */
  asSeconds: readerOf(SECOND),
  /** A time in minutes. */
  asMinutes: readerOf(MINUTE),
  /** A time in hours. */
  asHours: readerOf(HOUR),
  /** A time in days. */
  asDays: readerOf(DAY),

  /** `time / divisor`, kept exact: `Time.fraction(Time.seconds(1024), 44100)` is 1024 frames at 44.1 kHz. */
  fraction(time: Time, divisor: number | bigint): TimeFraction {
    if (!Number.isSafeInteger(Number(divisor)) || divisor <= 0) throw invalid('a whole divisor above 0', divisor);
    return { numerator: checked(time), denominator: BigInt(divisor) };
  },

  /** How many ticks of `timebase` make up `time`, to the nearest: an RTP timestamp or a count of frames. */
  divideByTimebase(time: Time | TimeFraction, timebase: Time | TimeFraction): number {
    const { numerator, denominator } = asFraction(timebase);
    if (typeof numerator !== 'bigint' || numerator <= 0n) throw invalid('a timebase above 0', timebase);
    const span = isFraction(time) ? time : asFraction(checked(time));
    return Number(divideToNearest(span.numerator * denominator, span.denominator * numerator));
  },

  /** Time since an arbitrary start. It never goes back. Components use `this.now()`, which tests can replace. */
  monotonic(): Time {
    return BigInt(Math.round(performance.now() * 1e6));
  },

  /** Time since the Unix epoch by the system's calendar, which may jump. */
  wall(): Time {
    return BigInt(Date.now()) * MILLISECOND;
  },

  /** Time since the Unix epoch. */
  fromDate(date: Date): Time {
    if (!(date instanceof Date) || Number.isNaN(date.getTime())) throw invalid('a valid Date', date);
    return BigInt(date.getTime()) * MILLISECOND;
  },

  /** The millisecond in which a time since the Unix epoch falls. */
  toDate(time: Time): Date {
    return new Date(Number(divideDown(checked(time), MILLISECOND)));
  },

  /** Reads a date and time with its zone, such as `2026-03-01T12:00:00.000000250Z`, to the nanosecond. */
  fromIso8601(text: string): Time {
    const [, day, clock, fraction = '', zone] = ISO_8601.exec(text) ?? [];
    const milliseconds = Date.parse(`${day}T${clock}${zone}`);
    // Date.parse turns 30 February into a day in March.
    if (Number.isNaN(milliseconds) || !new Date(day).toISOString().startsWith(day)) {
      throw invalid('an ISO 8601 date and time with a zone, such as "2026-03-01T12:00:00Z"', text);
    }
    return BigInt(milliseconds) * MILLISECOND + BigInt(fraction.padEnd(9, '0').slice(0, 9));
  },

  /** Writes a time since the Unix epoch in UTC, with as many decimals as it needs. */
  toIso8601(time: Time): string {
    const whole = divideDown(checked(time), SECOND) * SECOND;
    const fraction = `.${String(time - whole).padStart(9, '0')}`.replace(/\.?0*$/, '');
    return Time.toDate(whole).toISOString().replace('.000', fraction);
  },

  /** Reads a 64-bit NTP timestamp as time since the Unix epoch. It is taken to lie between 1968 and 2104. */
  fromNtp(timestamp: bigint): Time {
    if (typeof timestamp !== 'bigint' || timestamp !== BigInt.asUintN(64, timestamp)) {
      throw invalid('an NTP timestamp as an unsigned 64-bit bigint', timestamp);
    }
    const era = timestamp >> 63n === 0n ? 1n << 64n : 0n;
    return divideToNearest((timestamp + era) * SECOND, 1n << 32n) - NTP_TO_UNIX;
  },

  /** The 64-bit NTP timestamp of a time since the Unix epoch. */
  toNtp(time: Time): bigint {
    return BigInt.asUintN(64, divideToNearest((checked(time) + NTP_TO_UNIX) << 32n, SECOND));
  },

  /** Writes a duration for people, in the largest unit that fits and to three decimals: `10 ms`, `1.5 s`, `1 min`. */
  pretty(time: Time): string {
    const { size, symbol } = unitFor(time, (unit) => time >= unit || time <= -unit);
    return `${Number(divideToNearest(time * 1000n, size)) / 1000} ${symbol}`;
  },

  /** Writes a duration with nothing rounded, in the largest unit of which it is a whole number: `1500 ms`, `1 min`. */
  prettyDuration(time: Time): string {
    const { size, symbol } = unitFor(time, (unit) => time % unit === 0n);
    return `${time / size} ${symbol}`;
  },

  /** Writes the code that makes exactly this time: `Time.milliseconds(1500)`. */
  inspect(time: Time): string {
    const { size, maker } = unitFor(time, (unit) => time % unit === 0n);
    return `Time.${maker}(${time / size}${Number.isSafeInteger(Number(time / size)) ? '' : 'n'})`;
  },

  /** The present by the system's calendar, in ISO 8601. */
  prettyNow(): string {
    return Time.toIso8601(Time.wall());
  },
};
