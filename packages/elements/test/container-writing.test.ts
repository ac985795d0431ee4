import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { link, Pipeline, run, Time } from '@drumhead/core';
import { AdtsEncoder, FileSink, Mp4Encoder, probe, render, WavEncoder, WebmEncoder } from '@drumhead/elements';
import { samplesOf, TestingSource } from '@drumhead/testing';
import { describe, expect, test, vi } from 'vitest';
import { ffmpeg, ffprobe, PEERS, readWith, scratch } from '../../../test/support/fixtures.js';
import { boxesIn, findBox, uint } from '../src/codecs/mp4/boxes.js';
import { mdatHeader } from '../src/codecs/mux/mp4-boxes.js';
import { SampleTable } from '../src/codecs/mux/mp4-samples.js';
import { OutputFile } from '../src/io/output-file.js';
import { rebuilt } from '../src/io/rebuild-file.js';
import { codes, decode, describeBytes, encodeFile } from './files.js';
import { chords, decibels, formatOf, noise, rms, sameBytes, streamOf, synthesise } from './signals.js';

const errorDb = (actual, expected) =>
  decibels(rms(Float64Array.from(expected, (sample, index) => sample - actual[index])) / rms(expected));
const topBoxes = (bytes) => [...boxesIn(bytes)].map(({ type }) => type);
const short = streamOf(chords(4800, 1), formatOf('s16le'));

/** Writes a file as a pipeline does, and gives its bytes and the warnings. */
async function write(encoder, { streamFormat, input }, path = scratch()('file'), options = {}) {
  const pipeline = new Pipeline();
  const warnings = [];
  pipeline.events$.subscribe((event) => event.type === 'warning' && warnings.push(event));
  pipeline.spec(
    link(new TestingSource({ streamFormat, output: input }))
      .to(encoder)
      .to(new FileSink({ path, ...options })),
  );
  await run(pipeline);
  return { path, bytes: readFileSync(path), warnings };
}

describe.each([
  ['MP4', Mp4Encoder, [8000, 44_100, 96_000]],
  ['WebM', WebmEncoder, [48_000]],
])('%s', (_name, Encoder, rates) => {
  test.each(rates)('at %i Hz reads back at the exact length and in step, from a file and from a pipe', async (rate) => {
    for (const [frames, channels] of [
      [0, 2],
      [1, 1],
      [648, 2],
      [2048, 1],
      [10_001, 2],
    ]) {
      const samples = chords(frames, channels, rate);
      const stream = streamOf(samples, formatOf('s16le', rate, channels));
      const piped = await encodeFile(new Encoder(), stream, { piped: true });
      for (const { bytes, warnings } of [await write(new Encoder(), stream), piped]) {
        const result = await decode(bytes, { piped: bytes === piped.bytes });
        const { frames: counted } = await describeBytes(bytes);
        expect([samplesOf(result).length, counted, warnings, result.warnings]).toEqual([
          samples.length,
          frames,
          [],
          [],
        ]);
        if (frames > 9000) expect(errorDb(samplesOf(result), samples)).toBeLessThan(-15);
      }
    }
  });
});

describe.each([[Mp4Encoder], [AdtsEncoder], [WebmEncoder]])('an encoder of packets', (Encoder) => {
  test('converts what it cannot hold, with a warning, and is not upset by NaN', async () => {
    const samples = chords(9600, 6).map((sample) => sample / 3);
    const file = await write(new Encoder(), streamOf(samples.fill(NaN, 99, 999), formatOf('f32le', 384_000, 6)));
    const result = await decode(file.bytes);
    expect([codes(file), result.streamFormat.channels]).toEqual([['FORMAT_REDUCED', 'FORMAT_REDUCED'], 2]);
    expect(rms(samplesOf(result))).toBeGreaterThan(0.01);
  });

  test('follows its bit rate, and writes the same bytes every time', async () => {
    const stream = streamOf(synthesise(16_000, 1, noise(1, 0.2)), formatOf('s16le', 32_000));
    const bytesAt = async (bitrateKbps) => (await write(new Encoder({ bitrateKbps }), stream)).bytes;
    const [low, high, again] = await Promise.all([48, 128, 128].map(bytesAt));
    expect(Math.abs(Math.log2((high.length - low.length) / 62.5 / (128 - 48)))).toBeLessThan(0.5);
    expect(sameBytes(high, again)).toBe(true);
  });

  test('refuses a bit rate that it does not have', () => {
    expect(() => new Encoder({ bitrateKbps: 1 })).toThrow(`${Encoder.name}: bitrateKbps`);
  });
});

