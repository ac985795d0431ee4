import { link } from '@drumhead/core';
import {
  Biquad,
  Compressor,
  Concat,
  Ducker,
  Fade,
  Gain,
  Limiter,
  Pan,
  SilenceSource,
  ToneSource,
  Trim,
  toBytes,
} from '@drumhead/elements';
import { makeDemand, runElement, samplesOf, TestingSink } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { chain, ms, PUSH, range, source, start } from '../../core/test/support.js';
import { codes } from './files.js';
import {
  channelOf,
  decibels,
  formatOf,
  heardBy,
  largestStep,
  levelAt,
  noise,
  peak,
  pitchHz,
  sine,
  streamOf,
  synthesise,
} from './signals.js';

const SLOW = formatOf('f32le', 1000);
const FLOATS = formatOf('f32le');
const constant = (frames, value = 0.5) => Array(frames).fill(value);
const close = { tolerance: 1e-6 };

describe('a change while playing does not click', () => {
  const tone = synthesise(24_000, 1, sine(100, 48_000));
  // It falls on a crest of the tone, where a jump in level would be the largest.
  const moment = 12_120;

  test.each([
    ['Gain', new Gain(), (gain) => Object.assign(gain, { gainDb: -Infinity }), 0],
    ['Pan', new Pan(), (pan) => Object.assign(pan, { pan: 1 }), 0],
    ['Fade', new Fade(), (fade) => fade.fadeOut(ms(20)), 0],
    ['Limiter', new Limiter(), (limiter) => Object.assign(limiter, { ceilingDb: -20 }), 0.1],
    [
      'Compressor',
      new Compressor({ thresholdDb: 0, ratio: Infinity, attack: 0n }),
      (it) => Object.assign(it, { thresholdDb: -20 }),
      0.1,
    ],
    ['its make-up gain', new Compressor({ ratio: 1 }), (it) => Object.assign(it, { makeupDb: -6 }), 0.25],
    ['Biquad', new Biquad({ type: 'peak', frequencyHz: 100 }), (eq) => Object.assign(eq, { gainDb: -6 }), 0.25],
    [
      'the type of a Biquad',
      new Biquad({ type: 'lowPass', frequencyHz: 10_000 }),
      (eq) => Object.assign(eq, { type: 'highPass' }),
      0,
    ],
  ])('%s', async (_, effect, change, level) => {
    const [feed, sink] = [source(PUSH, { handlePlaying() {} }), new TestingSink()];
    const pipeline = await start(chain(feed, effect, sink));
    feed.output.sendFormat(FLOATS);
    feed.output.send({ payload: toBytes(tone.subarray(0, moment)) });
    await pipeline.runUntilIdle();
    change(effect);
    feed.output.send({ payload: toBytes(tone.subarray(moment)) });
    await pipeline.runUntilIdle();
    const left = channelOf(heardBy(sink), sink.input.streamFormat.channels, 0);
    expect(largestStep(left)).toBeLessThan(1.3 * largestStep(tone));
    expect(peak(left.subarray(-2000))).toBeCloseTo(level, 2);
  });

  test('Trim', async () => {
    const [feed, trim, sink] = [source(PUSH, { handlePlaying() {} }), new Trim(), new TestingSink()];
    const pipeline = await start(chain(feed, trim, sink));
    feed.output.sendFormat(SLOW);
    feed.output.send({ payload: toBytes(Float32Array.from(constant(100))) });
    await pipeline.runUntilIdle();
    trim.to = 0n;
    feed.output.send({ payload: toBytes(Float32Array.from(constant(100))) });
    await pipeline.runUntilIdle();
    const heard = heardBy(sink);
    expect([heard.length, heard.at(-1), sink.input.ended]).toEqual([120, 0, true]);
    expect(largestStep(heard)).toBeCloseTo(0.025);
  });

  test('ToneSource', async () => {
    const [tone, sink] = [new ToneSource({ frequencyHz: 110 }), new TestingSink({ autodemand: false })];
    const pipeline = await start(link(tone).viaIn('input', { targetQueueSize: 1 }).to('sink', sink));
    for (const change of [{}, { frequencyHz: 210, gainDb: -6 }]) {
      Object.assign(tone, change);
      pipeline.notifyChild('sink', makeDemand(10));
      await pipeline.runUntilIdle();
    }
    const heard = heardBy(sink);
    expect(pitchHz(heard.subarray(-4000), 48_000)).toBeCloseTo(210, 1);
    expect(largestStep(heard)).toBeLessThan((0.502 * 2 * Math.PI * 210) / 48_000);
  });
});

