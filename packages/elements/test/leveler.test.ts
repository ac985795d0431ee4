import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { EndOfSegment } from '@drumhead/core';
import { Leveler, Meter, probe, render, toBytes, toFloat32, WavEncoder } from '@drumhead/elements';
import { runElement, TestingSink } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { FIXTURES, fixture, scratch } from '../../../test/support/fixtures.js';
import { chain, ms, source, start } from '../../core/test/support.js';
import { decode, encodeFile } from './files.js';
import { cut, decibels, formatOf, heardBy, random, rms, sameBytes, streamOf } from './signals.js';
import { frames, hiss, joined, quiet, RATE, tone } from './silence-signals.js';

const FORMAT = formatOf('f32le', RATE);

/** Syllables of different lengths and levels, with short gaps, at about this loudness. */
function speech(seconds, lufs, seed = 1) {
  const [next, samples] = [random(seed), []];
  while (samples.length < frames(seconds)) {
    const syllable = tone(0.12 + 0.2 * next(), 10 ** ((lufs + 5 + 8 * next()) / 20) * 0.7, 200 + 600 * next());
    samples.push(...syllable.map((sample, at) => sample * Math.sin((Math.PI * at) / syllable.length)));
    samples.push(...hiss(0.02 + 0.1 * next(), lufs - 30));
  }
  return samples.slice(0, frames(seconds));
}

const level = async (samples, options) =>
  toFloat32((await runElement(new Leveler(options), streamOf(samples, FORMAT))).payload);
const between = (samples, from, to) => samples.subarray(frames(from), frames(to));

async function measure(samples, format = FORMAT) {
  const meter = new Meter();
  await runElement(meter, streamOf(samples, format));
  return meter.measurement;
}
const loudnessOf = async (samples) => (await measure(samples)).loudnessLufs;
const near = (value, tolerance) => expect.toSatisfy((actual) => Math.abs(actual - value) <= tolerance);

async function open(leveler) {
  const [feed, sink] = [source({}, { handlePlaying: () => feed.output.sendFormat(FORMAT) }), new TestingSink()];
  const pipeline = await start(chain(feed, leveler, sink));
  async function send(...items) {
    for (const item of items) {
      if (item.type) feed.output.sendEvent(item);
      else feed.output.send(item.payload ? item : { payload: toBytes(joined(item)) });
    }
    await pipeline.runUntilIdle();
  }
  return { send, sink };
}

test.each([
  [-52, -16],
  [-30, -23],
  [-12, -23],
  [-30, -12],
])('speech at %d LUFS comes to %d, with its length, and its true peaks under -1 dB', async (from, loudnessLufs) => {
  const samples = await level(speech(8, from), { loudnessLufs });
  expect(samples).toHaveLength(frames(8));
  const measurement = await measure(samples);
  expect(measurement.loudnessLufs).toEqual(near(loudnessLufs, 0.5));
  expect(measurement.truePeakDb).toBeLessThanOrEqual(-1);
});

test('a steady tone gets one gain from its first frame on', async () => {
  const input = joined(tone(3, 0.03));
  const samples = await level(input, { loudnessLufs: -20 });
  const gains = [0, 1, 2.9].map((at) => decibels(rms(between(samples, at, at + 0.01)) / rms(between(input, 0, 1))));
  expect(gains).toEqual(Array(3).fill(near(-20 - (await loudnessOf(input)), 0.05)));
});

test('a peak between samples is held under the ceiling', async () => {
  const input = Array.from({ length: RATE }, (_, at) => 0.3 * Math.sin((Math.PI / 2) * at + Math.PI / 4));
  expect((await measure(await level(input, { loudnessLufs: -3, ceilingDb: -9 }))).truePeakDb).toEqual(near(-9.1, 0.1));
});

test.each([12, 30])('a guest who is %d dB under the host is as loud, from the first second to the last', async (db) => {
  const samples = await level(joined([0, 1, 2, 3].flatMap((turn) => speech(3, -14 - (turn % 2) * db, turn + 1))));
  for (let second = 0; second < 12; second++)
    expect(await loudnessOf(between(samples, second, second + 1)), `at ${second} s`).toEqual(near(-16, 2.5));
});

