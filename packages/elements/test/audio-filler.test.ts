import { Discontinuity, EndOfSegment, link, Time } from '@drumhead/core';
import { AudioFiller, PacketLoss } from '@drumhead/elements';
import { makeDemand, runElement, samplesOf, TestingSink } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { ms, range, start } from '../../core/test/support.js';
import { codes } from './files.js';
import { bytesOf, runsOf, SLOW, stepsOf, talker } from './live.js';
import { formatOf } from './signals.js';

const at = (pts, value, frames = 20) => ({
  payload: bytesOf(new Array(frames).fill(value)),
  pts: pts === undefined ? pts : ms(pts),
});
const event = (sent) => ({ kind: 'event', event: sent });
const fill = (input, options) => runElement(new AudioFiller(options), { streamFormat: SLOW, input });
const runs = (result) => runsOf(Array.from(samplesOf(result), (sample) => sample * 32_768));

test.each([
  ['a gap becomes silence', [at(0, 7), at(370, 9)], '20×7 350×0 20×9'],
  ['an overlap is trimmed', [at(0, 7), at(15, 9)], '20×7 15×9'],
  ['an overlap is trimmed across buffers', [at(0, 7), at(0, 3, 19), at(undefined, 9)], '20×7 19×9'],
  ['timestamps within 2 ms are continuous', [at(0, 7), at(22, 7), at(38, 7), at(60, 7)], '80×7'],
  ['3 ms are a gap, and an overlap', [at(0, 7), at(23, 9), at(40, 5)], '20×7 3×0 20×9 17×5'],
  ['small gaps add up', [at(0, 7), at(22, 7), at(44, 9)], '40×7 4×0 20×9'],
  ['a late start is no gap', [at(900, 7), at(undefined, 7)], '40×7'],
  [
    'a loss without timestamps is silence',
    [at(0, 7), event(PacketLoss({ duration: ms(20) })), at(undefined, 9)],
    '20×7 20×0 20×9',
  ],
  [
    'a loss with timestamps is filled once',
    [at(0, 7), event(PacketLoss({ duration: ms(20) })), at(40, 9)],
    '20×7 20×0 20×9',
  ],
])('%s', async (_, input, expected) => {
  const result = await fill(input);
  expect([runs(result), result.warnings]).toEqual([expected, []]);
  let time = input[0].pts;
  for (const { pts, payload } of result.buffers) {
    expect(pts).toBe(time);
    time += ms(payload.length / 2);
  }
});

test('it reports where it filled and trimmed, and how much', async () => {
  expect((await fill([at(100, 7), at(150, 9), at(165, 5)])).notifications).toEqual([
    { type: 'gapFilled', time: ms(120), duration: ms(30) },
    { type: 'overlapTrimmed', time: ms(170), duration: ms(5) },
  ]);
});

test('with a start, a stream that begins later has silence first', async () => {
  const result = await fill([at(350, 7)], { start: 0n });
  expect([runs(result), result.buffers[0].pts]).toEqual(['350×0 20×7', 0n]);
});

test.each([
  ['a gap over maxGap', [at(0, 7), at(121, 9), at(151, 5)], { maxGap: ms(100) }, 'GAP_CLOSED'],
  ['a gap of over an hour', [at(0, 7), at(3_600_021, 9), at(3_600_051, 5)], {}, 'GAP_CLOSED'],
  ['a restart of the timestamps', [at(60_000, 7), at(0, 9), at(30, 5)], {}, 'TIMESTAMP_BACKWARDS'],
  [
    'a step back after a discontinuity',
    [at(0, 7), event(Discontinuity()), at(0, 9), at(30, 5)],
    {},
    'TIMESTAMP_BACKWARDS',
  ],
])('%s is closed with a warning, and later gaps are kept', async (_, input, options, code) => {
  const result = await fill(input, options);
  expect([runs(result), codes(result)]).toEqual(['20×7 20×9 10×0 20×5', [code]]);
});

test('silence is in the middle of an unsigned range, and the stated length is dropped', async () => {
  const input = [0, 4].map((pts) => ({ payload: Uint8Array.of(1), pts: ms(pts) }));
  const streamFormat = formatOf('u8', 1000);
  const result = await runElement(new AudioFiller(), { streamFormat: { ...streamFormat, totalFrames: 2 }, input });
  expect([[...result.payload], result.streamFormat]).toEqual([[1, 128, 128, 128, 1], streamFormat]);
});

test('many gaps that are no whole number of frames do not drift', async () => {
  const input = range(300).map((index) => ({ payload: new Uint8Array(2), pts: Time.microseconds(7777 * index) }));
  const { payload } = await runElement(new AudioFiller(), { streamFormat: formatOf('s16le', 44_100), input });
  expect(payload.length / 2).toBe(Math.round(299 * 0.007777 * 44_100) + 1);
});

test('events and formats keep their place behind a long gap', async () => {
  const format = { kind: 'format', format: formatOf('s16le', 2000) };
  const { log } = await fill([at(0, 7), at(3_000_000, 9), event(EndOfSegment()), format, at(3_000_030, 5)]);
  expect(log.slice(-6).map(({ kind, buffer }) => buffer?.pts ?? kind)).toEqual([
    ms(3_000_000),
    'event',
    'format',
    ms(3_000_020),
    ms(3_000_030),
    'end',
  ]);
});

test('a long gap is sent only as it is asked for, and a flush drops the rest of it', async () => {
  const [feed, sink] = [talker(), new TestingSink({ autodemand: false })];
  const pipeline = await start(link(feed).to(new AudioFiller()).to('sink', sink));
  feed.say([7], 0);
  feed.say([9], 3_000_000);
  await pipeline.runUntilIdle();
  expect(pipeline.stats().links.at(-1).queuedBytes).toBeLessThan(1.2 * 2 ** 20);
  feed.output.flush();
  feed.say([5, 5], 0);
  await pipeline.runUntilIdle();
  pipeline.notifyChild('sink', makeDemand(100));
  await pipeline.runUntilIdle();
  expect(runsOf(stepsOf(sink))).toBe('2×5');
});
