import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { link } from '@drumhead/core';
import { Sequencer } from '@drumhead/elements';
import { kernelMemory } from '@drumhead/elements/dsp';
import { makeDemand, runElement, samplesOf, TestingSink } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { ms, range, start, warnings } from '../../core/test/support.js';
import { SoundCache } from '../src/timeline/sound-cache.js';
import { codes } from './files.js';
import { saveWav } from './saved.js';
import {
  channelOf,
  chords,
  decibels,
  formatOf,
  heardBy,
  largestStep,
  levelAt,
  noise,
  pitchHz,
  sameBytes,
  sine,
  synthesise,
} from './signals.js';

// At this rate a frame is a millisecond, and in this format a test can write samples as whole numbers.
const SLOW = formatOf('f32le', 1000);
const STEP = 1 / 1024;

async function files(sounds) {
  const path = scratch();
  for (const [name, steps] of Object.entries(sounds))
    await saveWav(
      path(name),
      steps.map((step) => step * STEP),
      SLOW,
    );
  return Object.fromEntries(Object.keys(sounds).map((name) => [name, path(name)]));
}

const inSteps = (samples) => Array.from(samples, (sample) => Math.round((100 * sample) / STEP) / 100 + 0);
const COUNT = [1, 2, 3, 4, 5, 6];

describe.each([
  ['from its cache', {}],
  ['streamed, in odd blocks', { cacheBytes: 0, framesPerBuffer: 3 }],
])('a clip played %s', (_, options) => {
  const play = async (clips) => inSteps(samplesOf(await runElement(new Sequencer({ ...options, clips }))));

  test.each([
    [{ at: '2.4ms' }, [0, 0, ...COUNT]],
    [{ from: 0.001, to: '4ms' }, [2, 3, 4]],
    [{ from: '4ms', to: '1s' }, [5, 6]],
    [{ duration: '2ms' }, [1, 2]],
    [{ duration: '1s' }, COUNT],
    [{ gainDb: 20 }, [10, 20, 30, 40, 50, 60]],
    [{ from: '3ms', loop: true, duration: '8ms' }, [4, 5, 6, 4, 5, 6, 4, 5]],
    [{ fadeIn: '2ms', fadeOut: '2ms' }, [0, 1, 3, 4, 2.5, 0]],
    [{ fadeIn: '2ms', fadeCurve: 'equalPower', to: '3ms' }, [0, 1.41, 3]],
  ])('with %j', async (settings, expected) => {
    const { file } = await files({ file: COUNT });
    expect(await play([{ file, ...settings }])).toEqual(expected);
    expect(
      await play([{ clips: [{ clips: [{ file }] }], ...settings, to: settings.to === '1s' ? undefined : settings.to }]),
    ).toEqual(expected);
    expect(kernelMemory().heldBytes).toBe(0);
  });

  test('follows its envelope, whose release sounds past its end', async () => {
    const { file } = await files({ file: Array(20).fill(100) });
    const envelope = { attack: '2ms', decay: '2ms', sustain: 0.4, release: '4ms' };
    expect(await play([{ file, duration: '6ms', envelope }])).toEqual([0, 50, 100, 70, 40, 40, 30, 20, 10, 0]);
    expect(await play([{ file, to: '1ms', envelope }])).toEqual([0, 37.5, 25, 12.5, 0]);
  });

  test('loops until the last clip beside it has ended, and fades out there', async () => {
    const { bed, hit } = await files({ bed: [4, 8], hit: [100] });
    const clips = [
      { file: bed, loop: true, fadeOut: '2ms' },
      { file: hit, at: '4ms' },
    ];
    expect(await play(clips)).toEqual([4, 8, 4, 4, 100]);
  });

  test('in a group that loops repeats with the length of the bar', async () => {
    const { hit } = await files({ hit: [1, 2] });
    const bar = { clips: [{ file: hit, at: '1ms' }], to: '4ms', loop: true, duration: '10ms', at: '1ms' };
    expect(await play([bar])).toEqual([0, 0, 1, 2, 0, 0, 1, 2, 0, 0, 1]);
  });

  test('drops by its duckDb while another sounds, and comes back', async () => {
    const { bed, voice } = await files({ bed: Array(2000).fill(100), voice: Array(300).fill(200) });
    const heard = await play([
      { file: bed, duckDb: -20 },
      { file: voice, at: 0.5 },
    ]);
    expect([499, 600, 1000, 1999].map((frame) => heard[frame])).toEqual([100, 210, 10, 100]);
  });

  test('that starts after its file has ended is empty, with a warning', async () => {
    const { file } = await files({ file: COUNT });
    const result = await runElement(new Sequencer({ ...options, clips: [{ file, from: 1 }] }));
    expect([result.payload.length, codes(result)]).toEqual([0, ['EMPTY_CLIP']]);
  });
});

