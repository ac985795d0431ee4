import { link, run, Time } from '@drumhead/core';
import { AudioConverter, framesToTime, RawAudioParser, rawAudio, timeToFrames, toFloat32 } from '@drumhead/elements';
import { runElement, samplesOf, TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { SAMPLE_FORMATS } from '../src/dsp/sample-format.js';
import {
  cut,
  decibels,
  encode,
  formatOf,
  levelAt,
  peak,
  rms,
  sameBytes,
  sine,
  streamOf,
  synthesise,
} from './signals.js';

const convert = (options, samples, format) => runElement(new AudioConverter(options), streamOf(samples, format));

describe('sample formats', () => {
  test.each(SAMPLE_FORMATS)('%s converts to any other by powers of two', async (from) => {
    const samples = [0, 0.5, -0.5, -1, 127 / 128, 1 / 128];
    for (const sampleFormat of SAMPLE_FORMATS) {
      const { payload, streamFormat } = await convert({ sampleFormat }, samples, formatOf(from));
      expect([streamFormat.sampleFormat, sameBytes(payload, encode(samples, sampleFormat))]).toEqual([
        sampleFormat,
        true,
      ]);
    }
  });

  test('32-bit integers keep every bit through doubles', async () => {
    const samples = [1 - 2 ** -31, -1 + 2 ** -31, 123_456_789 / 2 ** 31];
    expect(await convert({ sampleFormat: 'u32be', channels: 2 }, samples, formatOf('s32le'))).toMatchAudio(
      samples.flatMap((each) => [each, each]),
    );
  });

  test('+1 does not wrap, and what is beyond is clamped with one warning that counts it', async () => {
    const exact = await convert({ sampleFormat: 's16le' }, [1, -1], formatOf('f32le'));
    expect([[...samplesOf(exact)], exact.warnings]).toEqual([[32_767 / 32_768, -1], []]);
    const over = await runElement(new AudioConverter({ sampleFormat: 's16le' }), {
      streamFormat: formatOf('f32le'),
      input: cut(encode([2, 0, -3, 1.5], 'f32le'), 4),
    });
    expect(over.warnings).toEqual([{ code: 'CLAMPED', message: expect.stringContaining('3 samples were') }]);
  });

  test('dither is triangular, seeded, and keeps a tone that rounding would lose', async () => {
    const faint = synthesise(48_000, 1, sine(1000, 48_000, 0.3 / 32_768));
    const dithered = (dither) => convert({ sampleFormat: 's16le', dither }, faint, formatOf('f32le')).then(samplesOf);
    const [plain, first, again, other] = await Promise.all([false, true, true, { seed: 7 }].map(dithered));
    expect([peak(plain), sameBytes(first, again), sameBytes(first, other)]).toEqual([0, true, false]);
    expect(levelAt(first, 1000, 48_000) * 32_768).toBeCloseTo(0.3, 1);
    expect(rms(first.map((sample, index) => sample - faint[index])) * 32_768).toBeCloseTo(0.5, 1);
    expect(await convert({ sampleFormat: 's24le', dither: true }, [0.5, 0], formatOf('s16le'))).toMatchAudio([0.5, 0]);
  });
});

describe('channels', () => {
  const half = Math.SQRT1_2;
  test.each([
    ['mono goes to both front channels at its own level', [0.5], undefined, 6, [0.5, 0.5, 0, 0, 0, 0]],
    ['stereo becomes its mean', [0.5, 0.25], undefined, 1, [0.375]],
    ['stereo stays in front', [0.5, 0.25], undefined, 4, [0.5, 0.25, 0, 0]],
    [
      '5.1 folds down by the ITU weights, without its LFE',
      [0.1, 0.2, 0.3, 0.9, 0.05, 0.15],
      undefined,
      2,
      [0.1 + half * 0.35, 0.2 + half * 0.45],
    ],
    [
      '7.1 folds its sides into the back of 5.1',
      [0, 0, 0, 0.4, 0.1, 0.2, 0.3, 0.5],
      undefined,
      6,
      [0, 0, 0, 0.4, 0.4, 0.7],
    ],
    ['a mask says which speakers there are', [0.1, 0.2, 0.9], 0b1011, 2, [0.1, 0.2]],
    ['channels with no known speakers are dealt out in turn', new Array(9).fill(0.125), undefined, 2, [0.625, 0.5]],
  ])('%s', async (_, frame, channelMask, channels, expected) => {
    expect(
      await convert({ channels }, frame, { ...formatOf('f64le', 48_000, frame.length), channelMask }),
    ).toMatchAudio(expected, { tolerance: 1e-12 });
  });
});

describe('rates', () => {
  const PAIRS = [
    [44_100, 48_000],
    [48_000, 44_100],
    [8000, 48_000],
    [96_000, 8000],
    [44_100, 44_101],
    [1234, 22_050],
    [192_000, 11_027],
  ];
  const resampled = async (from, to, hz) => {
    const frames = Math.ceil((3000 * from) / Math.min(from, to));
    const output = toFloat32(
      (await convert({ sampleRate: to }, synthesise(frames, 1, sine(hz, from, 1)), formatOf('f32le', from))).payload,
    );
    const edge = Math.ceil(output.length / 20);
    return {
      output: output.subarray(edge, -edge),
      ideal: Float64Array.from(output, (_, frame) => sine(hz, to, 1)(frame)).subarray(edge, -edge),
    };
  };

  test.each(PAIRS)(
    'from %i to %i is flat to 0.1 dB, with no delay and all else 100 dB down, up to 90% of the band',
    async (from, to) => {
      for (const part of [0.01, 0.3, 0.6, 0.8, 0.87, 0.9]) {
        const { output, ideal } = await resampled(from, to, (part * Math.min(from, to)) / 2);
        const gain =
          ideal.reduce((sum, value, index) => sum + value * output[index], 0) / ideal.length / rms(ideal) ** 2;
        expect(Math.abs(decibels(gain))).toBeLessThan(0.1);
        expect(decibels(rms(ideal.map((value, index) => output[index] - gain * value)) / rms(ideal))).toBeLessThan(
          -100,
        );
      }
    },
  );

  test.each(PAIRS.filter(([from, to]) => from > to))(
    'from %i to %i lets nothing above the new band fold into it',
    async (from, to) => {
      for (const hz of [0.502 * to, 0.51 * to, 0.54 * to, 0.499 * from]) {
        expect(decibels(rms((await resampled(from, to, hz)).output) * Math.SQRT2)).toBeLessThan(-100);
      }
    },
  );

  test.each(PAIRS)(
    'from %i to %i gives exactly the rounded number of frames, with neither end faded',
    async (from, to) => {
      for (const frames of [0, 1, 2, 13, 1001]) {
        const output = await convert({ sampleRate: to }, new Float32Array(3 * frames).fill(0.5), {
          ...formatOf('f32le', from, 3),
          totalFrames: frames,
        });
        const length = Math.round((frames * to) / from);
        expect(output).toMatchAudio(new Float32Array(3 * length).fill(0.5), { tolerance: 1e-4 });
        expect(output.streamFormat.totalFrames).toBe(length);
      }
    },
  );

  test('NaN does not spread', async () => {
    const samples = new Float32Array(500).fill(NaN, 100, 101);
    expect(peak(samplesOf(await convert({ sampleRate: 8000 }, samples, formatOf('f32le'))))).toBe(0);
  });
});

describe('a stream', () => {
  test('that changes its format loses nothing, and its timestamps go on', async () => {
    const input = [
      new Uint8Array(1600),
      { kind: 'format', format: formatOf('u8', 16_000, 2) },
      new Uint8Array(3200).fill(128),
    ];
    const { buffers, payload } = await runElement(new AudioConverter(formatOf('s16le')), {
      streamFormat: formatOf('s16le', 8000),
      input,
    });
    const last = buffers.at(-1);
    expect([payload.length, last.pts + framesToTime(last.payload.length / 2, formatOf('s16le'))]).toEqual([
      19_200,
      expect.toSatisfy((end) => Time.seconds(0.2) - end < 3n),
    ]);
  });

  test('keeps its first timestamp and its gaps', async () => {
    const input = [5, 5.01, 7].map((seconds) => ({ payload: new Uint8Array(960), pts: Time.seconds(seconds) }));
    const { buffers } = await runElement(new AudioConverter({ channels: 2 }), {
      streamFormat: formatOf('s16le'),
      input,
    });
    expect(buffers.map(({ pts }) => pts)).toEqual(input.map(({ pts }) => pts));
  });

  test.each([
    [formatOf('s16'), [new Uint8Array(2)], 'INVALID_FORMAT'],
    [formatOf('s16le', 0), [], 'INVALID_FORMAT'],
    [formatOf('s16le'), ['text'], 'INVALID_PAYLOAD'],
    [{ type: 'remoteStream' }, [], 'FORMAT_REJECTED'],
  ])('of %j and %j is refused', async (streamFormat, input, code) => {
    await expect(runElement(new AudioConverter(), { streamFormat, input })).rejects.toMatchObject({ code });
  });
});

describe('RawAudioParser', () => {
  const format = formatOf('s24le', 44_100, 2);

  test('sends whole frames with timestamps, and warns of a last one that is cut', async () => {
    const { buffers, streamFormat, warnings } = await runElement(new RawAudioParser({ streamFormat: format }), {
      input: cut(new Uint8Array(20), 7),
    });
    expect(buffers.map(({ payload, pts }) => [payload.length, pts])).toEqual([
      [6, 0n],
      [6, 22_675n],
      [6, 45_351n],
    ]);
    expect([streamFormat, warnings[0].code]).toEqual([format, 'PARTIAL_FRAME']);
  });

  test('must be told what bytes hold', async () => {
    await expect(run(link(new TestingSource()).to(new RawAudioParser()).to(new TestingSink()))).rejects.toThrow(
      'streamFormat: { sampleFormat',
    );
  });
});

test('time converts to the nearest frame', () => {
  expect([11_337n, 11_338n, Time.hours(24)].map((time) => timeToFrames(time, { sampleRate: 44_100 }))).toEqual([
    0, 1, 3_810_240_000,
  ]);
});

test('a misspelt constraint is refused, and a payload at any offset can be read as floats', () => {
  expect(() => rawAudio({ sampleFormat: 'f32' })).toThrow('rawAudio: sampleFormat must be');
  expect([...toFloat32(Buffer.from([9, 0, 0, 128, 63]).subarray(1))]).toEqual([1]);
  expect(() => toFloat32(new Uint8Array(5))).toThrow('RawAudioParser');
});
