import { Compressor, toFloat32 } from '@drumhead/elements';
import { runElement } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { ms } from '../../core/test/support.js';
import { channelOf, decibels, formatOf, peak, sameBytes, streamOf } from './signals.js';
import { frames, joined, RATE, tone } from './silence-signals.js';

const compress = async (compressor, samples, channels = 1) =>
  toFloat32((await runElement(compressor, streamOf(samples, formatOf('f32le', RATE, channels)))).payload);
const amplitude = (levelDb) => 10 ** (levelDb / 20);
const steady = (seconds, levelDb) => Array(frames(seconds)).fill(amplitude(levelDb));

test.each([
  [{}, -30, -30],
  [{}, -6, -15],
  [{}, -18, -18.5625],
  [{ kneeDb: 0 }, -18, -18],
  [{ thresholdDb: -30, ratio: 2, makeupDb: 5 }, -10, -15],
  [{ ratio: Infinity }, -2, -18],
  [{ ratio: 1 }, -2, -2],
])('with %o, a tone at %d dB settles at %d dB', async (options, levelDb, expectedDb) => {
  const samples = await compress(new Compressor(options), tone(0.5, amplitude(levelDb)));
  expect(Math.abs(decibels(peak(samples.subarray(-200))) - expectedDb)).toBeLessThan(0.1);
});

test('it makes 63% of a reduction in the attack, undoes 63% in the release, and shows what is left', async () => {
  const options = { thresholdDb: -20, ratio: 2, kneeDb: 0 };
  const input = joined(steady(0.3, 0), steady(0.2, -40));
  const slowAttack = await compress(new Compressor({ ...options, attack: ms(20) }), input);
  expect(decibels(slowAttack[frames(0.02) - 1])).toBeCloseTo(-6.32, 2);
  const compressor = new Compressor({ ...options, attack: 0n, release: ms(200) });
  const slowRelease = await compress(compressor, input);
  expect([decibels(slowRelease[0]), decibels(slowRelease.at(-1)), compressor.reductionDb]).toEqual(
    [-10, -43.68, 3.68].map((value) => expect.closeTo(value, 2)),
  );
});

test('audio under the knee passes unchanged', async () => {
  const input = joined(tone(0.1, amplitude(-21.1)));
  expect(sameBytes(await compress(new Compressor(), input), input)).toBe(true);
});

test('a loud channel turns the other down as far', async () => {
  const input = steady(0.3, -6).flatMap((sample) => [0.01, sample]);
  expect(decibels(channelOf(await compress(new Compressor(), input, 2), 2, 0).at(-1))).toBeCloseTo(-49, 2);
});

test('NaN and infinity become silence, and a huge sample is soon forgotten', async () => {
  const input = joined([Number.NaN, Infinity, -Infinity, 1e30], steady(1, -30));
  const samples = await compress(new Compressor(), input);
  expect([...samples.subarray(0, 3), samples.every(Number.isFinite)]).toEqual([0, 0, 0, true]);
  expect(decibels(samples.at(-1))).toBeCloseTo(-30, 1);
});

test.each([
  { thresholdDb: 1 },
  { ratio: 0.5 },
  { kneeDb: -1 },
  { attack: 5 },
  { release: -1n },
  { makeupDb: Number.NaN },
])('it refuses %o by name, as an option and while playing', (options) => {
  const message = `Compressor: ${Object.keys(options)[0]} must be`;
  expect(() => new Compressor(options)).toThrow(message);
  expect(() => Object.assign(new Compressor(), options)).toThrow(message);
});
