import { writeFileSync } from 'node:fs';
import { Limiter, Meter, probe, toBytes, WavEncoder } from '@drumhead/elements';
import { runElement, samplesOf } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { FIXTURES, fixture, PEERS, scratch } from '../../../test/support/fixtures.js';
import { execute } from '../../../test/support/processes.js';
import { ms, range } from '../../core/test/support.js';
import { encodeFile } from './files.js';
import { cut, decibels, formatOf, noise, peak, sameBytes, sine, streamOf, synthesise } from './signals.js';

const measure = async (samples, format, options) =>
  (await runElement(new Meter(options), streamOf(samples, format))).notifications;

const expectWithin = (value, expected, tolerance) => expect(Math.abs(value - expected)).toBeLessThanOrEqual(tolerance);

/** A tone of 1 kHz in parts of [level in dBFS, or one for each channel; seconds]. */
function tones(parts, rate = 48_000, channels = 2) {
  const lengths = parts.map(([, seconds]) => Math.round(seconds * rate) * channels);
  const samples = new Float32Array(lengths.reduce((sum, length) => sum + length));
  let at = 0;
  for (const [index, [level]] of parts.entries()) {
    const gains = range(channels).map((channel) => 10 ** ((level[channel] ?? level) / 20));
    // 20 ms hold a whole number of periods and of frames.
    const tile = synthesise(rate / 50, channels, (frame, channel) => sine(1000, rate, gains[channel])(frame));
    for (const end = at + lengths[index]; at < end; at = Math.min(at + tile.length, end))
      samples.set(tile.subarray(0, end - at), at);
  }
  return samples;
}

const readTones = (parts, { rate = 48_000, channels = 2, interval = undefined } = {}) =>
  measure(tones(parts, rate, channels), formatOf('f32le', rate, channels), { interval });

const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

const SILENT = -Infinity;
/** The long cases run at a low rate, to be quick. The first cases show that the rate makes no difference. */
const QUICK = { rate: 8000 };

