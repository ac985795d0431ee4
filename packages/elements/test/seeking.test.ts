import { readFileSync, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { PushSource, Time } from '@drumhead/core';
import {
  Decoder,
  FileSource,
  FlacEncoder,
  Mp3Encoder,
  OggOpusEncoder,
  OggVorbisEncoder,
  probe,
  render,
  toFloat32,
  WavEncoder,
} from '@drumhead/elements';
import { TestingSink } from '@drumhead/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import { ffmpeg, fixture, fixtureList, PEERS, scratch } from '../../../test/support/fixtures.js';
import { chain, start } from '../../core/test/support.js';
import { frameBytes } from '../src/audio/raw-audio.js';
import { ByteReader } from '../src/codecs/byte-reader.js';
import { Decoding } from '../src/codecs/decoding.js';
import { decode as decodeItems } from '../src/codecs/headerless.js';
import { PageWriter } from '../src/codecs/ogg/pages.js';
import { openAudio } from '../src/codecs/open-audio.js';
import { readParts } from '../src/codecs/probe.js';
import { excerpt } from '../src/timeline/frames.js';
import { chunk, codes, decode, encodeFile, fmt, join, wav } from './files.js';
import { flacFrames, nativeFlac, oggFlac } from './flac-streams.js';
import { makeMp3 } from './mp3-streams.js';
import { oggPackets, repeatedOgg } from './ogg-streams.js';
import { chords, formatOf, peak, streamOf } from './signals.js';

/** Opens bytes as a file, and keeps count of how many are read and decoded. */
function open(bytes, { raw, ...options } = {}) {
  const seen = { readBytes: 0, decodedBytes: 0, warnings: [] };
  const readAt = async (position, length, spare) => {
    seen.readBytes += Math.min(length, Math.max(bytes.length - position, 0));
    const piece = bytes.subarray(position, position + length);
    if (spare?.length !== piece.length) return new Uint8Array(piece);
    spare.set(piece);
    return spare;
  };
  const reader = ByteReader.at({ size: bytes.length, readAt }, 0);
  const warn = (code) => seen.warnings.push(code);
  async function* items() {
    const file = new Decoding(reader, { name: 'It', totalBytes: bytes.length, warn, ...options });
    for await (const item of decodeItems(file, raw)) {
      if (item instanceof Uint8Array) seen.decodedBytes += item.length;
      yield item;
    }
  }
  return { items: items(), seen };
}

async function count(bytes, options) {
  const { items, seen } = open(bytes, { ...options, firstFrame: Infinity });
  const parts = await readParts(items);
  return { ...seen, format: parts[0].info.streamFormat, parts: parts.map(({ frames }) => frames) };
}

async function read(bytes, format, from, to, options) {
  const { items, seen } = open(bytes, { ...options, firstFrame: from, firstFrameRate: format.sampleRate });
  const pieces = [];
  for await (const frames of excerpt(items, format, from, to)) pieces.push(Buffer.from(frames));
  return { ...seen, pcm: Buffer.concat(pieces) };
}

const difference = (a, b) => {
  const [first, second] = [a, b].map((bytes) => toFloat32(new Uint8Array(bytes)));
  return peak(first.map((sample, index) => sample - second[index]));
};

/** As parts of a file's length. With `RUNS`, there are more. */
const PLACES = process.env.RUNS ? [0.0001, 0.21, 0.49, 0.52, 0.77, 0.9] : [0.49, 0.9];

/** Seeks to places all over a file. It returns how much was decoded for the last tenth, as a part of the whole. */
async function expectSeeks(bytes, { tolerance = 0, format, ...options } = {}) {
  format ??= (await count(bytes, options)).format;
  const size = frameBytes(format);
  const whole = await read(bytes, format, 0, Infinity, options);
  const frames = whole.pcm.length / size;
  let decodedBytes = 0;
  for (const from of [frames - 1, frames, ...PLACES.map((part) => Math.floor(part * frames))]) {
    const last = await read(bytes, format, from, from + 3000, options);
    const wanted = whole.pcm.subarray(from * size, (from + 3000) * size);
    expect(last.pcm.length, `from ${from}`).toBe(wanted.length);
    if (tolerance) expect(difference(last.pcm, wanted), `from ${from}`).toBeLessThan(tolerance);
    else expect(last.pcm.equals(wanted), `from ${from}`).toBe(true);
    decodedBytes = last.decodedBytes;
  }
  return decodedBytes / whole.decodedBytes;
}

const OPUS = { tolerance: 1e-4 };
const made = new Map();
function encoded(Encoder, sampleRate = 16_000, channels = 1, seconds = 5) {
  const key = [Encoder.name, sampleRate, channels, seconds].join();
  const stream = () =>
    streamOf(chords(seconds * sampleRate, channels, sampleRate), formatOf('s16le', sampleRate, channels));
  if (!made.has(key))
    made.set(
      key,
      encodeFile(new Encoder(), stream()).then(({ bytes }) => bytes),
    );
  return made.get(key);
}
const damaged = (bytes, at = 0.4, length = 40) =>
  Buffer.from(bytes).fill('U', Math.floor(at * bytes.length), Math.floor(at * bytes.length) + length);

describe('a seek gives the frames that decoding from the start gives', () => {
  describe.each([
    [WavEncoder, {}],
    [FlacEncoder, {}],
    [Mp3Encoder, {}],
    [OggVorbisEncoder, {}],
    [OggOpusEncoder, OPUS],
  ])('in what %o writes', (Encoder, options) => {
    test('and decodes little before them', async () => {
      expect(await expectSeeks(await encoded(Encoder), options)).toBeLessThan(0.45);
    });

    test('after damage', async () => {
      await expectSeeks(damaged(await encoded(Encoder), 0.6), options);
    });

    test('after a join, whatever the rates of the parts', async () => {
      const parts = [await encoded(Encoder), await encoded(Encoder, 22_050, 2, 2), await encoded(Encoder)];
      const format = formatOf('f32le', Encoder === OggOpusEncoder ? 48_000 : 22_050, 2);
      expect(await expectSeeks(join(parts), { format, ...options })).toBeLessThan(0.25);
    });
  });

  test('in MP3 of free format, whose frames may be smaller than any other', async () => {
    for (const freeBytes of [60, 1500]) await expectSeeks(makeMp3({ freeBytes, channels: 1, frameCount: 60 }).bytes);
  });

  test('in a file with no header', async () => {
    const raw = { sampleFormat: 'mulaw', sampleRate: 8000, channels: 2 };
    await expectSeeks(await encoded(FlacEncoder), { raw });
  });

  test('in and after a pause of Ogg Opus that is kept, or left out', async () => {
    const [head, tags, ...packets] = oggPackets(await encoded(OggOpusEncoder));
    const writer = new PageWriter();
    const pauseBefore = (index) => (index < 125 ? 0 : 9600);
    const bytes = join(
      [head, tags].map((packet) => writer.write([packet], 0)),
      packets.map((packet, at) => writer.write([packet], 960 * (at + 1) + pauseBefore(at), at + 1 === packets.length)),
    );
    for (const keepGaps of [true, false]) await expectSeeks(bytes, { keepGaps, ...OPUS });
  });

  test.skipIf(!PEERS).each([
    ['vbr.mp3', '-ar 44100 -ac 2 -q:a 9'],
    ['bare.mp3', '-ar 48000 -ac 2 -b:a 32k -write_xing 0'],
    ['lowest.mp3', '-ar 24000 -ac 2 -b:a 8k'],
    ['layer2.mp2', '-ar 32000'],
    ['mp3.wav', '-c:a libmp3lame'],
    ['ima.wav', '-c:a adpcm_ima_wav'],
    ['ms.wav', '-c:a adpcm_ms'],
    ['a.aiff', ''],
    ['a.oga', '-c:a flac'],
  ])('in %s from ffmpeg', async (name, flags) => {
    const path = scratch()(name);
    ffmpeg(['-stream_loop', '1', '-i', saved(await encoded(WavEncoder)), ...flags.split(' ').filter(Boolean), path]);
    await expectSeeks(readFileSync(path));
  });

  const recordings = fixtureList('audio/formats/manifest.json').filter(({ file }) =>
    /\.(mp3|flac|ogg|opus)$/.test(file),
  );
  test.skipIf(recordings.length === 0).each(recordings)('in $file', async ({ file }) => {
    await expectSeeks(readFileSync(fixture('audio/formats', file)), file.startsWith('opus') ? OPUS : {});
  });
});

describe.each([
  ['FLAC', nativeFlac],
  ['Ogg FLAC', oggFlac],
])('a long %s file', (_name, write) => {
  const MONO = formatOf('s16le', 8000, 1);
  const fixed = flacFrames({ count: 700, blocks: [16_384] });
  const TOTAL = 700 * 16_384;
  const pcmOf = (frames) => Buffer.concat(frames.map(({ pcm }) => pcm));

  test.each([
    ['of a fixed size', () => fixed],
    ['that vary in size', () => flacFrames({ count: 700, blocks: [32_768, 192, 16_001] })],
  ])('with blocks %s is not read up to the target', async (_blocks, make) => {
    const frames = make();
    const [bytes, pcm] = [write(frames), pcmOf(frames)];
    for (const from of [200_000, 5_000_001, 600 * 16_384, pcm.length / 2 - 5]) {
      const got = await read(bytes, MONO, from, from + 40_000);
      expect(got.pcm.equals(pcm.subarray(2 * from, 2 * from + 80_000)), `from ${from}`).toBe(true);
      expect([got.readBytes < bytes.length / 3, got.warnings]).toEqual([true, []]);
    }
  });

  test('is counted without being read, also if it is cut short', async () => {
    const bytes = write(fixed, { totalFrames: TOTAL });
    const [whole, cut] = [await count(bytes), await count(bytes.subarray(0, -120_000))];
    expect([whole.parts, whole.warnings, whole.readBytes < bytes.length / 3]).toEqual([[TOTAL], [], true]);
    expect([cut.parts, cut.warnings]).toEqual([[TOTAL - 4 * 16_384], ['TRUNCATED']]);
  });

  test('shows its joins and its changes of format', async () => {
    const short = write(fixed.slice(0, 40));
    const bytes = join(short, write(fixed), write(fixed), short);
    expect((await count(bytes)).parts).toEqual([40 * 16_384, TOTAL, TOTAL, 40 * 16_384]);
    const from = 40 * 16_384 + TOTAL + 300 * 16_384;
    expect((await read(bytes, MONO, from, from + 16_384)).pcm.equals(fixed[300].pcm)).toBe(true);

    const faster = flacFrames({ count: 100, blocks: [16_384], sampleRate: 16_000, first: 700 });
    expect((await count(write([...fixed, ...faster]))).parts).toEqual([TOTAL, 100 * 16_384]);
  });

  test('shows a long stretch of damage', async () => {
    expect((await count(damaged(write(fixed), 0.3, 5_000_000))).warnings).toEqual(['DAMAGED']);
  });
});

test('an Ogg FLAC file whose positions disagree with its frames is counted by its frames', async () => {
  const once = flacFrames({ count: 50, blocks: [16_384] });
  const bytes = oggFlac(
    Array(11)
      .fill(once)
      .flat()
      .map((frame, at) => (at % 50 < 49 ? frame : { ...frame, size: 1 })),
  );
  expect((await count(bytes)).parts).toEqual([550 * 16_384]);
});

describe.each([
  ['MP3', (bytes) => join([bytes], Array(60).fill(bytes.subarray(bytes.indexOf(bytes.subarray(0, 3), 4)))), Mp3Encoder],
  ['FLAC', () => nativeFlac(flacFrames({ count: 700, blocks: [1024] })), FlacEncoder],
  ['Ogg FLAC', () => oggFlac(flacFrames({ count: 700, blocks: [1024] })), FlacEncoder],
  ['Vorbis', (bytes) => repeatedOgg(bytes, 3, 1_500_000), OggVorbisEncoder],
  ['Opus', (bytes) => repeatedOgg(bytes, 2, 1_500_000), OggOpusEncoder],
])('%s that has been counted once', (_name, lengthen, Encoder) => {
  let long = Buffer.alloc(0);
  beforeAll(async () => {
    long = lengthen(await encoded(Encoder));
  });
  /** Seeks with the index that a count has left, and without. Returns the part of the file that the last seek read. */
  async function expectSameWithIndex(bytes, index = {}) {
    const { format, parts } = await count(bytes, { index });
    let readBytes = 0;
    for (const part of [0.3, 0.55, 0.97]) {
      const from = Math.floor(part * parts.reduce((sum, frames) => sum + frames));
      const plain = await read(bytes, format, from, from + 3000);
      const quick = await read(bytes, format, from, from + 3000, { index: structuredClone(index) });
      expect([quick.pcm.length, quick.pcm.equals(plain.pcm)]).toEqual([3000 * frameBytes(format), true]);
      expect(quick.warnings).toEqual(plain.warnings);
      readBytes = quick.readBytes;
    }
    return readBytes / bytes.length;
  }

  test('gives the frames of a stream, though its memory is used again while it is counted', async () => {
    const { format, parts } = await count(long);
    const fromStream = async (from) => {
      const { items } = await openAudio(Readable.from([long]), { firstFrame: from, warn() {} });
      const pieces = [];
      for await (const frames of excerpt(items, format, from, from + 3000)) pieces.push(Buffer.from(frames));
      return Buffer.concat(pieces);
    };
    // These lie just behind the ends of pieces, so that the pre-roll comes from the piece before.
    for (const position of [2 ** 19 + 2 ** 14, 2 ** 19 + 2 ** 15, 2 ** 19 + 3 * 2 ** 14]) {
      const from = Math.floor((parts[0] * position) / long.length);
      expect((await read(long, format, from, from + 3000)).pcm.equals(await fromStream(from))).toBe(true);
    }
  });

  test('is not counted again', async () => {
    expect(await expectSameWithIndex(long)).toBeLessThan(0.45);
  });

  test('still shows its damage and its joins, also if it has changed since', async () => {
    const index = {};
    await count(long, { index });
    await expectSameWithIndex(join(damaged(long, 0.5, 900), long), index);
  });

  test('gives the event loop turns while it is counted in memory', async () => {
    let turns = 0;
    let next = setImmediate(function turn() {
      turns++;
      next = setImmediate(turn);
    });
    await probe(Readable.from([join(long, long, long)]));
    clearImmediate(next);
    expect(turns).toBeGreaterThanOrEqual(3);
  });
});

function saved(bytes) {
  const path = scratch()('file');
  writeFileSync(path, bytes);
  return path;
}

test.each([Mp3Encoder, OggVorbisEncoder, FlacEncoder])(
  'a clip starts at its frame in what %o writes, also in a pipe',
  async (Encoder) => {
    const bytes = await encoded(Encoder);
    const rendered = async (file, from) => {
      const output = scratch()('out.raw');
      await render({ clips: [{ file, from }] }, { output, format: 'raw' });
      return readFileSync(output);
    };
    const whole = await rendered(saved(bytes), 0);
    const rest = whole.subarray((whole.length * 3.25) / 5);
    for (const file of [saved(bytes), Readable.from([bytes])])
      expect((await rendered(file, 3.25)).equals(rest)).toBe(true);
  },
);

describe('a Decoder', () => {
  const received = (buffers) => Buffer.concat(buffers.map(({ payload }) => payload));

  test.each([WavEncoder, Mp3Encoder, FlacEncoder])(
    'starts at a time in what %o writes, also in a pipe',
    async (Encoder) => {
      const bytes = await encoded(Encoder);
      const [whole, rest] = [await decode(bytes), await decode(bytes, { from: Time.seconds(3.5), piped: true })];
      const skipped = 56_000 * frameBytes(whole.streamFormat);
      expect(Buffer.compare(rest.payload, whole.payload.subarray(skipped))).toBe(0);
      expect([rest.buffers[0].pts, rest.streamFormat.totalFrames]).toEqual([Time.seconds(3.5), 24_000]);
    },
  );

  test('starts in the right one of several parts, and past the end sends only a format', async () => {
    const second = await encoded(FlacEncoder, 22_050, 2, 2);
    const bytes = join(await encoded(FlacEncoder), second);
    const [rest, none] = await Promise.all([6, 8].map((time) => decode(bytes, { from: Time.seconds(time) })));
    expect(Buffer.compare(rest.payload, (await decode(second)).payload.subarray(4 * 22_050))).toBe(0);
    expect([rest.buffers[0].pts, rest.log.filter(({ kind }) => kind === 'format').length]).toEqual([
      Time.seconds(6),
      1,
    ]);
    expect([none.buffers, none.streamFormat.totalFrames, codes(none)]).toEqual([[], 0, []]);
  });

  test('seeks both ways while it plays, with the timestamps of the file', async () => {
    const pcm = Buffer.from(Int16Array.from({ length: 2_000_000 }, (_, index) => index % 30_011).buffer);
    const [decoder, sink] = [new Decoder(), new TestingSink({ autodemand: false })];
    const source = new FileSource({ path: saved(wav([fmt(), chunk('data', pcm)])) });
    await start(chain(source, decoder, sink));
    const take = async (buffers) => {
      const before = sink.buffers.length;
      sink.input.demand(buffers);
      await expect.poll(() => sink.buffers.length - before >= buffers || sink.input.ended).toBe(true);
      return sink.buffers.slice(before);
    };
    await take(1);
    for (const seconds of [100, 0, 20.125, 249]) {
      decoder.seek(Time.seconds(7));
      expect(decoder.seek(Time.seconds(seconds))).toBe(true);
      const buffers = await take(2);
      expect(buffers[0].pts).toBe(Time.seconds(seconds));
      expect(received(buffers).equals(pcm.subarray(16_000 * seconds).subarray(0, received(buffers).length))).toBe(true);
    }
    expect([sink.input.ended, decoder.seek(0n)]).toEqual([true, false]);
  });

  test('refuses to seek in a stream', async () => {
    const decoder = new Decoder();
    const source = new PushSource({ streamFormat: { type: 'remoteStream' } });
    await start(chain(source, decoder, new TestingSink()));
    expect(() => decoder.seek(0n)).toThrow(expect.objectContaining({ code: 'NOT_SEEKABLE' }));
  });
});
