import { writeFileSync } from 'node:fs';
import { defineEvent, EndOfSegment, link } from '@drumhead/core';
import {
  Decoder,
  FlacEncoder,
  Mp3Encoder,
  OggOpusEncoder,
  OggVorbisEncoder,
  probe,
  RawEncoder,
  WavEncoder,
} from '@drumhead/elements';
import { runElement, samplesOf, TestingSink } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { ffmpeg, PEERS, scratch } from '../../../test/support/fixtures.js';
import { PUSH, range, source, start } from '../../core/test/support.js';
import { openAudio } from '../src/codecs/open-audio.js';
import { excerpt } from '../src/timeline/frames.js';
import { chunk, codes, decode, describeBytes, encodeFile, fmt, join, wav } from './files.js';
import { chords, cut, encode, formatOf, sameBytes, streamOf } from './signals.js';

const samples = (seed, frames = 50) =>
  encode(
    range(frames).map((frame) => (100 * seed + (frame % 90)) / 32_768),
    's16le',
  );
const part = (bytes, { size, fields, after = [] } = {}) =>
  wav([fmt(fields), chunk('data', [bytes], { size }), ...after], { size: size && Math.min(size + 36, 2 ** 32 - 1) });
const event = (sent) => ({ kind: 'event', event: sent });

describe('WAVs that are joined end to end', () => {
  const PARTS = [samples(1), samples(2, 2100), samples(3, 0), samples(4, 1)];

  test.each([
    ['true sizes', {}],
    ['the largest size', { size: 0xffff_ffff }],
    ['the largest signed size', { size: 0x7fff_ffff }],
    ['a size of zero', { size: 0 }],
    ['chunks after their samples', { after: [chunk('LIST', ['INFO', chunk('INAM', ['abc'])]), chunk('junk', ['x'])] }],
  ])('are read whole with %s, however they are cut', async (_, options) => {
    const bytes = join(PARTS.map((each) => part(each, options)));
    for (const way of [{}, { size: 7, piped: true }]) {
      const result = await decode(bytes, way);
      expect([sameBytes(result.payload, join(PARTS)), result.warnings]).toEqual([true, []]);
      expect(result.log.filter(({ kind }) => kind === 'format')).toHaveLength(1);
    }
    expect((await describeBytes(bytes)).frames).toBe(2151);
  });

  test.each([undefined, 0xffff_ffff])('each have their own format, with the size %s', async (size) => {
    const formats = [{}, { rate: 24_000, channels: 2 }, { bits: 8 }, { tag: 7, bits: 8 }];
    const { log } = await decode(join(formats.map((fields) => part(samples(1), { size, fields }))));
    expect(log.flatMap(({ format, buffer }) => format ?? buffer?.payload.length ?? [])).toMatchObject([
      ...[formatOf('s16le', 8000), 100, formatOf('s16le', 24_000, 2), 100],
      ...[formatOf('u8', 8000), 100, formatOf('s16le', 8000), 200],
    ]);
  });

  test.each([
    ['padding', '\0'],
    ['no padding', ''],
    ['a tag', `\0TAG${' '.repeat(125)}`],
    ['zeros', '\0'.repeat(5001)],
  ])('are read past an odd size and %s', async (_, between) => {
    const odd = wav([fmt({ bits: 8 }), chunk('data', ['abc'], { padded: false })]);
    for (const piped of [false, true]) {
      const result = await decode(join(odd, between, odd), { piped });
      expect([Buffer.from(result.payload).toString(), result.warnings]).toEqual(['abcabc', []]);
    }
  });

  test('keep samples that only look like a header', async () => {
    const whole = part(samples(1));
    expect(sameBytes((await decode(part(whole))).payload, whole)).toBe(true);
    const nearly = join('RIFF1234WAVE\0\0\0\0RIFF12');
    expect(sameBytes((await decode(part(nearly, { size: 0xffff_ffff }), { size: 1 })).payload, nearly)).toBe(true);
  });

  test('go on past one that cannot be read, with a warning', async () => {
    const result = await decode(
      join(part(samples(1)), part(samples(2), { fields: { channels: 0 } }), part(samples(3))),
    );
    expect([sameBytes(result.payload, join(samples(1), samples(3))), codes(result)]).toEqual([true, ['DAMAGED']]);
  });

  test.each([undefined, 0xffff_ffff, 0])('each come out as they arrive, with the size %s', async (size) => {
    const feed = source(PUSH, { handlePlaying: () => feed.output.sendFormat({ type: 'remoteStream' }) });
    const sink = new TestingSink();
    const pipeline = await start(link(feed).to(new Decoder()).to(sink));
    for (const count of [1, 2, 3]) {
      feed.output.send({ payload: part(samples(count), { size }) });
      await expect.poll(() => join(sink.buffers.map(({ payload }) => payload)).length).toBe(100 * count);
    }
    await pipeline.terminate();
  });

  test.each([8000, 16_000])('give the same frames from a later start, with a second part at %i Hz', async (rate) => {
    const path = scratch()('joined.wav');
    writeFileSync(path, join(part(samples(1, 500)), part(samples(2, 500), { fields: { rate } })));
    const read = async (firstFrame) => {
      const { items, close } = await openAudio(path, { raw: undefined, firstFrame, firstFrameRate: rate, warn() {} });
      const pieces = [];
      for await (const frames of excerpt(items, formatOf('s16le', rate), firstFrame, Infinity))
        pieces.push(join(frames));
      await close();
      return join(pieces);
    };
    for (const from of [300, 700]) expect(sameBytes(await read(from), (await read(0)).subarray(2 * from))).toBe(true);
  });

  test.skipIf(!PEERS)('are read whole as ffmpeg writes them to a pipe', async () => {
    const piped = ffmpeg(['-f', 's16le', '-ar', '8000', '-i', '-', '-f', 'wav', '-'], samples(1, 999));
    const path = scratch()('joined.wav');
    writeFileSync(path, join(piped, piped));
    expect(sameBytes((await decode(join(piped, piped))).payload, join(samples(1, 999), samples(1, 999)))).toBe(true);
    expect(await probe(path)).toMatchObject({ frames: 1998, warnings: [] });
  });
});

