import { Time } from '@drumhead/core';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { thrownBy } from './support.js';

test('each unit is a whole number of nanoseconds', () => {
  const { nanoseconds, microseconds, milliseconds, seconds, minutes, hours, days } = Time;
  expect([nanoseconds, microseconds, milliseconds, seconds, minutes, hours, days].map((make) => make(2))).toEqual([
    2n,
    2_000n,
    2_000_000n,
    2_000_000_000n,
    120_000_000_000n,
    7_200_000_000_000n,
    172_800_000_000_000n,
  ]);
  expect([seconds(0.1), seconds(-1.5), days(36_500.5)]).toEqual([
    100_000_000n,
    -1_500_000_000n,
    3_153_643_200_000_000_000n,
  ]);
});

test('a reader keeps the fraction unless it is asked to round', () => {
  const time = Time.seconds(90);
  expect([Time.asMinutes(time), Time.asMinutes(time, 'round'), Time.asMinutes(-time, 'round')]).toEqual([1.5, 2, -2]);
  expect([
    Time.asNanoseconds(5n),
    Time.asMicroseconds(1500n),
    Time.asMilliseconds(time),
    Time.asHours(time),
    Time.asDays(Time.hours(36)),
  ]).toEqual([5, 1.5, 90_000, 0.025, 1.5]);
});

test('what is not a number, or not a Time, is refused', () => {
  for (const misuse of [
    () => Time.seconds(NaN),
    () => Time.seconds('2'),
    () => Time.asSeconds(2),
    () => Time.fraction(1n, 0),
  ]) {
    expect(thrownBy(misuse).code).toBe('INVALID_TIME');
  }
});

test('dividing by a timebase gives the nearest count of ticks', () => {
  expect(Time.divideByTimebase(Time.seconds(2), Time.fraction(Time.seconds(1), 90_000))).toBe(180_000);
  expect(Time.divideByTimebase(22_676n, Time.fraction(Time.seconds(1), 44_100))).toBe(1);
  expect(Time.divideByTimebase(Time.milliseconds(29), Time.milliseconds(20))).toBe(1);
});

test('dates and ISO 8601 convert to the nanosecond', () => {
  const noon = Time.fromDate(new Date('2026-03-01T12:00:00Z'));
  expect(Time.fromIso8601('2026-03-01T13:00:00.000000250+01:00')).toBe(noon + 250n);
  expect([Time.toIso8601(noon), Time.toIso8601(noon + 250n), Time.toIso8601(-1n)]).toEqual([
    '2026-03-01T12:00:00Z',
    '2026-03-01T12:00:00.00000025Z',
    '1969-12-31T23:59:59.999999999Z',
  ]);
  expect(Time.toDate(noon + 999_999n)).toEqual(new Date('2026-03-01T12:00:00Z'));
  for (const text of ['2026-02-30T00:00:00Z', '2026-03-01T12:00:00', 'noon'])
    expect(thrownBy(() => Time.fromIso8601(text)).code).toBe('INVALID_TIME');
});

test('NTP timestamps count from 1900, also past their rollover in 2036', () => {
  expect(Time.toNtp(Time.seconds(0.5))).toBe((2_208_988_800n << 32n) + (1n << 31n));
  const roundTrip = (time) =>
    Time.fromNtp(Time.toNtp(time)) === time && Time.fromIso8601(Time.toIso8601(time)) === time;
  fc.assert(fc.property(fc.bigInt(0n, Time.fromIso8601('2100-01-01T00:00:00Z')), roundTrip), { seed: 1 });
});

test('monotonic time never goes back, and wall time is the calendar', () => {
  const [before, first, second, wall] = [Date.now(), Time.monotonic(), Time.monotonic(), Time.wall()];
  expect(second).toBeGreaterThanOrEqual(first);
  expect(Time.asMilliseconds(wall)).toBeGreaterThanOrEqual(before);
});

test('durations are written in the largest unit that fits', () => {
  const times = [Time.milliseconds(10), Time.seconds(60), Time.seconds(1.5), -Time.hours(2), 999n, 0n];
  expect(times.map(Time.pretty)).toEqual(['10 ms', '1 min', '1.5 s', '-2 h', '999 ns', '0 s']);
});

test.each([
  [Time.milliseconds(1500), '1500 ms', 'Time.milliseconds(1500)'],
  [60n * Time.second, '1 min', 'Time.minutes(1)'],
  [-2n * Time.day, '-2 d', 'Time.days(-2)'],
  [0n, '0 s', 'Time.seconds(0)'],
  [2n ** 60n, `${2n ** 60n} ns`, `Time.nanoseconds(${2n ** 60n}n)`],
])('%s ns is exactly %s, and in code %s', (time, duration, code) => {
  expect([Time.prettyDuration(time), Time.inspect(time)]).toEqual([duration, code]);
});

test('each unit is one of what its maker makes, and only a bigint is a Time', () => {
  for (const unit of ['nanosecond', 'microsecond', 'millisecond', 'second', 'minute', 'hour', 'day']) {
    expect(Time[unit]).toBe(Time[`${unit}s`](1));
  }
  expect([1n, 1, '1'].map(Time.isTime)).toEqual([true, false, false]);
});

test('a fraction can be made into a time, and divided by a timebase', () => {
  expect(Time.seconds({ numerator: 2n, denominator: 3n })).toBe(666_666_667n);
  expect(Time.divideByTimebase(Time.fraction(Time.seconds(1024), 44_100), Time.fraction(Time.second, 44_100))).toBe(
    1024,
  );
});

test('prettyNow is the present in ISO 8601', () => {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.UTC(2026, 2, 1, 12) });
  onTestFinished(() => void vi.useRealTimers());
  expect(Time.prettyNow()).toBe('2026-03-01T12:00:00Z');
});
