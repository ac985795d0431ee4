import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { Time } from '@drumhead/core';
import { probe, render, Sequencer, SilenceTrimmer, toFloat32, WavEncoder } from '@drumhead/elements';
import { runElement } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { FIXTURES, fixture, scratch } from '../../../test/support/fixtures.js';
import { ms } from '../../core/test/support.js';
import { decode, encodeFile } from './files.js';
import { formatOf, peak, sameBytes, streamOf } from './signals.js';
import { frames, hiss, joined, quiet, RATE, soundsIn, tone } from './silence-signals.js';

const FORMAT = formatOf('f32le', RATE);
const TALK = joined(hiss(1, -70), tone(0.5), hiss(2, -70), tone(0.5, 0.3, 500), hiss(1.5, -70));
const TIGHT = { trimSilence: true, maxPause: 0.6 };

async function setUp(samples = TALK, encoderOptions = {}) {
  const path = scratch();
  const save = async (name, audio, options) => {
    writeFileSync(path(name), (await encodeFile(new WavEncoder(options), streamOf(audio, FORMAT))).bytes);
    return path(name);
  };
  const [file, warnings] = [await save('in.wav', samples, encoderOptions), []];
  const rendered = async (clips, options = {}) => {
    const logger = { warn: (message) => warnings.push(message) };
    await render({ clips }, { output: path('out.wav'), logger, ...options });
    return toFloat32((await decode(readFileSync(path('out.wav')))).payload);
  };
  return { file, save, rendered, warnings, output: path('out.wav') };
}

test('a clip gives the bytes of a SilenceTrimmer, from a file or from a stream', async () => {
  const { file, rendered } = await setUp();
  const { payload } = await runElement(new SilenceTrimmer({ maxPause: ms(600) }), streamOf(TALK, FORMAT));
  for (const input of [file, createReadStream(file)])
    expect(sameBytes(await rendered([{ file: input, ...TIGHT, silenceDb: '-50 dB' }]), payload)).toBe(true);
});

test.each([
  [{ trimSilence: true }, 3.15, [0.05, 2.55]],
  [{ maxPause: '600ms' }, 2.8, [0.6, 1.7]],
  [{ ...TIGHT, at: 1 }, 2.75, [1.05, 2.15]],
  [{ ...TIGHT, from: 2 }, 0.65, [0.05]],
  [{ ...TIGHT, from: 1.2, to: 3 }, 0.4, [0]],
  [{ ...TIGHT, duration: 1.4 }, 1.4, [0.05, 1.15]],
  [{ ...TIGHT, speed: 0.5 }, 3.5, [0.1, 2.3]],
  [{ ...TIGHT, loop: true, duration: 3.5 }, 3.5, [0.05, 1.15, 1.8, 2.9]],
])('%o lasts %d s, and sounds at %j', async (settings, seconds, starts) => {
  const { file, rendered } = await setUp();
  const samples = await rendered([{ file, ...settings }]);
  expect([samples.length, soundsIn(samples).map(([start]) => start)]).toEqual([frames(seconds), starts]);
});

test('fades, and loops beside it, go by what is left', async () => {
  const { file, save, rendered } = await setUp();
  const faded = await rendered([{ file, ...TIGHT, fadeOut: 0.6 }]);
  expect(peak(faded.subarray(frames(1.45), frames(1.46)))).toBeCloseTo(0.15, 2);
  const bed = { file: await save('bed.wav', tone(0.1)), loop: true };
  expect(await rendered([{ file, ...TIGHT }, bed])).toHaveLength(frames(1.75));
});

test('clips of one file each have their own cuts', async () => {
  const { file, rendered } = await setUp();
  const samples = await rendered([
    { file, ...TIGHT, to: 2 },
    { file, at: 1, to: 0.65 },
    { file, at: 2, maxPause: 0.05, to: 2.5 },
    { file, at: 3, ...TIGHT },
  ]);
  expect(soundsIn(samples).map(([start]) => start)).toEqual([0.05, 2.05, 3.05, 4.15]);
});

test('a group loses only the pauses that all its clips share, so they stay in step', async () => {
  const { file, save, rendered } = await setUp();
  const guest = await save('guest.wav', joined(quiet(1.7), tone(0.3), quiet(3)));
  expect(soundsIn(await rendered([{ ...TIGHT, clips: [{ file }, { file: guest }] }]))).toEqual([
    [0.05, 0.55],
    [0.75, 1.05],
    [1.65, 2.15],
  ]);
  expect(await rendered([{ clips: [{ clips: [{ file, ...TIGHT }] }] }])).toHaveLength(frames(1.75));
  await expect(rendered([{ ...TIGHT, duration: 9, clips: [{ file, loop: true }] }])).rejects.toThrow(
    /clips\[0\]: its clips all loop.*Give it a to/,
  );
});

test('a thread gives the same bytes', async () => {
  const { file, rendered } = await setUp();
  const clips = [0, 1].map((at) => ({ file, at, ...TIGHT, tempo: 1.2, level: -20, loop: true, duration: 3 }));
  expect(sameBytes(await rendered(clips, { threads: 2 }), await rendered(clips, { threads: 1 }))).toBe(true);
});

