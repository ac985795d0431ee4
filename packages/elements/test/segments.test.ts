import { EndOfSegment, MarkReached, PlaybackMark } from '@drumhead/core';
import {
  AudioConverter,
  Biquad,
  Compressor,
  Concat,
  Fade,
  Gain,
  Leveler,
  Limiter,
  Meter,
  Pan,
  PhaseVocoder,
  RawAudioParser,
  Reblocker,
  SpeechStretch,
  Trim,
  Wsola,
} from '@drumhead/elements';
import { runElement, TestingSink } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { chain, filter, ms, source, start, warnings } from '../../core/test/support.js';
import { level, samplesAt, tone } from './play-queue-support.js';
import { cut, formatOf, largestStep, sameBytes } from './signals.js';

const streamFormat = formatOf('s16le', 8000);

/** Runs an element in a stream that stays open. `marks` notes how many samples had left it before each mark. */
async function open(element) {
  const [answers, marks, sink] = [[], [], new TestingSink()];
  let samples = 0;
  const feed = source(
    {},
    {
      handlePlaying: () => feed.output.sendFormat(streamFormat),
      handleEvent: (_pad, event) => void answers.push(event),
    },
  );
  const counter = filter(
    {},
    {
      handleBuffer(_pad, buffer) {
        samples += buffer.payload.length / 2;
        this.output.send(buffer);
      },
      handleEvent: (_pad, event) => void marks.push([event.serial ?? event.type, samples]),
    },
  );
  const pipeline = await start(chain(feed, element, counter, sink));
  async function send(...items) {
    for (const item of items) {
      if (item instanceof Uint8Array) feed.output.send({ payload: item });
      else feed.output.sendEvent(typeof item === 'number' ? PlaybackMark({ source: 'a', serial: item }) : item);
    }
    await pipeline.runUntilIdle();
  }
  async function answer(serial, beyond) {
    counter.input.sendEvent(MarkReached({ source: 'a', serial, beyond }));
    await pipeline.runUntilIdle();
    return answers.at(-1).beyond;
  }
  return { feed, sink, marks, pipeline, send, answer };
}

const alone = async (element, ...input) => (await runElement(element, { streamFormat, input })).payload;
const [first, second] = [tone(2503, 8000), tone(1201, 8000, 3000)];

test.each([
  ['a resampler', () => new AudioConverter({ sampleRate: 44_100 })],
  ['Wsola', () => new Wsola({ tempo: 1.3, pitch: 2 })],
  ['PhaseVocoder', () => new PhaseVocoder({ tempo: 0.7 })],
  ['SpeechStretch', () => new SpeechStretch({ tempo: 0.7 })],
  ['Fade', () => new Fade({ fadeOut: ms(50) })],
  ['a Reblocker that pads', () => new Reblocker({ padEnd: true })],
  ['a Concat that resamples', () => new Concat({ crossfade: ms(50), streamFormat: { sampleRate: 16_000 } })],
])('%s sends each segment as it would a whole stream, and then the event', async (_, create) => {
  const { send, sink, marks } = await open(create());
  const parts = [await alone(create(), first), await alone(create(), second)];
  await send(first, EndOfSegment(), EndOfSegment(), second, EndOfSegment());
  expect(sameBytes(samplesAt(sink), Buffer.concat(parts))).toBe(true);
  const [one, two] = parts.map(({ length }) => length / 2);
  expect(marks).toEqual([one, one, one + two].map((samples) => ['endOfSegment', samples]));
  expect(sink.log.filter(({ kind }) => kind === 'format')).toHaveLength(1);
});

