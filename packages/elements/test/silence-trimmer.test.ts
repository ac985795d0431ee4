import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { EndOfSegment, PlaybackMark } from '@drumhead/core';
import { SilenceTrimmer, toBytes, toFloat32 } from '@drumhead/elements';
import { makeDemand, runElement, TestingSink } from '@drumhead/testing';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { chain, filter, ms, source, start } from '../../core/test/support.js';
import { cut, formatOf, heardBy, largestStep, peak, sameBytes, streamOf } from './signals.js';
import { frames, hiss, joined, quiet, RATE, soundsIn, tone } from './silence-signals.js';

const FORMAT = formatOf('f32le', RATE);
const TALK = joined(quiet(1), tone(0.5), quiet(2), tone(0.5), quiet(0.2), tone(0.5), quiet(1.5));

const trim = async (options, samples) =>
  toFloat32((await runElement(new SilenceTrimmer(options), streamOf(samples, FORMAT))).payload);
const contains = (samples, part) => Buffer.from(toBytes(samples)).includes(Buffer.from(toBytes(joined(part))));

/** Runs a trimmer in a stream that stays open. A number is sent as a mark. */
async function open(options, sink = new TestingSink(), format = FORMAT) {
  const feed = source({}, { handlePlaying: () => feed.output.sendFormat(format) });
  const events = [];
  let sentBytes = 0;
  const counter = filter(
    {},
    {
      handleBuffer(_pad, buffer) {
        sentBytes += buffer.payload.length;
        this.output.send(buffer);
      },
      handleEvent: (_pad, event) => void events.push([event.serial ?? event.type, sentBytes / 4 / RATE]),
    },
  );
  const trimmer = new SilenceTrimmer(options);
  const pipeline = await start(chain(feed, trimmer, counter, sink));
  async function send(...items) {
    for (const item of items) {
      if (Array.isArray(item)) feed.output.send({ payload: toBytes(joined(item)) });
      else if (item.payload) feed.output.send(item);
      else feed.output.sendEvent(typeof item === 'number' ? PlaybackMark({ source: 'a', serial: item }) : item);
    }
    await pipeline.runUntilIdle();
  }
  return { feed, sink, events, pipeline, send };
}

test.each([
  [{}, 3.85, [0.05, 2.55, 3.25]],
  [{ maxPause: ms(600) }, 2.45, [0.05, 1.15, 1.85]],
  [{ maxPause: ms(600), edges: false }, 3.5, [0.6, 1.7, 2.4]],
  [{ maxPause: 0n }, 1.62, [0.02, 0.56, 1.1]],
  [{ edges: false }, 6.2, [1, 3.5, 4.2]],
])('with %o, it leaves %d s, and every sound whole', async (options, seconds, starts) => {
  const samples = await trim(options, TALK);
  expect(samples).toHaveLength(frames(seconds));
  for (const at of starts) expect(samples.subarray(frames(at), frames(at + 0.5))).toEqual(joined(tone(0.5)));
});

test('it reports each cut, and its timestamps start at those of the input and close up', async () => {
  const { buffers, notifications } = await runElement(new SilenceTrimmer({ maxPause: ms(600) }), {
    streamFormat: { ...FORMAT, totalFrames: TALK.length },
    input: cut(toBytes(TALK), 640).map((payload, at) => ({ payload, pts: ms(5000 + 20 * at) })),
  });
  expect(notifications).toEqual(
    [
      [5000, 5000, 950],
      [5950, 6900, 1400],
      [7450, 9800, 1400],
    ].map(([time, inputTime, duration]) => ({
      type: 'silenceRemoved',
      time: ms(time),
      inputTime: ms(inputTime),
      duration: ms(duration),
    })),
  );
  const ends = buffers.map(({ pts, payload }) => pts + ms(payload.length / 32));
  expect([...buffers.map(({ pts }) => pts), ms(7450)]).toEqual([ms(5000), ...ends]);
});

test('a jump in the timestamps stays with the audio that it came with', async () => {
  const { send, sink } = await open();
  await send(tone(0.1), quiet(0.5), { payload: toBytes(joined(tone(0.1))), pts: ms(9000) });
  expect([sink.buffers.at(-2).pts < ms(600), sink.buffers.at(-1).pts]).toEqual([true, ms(9000)]);
});

test('a soft onset and a soft ending under the threshold stay, and so does a last consonant after a gap', async () => {
  const dying = tone(0.4, 0.004).map((sample, at) => sample * 10 ** (-at / frames(0.5)));
  const words = [
    [...hiss(0.2, -58, 2), ...tone(0.3), ...dying],
    [...hiss(0.2, -58, 3), ...tone(0.3), ...hiss(0.12, -80), ...hiss(0.05, -56)],
  ];
  const room = hiss(2, -80);
  const samples = await trim({ maxPause: ms(100) }, joined(room, words[0], room, words[1], room));
  expect(words.map((word) => contains(samples, word))).toEqual([true, true]);
  expect(samples.length).toBeLessThan(words.flat().length + frames(0.15));
});

test('noise under the threshold is not taken for a soft sound, and nor is a small offset', async () => {
  const room = hiss(2, -55).map((sample) => sample + 0.01);
  expect(await trim({}, joined(room, tone(0.5), room))).toHaveLength(frames(0.65));
});

test('a cut is faded, so that a hum does not click', async () => {
  const hum = tone(3.013, 0.004, 50);
  const samples = await trim({ maxPause: ms(600) }, joined(tone(0.1), hum, tone(0.1)));
  expect(largestStep(samples.subarray(frames(0.11), frames(0.69)))).toBeLessThan(0.0003);
});

