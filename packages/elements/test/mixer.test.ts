import { link, Time } from '@drumhead/core';
import { AudioMixer, framesToTime, MixerBin } from '@drumhead/elements';
import { runElement, samplesOf, TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { FIXTURES, fixtureList } from '../../../test/support/fixtures.js';
import { chain, crashOf, kinds, range, source, start, warnings } from '../../core/test/support.js';
import { planTree } from '../src/dsp/mix/tree.js';
import {
  cut,
  encode,
  formatOf,
  largestStep,
  levelAt,
  noise,
  peak,
  random,
  sameBytes,
  sine,
  streamOf,
  synthesise,
} from './signals.js';

const MONO = formatOf('s16le', 1000);
const ms = Time.milliseconds;
const steps = (...values) => values.map((value) => value / 32_768);
const heard = (sink) => sink.buffers.flatMap(({ payload }) => [...new Int16Array(payload.slice().buffer)]);
const MIXERS = [
  ['AudioMixer', (options) => new AudioMixer(options)],
  ['MixerBin', (mixerOptions) => new MixerBin({ maxInputsPerNode: 2, mixerOptions })],
];

describe.each(MIXERS)('%s', (_, create) => {
  const mix = (options, ...inputs) => runElement(create(options), inputs);

  test('adds exactly, for as long as the longest input and its offset', async () => {
    const inputs = [
      streamOf(steps(1, 2, 3), MONO),
      streamOf(steps(10), MONO),
      streamOf(steps(100, 200), MONO, { options: { offset: ms(3.6) } }),
    ];
    expect(await mix({}, ...inputs)).toMatchAudio(steps(11, 2, 3, 0, 100, 200));
  });

  test('takes the highest rate, the most channels and the widest samples, unless told otherwise', async () => {
    const inputs = [formatOf('u8', 44_100), formatOf('s24be', 8000), formatOf('s16le', 16_000, 2)].map((format) =>
      streamOf([], format),
    );
    expect((await mix({}, ...inputs)).streamFormat).toEqual(formatOf('s24be', 44_100, 2));
    expect((await mix({ streamFormat: { sampleRate: 8000 }, clipping: 'none' }, ...inputs)).streamFormat).toEqual(
      formatOf('f32le', 8000, 2),
    );
  });

  test('converts each input, leaving its level alone', async () => {
    const tone = (hz, format) =>
      streamOf(synthesise(format.sampleRate, format.channels, sine(hz, format.sampleRate, 0.25)), format);
    const output = samplesOf(
      await mix(
        {},
        tone(300, formatOf('u8', 8000)),
        tone(700, formatOf('f32be', 22_050, 2)),
        tone(1100, formatOf('s24le', 44_100)),
      ),
    );
    const right = output.filter((_sample, index) => index % 2);
    expect(right).toHaveLength(44_100);
    for (const hz of [300, 700, 1100]) expect(levelAt(right, hz, 44_100)).toBeCloseTo(0.25, 2);
  });

  test.each([
    [{ gainDb: 20 * Math.log10(0.5) }, [0.25, 0.25]],
    [{ pan: -1 }, [0.5, 0]],
    [{ pan: 0.5 }, [0.25, 0.5]],
  ])('applies %j to mono and stereo alike', async (options, frame) => {
    const stereo = { streamFormat: { channels: 2 } };
    expect(await mix(stereo, streamOf([0.5], MONO, { options }))).toMatchAudio(frame);
    expect(await mix(stereo, streamOf([0.5, 0.5], formatOf('s16le', 1000, 2), { options }))).toMatchAudio(frame);
  });

  test('refuses a negative offset, and no clipping into integers', async () => {
    await expect(mix({}, streamOf([], MONO, { options: { offset: -1n } }))).rejects.toThrow(
      'offset must be a time of at least 0',
    );
    expect(() => create({ clipping: 'none', streamFormat: { sampleFormat: 's16le' } })).toThrow('needs a float output');
  });

  test('takes bare bytes to be in its own format, if that is stated in full', async () => {
    const bytes = { input: [encode(steps(5), 's16le')] };
    expect(await mix({ streamFormat: MONO }, bytes, bytes, bytes)).toMatchAudio(steps(15));
    await expect(mix({}, bytes)).rejects.toThrow('Put a Decoder between them');
  });

  test('ignores timestamps, unless it is to start each input at its first', async () => {
    const stamped = (value, at) => ({
      streamFormat: MONO,
      input: [at, 50].map((pts) => ({ payload: encode(steps(value), 's16le'), pts: ms(pts) })),
    });
    const inputs = [stamped(1, 0), stamped(10, 3), { ...stamped(100, 1), options: { offset: ms(1) } }];
    expect(await mix({}, ...inputs)).toMatchAudio(steps(11, 111, 100));
    expect(await mix({ synchronizeBuffers: true }, ...inputs)).toMatchAudio(steps(1, 1, 100, 110, 10));
  });

  test('stamps its buffers by the frames sent, sends none that is empty, and passes on no event', async () => {
    const format = formatOf('s16le', 44_100);
    const input = [{ kind: 'event', event: { type: 'mark' } }, ...cut(new Uint8Array(40_001), 999)];
    const { buffers, log, warnings: said } = await mix({}, { streamFormat: format, input });
    let frames = 0;
    for (const { payload, pts, dts } of buffers) {
      expect([pts, dts, payload.length > 0]).toEqual([framesToTime(frames, format), pts, true]);
      frames += payload.length / 2;
    }
    expect([frames, kinds({ log }).includes('event'), said[0].code]).toEqual([20_000, false, 'PARTIAL_FRAME']);
  });

  test('follows an input that changes its format', async () => {
    const changing = {
      streamFormat: MONO,
      input: [encode([0.5], 's16le'), { kind: 'format', format: formatOf('u8', 1000, 2) }, encode([0.25, 0.25], 'u8')],
    };
    expect(await mix({}, changing)).toMatchAudio([0.5, 0.25]);
  });

  describe('while it plays', () => {
    const feed = (from, ...values) => from.output.send({ payload: encode(steps(...values), 's16le') });
    const player = () =>
      source(
        {},
        {
          handlePlaying() {
            this.output.sendFormat(MONO);
          },
        },
      );
    async function playing(count) {
      const [mixer, out, players] = [create({ clipping: 'clamp' }), new TestingSink(), range(count).map(player)];
      const pipeline = await start([players.map((each) => chain(each, mixer)), chain(mixer, out)]);
      const after = async (action) => {
        await action();
        await pipeline.runUntilIdle();
        return heard(out);
      };
      return { mixer, out, players, pipeline, after };
    }

    test('waits for the slowest input, and lets another join at the present position', async () => {
      const {
        mixer,
        players: [a, b, c],
        pipeline,
        after,
      } = await playing(3);
      expect(await after(() => [feed(a, 1, 1, 1, 1), feed(b, 2, 2, 2, 2), feed(c, 4)])).toEqual([7]);
      const late = new TestingSource({ streamFormat: MONO, output: [encode(steps(100), 's16le')] });
      await after(() =>
        pipeline.spec(
          link(late)
            .viaIn('input', { options: { offset: ms(1) } })
            .to(mixer),
        ),
      );
      expect(await after(() => feed(c, 4, 4, 4))).toEqual([7, 7, 107, 7]);
    });

    test('goes on without inputs that are unlinked, stays open with none, and ends on stop', async () => {
      const {
        mixer,
        out,
        players: [a, ...others],
        pipeline,
        after,
      } = await playing(5);
      await after(() => feed(a, 1, 2));
      expect(await after(() => pipeline.removeChildren(others))).toEqual([1, 2]);
      await after(() => pipeline.removeChildren(a));
      const next = player();
      await after(() => pipeline.spec(chain(next, mixer)));
      expect([await after(() => feed(next, 3)), out.input.ended]).toEqual([[1, 2, 3], false]);
      await pipeline.removeChildren(next);
      await pipeline.stop();
      expect(out.log.at(-1)).toEqual({ kind: 'end', reason: 'ended' });
    });

    test('plays out an input that is removed after it has ended', async () => {
      const {
        players: [a, b],
        pipeline,
        after,
      } = await playing(2);
      await after(() => [feed(a, 1, 1, 1), a.output.end()]);
      await after(() => pipeline.removeChildren(a));
      expect(await after(() => feed(b, 10, 10, 10, 10))).toEqual([11, 11, 11, 10]);
    });

    test('clears one input on a flush, and passes nothing on', async () => {
      const {
        out,
        players: [a, b],
        after,
      } = await playing(2);
      await after(() => feed(a, 1, 1, 1));
      expect(await after(() => [a.output.flush(), feed(a, 2), feed(b, 10, 10)])).toEqual([12]);
      expect(kinds(out)).not.toContain('flush');
    });

    test('warns of an input that comes after the end', async () => {
      const {
        mixer,
        players: [a],
        pipeline,
        after,
      } = await playing(1);
      await after(() => a.output.end());
      await after(() => pipeline.spec(chain(player(), mixer)));
      expect(warnings(pipeline)).toEqual(['INPUT_AFTER_END']);
    });

    test('starts without an input that leaves before it has a format', async () => {
      const [mixer, out, mute, a] = [
        create({ clipping: 'clamp' }),
        new TestingSink(),
        source({}, { handlePlaying() {} }),
        player(),
      ];
      const pipeline = await start([
        [a, mute, new TestingSource({ streamFormat: MONO, output: [] })].map((each) => chain(each, mixer)),
        chain(mixer, out),
      ]);
      feed(a, 1);
      await pipeline.removeChildren(mute);
      await pipeline.runUntilIdle();
      expect(heard(out)).toEqual([1]);
    });

    test('can be stopped before it has any input', async () => {
      const out = new TestingSink();
      await (await start(chain(create({}), out))).stop();
      expect(kinds(out)).toEqual(['playing', 'format', 'end']);
    });
  });
});

test.each([
  [0, 0, 0, 0],
  [0, 0, -3, 0],
  [-3, 0, 0, -7],
])('16-bit inputs at %i, %i, %i and %i dB give the sum in doubles, to the last bit', async (...gains) => {
  const format = formatOf('s16le', 1000, 2);
  const tracks = gains.map((_, index) => encode(synthesise(500 + 70 * index, 2, noise(index, 1)), 's16le'));
  const inputs = tracks.map((bytes, index) => ({
    streamFormat: format,
    input: cut(bytes, 101 + index),
    options: { gainDb: gains[index], offset: ms(9 * index) },
  }));
  const mixer = new AudioMixer({ streamFormat: { sampleFormat: 'f64le' }, clipping: 'none' });
  const expected = new Float64Array(2 * (500 + 79 * 3));
  for (const [index, payload] of tracks.entries()) {
    for (const [at, sample] of samplesOf({ streamFormat: format, payload }).entries())
      expected[18 * index + at] += sample * 10 ** (gains[index] / 20);
  }
  expect(samplesOf(await runElement(mixer, inputs))).toEqual(expected);
});

test('a mixer asks each input only for what its output has room for', async () => {
  const mixer = new AudioMixer({ framesPerBuffer: 10, clipping: 'clamp' });
  const endless = new TestingSource({
    streamFormat: MONO,
    output: (pad) => pad.send({ payload: new Uint8Array(5000) }),
  });
  const pipeline = await start(
    chain(endless, mixer)
      .viaIn('input', { targetQueueSize: 3 })
      .to(new TestingSink({ autodemand: false })),
  );
  expect(pipeline.stats().links.map(({ movedBytes, queuedBuffers }) => [movedBytes, queuedBuffers])).toEqual([
    [60, 2],
    [0, 3],
  ]);
});

describe('clipping', () => {
  const twice = (clipping, samples, format) =>
    runElement(new AudioMixer({ clipping }), [streamOf(samples, format), streamOf(samples, format)]);

  test.each(['limit', 'clamp', 'scale'])(
    "'%s' leaves a sum that just reaches both ends of the range exact",
    async (clipping) => {
      const inputs = [steps(32_000, -32_000, 5), steps(767, -768, -5)].map((samples) => streamOf(samples, MONO));
      expect(await runElement(new AudioMixer({ clipping }), inputs)).toMatchAudio(steps(32_767, -32_768, 0));
    },
  );

  test("'clamp' acts once, on the whole sum, and counts", async () => {
    const output = await runElement(
      new AudioMixer({ clipping: 'clamp' }),
      [
        [0.75, 0.75],
        [0.75, 0.75],
        [-0.75, 0],
      ].map((samples) => streamOf(samples, MONO)),
    );
    expect(output).toMatchAudio([0.75, 32_767 / 32_768]);
    expect(output.warnings).toMatchObject([{ code: 'CLAMPED' }]);
  });

  test("'none' keeps what is over, which 'clamp' does not even for floats", async () => {
    expect(await twice('none', [0.75], formatOf('f32le'))).toMatchAudio([1.5]);
    expect(await twice('clamp', [0.75, NaN], formatOf('f32le'))).toMatchAudio([1, 0]);
  });

  test("'scale' brings each half-wave of each channel exactly to the limit", async () => {
    const frames = [
      [10_000, 100],
      [20_000, -20_000],
      [0, -5000],
      [5000, 100],
      [-100, 100],
    ];
    const output = await twice('scale', steps(...frames.flat()), formatOf('s16le', 1000, 2));
    expect(output).toMatchAudio(steps(16_383, 200, 32_767, -32_768, 0, -8192, 8191, 200, -200, 200));
    expect(samplesOf(await twice('scale', [0.999_999_7, 0.7], formatOf('s32le')))[0]).toBe(1 - 2 ** -31);
  });

  test("'scale' does not hold a constant for ever", async () => {
    const [from, out] = [
      source(
        {},
        {
          handlePlaying() {
            this.output.sendFormat(MONO);
          },
        },
      ),
      new TestingSink(),
    ];
    const pipeline = await start(chain(from, new AudioMixer({ clipping: 'scale' }), out));
    from.output.send({ payload: new Uint8Array(2 * 1001) });
    await pipeline.runUntilIdle();
    expect(heard(out)).toHaveLength(1000);
  });

  test("'limit' turns a loud passage down without distorting it, adds no frames, and then is exact again", async () => {
    const level = (frame) => (frame >= 12_000 && frame < 24_000 ? 0.9 : 0.2);
    const samples = synthesise(96_000, 1, (frame) => sine(200, 48_000, level(frame))(frame));
    const output = samplesOf(await twice('limit', samples, formatOf('f32le')));
    const doubled = Float64Array.from(samples, (sample) => 2 * sample);
    expect([output.length, peak(output) <= 1]).toEqual([96_000, true]);
    for (const part of [[0, 11_700], [80_000]])
      expect(sameBytes(output.subarray(...part), doubled.subarray(...part))).toBe(true);
    const passage = output.subarray(14_000, 23_000);
    expect(levelAt(passage, 200, 48_000)).toBeGreaterThan(0.98);
    expect(levelAt(passage, 600, 48_000)).toBeLessThan(0.002);
    expect(largestStep(output)).toBeLessThan(0.03);
  });

  test("'limit' never has to clamp, even at the very ends or on spikes, and survives NaN", async () => {
    const next = random(5);
    const spiky = synthesise(20_000, 1, (frame) => (frame % 19_999 === 0 || next() < 0.003 ? 0.5 + 4 * next() : 0.01));
    const output = samplesOf(await twice('limit', spiky.fill(NaN, 5000, 5001), formatOf('f64le')));
    const gains = output
      .map((sample, index) => (index === 5000 ? NaN : sample / (2 * spiky[index])))
      .filter(Number.isFinite);
    expect([peak(output) <= 1, output[5000]]).toEqual([true, 0]);
    expect(largestStep(gains)).toBeLessThan(0.01);
  });
});

describe('a MixerBin', () => {
  const tracks = (count, sampleFormat, optionsOf) =>
    range(count).map((index) => {
      const format = formatOf(sampleFormat, index % 5 === 4 && optionsOf ? 8000 : 16_000, 1 + (index % 2));
      return streamOf(synthesise(2500 + 97 * index, format.channels, noise(index)), format, {
        options: { offset: ms(index % 7), ...optionsOf?.(index) },
      });
    });

  test.each([
    [1, 2],
    [7, 2],
    [23, 3],
    [40, 10],
  ])(
    'of %i inputs, %i to a node, gives the bytes of one mixer with every clipping',
    async (count, maxInputsPerNode) => {
      for (const clipping of ['limit', 'clamp', 'scale', 'none']) {
        const one = await runElement(new AudioMixer({ clipping }), tracks(count, 's24le'));
        expect(
          await runElement(new MixerBin({ maxInputsPerNode, mixerOptions: { clipping } }), tracks(count, 's24le')),
        ).toMatchAudio(one);
      }
    },
  );

  test.each([
    ['s16le', 2 ** -15],
    ['f32le', 1e-6],
  ])('is within one step for %s with gains, pans and other rates', async (sampleFormat, tolerance) => {
    const inputs = tracks(13, sampleFormat, (index) => ({ gainDb: -index, pan: (index % 3) / 3 }));
    expect(await runElement(new MixerBin({ maxInputsPerNode: 3 }), inputs)).toMatchAudio(
      await runElement(new AudioMixer(), inputs),
      { tolerance },
    );
  });

  test('deals its streams out in turn, level by level', async () => {
    expect(planTree(5, 2)).toEqual([[[0, 3], [1, 4], [2]], [[0, 2], [1]], [[0, 1]]]);
    const bin = new MixerBin({ maxInputsPerNode: 2 });
    await start([range(5).map(() => chain(source({}, { handlePlaying() {} }), bin)), chain(bin, new TestingSink())]);
    expect([...bin.children.values()].map(({ input }) => input.size)).toEqual([2, 2, 2, 1, 2, 1]);
  });

  describe('that is told how many inputs to wait for', () => {
    const one = () => new TestingSource({ streamFormat: MONO, output: [encode(steps(1), 's16le')] });
    async function waiting() {
      const [bin, out] = [new MixerBin({ numberOfInputs: 5, maxInputsPerNode: 2 }), new TestingSink()];
      const pipeline = await start([chain(one(), bin, out), chain(one(), bin)]);
      expect(kinds(out)).toEqual(['playing']);
      return { bin, out, pipeline };
    }

    test.each([
      ['all have come', ({ pipeline, bin }) => pipeline.spec(range(3).map(() => chain(one(), bin))), 5],
      ['the number is lowered', ({ pipeline, bin }) => pipeline.notifyChild(bin, { numberOfInputs: 2 }), 2],
      ['it is stopped', ({ pipeline }) => pipeline.stop(), 2],
    ])('mixes once %s', async (_, act, sum) => {
      const scene = await waiting();
      await act(scene);
      await scene.pipeline.runUntilIdle();
      expect([heard(scene.out), scene.out.input.ended]).toEqual([[sum], true]);
    });

    test('refuses a number below those linked', async () => {
      const { bin, pipeline } = await waiting();
      pipeline.notifyChild(bin, { numberOfInputs: 1 });
      expect((await crashOf(pipeline)).message).toContain('2 inputs have been linked');
    });
  });
});

describe.skipIf(!FIXTURES)("the figures from Membrane's tests", () => {
  const vectors = (kind) => fixtureList('mixer-vectors.json').filter((vector) => vector.kind === kind);

  test.each([...vectors('mixer'), ...vectors('mixerBin')])(
    '$name',
    async ({ kind, sampleFormat, sampleRate, channels, inputs, clipping, maxInputsPerNode, expectedBytes }) => {
      const mixer =
        kind === 'mixer'
          ? new AudioMixer({ clipping })
          : new MixerBin({ maxInputsPerNode, mixerOptions: { clipping } });
      const streamFormat = formatOf(sampleFormat, sampleRate, channels);
      const streams = inputs.map(({ bytes, offsetNs }) => ({
        streamFormat,
        input: [Uint8Array.from(bytes)],
        options: { offset: BigInt(offsetNs) },
      }));
      expect([...(await runElement(mixer, streams)).payload]).toEqual(expectedBytes);
    },
  );

  test.each(vectors('tree'))('$name', ({ inputs, maxInputsPerNode, expected }) => {
    expect(planTree(inputs, maxInputsPerNode)).toEqual(expected.levelsFromLeaves);
  });
});