test('a value that is out of range is refused, and the old one stays', () => {
  const gain = new Gain({ gainDb: -3 });
  expect(() => Object.assign(gain, { gainDb: 61 })).toThrow(/Gain: gainDb must be/);
  expect(() => gain.rampTo(0, 2)).toThrow(/Time/);
  expect(gain.gainDb).toBe(-3);
});

describe('Gain', () => {
  test('at 0 dB changes no bit, and warns of what it clamps', async () => {
    const stream = streamOf(synthesise(500, 1, noise(1)), formatOf('s32be'));
    expect((await runElement(new Gain(), stream)).payload).toEqual(stream.input[0]);
    expect(codes(await runElement(new Gain({ gainDb: 20 }), stream))).toEqual(['CLAMPED']);
  });

  test('ramps in a straight line', async () => {
    const gain = new Gain();
    gain.rampTo(-Infinity, ms(4));
    expect(await runElement(gain, streamOf(constant(6, 1), SLOW))).toMatchAudio([0.75, 0.5, 0.25, 0, 0, 0]);
  });
});

test('Pan turns the far side down, and makes mono stereo', async () => {
  expect(await runElement(new Pan({ pan: -1 }), streamOf([0.5], SLOW))).toMatchAudio([0.5, 0], close);
  expect(await runElement(new Pan(), streamOf([0.5, 0.25], formatOf('s16le', 1000, 2)))).toMatchAudio([0.5, 0.25]);
});

test('Fade starts and ends on silence, also where the two overlap', async () => {
  const fade = (options, frames) => runElement(new Fade(options), streamOf(constant(frames, 1), SLOW));
  expect(await fade({ fadeIn: ms(2), fadeOut: ms(4) }, 7)).toMatchAudio([0, 0.5, 1, 0.75, 0.5, 0.25, 0]);
  expect(await fade({ fadeIn: ms(4), fadeOut: ms(4) }, 3)).toMatchAudio([0, 0.0625, 0]);
  expect(await fade({ fadeIn: ms(2), fadeCurve: 'equalPower' }, 3)).toMatchAudio([0, Math.SQRT1_2, 1], close);
});

test('Trim is exact to the frame, and ends without waiting for its input', async () => {
  const samples = range(10).map((index) => index / 16);
  expect(await runElement(new Trim({ from: ms(2.4), to: ms(4.6) }), streamOf(samples, SLOW))).toMatchAudio(
    samples.slice(2, 5),
  );
  const sink = new TestingSink();
  const pipeline = await start(chain(new ToneSource(), new Trim({ to: ms(50) }), sink), { autoFinish: true });
  await pipeline.done;
  expect(heardBy(sink).length).toBe(2400);
  expect(() => new Trim({ from: ms(2), to: ms(1) })).toThrow(/before from/);
});

test.each([
  ['lowPass', 0, [0, -3.01, -43]],
  ['highPass', 0, [-40, -3.01, 0]],
  ['lowShelf', 12, [12, 6, 0]],
  ['highShelf', -12, [0, -6, -12]],
  ['peak', 9, [0.2, 9, 0.2]],
])('a %s Biquad at 1 kHz has its response at 0.1, 1 and 10 kHz', async (type, gainDb, expected) => {
  const tones = [100, 1000, 10_000];
  const input = synthesise(48_000, 1, (frame) => tones.reduce((sum, hz) => sum + sine(hz, 48_000, 0.05)(frame), 0));
  const output = samplesOf(await runElement(new Biquad({ type, frequencyHz: 1000, gainDb }), streamOf(input, FLOATS)));
  for (const [index, hz] of tones.entries())
    expect(decibels(levelAt(output, hz, 48_000) / 0.05)).toBeCloseTo(expected[index], 0);
});