describe('Meter', () => {
  test('reads a full-scale tone of 997 Hz in one channel as -3.01 LUFS, as BS.1770 says', async () => {
    const tone = synthesise(96_000, 2, (frame, channel) => (channel === 1 ? sine(997, 48_000, 1)(frame) : 0));
    expect(await measure(tone, formatOf('f32le', 48_000, 2))).toEqual([
      {
        type: 'total',
        peakDb: expect.closeTo(0),
        rmsDb: expect.closeTo(-6.02),
        loudnessLufs: expect.closeTo(-3.01),
        frequencyHz: expect.closeTo(997, 0),
        truePeakDb: expect.closeTo(0, 1),
        loudnessRangeLu: 0,
        momentaryLufs: expect.closeTo(-3.01),
        maxMomentaryLufs: expect.closeTo(-3.01),
        // Two seconds fill two thirds of the window.
        shortTermLufs: expect.closeTo(-4.77),
        maxShortTermLufs: expect.closeTo(-4.77),
      },
    ]);
  });

  test('reports each interval, and silence as -Infinity', async () => {
    const reports = await measure([...Array(100).fill(0.5), ...Array(150).fill(0)], formatOf('f32le', 1000), {
      interval: ms(100),
    });
    expect(reports.map(({ type, peakDb }) => [type, Math.round(peakDb)])).toEqual([
      ['interval', -6],
      ['interval', -Infinity],
      ['total', -6],
    ]);
  });

  test('gives each interval its own true peak, and the loudness of the windows that end in it', async () => {
    const crests = (frame) => (frame < 24_000 ? 0.5 : 0.005) * Math.sin((Math.PI / 2) * frame + Math.PI / 4);
    const reports = await measure(synthesise(48_000, 1, crests), formatOf('f32le'), { interval: ms(100) });
    expect(reports[3]).toMatchObject({ truePeakDb: expect.closeTo(-6.02, 1), loudnessLufs: -Infinity });
    expect(reports[6].truePeakDb).toBeCloseTo(-46.02, 1);
    expect(reports[6].momentaryLufs).toBeCloseTo(reports[4].momentaryLufs - 3.01, 1);
    expect(reports[6].maxMomentaryLufs).toBeGreaterThan(reports[6].momentaryLufs + 1);
  });

  test.each([1, 2, 3])(
    'reads the same however %i channels are cut, and takes NaN and infinity for silence',
    async (channels) => {
      const [format, hiss] = [formatOf('f32le', 11_025, channels), noise(3)];
      const clean = synthesise(9000, channels, (frame) => (frame % 997 < 3 ? 0 : hiss() * Math.sin(frame / 700)));
      const spoilt = clean.map((sample, index) => sample || [Number.NaN, Infinity, -Infinity][index % 3]);
      const input = cut(toBytes(spoilt), 4 * channels * 37);
      const { notifications } = await runElement(new Meter({ interval: ms(410) }), { streamFormat: format, input });
      const whole = await measure(clean, format, { interval: ms(410) });
      expect(whole[0].loudnessLufs).toBeGreaterThan(-20);
      expect(notifications).toEqual(whole);
    },
  );

  test('recovers from a sample whose square overflows', async () => {
    const samples = Float64Array.from(tones([[-23, 2]], 8000));
    samples[100] = 1e300;
    const [reading] = await measure(samples, formatOf('f64le', 8000, 2));
    expectWithin(reading.momentaryLufs, -23, 0.1);
    expectWithin(reading.loudnessLufs, -23, 0.1);
  });

  async function expectLoudnessOfFfmpeg(path) {
    const filter = 'ebur128=metadata=1,ametadata=print:key=lavfi.r128.I:file=-';
    const { text } = await execute('ffmpeg', ['-v', 'error', '-i', path, '-af', filter, '-f', 'null', '-']);
    const { measurement } = await probe(path, { measure: true });
    expect(Math.abs(measurement.loudnessLufs - Number(text.trim().split('=').at(-1)))).toBeLessThan(0.1);
  }

  test.skipIf(!PEERS).each([
    [8000, 1],
    [44_100, 2],
    [48_000, 6],
  ])("has ffmpeg's loudness, gates and channel weights at %i Hz in %i channels", async (rate, channels) => {
    const [path, hiss] = [scratch()('noise.wav'), noise(2, 1)];
    const levels = [0.3, 0.02, 0, 0.1, 0.0001, 0.2];
    const samples = synthesise(
      6 * rate,
      channels,
      (frame, at) => (levels[Math.floor(frame / rate)] * hiss()) / (1 + at),
    );
    writeFileSync(
      path,
      (await encodeFile(new WavEncoder(), streamOf(samples, formatOf('s16le', rate, channels)))).bytes,
    );
    await expectLoudnessOfFfmpeg(path);
  });

  test
    .skipIf(!PEERS || !FIXTURES)
    .each(['music-jazz.wav', 'music-strings.flac', 'speech-female-16k.wav', 'speech-male-44k.wav'])(
    "has ffmpeg's loudness for %s",
    (name) => expectLoudnessOfFfmpeg(fixture('audio', 'real', name)),
  );
});