test('noise keeps its level before, between and after the words, and so does a click in it', async () => {
  const room = (seed) => hiss(3, -58, seed);
  const input = joined(room(1), speech(3, -36), room(2), hiss(0.1, -44), room(3), speech(3, -36), room(4));
  const samples = await level(input);
  for (const [from, to] of [
    [0, 2.7],
    [7.2, 11.8],
    [16.3, 18.1],
  ])
    expect(sameBytes(between(samples, from, to), between(input, from, to)), `from ${from} s`).toBe(true);
  expect(await loudnessOf(between(samples, 12.1, 13.1))).toEqual(near(-16, 2));
});

test('nor is a room whose noise wavers by 12 dB, even next to digital silence', async () => {
  const next = random(5);
  const room = Array.from({ length: 30 }, (_, at) => hiss(0.1, -60 + 12 * next(), at)).flat();
  const input = joined(quiet(0.5), room, speech(2, -12), room, quiet(0.5), room);
  const samples = await level(input);
  for (const [from, to] of [
    [0.5, 3],
    [6.5, 12],
  ])
    expect(rms(between(samples, from, to)), `from ${from} s`).toBeLessThanOrEqual(rms(between(input, from, to)));
});

test('a loud room is not raised in the pause of a louder speaker, nor before it if it is under noiseLufs', async () => {
  const input = joined(hiss(2, -34), speech(3, -16), hiss(3, -34));
  const gainAt = async (at, options) =>
    decibels(rms(between(await level(input, options), at, at + 1)) / rms(between(input, at, at + 1)));
  expect(await gainAt(7)).toBeLessThanOrEqual(0);
  expect([await gainAt(0, { noiseLufs: -30 }), (await gainAt(0)) > 10]).toEqual([0, true]);
});

test('a room that is nearly as loud as its speaker gets no more gain in a pause than the words got', async () => {
  const words = joined(speech(4, -24), quiet(3));
  const input = joined(hiss(7, -32)).map((sample, at) => sample + words[at]);
  const samples = await level(input);
  const gainIn = (from, to) => decibels(rms(between(samples, from, to)) / rms(between(input, from, to)));
  expect(gainIn(5, 7)).toBeLessThan(gainIn(2, 4) + 1.5);
});

test('it raises by no more than maxGainDb, and does not overshoot afterwards', async () => {
  const input = joined(speech(4, -45), speech(2, -20));
  const samples = await level(input, { maxGainDb: 10 });
  expect((await loudnessOf(between(samples, 1, 3.5))) - (await loudnessOf(between(input, 1, 3.5)))).toBeCloseTo(10, 1);
  expect(await loudnessOf(between(samples, 4, 6))).toEqual(near(-16, 1));
});

test.each([undefined, ms(500)])('its output is never further behind than its latency of %s', async (latency) => {
  const leveler = new Leveler({ latency });
  const { send, sink } = await open(leveler);
  let [sent, mostBehind] = [0, 0];
  for (const payload of cut(toBytes(joined(speech(1.5, -30))), 4 * 70)) {
    await send({ payload });
    sent += payload.length;
    mostBehind = Math.max(mostBehind, sent - sink.buffers.reduce((sum, buffer) => sum + buffer.payload.length, 0));
  }
  expect(leveler.latency).toBe(latency ?? ms(1000));
  expect(Number(leveler.latency - ms(mostBehind / 32)) / 1e6).toEqual(near(30, 30));
});

test('it sends all at the end of a segment, and follows a new target', async () => {
  const leveler = new Leveler();
  const { send, sink } = await open(leveler);
  await send(speech(3, -30), EndOfSegment());
  expect(heardBy(sink)).toHaveLength(frames(3));
  leveler.loudnessLufs = -26;
  await send(speech(3, -30), EndOfSegment());
  expect(await Promise.all([0, 3].map((at) => loudnessOf(between(heardBy(sink), at, at + 3))))).toEqual([
    near(-16, 0.7),
    near(-26, 0.7),
  ]);
});

test('the audio before a gap in the timestamps keeps its time', async () => {
  const { send, sink } = await open(new Leveler());
  await send(tone(0.5), { payload: toBytes(joined(tone(0.5))), pts: ms(5000) }, EndOfSegment());
  expect(sink.buffers.map(({ pts, payload }) => [pts, payload.length / 4])).toEqual([
    [0n, frames(0.5)],
    [ms(5000), frames(0.5)],
  ]);
});

