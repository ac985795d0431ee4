import { readdirSync, readFileSync } from 'node:fs';
import { Time } from '@drumhead/core';
import { probe } from '@drumhead/elements';
import { samplesOf } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { decode } from '../packages/elements/test/files.js';
import { channelOf, decibels, levelAt, peak, rms } from '../packages/elements/test/signals.js';
import { FIXTURES, fixture, scratch } from './support/fixtures.js';
import { example, execute, ROOT } from './support/processes.js';

const real = (...names) => names.map((name) => fixture('audio', 'real', name));

/** Runs an example that writes a file, and gives a way to look at any stretch of its first channel. */
async function runExample(name, ...inputs) {
  const path = scratch()(name === 'podcast' ? 'out.mp3' : 'out.wav');
  const result = await execute(process.execPath, [example(name), path, ...inputs]);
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

test('the podcast has its voices trimmed and as loud as each other, its bed ducked, chapters and a cover', async () => {
  const { path, between, sampleRate } = await runExample('podcast');
  const { container, chapters, pictures, measurement } = await probe(path, { measure: true });
  expect([container, pictures.map(({ mimeType }) => mimeType)]).toEqual(['mp3', ['image/png']]);
  expect(Math.abs(measurement.loudnessLufs + 16)).toBeLessThan(0.2);
  // Of each 10 s, there stay 5 s of speech, a pause of 0.6 s, and a little at the ends.
  const starts = chapters.map(({ start }) => Time.asSeconds(start));
  expect(starts).toEqual([0, 3, expect.closeTo(8.6, 0.5), expect.closeTo(14.2, 0.3)]);
  const [host, guest] = [1, 2].map((chapter) => rms(between(starts[chapter], starts[chapter + 1])));
  expect(Math.abs(decibels(host / guest))).toBeLessThan(1);
  // The bed repeats after 6.4 s, and the host has nothing at this note of it.
  const [open, ducked] = [0.5, 6.9].map((from) => levelAt(between(from, from + 0.6), 196, sampleRate));
  expect(decibels(ducked / open)).toBeCloseTo(-12, 0);
});

test.skipIf(!FIXTURES)('both take real recordings', async () => {
  const drums = real('drum-kick.wav', 'drum-snare.wav', 'drum-hihat-closed.wav', 'drum-tom.wav');
  const { samples, sampleRate } = await runExample('drum-machine', ...drums);
  expect([samples.length / sampleRate, peak(samples) > 0.3]).toEqual([9.6, true]);
  const { path } = await runExample(
    'podcast',
    ...real('speech-male-44k.wav', 'speech-female-16k.wav', 'music-strings.flac'),
  );
  expect(Math.abs((await probe(path, { measure: true })).measurement.loudnessLufs + 16)).toBeLessThan(0.2);
});

test('the telephone bin gives 8 kHz, with the bass cut', async () => {
  const { samples, between, sampleRate } = await runExample('telephone');
  // The first chord has these two notes at one level.
  const [low, high] = [130.8, 329.6].map((hz) => levelAt(between(0.3, 1.3), hz, sampleRate));
  expect([sampleRate, samples.length, decibels(low / high)]).toEqual([8000, 25_600, expect.closeTo(-12, -0.5)]);
});

test('each of the hundred bells rings in its turn, and they move to the right', async () => {
  const { samples, between, sampleRate } = await runExample('hundred-bells');
  const notes = [60, 62, 64, 67, 69, 72, 74, 76, 79, 81].map((note) => 440 * 2 ** ((note - 69) / 12));
  // The last is all in the right channel, and ends the file.
  const strikes = Array.from({ length: 99 }, (_, bell) =>
    levelAt(between(bell / 10, (bell + 1) / 10), notes[bell % 10], sampleRate),
  );
  const dueOnTheLeft = (bell) => 0.15 * Math.min(1, (99 - bell) / 50);
  expect(strikes.flatMap((level, bell) => (level > dueOnTheLeft(bell) / 2 ? [] : [bell]))).toEqual([]);
  expect([samples.length / sampleRate, strikes[0] > 5 * strikes[98]]).toEqual([10.9, true]);
});

test("the tremolo's own tests pass", async () => {
  const { status, text } = await execute(process.execPath, ['--test-reporter=tap', example('tremolo.test')]);
  expect([status, /^# pass (\d+)$/m.exec(text)[1]]).toEqual([0, '4']);
});

test('every example is in the README, and is run by a test or imported by one that is', () => {
  const read = (path) => readFileSync(ROOT + path, 'utf8');
  const files = readdirSync(`${ROOT}examples`).filter(
    (file) => !['README.md', 'package.json', 'node_modules'].includes(file),
  );
  const listed = [...read('examples/README.md').matchAll(/^\| \[(.*?)\]\(\1\)/gm)].map(([, file]) => file);
  expect(listed.sort()).toEqual(files.sort());

  const tests = ['examples', 'examples.realtime', 'call-recorder.realtime']
    .map((name) => read(`test/${name}.test.ts`))
    .join('');
  const run = [...tests.matchAll(/\b(?:runExample|example)\('(.*?)'/g)].map(([, name]) => `${name}.mjs`);
  const imported = run.flatMap((file) =>
    [...read(`examples/${file}`).matchAll(/from '\.\/(.*?)'/g)].map(([, name]) => name),
  );
  expect([...new Set([...run, ...imported])].sort()).toEqual(files);
});