// Cases 7 and 8 of Tech 3341, and 5 and 6 of Tech 3342, are recordings.
describe('the test signals of EBU Tech 3341', () => {
  test.each([8000, 16_000, 22_050, 44_100, 48_000, 96_000, 192_000])(
    '1 and 2: a steady tone at %i Hz',
    async (rate) => {
      for (const level of [-23, -33]) {
        const [reading] = await readTones([[level, rate === 48_000 ? 20 : 3]], { rate });
        for (const key of ['momentaryLufs', 'shortTermLufs', 'loudnessLufs']) expectWithin(reading[key], level, 0.1);
      }
    },
  );

  test.each([
    [3, [-36, -23, -36], [10, 60, 10]],
    [4, [-72, -36, -23, -36, -72], [10, 10, 60, 10, 10]],
    [5, [-26, -20, -26], [20, 20.1, 20]],
  ])('%i: the gates', async (_, levels, seconds) => {
    const [reading] = await readTones(
      levels.map((level, index) => [level, seconds[index]]),
      QUICK,
    );
    expectWithin(reading.loudnessLufs, -23, 0.1);
  });

  test.each([[[-28, -28, -24, -30, -30]], [[-28, -28, -24, 0, -30, -30]]])('6: the channels %j', async (levels) => {
    const [reading] = await readTones([[levels, 20]], { ...QUICK, channels: levels.length });
    expectWithin(reading.loudnessLufs, -23, 0.1);
  });

  test.each([
    [9, 'shortTermLufs', 1.34, 1.66, 5, 30],
    [12, 'momentaryLufs', 0.18, 0.22, 25, 10],
  ])('%i: %s is constant over a pattern as long as its window', async (_, key, loud, quiet, repeats, settled) => {
    const parts = range(2 * repeats).map((index) => (index % 2 ? [-30, quiet] : [-20, loud]));
    const readings = await readTones(parts, { ...QUICK, interval: ms(100) });
    expect(readings.length).toBeGreaterThan(100);
    for (const reading of readings.slice(settled - 1)) expectWithin(reading[key], -23, 0.1);
  });

  const windows = [
    [10, 11, 'maxShortTermLufs', 3, 0.15],
    [13, 14, 'maxMomentaryLufs', 0.4, 0.02],
  ];
  test.each(windows)('%i and %i: %s finds a tone wherever it starts', async (_, __, key, length, shift) => {
    const burst = (index, level, after) => [
      [SILENT, index * shift],
      [level, length],
      [SILENT, after],
    ];
    for (const index of range(20)) expectWithin((await readTones(burst(index, -23, 1), QUICK))[0][key], -23, 0.1);
    const rising = range(20).flatMap((index) => burst(index, index - 38, length - index * shift));
    const readings = await readTones(rising, { ...QUICK, interval: ms(2000 * length) });
    for (const index of range(20)) expectWithin(readings[index][key], index - 38, 0.1);
  });

  async function expectTruePeak(samples, rate, expected) {
    const stereo = synthesise(samples.length, 2, (frame) => samples[frame]);
    const [{ truePeakDb }] = await measure(stereo, formatOf('f32le', rate, 2));
    expect(truePeakDb).toBeGreaterThan(expected - 0.4);
    expect(truePeakDb).toBeLessThan(expected + 0.2);
  }
  const faded = (samples, frames) =>
    samples.map((sample, frame) => sample * Math.min(1, frame / frames, (samples.length - frame) / frames));

  test.each([
    [15, 4, 0.5, 0, -6],
    [16, 4, 0.5, 45, -6],
    [17, 6, 0.5, 60, -6],
    [18, 8, 0.5, 67.5, -6],
    [19, 4, 1.41, 45, 3],
  ])('%i: the true peak of a tone with a period of %i frames', async (_, period, level, degrees, expected) => {
    const tone = synthesise(4800, 1, (frame) => level * Math.sin(2 * Math.PI * (frame / period + degrees / 360)));
    for (const rate of [8000, 48_000, 192_000]) await expectTruePeak(faded(tone, 480), rate, expected);
  });

  test.each([0, 1, 2, 3])('20 to 23: one period at full scale, sampled at offset %i', async (offset) => {
    // At four times the rate, the steady tone has a period of 24 frames and the loud one of 16.
    const steady = range(24 * 100).map(sine(1, 24));
    const fast = faded([...steady, ...range(16).map(sine(1, 16, 1)), ...steady], 1920);
    const lowPass = range(255).map((tap) => sinc((tap - 127) / 4) * Math.cos((Math.PI * (tap - 127)) / 256) ** 2);
    const filtered = (frame) => lowPass.reduce((sum, weight, tap) => sum + weight * (fast[frame - tap] ?? 0), 0) / 4;
    await expectTruePeak(
      range(fast.length / 4).map((frame) => filtered(4 * frame + offset)),
      48_000,
      0,
    );
  });
});