test('a Sequencer starts anywhere exactly, takes such a clip later, and refuses a stream', async () => {
  const { file, rendered } = await setUp();
  const whole = await rendered([{ file, ...TIGHT }]);
  for (const seconds of [0.3, 0.948, 0.95, 0.952, 1.7]) {
    const sequencer = new Sequencer({ streamFormat: FORMAT, cacheBytes: 0 });
    sequencer.schedule({ file, ...TIGHT, at: 0 });
    sequencer.position = Time.seconds(seconds);
    expect(sameBytes((await runElement(sequencer)).payload, whole.subarray(frames(seconds)))).toBe(true);
  }
  await expect(runElement(new Sequencer({ clips: [{ file: createReadStream(file), ...TIGHT }] }))).rejects.toThrow(
    /a stream cannot.*have silence removed/,
  );
});

test('progress covers the search, and then goes by the length that is left', async () => {
  const { file, rendered } = await setUp();
  const last = {};
  await rendered([{ file, ...TIGHT }], { onProgress: ({ pass, ...times }) => Object.assign(last, { [pass]: times }) });
  expect(last).toEqual({
    measuring: { rendered: ms(5500), total: ms(5500) },
    writing: { rendered: ms(1750), total: ms(1750) },
  });
});

test('a clip that is all silence is reported', async () => {
  const { file, rendered, warnings } = await setUp(hiss(1, -62));
  expect(await rendered([{ file, trimSilence: true }])).toHaveLength(0);
  expect(warnings).toEqual([expect.stringMatching(/in\.wav" is under -55 dB, and is removed as silence.*silenceDb/)]);
});

describe('chapters and cues', () => {
  const chapters = [
    ['Opening', 0, 2000],
    ['Break', 2000, 3000],
    ['Second', 3000, 3500],
    ['Word', 3500, 5500],
  ].map(([title, start, end]) => ({ title, start: ms(start), end: ms(end) }));
  const inMs = (time) => Number(time / ms(1));

  test.each([
    [TIGHT, ['Opening 0 950', 'Second 950 1150', 'Word 1150 1750']],
    [{ ...TIGHT, tempo: 2, at: 1 }, ['Opening 1000 1475', 'Second 1475 1575', 'Word 1575 1875']],
    [{ ...TIGHT, from: 1.2, duration: 0.8 }, ['Opening 0 700', 'Second 700 800']],
    [{ ...TIGHT, to: 3.8 }, ['Opening 0 950', 'Second 950 1150', 'Word 1150 1450']],
  ])('follow %o', async (settings, expected) => {
    const { file, output } = await setUp(TALK, { chapters });
    await render({ clips: [{ file, ...settings }] }, { output, format: 'mp3' });
    const moved = (await probe(output)).chapters;
    expect(moved.map(({ title, start, end }) => `${title} ${inMs(start)} ${inMs(end)}`)).toEqual(expected);
  });

  test('a cue point in removed silence goes to the cut', async () => {
    const { file, rendered, output } = await setUp(TALK, { chapters });
    await rendered([{ file, ...TIGHT }]);
    expect((await probe(output)).cues.map(({ time }) => inMs(time))).toEqual([0, 950, 950, 1150]);
  });
});

describe('probe', () => {
  const pausesOf = async (file, options) =>
    (await probe(file, { silences: true, ...options })).silences.pauses.map(({ start, end }) =>
      [start, end].map((time) => Time.asSeconds(time)),
    );

  test('lists the pauses of a quarter of a second or more', async () => {
    const { file } = await setUp(joined(quiet(1), tone(0.5), quiet(0.2), tone(0.3), quiet(0.3), tone(0.2), quiet(1)));
    expect(await pausesOf(file)).toEqual([
      [0, 1],
      [2, 2.3],
      [2.5, 3.5],
    ]);
    expect(await pausesOf(file, { silenceDb: -3 })).toEqual([[0, 3.5]]);
    expect((await probe(file)).silences).toBeUndefined();
  });

  test.each([
    ['a noisy room', -46, 0.3, 0.3],
    ['a faint recording', -80, 0.003, 0.003],
    ['a faint guest beside a loud host', -75, 0.5, 0.004],
  ])('chooses a threshold that suits %s', async (_, noiseDb, first, second) => {
    const { file } = await setUp(joined(tone(1, first), hiss(1, noiseDb), tone(1, second), quiet(1)));
    expect(await pausesOf(file)).toEqual([
      [1, 2],
      [3, 4],
    ]);
  });

  test.skipIf(!FIXTURES)('finds the pauses of real speech', async () => {
    const pauses = await pausesOf(fixture('audio', 'real', 'speech-female-16k.wav'));
    expect(pauses.filter(([start, end]) => end - start > 0.4).map(([start]) => Math.round(start))).toEqual([
      0, 3, 5, 8, 13,
    ]);
  });
});
