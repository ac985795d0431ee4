import { readFileSync } from 'node:fs';
import { samplesOf } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { decode } from '../packages/elements/test/files.js';
import { decibels, levelAt } from '../packages/elements/test/signals.js';
import { scratch } from './support/fixtures.js';
import { example, execute } from './support/processes.js';

async function runExample(name, options) {
  const path = scratch()('out');
  const { status, stderr, text } = await execute(process.execPath, [example(name), path]);
  expect([status, stderr]).toEqual([0, '']);
  return { text, samples: samplesOf(await decode(readFileSync(path), options)) };
}

test('the voice agent speaks over a ducked bed, for as long as it says, and the bed comes back', async () => {
  const { text, samples } = await runExample('voice-agent', {
    raw: { sampleFormat: 'mulaw', sampleRate: 8000, channels: 1 },
  });
  const tenths = (hz) =>
    Array.from({ length: samples.length / 800 }, (_, at) =>
      levelAt(samples.subarray(800 * at, 800 * (at + 1)), hz, 8000),
    );
  const [voice, bed] = [tenths(620), tenths(196)];
  const [first, last] = [voice.findIndex((level) => level > 0.01), voice.findLastIndex((level) => level > 0.01)];
  expect(Math.abs((last + 1 - first) / 10 - Number(/after ([\d.]+) s/.exec(text)[1]))).toBeLessThan(0.25);
  // The bed repeats every 16 tenths.
  expect([
    samples.length % 160,
    decibels(bed[first + 2] / bed[first + 2 + 16 * Math.ceil((last + 6 - first) / 16)]),
  ]).toEqual([0, expect.closeTo(-15, -0.5)]);
});

test('the metronome is silent while it is paused, and counts on afterwards', async () => {
  const { status, stderr, text } = await execute(process.execPath, [example('metronome')]);
  expect([status, stderr]).toEqual([0, '']);
  expect(text).toMatch(/^(Beat \d+\n)+Told it to pause\nTold it to resume\n(Beat \d+\n)+$/);
  const beats = text.match(/\d+/g).map(Number);
  expect(beats).toEqual(beats.map((_, index) => index + 1));
});