test('AAC goes up to the next rate that it has, and down to the bit rate that fits', async () => {
  const file = await write(new Mp4Encoder({ bitrateKbps: 128 }), streamOf(chords(700, 1), formatOf('u8', 7000)));
  const { streamFormat, frames } = await describeBytes(file.bytes);
  expect([streamFormat.sampleRate, frames, codes(file)]).toEqual([8000, 800, ['BITRATE_CHANGED']]);
  expect(file.warnings[0].message).toContain('up to 48 kbit/s');
});

describe('the index of an MP4', () => {
  const long = streamOf(chords(20_000, 1, 8000), formatOf('s16le', 8000));
  const encoder = () => new Mp4Encoder({ bitrateKbps: 32 });

  test.each([true, false])('comes first, though the length was not known (atomic: %s)', async (atomic) => {
    const at = scratch();
    writeFileSync(at('a.m4a'), 'earlier');
    chmodSync(at('a.m4a'), 0o640);
    const { bytes, path } = await write(encoder(), long, at('a.m4a'), { atomic });
    expect([topBoxes(bytes), readdirSync(at()), statSync(path).mode & 0o777]).toEqual([
      ['ftyp', 'moov', 'mdat'],
      ['a.m4a'],
      0o640,
    ]);
  });

  test('is left out with a warning, and nothing is lost, if the copy cannot be made', async () => {
    const rebuild = vi.spyOn(OutputFile.prototype, 'rebuild').mockRejectedValue(new Error('The disk is full.'));
    const file = await write(encoder(), long).finally(() => rebuild.mockRestore());
    expect(topBoxes(file.bytes).join(' ')).toBe(`ftyp moov${' moof mdat'.repeat(3)}`);
    expect([codes(file), (await describeBytes(file.bytes)).frames]).toEqual([['NOT_INDEXED'], 20_000]);
  });

  test('is followed by the right bytes, wherever the reads of the copy end', async () => {
    const [path, mebibyte] = [scratch()('file'), 2 ** 20];
    const bytes = Buffer.alloc(3.5 * mebibyte, Buffer.from(Array.from({ length: 251 }, (_, index) => index)));
    writeFileSync(path, bytes);
    const ranges = [
      [5, 5],
      [9, mebibyte],
      [mebibyte, mebibyte + 1],
      [mebibyte + 7, 3 * mebibyte + 3],
    ].map(([start, end]) => ({ start, end }));
    const [head, parts] = [Buffer.from('head'), []];
    for await (const payloads of rebuilt(path, { head, ranges })) parts.push(...payloads);
    const wanted = [head, ...ranges.map(({ start, end }) => bytes.subarray(start, end))];
    expect(Buffer.concat(parts).equals(Buffer.concat(wanted))).toBe(true);
  });

  test('reaches past 4 GiB', () => {
    const table = new SampleTable();
    table.addChunk([{ data: new Uint8Array(9), duration: 1, delay: 0, key: true }], 2 ** 33);
    const offsets = findBox(Buffer.concat(table.toBox(new Uint8Array(0), 100, true)), 'stbl', 'co64');
    expect([uint(offsets, 8, 8), uint(mdatHeader(2 ** 33), 8, 8)]).toEqual([2 ** 33 + 100, 2 ** 33 + 16]);
  });
});