test('a NaN does not poison a Biquad', async () => {
  const stream = streamOf([Number.NaN, ...constant(999)], FLOATS);
  const output = samplesOf(await runElement(new Biquad({ type: 'lowPass', frequencyHz: 1000 }), stream));
  expect(output.at(-1)).toBeCloseTo(0.5);
});

test('Limiter keeps under its ceiling, and leaves what is quiet exact', async () => {
  const input = synthesise(48_000, 1, (frame) => sine(200, 48_000, frame < 24_000 ? 0.25 : 3)(frame));
  const output = samplesOf(await runElement(new Limiter({ ceilingDb: -6 }), streamOf(input, FLOATS)));
  expect([output.length, decibels(peak(output)) <= -5.9999]).toEqual([48_000, true]);
  expect([...output.subarray(0, 23_000)]).toEqual([...input.subarray(0, 23_000)]);
});

test('the generators last exactly their duration', async () => {
  const streamFormat = { sampleFormat: 'u8', sampleRate: 44_100, channels: 2 };
  const silence = await runElement(new SilenceSource({ duration: ms(70), streamFormat }));
  expect([silence.payload.length, new Set(silence.payload), silence.streamFormat.totalFrames]).toEqual([
    6174,
    new Set([128]),
    3087,
  ]);
  expect(await runElement(new ToneSource({ duration: ms(100), frequencyHz: 1000, gainDb: 0 }))).toMatchAudio(
    synthesise(4800, 1, sine(1000, 48_000, 1)),
    close,
  );
});

describe('Concat', () => {
  const join = (options, ...inputs) =>
    runElement(
      new Concat(options),
      inputs.map((samples) => streamOf(samples, SLOW)),
    );

  test('joins its inputs in order, in the richest of their formats', async () => {
    const inputs = [
      streamOf([0.5], formatOf('u8', 1000)),
      streamOf([], SLOW),
      streamOf([0.25, 0], formatOf('s16le', 1000, 2)),
    ];
    expect(await runElement(new Concat(), inputs)).toMatchAudio([0.5, 0.5, 0.25, 0]);
  });

  test('overlaps them by the crossfade, or by the shorter of two', async () => {
    const linear = { crossfade: ms(2), fadeCurve: 'linear' };
    expect(await join(linear, constant(3, 1), constant(3, 0))).toMatchAudio([1, 0.75, 0.25, 0]);
    expect(await join(linear, constant(3, 1), [0])).toMatchAudio([1, 1, 0.5]);
    expect(await join({ ...linear, crossfade: ms(50) }, constant(9000), [], constant(9000))).toMatchAudio(
      constant(17_950),
      close,
    );
  });
});

describe('Ducker', () => {
  const options = { duckDb: -20, attack: ms(10), hold: ms(50), release: ms(100) };
  const voice = [...constant(100, 0), ...constant(100), ...constant(30, 0), ...constant(70)];

  test('drops while the side chain sounds, holds through a short gap, and comes back after it has ended', async () => {
    const output = samplesOf(
      await runElement(new Ducker(options), [
        streamOf(constant(600), SLOW),
        streamOf(voice, SLOW, { pad: 'sideChain' }),
      ]),
    );
    const levels = [99, 104, 110, 229, 349, 399, 451].map((frame) => Math.round(decibels(output[frame] / 0.5)) + 0);
    expect([output.length, ...levels]).toEqual([600, 0, -10, -20, -20, -20, -10, 0]);
  });

  test('ends with its input, whatever the rate and length of the side chain, or without one', async () => {
    const sideChain = streamOf(constant(200_000), formatOf('s16le', 8000, 2), { pad: 'sideChain' });
    const output = samplesOf(await runElement(new Ducker(options), [streamOf(constant(100), SLOW), sideChain]));
    expect([output.length, output[99]]).toEqual([100, expect.closeTo(0.05)]);
    expect(await runElement(new Ducker(), streamOf(voice, SLOW))).toMatchAudio(voice);
  });
});