test('the threshold is an RMS level, which one channel is enough to reach', async () => {
  const oneSide = joined(tone(0.2, 0.01).flatMap((sample) => [0, sample]));
  const lengthAt = async (thresholdDb) =>
    (await runElement(new SilenceTrimmer({ thresholdDb }), streamOf(oneSide, formatOf('s16le', RATE, 2)))).payload
      .length;
  expect([await lengthAt(-44), await lengthAt(-42)]).toEqual([4 * frames(0.2), 0]);
});

test('NaN and infinity count as silence, and touch no other sample', async () => {
  const input = TALK.slice();
  [input[100], input[frames(1.2)], input[frames(2.5)]] = [Number.NaN, Number.NaN, Infinity];
  const samples = await trim({ maxPause: ms(600) }, input);
  expect([samples.length, samples.filter((sample) => !Number.isFinite(sample)).length]).toEqual([frames(2.45), 1]);
});

test('sound passes at once, and a pause waits until it is known to stay', async () => {
  const { send, sink } = await open();
  await send(quiet(1), tone(0.203));
  expect(heardBy(sink)).toHaveLength(frames(0.253));
  await send(quiet(3));
  expect(heardBy(sink).length).toBeLessThan(frames(0.37));
  await send(tone(0.1));
  expect(heardBy(sink)).toHaveLength(frames(3.353));
});

test('a mark keeps its place, and the last of those in a cut stands for them all', async () => {
  const { send, events } = await open({ maxPause: ms(600) });
  await send(quiet(1), 1, tone(0.5), 2, quiet(0.2), 3, quiet(0.8), 4, quiet(0.5), 5, quiet(0.4), 6, quiet(0.1));
  await send(tone(0.5), 7);
  expect(events).toEqual([
    [1, 0.05],
    [2, 0.55],
    [3, 0.75],
    [5, 0.95],
    [6, 1.05],
    [7, 1.65],
  ]);
});

test('each segment is trimmed by itself, and so is each format', async () => {
  const { send, sink, events, feed } = await open();
  await send(quiet(1), tone(0.5), quiet(1), EndOfSegment(), quiet(1), tone(0.5), quiet(1));
  feed.output.sendFormat(formatOf('f32le', 2 * RATE));
  await send(quiet(1), tone(0.5));
  expect(events).toEqual([['endOfSegment', 0.65]]);
  expect(soundsIn(heardBy(sink))).toEqual([
    [0.05, 0.55],
    [0.7, 1.2],
    [1.4, 1.9],
  ]);
});

test('a flush drops the pause and the marks that wait, and the timestamps start afresh', async () => {
  const { send, sink, events, feed } = await open();
  await send(quiet(1), tone(0.5), quiet(1), 1);
  feed.output.flush();
  await send({ payload: toBytes(joined(tone(0.1))), pts: ms(20_000) });
  expect([events, sink.buffers.at(-1).pts, peak(heardBy(sink).subarray(-frames(0.1)))]).toEqual([
    [],
    ms(20_000),
    expect.closeTo(0.3),
  ]);
});

describe('a pause that is too long for memory', () => {
  const format = formatOf('f64le', 48_000, 2);
  const second = (sampleAt) => ({ payload: toBytes(Float64Array.from({ length: 96_000 }, (_, at) => sampleAt(at))) });
  const [sound, zeros, room] = [second((at) => Math.sin(at) / 2), second(() => 0), second((at) => 1e-9 * at)];
  const pause = (buffer) => Array(14).fill(buffer);
  const useFolder = () => {
    const folder = dirname(scratch()('any'));
    vi.stubEnv('TMPDIR', folder);
    return () => readdirSync(folder).length;
  };
  afterEach(() => vi.unstubAllEnvs());

  test('waits in a temporary file, and comes out exactly, as it is asked for', async () => {
    const countFiles = useFolder();
    const { send, sink, pipeline } = await open({}, new TestingSink({ autodemand: false }), format);
    const input = [sound, room, zeros, ...pause(room), sound];
    pipeline.notifyChild(sink, makeDemand(16));
    await send(...input);
    // The file goes once it has been read, so what was not asked for is still in it.
    expect(countFiles()).toBe(1);
    pipeline.notifyChild(sink, makeDemand(1000));
    await pipeline.runUntilIdle();
    const bytesOf = (buffers) => Buffer.concat(buffers.map(({ payload }) => payload));
    expect([sameBytes(bytesOf(sink.buffers), bytesOf(input)), countFiles()]).toEqual([true, 0]);
  });

  test('is removed with its file at the end', async () => {
    const countFiles = useFolder();
    const { payload } = await runElement(new SilenceTrimmer(), {
      streamFormat: format,
      input: [sound, ...pause(room)],
    });
    expect([payload.length, countFiles()]).toEqual([16 * 52_800, 0]);
  });

  test.each([
    ['digital silence', {}, zeros],
    ['a maxPause', { maxPause: ms(1000) }, room],
  ])('needs no file with %s', async (_, options, buffer) => {
    const countFiles = useFolder();
    const { send } = await open(options, new TestingSink(), format);
    await send(sound, ...pause(buffer));
    expect(countFiles()).toBe(0);
  });

  test('fails with the fix if there is no temporary folder', async () => {
    vi.stubEnv('TMPDIR', scratch()('missing'));
    await expect(
      runElement(new SilenceTrimmer(), { streamFormat: format, input: [sound, ...pause(room)] }),
    ).rejects.toThrow(/temporary folder.*ENOENT.*TMPDIR.*maxPause/);
  });
});

test.each([{ thresholdDb: 3 }, { thresholdDb: Number.NaN }, { maxPause: 0.5 }, { maxPause: -1n }, { edges: 'both' }])(
  'it refuses %o by name',
  (options) => {
    expect(() => new SilenceTrimmer(options)).toThrow(`SilenceTrimmer: ${Object.keys(options)[0]} must be`);
  },
);