describe.skipIf(!PEERS)('as ffmpeg reads them', () => {
  const samples = chords(12_001, 2);
  const stream = streamOf(samples, formatOf('s16le', 48_000, 2));
  const chapters = [
    { title: 'Größe "音"', start: Time.milliseconds(50), end: Time.milliseconds(100) },
    { title: 'Two', start: Time.milliseconds(100), end: Time.milliseconds(250) },
  ];
  const tags = { title: 'Größe "音"', track: '3/12', disc: 'A', comment: 'two\nlines', mood: 'calm' };

  test.each([
    ['m4b', (options) => new Mp4Encoder({ ...options, kind: 'm4b' }), 'aac', { priming: 0, padding: 287 }],
    ['aac', (options) => new AdtsEncoder(options), 'aac', { priming: 1024, padding: 287 }],
    ['webm', (options) => new WebmEncoder(options), 'opus', { priming: 0, padding: 0 }],
  ])('.%s has its sound in step, its tags, its cover and its chapters', async (extension, make, codec, added) => {
    const cover = ffmpeg(['-f', 'lavfi', '-i', 'color=s=8x8', '-frames:v', '1', '-c:v', 'png', '-f', 'image2', '-']);
    const pictures = [{ mimeType: 'image/png', bytes: cover }];
    const { path, warnings } = await write(make({ tags, chapters, pictures }), stream, scratch()(`a.${extension}`));

    const read = readWith('ffmpeg', path);
    // ffmpeg says this of any ADTS file, and of any MP4 with a cover.
    expect(read.complaints.replace(/.*(Estimating duration|stream 0, timescale not set).*\n/, '')).toBe('');
    expect(read.samples).toHaveLength(samples.length + 2 * (added.priming + added.padding));
    expect(errorDb(read.samples.subarray(2 * added.priming), samples)).toBeLessThan(-15);

    const found = ffprobe(path, '-show_format', '-show_streams', '-show_chapters');
    const lowered = Object.entries(found.format.tags).map(([name, value]) => [name.toLowerCase(), value]);
    expect(Object.fromEntries(lowered)).toMatchObject(tags);
    expect(found.chapters.map((each) => [each.tags.title, +each.start_time, +each.end_time])).toEqual([
      ['Größe "音"', 0.05, 0.1],
      ['Two', 0.1, 0.25],
    ]);
    if (extension === 'm4b') expect((await probe(path)).chapters).toEqual(chapters);
    expect(found.streams[0].codec_name).toBe(codec);
    if (extension !== 'aac') expect(+found.format.duration).toBeCloseTo(12_001 / 48_000, 4);
    if (extension === 'webm') expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/cover/)]);
    else
      expect([ffmpeg(['-i', path, '-map', '0:v', '-c', 'copy', '-f', 'image2', '-']), warnings]).toEqual([cover, []]);
  });

  test('an MP4 that went through a pipe is read from a pipe, with its chapters', async () => {
    const { bytes } = await encodeFile(new Mp4Encoder({ chapters }), stream, { piped: true });
    expect(ffmpeg(['-i', '-', '-ac', '1', '-f', 'u8', '-'], bytes).length).toBeGreaterThanOrEqual(12_001);
    expect(ffmpeg(['-i', '-', '-f', 'ffmetadata', '-'], bytes).toString()).toContain('title=Two');
  });
});

test('one warning names all that an MP4 cannot hold', async () => {
  const bytes = Uint8Array.of(1);
  const encoder = new Mp4Encoder({
    pictures: [
      { mimeType: 'image/webp', bytes },
      { mimeType: 'image/png', bytes, type: 4, description: 'The back' },
    ],
    chapters: [0, 50].map((start) => ({
      title: '',
      start: Time.milliseconds(start),
      end: Time.milliseconds(start + 9),
    })),
  });
  const { warnings } = await write(encoder, short);
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/ends of chapters.*image\/webp.*descriptions of pictures.*types of pictures/),
  ]);
});

test.each([
  ['m4a', 'ftypM4A '],
  ['m4b', 'ftypM4B '],
  ['mp4', 'ftypmp42'],
  ['webm', 'webm'],
  ['aac', '\xff\xf1'],
])('render writes .%s by the name of the file', async (extension, mark) => {
  const at = scratch();
  const { path } = await write(new WavEncoder(), short, at('in.wav'));
  await render({ clips: [{ file: path }] }, { output: at(`out.${extension}`) });
  expect(readFileSync(at(`out.${extension}`)).toString('latin1', 0, 16)).toContain(mark);
});