test('files of different formats mix, each with its pace, pitch and pan', async () => {
  const path = scratch();
  await saveWav(path('low'), synthesise(8000, 1, sine(200, 8000)), formatOf('u8', 8000));
  await saveWav(path('high'), synthesise(44_100, 2, sine(1000, 44_100)), formatOf('s24le', 44_100, 2));
  const clips = [
    { file: path('low'), tempo: 0.5, pitch: 12, speech: true, pan: -1 },
    { clips: [{ file: path('high'), speed: 2 }], tempo: 0.25, pan: 1 },
  ];
  const result = await runElement(new Sequencer({ clips }));
  const [left, right] = [0, 1].map((channel) => channelOf(samplesOf(result), 2, channel));
  expect(result.streamFormat).toEqual({ ...formatOf('s24le', 44_100, 2), totalFrames: 88_200 });
  expect([left.length, pitchHz(left, 44_100), pitchHz(right, 44_100)]).toEqual([
    88_200,
    expect.closeTo(400, -0.5),
    expect.closeTo(2000, -0.5),
  ]);
});

test('a loop that is resampled has no seam', async () => {
  const file = scratch()('cycle');
  await saveWav(
    file,
    synthesise(80, 1, (frame) => sine(100, 8000)(frame + 20)),
    formatOf('f32le', 8000),
  );
  const clips = [{ file, loop: true, duration: 1 }];
  const heard = samplesOf(await runElement(new Sequencer({ clips, streamFormat: { sampleRate: 44_100 } })));
  expect([heard.length, decibels(levelAt(heard, 100, 44_100) / 0.5)]).toEqual([44_100, expect.closeTo(0)]);
  expect(largestStep(heard)).toBeLessThan((0.505 * 2 * Math.PI * 100) / 44_100);
});

test('the output does not depend on the size of the blocks or of the cache', async () => {
  const file = scratch()('chords');
  await saveWav(file, chords(9000, 2, 16_000), formatOf('s16le', 16_000, 2));
  const clips = range(6).map((index) => ({ file, at: index / 7, tempo: 1 + (index % 3) / 4, gainDb: 3, fadeOut: 0.1 }));
  const [usual, other] = [{}, { cacheBytes: 0, framesPerBuffer: 333 }].map(
    (options) => new Sequencer({ ...options, clips }),
  );
  expect(await runElement(other)).toMatchAudio(await runElement(usual));
});