describe('the test signals of EBU Tech 3342', () => {
  test.each([
    [1, [-20, -30], 10],
    [2, [-20, -15], 5],
    [3, [-40, -20], 20],
    [4, [-50, -35, -20, -35, -50], 15],
  ])('%i: 20 s at each of %j dBFS range over %i LU', async (_, levels, expected) => {
    const [reading] = await readTones(
      levels.map((level) => [level, 20]),
      QUICK,
    );
    expectWithin(reading.loudnessRangeLu, expected, 0.1);
  });
});

test.each([false, true])('a Limiter recovers when a loud tone gets softer, with truePeak %s', async (truePeak) => {
  const tone = synthesise(16_000, 1, (frame) => (frame < 4000 ? 1 : 0.6) * Math.sin(frame / 20));
  const limiter = new Limiter({ ceilingDb: -24, truePeak });
  const limited = samplesOf(await runElement(limiter, streamOf(tone, formatOf('f32le', 8000))));
  const gains = [...tone.keys()]
    .filter((at) => at > 8000 && at < 15_000 && tone[at] > 0.1)
    .map((at) => limited[at] / tone[at]);
  for (const gain of [Math.min(...gains), Math.max(...gains)]) expectWithin(20 * Math.log10(0.6 * gain), -24.03, 0.04);
});

describe('Limiter with truePeak', () => {
  const limit = async (stream) => samplesOf(await runElement(new Limiter({ truePeak: true }), stream));

  test.each([
    [8000, 1],
    [48_000, 2],
    [44_100, 3],
  ])('holds bursts of noise just under the ceiling at %i Hz in %i channels', async (rate, channels) => {
    const [format, hiss] = [formatOf('f32le', rate, channels), noise(4, 1)];
    const bursts = synthesise(
      12_000,
      channels,
      (frame) => hiss() * [6, 0.1, 0.8, 20, 0, 1.5][Math.floor(frame / 170) % 6],
    );
    bursts[5000] = Number.NaN;
    const limited = await limit(streamOf(bursts, format));
    expect(limited.length).toBe(bursts.length);
    expect(limited.every(Number.isFinite)).toBe(true);
    const [{ truePeakDb }] = await measure(limited, format);
    expectWithin(truePeakDb, -1.05, 0.05);
    const pieces = await limit({ streamFormat: format, input: cut(toBytes(bursts), 4 * channels * 53) });
    expect(sameBytes(pieces, limited)).toBe(true);
  });

  test('holds an abrupt start under the ceiling for a meter that mirrors it', async () => {
    const limited = await limit(
      streamOf(
        [-2, ...Array(40).fill(2), ...Array(100).fill(0)].map((x, at) => x * 0.97 ** at),
        formatOf('f32le'),
      ),
    );
    const [{ truePeakDb }] = await measure([...limited.slice(1).reverse(), ...limited], formatOf('f32le'));
    expectWithin(truePeakDb, -1.05, 0.05);
  });

  test('turns down a wave whose samples are all under the ceiling, and leaves a lower one as it is', async () => {
    const crests = (level) =>
      synthesise(
        4800,
        1,
        (frame) => level * Math.sin((Math.PI * frame) / 4800) * Math.sin((Math.PI / 2) * (frame + 0.5)),
      );
    expectWithin(decibels(peak(await limit(streamOf(crests(1.2), formatOf('f32le'))))), -4.06, 0.05);
    expect(sameBytes(Float32Array.from(await limit(streamOf(crests(0.88), formatOf('f32le')))), crests(0.88))).toBe(
      true,
    );
  });
});