test.each([
  ['Biquad', () => new Biquad({ type: 'lowPass', frequencyHz: 300 })],
  ['Compressor', () => new Compressor()],
  ['Gain', () => new Gain({ gainDb: -3 })],
  ['Pan', () => new Pan({ pan: 0.5 })],
  ['Meter', () => new Meter()],
  ['Trim', () => new Trim({ from: ms(10) })],
  ['a fade-in', () => new Fade({ fadeIn: ms(400) })],
  ['Reblocker', () => new Reblocker()],
  ['a converter that dithers', () => new AudioConverter({ sampleFormat: 'u8', channels: 2, dither: true })],
  ['a Limiter that is recovering', () => new Limiter({ ceilingDb: -18 })],
])('the end of a segment changes no sample in %s', async (_, create) => {
  const { send, sink } = await open(create());
  await send(first, EndOfSegment(), second, EndOfSegment());
  const [actual, expected] = [
    samplesAt(sink),
    samplesAt({ buffers: [{ payload: await alone(create(), first, second) }] }),
  ];
  expect(actual).toHaveLength(expected.length);
  // The limiter's recovery is ahead by its look-ahead.
  const tolerance = create() instanceof Limiter ? 150 : 0;
  expect(Math.max(...actual.map((sample, at) => Math.abs(sample - expected[at])))).toBeLessThanOrEqual(tolerance);
});

test('a Limiter keeps to its ceiling across segments that are shorter than its look-ahead', async () => {
  const { send, sink } = await open(new Limiter({ ceilingDb: -12 }));
  await send(...cut(level(30_000, 50), 14).flatMap((part) => [part, EndOfSegment()]));
  expect(samplesAt(sink)).toHaveLength(400);
  expect(Math.max(...samplesAt(sink))).toBeLessThanOrEqual(8231);
  expect(largestStep(samplesAt(sink))).toBeLessThan(50);
});

test('a frame that a segment leaves unfinished is dropped with a warning, and does not shift the next', async () => {
  const { send, sink, pipeline } = await open(new RawAudioParser());
  await send(level(1000, 1).subarray(0, 5), EndOfSegment(), level(2000, 1).subarray(0, 4));
  expect([[...samplesAt(sink)], warnings(pipeline)]).toEqual([[1000, 1000, 2000, 2000], ['PARTIAL_FRAME']]);
});

test.each([
  ['a resampler', 3, () => new AudioConverter({ sampleRate: 24_000 })],
  ['Wsola', 0.5, () => new Wsola({ tempo: 2 })],
  ['PhaseVocoder', 2, () => new PhaseVocoder({ tempo: 0.5 })],
  ['SpeechStretch', 2, () => new SpeechStretch({ tempo: 0.5 })],
  ['Leveler', 1, () => new Leveler()],
  ['Limiter', 1, () => new Limiter()],
  ['Limiter of true peaks', 1, () => new Limiter({ truePeak: true })],
  ['Fade', 1, () => new Fade({ fadeOut: ms(70) })],
  ['Concat', 1, () => new Concat({ crossfade: ms(70) })],
])('%s passes each mark on at its own frame of the output', async (_, growth, create) => {
  const { send, marks, feed, pipeline } = await open(create());
  const pieces = cut(tone(4000, 8000), 200);
  await send(...pieces.flatMap((piece, at) => [piece, at + 1]));
  expect(marks.length).toBeLessThan(pieces.length);
  feed.output.end();
  await pipeline.runUntilIdle();
  expect(marks).toEqual(pieces.map((_, at) => [at + 1, 100 * (at + 1) * growth]));
});

test('a flush drops the marks that are held', async () => {
  const { send, marks, feed } = await open(new Fade({ fadeOut: ms(100) }));
  await send(level(1, 20), 1);
  feed.output.flush();
  await send(level(1, 30), 2, EndOfSegment());
  expect(marks).toEqual([
    [2, 240],
    ['endOfSegment', 240],
  ]);
});

test('a stretcher scales what lies beyond a mark by the pace at which that was made', async () => {
  const stretcher = new Wsola({ tempo: 2 });
  const { send, answer } = await open(stretcher);
  await send(1, first, 2);
  stretcher.tempo = 0.5;
  await send(first, 3, EndOfSegment());
  expect([await answer(1, ms(4)), await answer(2, ms(4))]).toEqual([ms(8), ms(2)]);
});

test('a Reblocker keeps its blocks whole, and makes up for the delay of a mark in the answer', async () => {
  const { send, answer, marks, sink } = await open(new Reblocker());
  await send(level(1, 15), 1, level(1, 30));
  expect([marks, sink.buffers.map(({ payload }) => payload.length)]).toEqual([[[1, 160]], [320, 320]]);
  expect(await answer(1, ms(2))).toBe(ms(7));
});