describe('the end of a segment', () => {
  /** How many bytes came before each event. */
  const placesOf = ({ log }) =>
    log.flatMap(({ event }, index) =>
      event ? log.slice(0, index).reduce((sum, { buffer }) => sum + (buffer?.payload.length ?? 0), 0) : [],
    );

  test.each([WavEncoder, FlacEncoder, Mp3Encoder, OggVorbisEncoder, OggOpusEncoder])(
    'leaves a Decoder behind all of a short file: %o',
    async (Encoder) => {
      const { bytes } = await encodeFile(new Encoder(), streamOf(chords(500, 1), formatOf('s16le')));
      const file = [...cut(bytes, 300), event(EndOfSegment())];
      const result = await runElement(new Decoder(), { input: [...file, ...file] });
      expect([samplesOf(result).length, result.warnings]).toEqual([1000, []]);
      expect(placesOf(result)).toEqual([result.payload.length / 2, result.payload.length]);
    },
  );

  test('leaves a Decoder behind samples that might have begun a header, and the file goes on', async () => {
    const input = [part(join('abRI'), { size: 0xffff_ffff }), event(EndOfSegment()), join('cd')];
    const result = await runElement(new Decoder(), { input });
    expect([placesOf(result), Buffer.from(result.payload).toString()]).toEqual([[4], 'abRIcd']);
  });

  test('and any other event keep their place in headerless audio', async () => {
    const input = range(3).flatMap((seed) => [samples(seed), event(defineEvent('note')())]);
    const raw = { sampleFormat: 'mulaw', sampleRate: 8000, channels: 1 };
    expect(placesOf(await runElement(new Decoder({ raw }), { input }))).toEqual([200, 400, 600]);
  });

  const streamFormat = formatOf('s16le', 8000);
  const later = [samples(1, 80), { kind: 'format', format: formatOf('s16le', 16_000) }, samples(2, 1600)];

  test('pushes a resampled tail out of a RawEncoder', async () => {
    const input = [...later, event(EndOfSegment())];
    expect(placesOf(await runElement(new RawEncoder(), { streamFormat, input }))).toEqual([2 * 880]);
  });

  test('passes an encoder of files, and changes nothing in the file', async () => {
    const write = (...between) =>
      runElement(new WavEncoder(), { streamFormat, input: [...later, ...between, samples(3, 1600)] });
    const [plain, marked] = [await write(), await write(event(EndOfSegment()))];
    expect(sameBytes(plain.payload, marked.payload)).toBe(true);
    expect(marked.log.filter((entry) => entry.event && EndOfSegment.is(entry.event))).toHaveLength(1);
  });
});
