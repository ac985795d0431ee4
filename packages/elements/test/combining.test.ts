import { link } from '@drumhead/core';
import { AudioDeinterleaver, AudioInterleaver, AudioMixer, MixerBin } from '@drumhead/elements';
import { runElement, samplesOf, TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { FIXTURES, fixtureList } from '../../../test/support/fixtures.js';
import { begin, crashOf, ms, range, source, start } from '../../core/test/support.js';
import { chords, cut, encode, formatOf, heardBy, noise, sameBytes, streamOf, synthesise } from './signals.js';

const SLOW = formatOf('f64le', 1000);
const mix = (options, ...inputs) =>
  runElement(
    new AudioMixer(options),
    inputs.map((samples) => streamOf(samples, SLOW)),
  );

describe('combine', () => {
  test("'average' keeps its divisor after an input has ended", async () => {
    expect(await mix({ combine: 'average' }, [0.5, 0.5], [0.25])).toMatchAudio([0.375, 0.25]);
  });

  test("'rms' has the sign of the sum", async () => {
    expect(await mix({ combine: 'rms' }, [0.1, 0.1, 0.5], [0.7, -0.7, -0.5])).toMatchAudio([0.5, -0.5, 0], {
      tolerance: 1e-12,
    });
  });

  test('a function gets each input in its place, with its gain, and silence once it has ended', async () => {
    const combine = ([first, second], output) => output.set(first.map((sample, index) => sample - second[index]));
    const inputs = [streamOf([0.5], SLOW, { options: { gainDb: -20 } }), streamOf([0.25, 0.25, 0.125], SLOW)];
    expect(await runElement(new AudioMixer({ combine, framesPerBuffer: 1 }), inputs)).toMatchAudio(
      [-0.2, -0.25, -0.125],
      {
        tolerance: 1e-12,
      },
    );
  });

  test.each([{ combine: 'average' }, { clipping: 'compress' }])(
    'a MixerBin equals one mixer with %j',
    async (mixerOptions) => {
      const inputs = range(7).map((seed) => streamOf(synthesise(3000 + seed, 1, noise(seed, 0.9)), formatOf('s16le')));
      expect(await runElement(new MixerBin({ maxInputsPerNode: 2, mixerOptions }), inputs)).toMatchAudio(
        await runElement(new AudioMixer(mixerOptions), inputs),
      );
    },
  );

  test.each(['rms', () => {}])('a MixerBin refuses %s, which cannot be split', (combine) => {
    expect(() => new MixerBin({ mixerOptions: { combine } })).toThrow(/Use an AudioMixer/);
  });
});

test.each([2, 3, 10])("'compress' of %i inputs is linear, then rises ever more slowly to full scale", async (count) => {
  const ramp = range(4001).map((index) => index / 2000 - 1);
  const output = samplesOf(await mix({ clipping: 'compress' }, ...Array(count).fill(ramp)));
  const slopes = output.subarray(2001).map((sample, index) => ((sample - output[2000 + index]) * 2000) / count);
  expect([output[0], output[2100], output[4000]]).toEqual(
    [-1, 0.05 * count, 1].map((value) => expect.closeTo(value, 9)),
  );
  const bent = slopes.filter((slope, index) => slope > 0 && slope < (slopes[index - 1] ?? 1) + 1e-9);
  expect(bent.length).toBe(2000);
  expect(slopes[Math.ceil(1200 / count)]).toBeGreaterThan(0.9);
});

describe('AudioInterleaver', () => {
  const UNSIGNED = formatOf('u8', 1000);
  const bytes = (id, values, props) => ({ id, streamFormat: UNSIGNED, input: [Uint8Array.from(values)], ...props });

  test('M32, M34: takes channels in its order, with silence for an offset and after an end', async () => {
    const inputs = [bytes('a', [1, 2, 3, 4]), bytes('b', [9], { options: { offset: ms(1) } })];
    const { payload, buffers } = await runElement(new AudioInterleaver({ order: ['b', 'a'] }), inputs);
    expect([[...payload], buffers[0].pts]).toEqual([[128, 1, 9, 2, 128, 3, 128, 4], undefined]);
  });

  test('M33, M34: reads unparsed bytes in the stated format, and drops a partial sample', async () => {
    const interleaver = new AudioInterleaver({ order: [0, 1], inputStreamFormat: formatOf('s16le') });
    const inputs = [0, 1].map((id) => ({ id, input: cut(Uint8Array.of(id, 2, 3, 4, 5), 1) }));
    expect([...(await runElement(interleaver, inputs)).payload]).toEqual([0, 2, 1, 2, 3, 4, 3, 4]);
  });

  test.each([
    ['FORMAT_REJECTED', [bytes(0, []), bytes(1, [], { streamFormat: formatOf('u8', 8000) })]],
    ['INPUTS_MISMATCH', [bytes(0, []), bytes(2, [])]],
  ])('M33: fails with %s', async (code, inputs) => {
    await expect(runElement(new AudioInterleaver({ order: [0, 1] }), inputs)).rejects.toMatchObject({ code });
  });

  test('M33, M35: asks for its share of the demand, and takes no input once it plays', async () => {
    const interleaver = new AudioInterleaver({ order: [0], inputStreamFormat: formatOf('s16le'), framesPerBuffer: 10 });
    const [feed, sink] = [source({ demandUnit: 'bytes' }), new TestingSink({ autodemand: false })];
    const pipeline = await start(
      link(feed).viaIn('input', { id: 0 }).to(interleaver).viaIn('input', { targetQueueSize: 1 }).to(sink),
    );
    feed.output.send({ payload: new Uint8Array(1000) });
    await pipeline.runUntilIdle();
    expect(pipeline.stats().links.map(({ queuedBytes }) => queuedBytes)).toEqual([980, 20]);
    pipeline.spec(link(source()).to(interleaver));
    expect((await crashOf(pipeline)).code).toBe('INPUTS_MISMATCH');
  });

  describe.skipIf(!FIXTURES)("Membrane's figures", () => {
    test.each(fixtureList('mixer-vectors.json').filter(({ kind }) => kind === 'interleaver'))(
      '$name',
      async ({ order, sampleFormat, sampleRate, inputs, expectedChannels, expectedBytes }) => {
        const streamFormat = formatOf(sampleFormat, sampleRate);
        const streams = inputs.map((input) =>
          bytes(input.id, input.bytes, { streamFormat, options: { offset: BigInt(input.offsetNs) } }),
        );
        const result = await runElement(new AudioInterleaver({ order }), streams);
        expect([result.streamFormat.channels, [...result.payload]]).toEqual([expectedChannels, expectedBytes]);
      },
    );
  });
});

describe('AudioDeinterleaver', () => {
  const streamFormat = formatOf('s24be', 48_000, 3);
  const bytes = encode(chords(9000, 3), 's24be');
  const feed = () => new TestingSource({ streamFormat, output: cut(bytes, 1001) });

  test('is undone by an AudioInterleaver', async () => {
    const order = ['x', 'y', 'z'];
    const [split, join, sink] = [new AudioDeinterleaver({ order }), new AudioInterleaver({ order }), new TestingSink()];
    await start([
      link(feed()).to(split),
      order.toReversed().map((id) => link(split).viaOut('output', { id }).viaIn('input', { id }).to(join)),
      link(join).to(sink),
    ]);
    expect(sameBytes(Buffer.concat(sink.buffers.map(({ payload }) => payload)), bytes)).toBe(true);
  });

  test('gives an output the channel of its number, and refuses one that there is not', async () => {
    const sink = new TestingSink();
    const picking = (id, into) => link(feed()).to(new AudioDeinterleaver()).viaOut('output', { id }).to(into);
    await start(picking(2, sink));
    expect(heardBy(sink)[1]).toBeCloseTo(chords(2, 3)[5], 5);
    expect((await crashOf(begin(picking(3, new TestingSink())))).code).toBe('OUTPUTS_MISMATCH');
  });
});