test('NaN, infinity and a huge sample do not spread, and silence stays silence', async () => {
  const input = joined(speech(6, -30), quiet(2));
  input.set([Number.NaN, Infinity, -Infinity], 4000);
  input[frames(1.5)] = 1e30;
  const samples = await level(input);
  expect([samples.every((sample) => Math.abs(sample) < 0.9), rms(between(samples, 6, 8))]).toEqual([true, 0]);
  expect(await loudnessOf(between(samples, 3, 6))).toEqual(near(-16, 1));
});

test.each([{ loudnessLufs: 16 }, { ceilingDb: 1 }, { maxGainDb: -1 }, { noiseLufs: Number.NaN }, { latency: ms(10) }])(
  'it refuses %o by name',
  (options) => {
    expect(() => new Leveler(options)).toThrow(`Leveler: ${Object.keys(options)[0]} must be`);
  },
);

describe("a clip's level", () => {
  async function setUp() {
    const path = scratch();
    const save = async (name, samples, format = FORMAT, options = {}) => {
      writeFileSync(path(name), (await encodeFile(new WavEncoder(options), streamOf(samples, format))).bytes);
      return path(name);
    };
    const rendered = async (clips, options) => {
      await render({ clips }, { output: path('out.wav'), sampleFormat: 'f32le', ...options });
      const { payload, streamFormat } = await decode(readFileSync(path('out.wav')));
      const [samples, second] = [toFloat32(payload), streamFormat.sampleRate * streamFormat.channels];
      const loudnessIn = async (from, to) =>
        (await measure(samples.subarray(from * second, to * second), streamFormat)).loudnessLufs;
      return { samples, loudnessIn };
    };
    return { save, rendered, output: path('out.wav') };
  }

  test('gives the bytes of a Leveler, from a file or a stream, and drops a stale gain tag', async () => {
    const { save, rendered, output } = await setUp();
    const input = speech(3, -35);
    const file = await save('in.wav', input, FORMAT, { tags: { replaygain_track_gain: '9 dB' } });
    const expected = await level(input, { loudnessLufs: -20 });
    for (const each of [createReadStream(file), file])
      expect(sameBytes((await rendered([{ file: each, level: '-20 LUFS' }])).samples, expected)).toBe(true);
    expect((await probe(output)).tags).toEqual({});
  });

  test('evens out a mono and a stereo file, a group, and one file at two levels, before the gain', async () => {
    const { save, rendered } = await setUp();
    const guest = await save('guest.wav', speech(4, -40));
    const host = await save(
      'host.wav',
      speech(4, -12).flatMap((sample) => [sample, sample]),
      formatOf('f32le', RATE, 2),
    );
    const { loudnessIn } = await rendered([
      { file: host, level: -18 },
      { file: guest, at: 4, level: -18 },
      { file: guest, at: 8, level: -22, gainDb: -3 },
      { clips: [{ file: guest, tempo: 0.9 }], at: 12, level: -18 },
    ]);
    expect(await Promise.all([0, 4, 8, 12].map((at) => loudnessIn(at, at + 4)))).toEqual(
      [-18, -18, -25, -18].map((lufs) => near(lufs, 0.6)),
    );
  });

  test.skipIf(!FIXTURES)('evens out real speakers who take turns in one file', async () => {
    const { save, rendered } = await setUp();
    const [host, guest] = ['male-44k', 'female-16k'].map((name) => fixture('audio', 'real', `speech-${name}.wav`));
    const turns = [0, 1, 2, 3].map((turn) => ({
      ...(turn % 2 ? { file: guest, gainDb: -15 } : { file: host }),
      ...{ at: 5 * turn, from: 2.5 * turn, duration: 5 },
    }));
    const file = await save('turns.wav', (await rendered(turns, { sampleRate: RATE })).samples);
    const { loudnessIn } = await rendered([{ file, level: -18 }]);
    expect(await Promise.all([0, 5, 10, 15].map((at) => loudnessIn(at, at + 5)))).toEqual(
      Array(4).fill(near(-18, 1.5)),
    );
    expect(await loudnessIn(0, 20)).toEqual(near(-18, 0.3));
  });
});
