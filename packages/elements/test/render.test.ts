import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { Time } from '@drumhead/core';
import { Mp3Encoder, probe, render, WavEncoder } from '@drumhead/elements';
import { describe, expect, test } from 'vitest';
import wavefile from 'wavefile';
import { scratch } from '../../../test/support/fixtures.js';
import { chunk, decode, encodeFile, fmt, number, wav } from './files.js';
import { chords, formatOf, sameBytes, streamOf } from './signals.js';

async function setUp(files) {
  const path = scratch();
  for (const [name, [format, encoder = new WavEncoder(), samples = chords(4800, format.channels)]] of Object.entries(
    files,
  )) {
    writeFileSync(path(name), (await encodeFile(encoder, streamOf(samples, format))).bytes);
  }
  const rendered = async (clips, options = {}, name = 'out.wav') => {
    await render(
      { clips: clips.map(({ file, ...clip }) => ({ ...clip, file: path(file) })) },
      { output: path(name), ...options },
    );
    return probe(path(name));
  };
  return { path, rendered };
}

test('the output has the highest rate, the most channels, and the widest samples of the lossless clips', async () => {
  const { rendered } = await setUp({
    a: [formatOf('s24le', 8000)],
    b: [formatOf('u8', 16_000, 2)],
    c: [formatOf('s16le', 44_100), new Mp3Encoder()],
  });
  expect((await rendered([{ file: 'a' }, { file: 'b' }, { file: 'c' }])).streamFormat).toMatchObject(
    formatOf('s24le', 44_100, 2),
  );
  expect((await rendered([{ file: 'c' }])).streamFormat).toMatchObject(formatOf('s16le', 44_100));
});

test('one clip comes out as it went in, even floats beyond full scale and telephone audio', async () => {
  const { path, rendered } = await setUp({
    loud: [formatOf('f32le'), undefined, [3, -2, 0.5]],
    phone: [formatOf('s16le', 8000), new WavEncoder({ companding: 'alaw' })],
  });
  for (const file of ['loud', 'phone']) {
    expect((await rendered([{ file }])).codec).toBe((await probe(path(file))).codec);
    expect(await decode(readFileSync(path('out.wav')))).toMatchAudio(await decode(readFileSync(path(file))));
  }
});

test('streams go in and out, and progress reaches the total', async () => {
  const { path } = await setUp({ a: [formatOf('s16le')] });
  const [output, seen] = [new PassThrough(), []];
  const written = buffer(output);
  const clips = [{ file: path('a'), at: Time.seconds(1), tempo: 2 }];
  expect(await render({ clips }, { output, format: 'raw', onProgress: (progress) => seen.push(progress) })).toEqual({
    duration: Time.seconds(1.05),
  });
  await render({ clips: [{ file: Readable.from([readFileSync(path('a'))]) }] }, { output, format: 'raw' });
  output.end();
  expect([(await written).length, seen.at(-1)]).toEqual([
    2 * (50_400 + 4800),
    { pass: 'writing', rendered: Time.seconds(1.05), total: Time.seconds(1.05) },
  ]);
});

test('a stream that gains a channel on the way is held to its first format, with a warning', async () => {
  const { path } = await setUp({
    mono: [formatOf('s16le'), new Mp3Encoder()],
    stereo: [formatOf('s16le', 48_000, 2), new Mp3Encoder()],
  });
  const [file, warned] = [Readable.from(['mono', 'stereo'].map((name) => readFileSync(path(name)))), []];
  await render({ clips: [{ file }] }, { output: path('out.wav'), logger: { warn: (message) => warned.push(message) } });
  expect(warned).toEqual(["A part with 2 channels at 48000 Hz is reduced to the first part's mono at 48000 Hz."]);
});

describe("a WAV file's metadata", () => {
  const bext = Buffer.alloc(610);
  bext.write('Take 3');
  bext.write('Recorder', 256);
  bext.writeBigUInt64LE(5_000_000_000n, 338);
  bext.write('A=PCM\r\n', 602);
  const cues = chunk('cue ', [number(1, 4), number(7, 4), number(4000, 4), 'data', number(0, 8), number(4000, 4)]);
  const lists = [
    chunk('LIST', ['adtl', chunk('labl', [number(7, 4), 'Chorus\0'])]),
    chunk('LIST', ['INFO', chunk('INAM', ['Caf\xe9\0']), chunk('IENG', ['Desk 2\0'])]),
  ];
  const original = wav([chunk('bext', [bext]), fmt(), chunk('data', [new Uint8Array(16_000)]), cues, ...lists]);
  const annotated = async () => {
    const scene = await setUp({});
    writeFileSync(scene.path('in.wav'), original);
    return scene;
  };

  test('is shown, and survives as it is, wherever it lay', async () => {
    const { path, rendered } = await annotated();
    const before = await probe(path('in.wav'));
    expect(before).toMatchObject({
      tags: { title: 'Café', IENG: 'Desk 2' },
      bext: { description: 'Take 3', originator: 'Recorder', timeReference: 5e9, codingHistory: 'A=PCM' },
      cues: [{ frame: 4000, time: Time.seconds(0.5), label: 'Chorus' }],
    });
    const after = await rendered([{ file: 'in.wav' }], { sampleFormat: 's24le' });
    expect(after.chunks.map(({ bytes }, index) => sameBytes(bytes, before.chunks[index].bytes))).toEqual([
      true,
      true,
      true,
      true,
    ]);
    expect(new wavefile.WaveFile(readFileSync(path('out.wav'))).listCuePoints()).toMatchObject([
      { position: 500, label: 'Chorus' },
    ]);
  });

  test('follows a change of rate, tempo and start', async () => {
    const { rendered } = await annotated();
    const { cues: moved, bext: described } = await rendered([{ file: 'in.wav', tempo: 2, at: Time.seconds(1) }], {
      sampleRate: 16_000,
    });
    expect([moved[0].time, described.timeReference]).toEqual([Time.seconds(1.25), 1e10]);
  });

  test.each(['flac', 'mp3', 'ogg', 'opus'])('gives its tags to %s', async (extension) => {
    expect((await (await annotated()).rendered([{ file: 'in.wav' }], {}, `out.${extension}`)).tags.title).toBe('Café');
  });
});

test('an output that is an input, under any name, is refused', async () => {
  const { path, rendered } = await setUp({ 'a.wav': [formatOf('s16le')] });
  symlinkSync('a.wav', path('alias.wav'));
  for (const name of ['a.wav', 'alias.wav'])
    await expect(rendered([{ file: 'a.wav' }], {}, name)).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
});

test.each([
  [{}, 'out.wma', 'cannot write .wma files'],
  [{}, 'out.v2', 'Cannot tell what to write'],
  [{ sampleFormat: 'f32le' }, 'out.flac', 'flac cannot hold f32le'],
  [{ bitrateKbps: 128 }, 'out.wav', 'no bit rate'],
  [{ bitrateKbps: 100 }, 'out.mp3', 'The bit rate of mp3, in kbit/s, must be'],
  [{ sampleRate: 96_000 }, 'out.mp3', 'no rate of 96000'],
  [{ channels: 6 }, 'out.ogg', '1 or 2 channels'],
  [{ clipping: 'none', sampleFormat: 's16le' }, 'out.wav', 'needs float'],
])('%j for %s is refused before any file is opened', async (options, name, words) => {
  await expect(render({ clips: [{ file: 'missing' }] }, { output: name, ...options })).rejects.toMatchObject({
    name: 'OptionError',
    message: expect.stringContaining(words),
  });
});
