import { readFileSync } from 'node:fs';
import { probe } from '@drumhead/elements';
import { samplesOf } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { decode } from '../packages/elements/test/files.js';
import { channelOf, decibels, levelAt, peak } from '../packages/elements/test/signals.js';
import { FIXTURES, fixture, scratch } from './support/fixtures.js';
import { execute, ROOT } from './support/processes.js';

const real = (...names) => names.map((name) => fixture('audio', 'real', name));

/** Runs an example that writes a file, and gives a way to look at any stretch of its first channel. */
async function runExample(name, ...inputs) {
  const path = scratch()('out.wav');
  const result = await execute(process.execPath, [`${ROOT}examples/${name}.mjs`, path, ...inputs]);
  expect(result).toMatchObject({ status: 0, stderr: '' });
  const audio = await decode(readFileSync(path));
  const { channels, sampleRate } = audio.streamFormat;
  const samples = channelOf(samplesOf(audio), channels, 0);
  const between = (from, to) => samples.subarray(Math.round(from * sampleRate), Math.round(to * sampleRate));
  return { path, text: result.text, samples, between, sampleRate };
}

test('the demo writes a file that can be heard and is not too loud, and says which', async () => {
  const { path, text, samples } = await runExample('demo');
  expect([text, peak(samples) > 0.2, peak(samples) < 0.95]).toEqual([`Wrote ${path} (8.4 s)\n`, true, true]);
});

test('the drum machine swings, and plays its notes at their pitches', async () => {
  const { samples, between, sampleRate } = await runExample('drum-machine');
  const hatAt = (seconds) => levelAt(between(seconds, seconds + 0.02), 8837, sampleRate);
  expect([samples.length / sampleRate, hatAt(2.4 + 0.2) > 20 * hatAt(2.4 + 0.15)]).toEqual([9.6, true]);
  const [low, high] = [130.8, 196].map((hz) => levelAt(between(2.1, 2.25), hz, sampleRate));
  expect(high).toBeGreaterThan(5 * low);
});

test('the podcast is at -16 LUFS, with its bed 12 dB down under the voice', async () => {
  const { path, between, sampleRate } = await runExample('podcast');
  // The bed repeats after 6.4 s, and the voice has nothing at this note of it.
  const [open, ducked] = [0.5, 6.9].map((from) => levelAt(between(from, from + 0.6), 196, sampleRate));
  expect(decibels(ducked / open)).toBeCloseTo(-12, 0);
  expect((await probe(path, { measure: true })).measurement.loudnessLufs).toBeCloseTo(-16, 1);
});

test.skipIf(!FIXTURES)('both take real recordings', async () => {
  const drums = real('drum-kick.wav', 'drum-snare.wav', 'drum-hihat-closed.wav', 'drum-tom.wav');
  const { samples, sampleRate } = await runExample('drum-machine', ...drums);
  expect([samples.length / sampleRate, peak(samples) > 0.3]).toEqual([9.6, true]);
  const { path } = await runExample('podcast', ...real('speech-female-16k.wav', 'music-strings.flac'));
  expect((await probe(path, { measure: true })).measurement.loudnessLufs).toBeCloseTo(-16, 1);
});