describe('while it plays', () => {
  async function playing(options) {
    const sequencer = new Sequencer({ streamFormat: SLOW, framesPerBuffer: 10, clipping: 'none', ...options });
    const sink = new TestingSink({ autodemand: false });
    const pipeline = await start(link(sequencer).viaIn('input', { targetQueueSize: 1 }).to('sink', sink));
    const take = async (blocks) => {
      sink.buffers.length = 0;
      pipeline.notifyChild('sink', makeDemand(blocks));
      await pipeline.runUntilIdle();
      return inSteps(heardBy(sink));
    };
    return { sequencer, sink, pipeline, take };
  }

  test('a clip is scheduled at the position or later, or joins in where it would be by now', async () => {
    const { hit, long } = await files({ hit: [500], long: range(100) });
    const { sequencer, take } = await playing({ endWhenIdle: false });
    await take(1);
    expect([sequencer.position, sequencer.pendingClips]).toEqual([ms(20), 0]);
    for (const clip of [{ file: hit }, { file: hit, at: '32ms' }, { file: long, at: 0, duration: '23ms' }])
      sequencer.schedule(clip);
    expect(sequencer.pendingClips).toBe(3);
    expect((await take(3)).slice(10, 24)).toEqual([520, 21, 22, 0, 0, 0, 0, 0, 0, 0, 0, 0, 500, 0]);
    expect(sequencer.pendingClips).toBe(0);
  });

  test('a cancelled clip dies away if it sounds, and never starts if not', async () => {
    const { file } = await files({ file: Array(100).fill(50) });
    const { sequencer, sink, take } = await playing({ clips: [{ file }, { file, at: '12ms' }] });
    expect([0, 1, 1, 7].map((id) => sequencer.cancel(id))).toEqual([true, true, false, false]);
    expect([await take(5), sink.input.ended]).toEqual([[...Array(10).fill(50), 40, 30, 20, 10, 0], true]);
  });

  test('the position can be set, forwards and back, and the timestamps follow', async () => {
    const { file } = await files({ file: range(200) });
    const { sequencer, sink, take } = await playing({ clips: [{ clips: [{ file }], at: '5ms' }] });
    for (const position of [100, 7]) {
      sequencer.position = ms(position);
      expect(sequencer.position).toBe(ms(position));
      expect([await take(2), sink.buffers[0].pts]).toEqual([range(20, position - 5), ms(position)]);
    }
  });

  test('a clip that cannot be read is dropped alone, and one that is wrong is refused at once', async () => {
    const { hit } = await files({ hit: [9] });
    const { sequencer, pipeline, take } = await playing({ endWhenIdle: false });
    expect(() => sequencer.schedule({ file: hit, gian: 1 })).toThrow('clip.gian: unknown key; did you mean gainDb?');
    sequencer.schedule({ file: `${hit}.missing` });
    sequencer.schedule({ file: hit });
    expect([(await take(2))[10], warnings(pipeline)]).toEqual([9, ['CLIP_FAILED']]);
  });

  test('a short file is decoded once, and a long one is not opened until it is due', async () => {
    const { short, long } = await files({ short: [1], long: range(1000) });
    const clips = [{ file: short }, { file: short, at: '50ms' }, { file: long, at: '51ms' }];
    const { take } = await playing({ clips, cacheBytes: 8000 });
    rmSync(short);
    const bytes = readFileSync(long);
    rmSync(long);
    writeFileSync(long, bytes.fill(0, bytes.length - 3992));
    expect((await take(6)).slice(50, 54)).toEqual([1, 0, 1, 0]);
  });
});

test('the cache lets go of what has gone unused the longest, and counts a sound once', async () => {
  const cache = new SoundCache(4000);
  const fill = (key) => cache.fill(key, [new Uint8Array(500)]);
  await Promise.all(['a', 'a', 'a', 'b', 'c'].map(fill));
  cache.get('a');
  await fill('d');
  expect(['a', 'b', 'c', 'd'].filter((key) => cache.get(key))).toEqual(['a', 'c', 'd']);
});

describe('a clip that sounds alone', () => {
  const format = formatOf('s16le', 1000, 2);

  // With 'clamp', its frames are copied where mixing would change nothing. With 'limit', all of them are mixed.
  test.each([
    [[{}], {}],
    [[{ at: '7ms', from: '3ms', to: '25s' }], {}],
    [[{ fadeIn: '9s', fadeOut: '9s' }], {}],
    [[{ gainDb: -3 }], {}],
    [[{ pan: 0.5 }], {}],
    [[{ to: '11s', loop: true, duration: '30s' }], {}],
    [[{}, { at: '9001ms', to: '2s' }], {}],
    [[{ duckDb: -12 }, { at: '9001ms', to: '2s' }], {}],
    [[{}], { gainDb: -3 }],
    [[{}], { streamFormat: { sampleFormat: 's24le' } }],
    [[{}], { streamFormat: { channels: 1 } }],
  ])('comes out the same as if it were mixed, with %j and %j', async (settings, options) => {
    const file = scratch()('a.wav');
    await saveWav(file, synthesise(30_000, 2, noise(1, 0.3)), format);
    const clips = settings.map((each) => ({ file, ...each }));
    const play = (more) => runElement(new Sequencer({ ...options, clips, framesPerBuffer: 20_001, ...more }));
    const mixed = await play({ clipping: 'limit' });
    for (const more of [{}, { cacheBytes: 0 }])
      expect(sameBytes((await play({ clipping: 'clamp', ...more })).payload, mixed.payload)).toBe(true);
  });
});
