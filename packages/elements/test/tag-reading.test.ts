import { deflateSync } from 'node:zlib';
import { DrumheadError, Time } from '@drumhead/core';
import { FlacEncoder, Mp3Encoder, Mp4Encoder, OggOpusEncoder, WavEncoder, WebmEncoder } from '@drumhead/elements';
import { describe, expect, test } from 'vitest';
import { readMetadataElement } from '../src/codecs/matroska/read-metadata.js';
import { readMp4Tags } from '../src/codecs/mp4/read-tags.js';
import { FoundMetadata } from '../src/codecs/tags/found-metadata.js';
import { describeBytes, encodeFile, join, number } from './files.js';
import { formatOf, random, streamOf } from './signals.js';
import { chaptersFrom, frame, id3, PNG, rowsOf, sevenBits } from './tagged-files.js';

const silence = streamOf(new Float64Array(8000), formatOf('s16le', 8000));
const fileOf = async (encoder) => (await encodeFile(encoder, silence)).bytes;
const mp3 = await fileOf(new Mp3Encoder());
const be32 = (value) => number(value, 4, 'be');
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const chapter = (start, end, ...frames) =>
  frame('CHAP', [`c${start}\0`, be32(start), be32(end), number(0, 8), ...frames]);

describe('ID3', () => {
  const dawn = { title: ['Dawn'] };
  test.each([
    ['a genre in brackets', id3(3, [frame('TCON', ['\0(17)'])]), { genre: ['Rock'] }],
    ['bare numbers of genres', id3(4, [frame('TCON', ['\x008\0RX'])]), { genre: ['Jazz', 'Remix'] }],
    ['a refined genre', id3(3, [frame('TCON', ['\0(4)Eurodisco'])]), { genre: ['Disco', 'Eurodisco'] }],
    ['a genre that begins with a digit', id3(4, [frame('TCON', ['\x0080s'])]), { genre: ['80s'] }],
    ['TYER and TDAT', id3(3, [frame('TDAT', ['\x002503']), frame('TYER', ['\x002019'])]), { date: ['2019-03-25'] }],
    [
      'TYER, TDAT and TIME',
      id3(3, [frame('TYER', ['\x002019']), frame('TDAT', ['\x002503']), frame('TIME', ['\x000930'])]),
      { date: ['2019-03-25T09:30'] },
    ],
    [
      'several values',
      id3(4, [frame('TPE1', ['\x01', utf16('弦'), '\0\0', utf16('Медь')])]),
      { artist: ['弦', 'Медь'] },
    ],
    ['roles that repeat', id3(4, [frame('TIPL', ['\0mix\0A\0mix\0B'])]), { TIPL: ['mix', 'A', 'mix', 'B'] }],
    ["ffmpeg's lyrics", id3(4, [frame('TXXX', ['\0USLT\0La'])]), { lyrics: ['La'] }],
    ['version 2.2', id3(2, ['TT2\0\0\x05\0Dawn']), dawn],
    ['a length indicator', id3(4, [frame('TIT2', [sevenBits(5), '\0Dawn'], 0x01)]), dawn],
    ['a group', id3(4, [frame('TIT2', ['\x80\0Dawn'], 0x40)]), dawn],
    ['compression', id3(4, [frame('TIT2', [sevenBits(5), deflateSync('\0Dawn')], 0x09)]), dawn],
    ['compression in 2.3', id3(3, [frame('TIT2', [be32(5), deflateSync('\0Dawn')], 0x80)]), dawn],
    ['an unsynchronised frame', id3(4, [frame('TIT2', ['\x01\xff\0', utf16('Dawn').subarray(1)], 0x02)]), dawn],
    ['an extended header', id3(4, [sevenBits(6), '\x01\0', frame('TIT2', ['\0Dawn'])], 0x40), dawn],
  ])('with %s', async (_, tag, tagLists) => {
    const info = await describeBytes(join(tag, mp3));
    expect([info.tagLists, info.otherMetadata]).toEqual([tagLists, []]);
  });

  test('version 1 gives its track and genre, and whatever version 2 lacks', async () => {
    const old = join('TAGDusk'.padEnd(33, '\0'), 'Band'.padEnd(93, '\0'), '\x07\x08');
    const { tags } = await describeBytes(join(id3(4, [frame('TIT2', ['\0Dawn'])]), mp3, old));
    expect(tags).toEqual({ title: 'Dawn', artist: 'Band', track: '7', genre: 'Jazz' });
  });

  test('names the frames that are not read, and goes on after them', async () => {
    const frames = [
      frame('GEOB', ['\0x']),
      frame('TALB', ['\x01secret'], 0x04),
      frame('TPE1', [sevenBits(5), 'not deflated'], 0x09),
      chapter(0, 500, frame('TIT2', ['\0One']), frame('APIC', ['\0\0\x03\0', PNG])),
      frame('TIT2', ['\0Dawn']),
    ];
    const info = await describeBytes(join(id3(4, frames), mp3));
    expect([info.tags, rowsOf(info)]).toEqual([{ title: 'Dawn' }, [['One', 0, 0.5]]]);
    expect(info.otherMetadata).toEqual([
      ...['GEOB', 'TALB', 'TPE1'].map((id) => `the ID3 frame ${id}`),
      'the pictures of the chapters',
    ]);
  });

  test('keeps only so many values, pictures and chapters, and says so', async () => {
    const frames = [
      frame('TPE1', ['\0', 'a\0'.repeat(10_001)]),
      ...Array.from({ length: 101 }, (_, index) => frame('APIC', ['\0image/png\0\x03\0', be32(index)])),
      ...Array.from({ length: 10_001 }, (_, index) => chapter(index, index + 1)),
    ];
    const { tagLists, pictures, chapters, otherMetadata } = await describeBytes(join(id3(4, frames), mp3));
    expect([tagLists.artist.length, pictures.length, chapters.length]).toEqual([10_000, 100, 10_000]);
    expect(otherMetadata.toSorted()).toEqual([
      'the chapters after the first 10000',
      'the pictures after the first 100',
      'the tags after the first 10000',
    ]);
  });
});

test('Vorbis comments give a value once under two names, and the tracks of a cue sheet as chapters', async () => {
  const cuesheet = 'TRACK 01 AUDIO\n TITLE "One"\n INDEX 01 00:00:00\nTRACK 02 AUDIO\n INDEX 01 00:00:30\n';
  const bytes = await fileOf(new FlacEncoder({ tags: { albumartist: 'Band', 'album-artist': 'Band', cuesheet } }));
  bytes.write('ALBUM ARTIST', bytes.indexOf('ALBUM-ARTIST'));
  const info = await describeBytes(bytes);
  expect(info.tagLists).toEqual({ albumartist: ['Band'], cuesheet: [cuesheet] });
  expect(rowsOf(info)).toEqual([
    ['One', 0, 0.4],
    ['', 0.4, 1],
  ]);
});

test('MP4 items may be numbers, freeform or unknown', () => {
  const box = (type, ...body) => join(be32(8 + join(...body).length), type, ...body);
  const item = (name, type, ...values) => box(name, ...values.map((value) => box('data', be32(type), be32(0), value)));
  const items = [
    item('\xa9ART', 1, 'Strings', 'Brass'),
    item('gnre', 0, '\0\x09'),
    item('trkn', 0, '\0\0\0\x03\0\x0c\0\0'),
    box('----', box('name', be32(0), 'MOOD'), box('data', be32(1), be32(0), 'calm')),
    item('cnID', 21, be32(7)),
  ];
  const found = new FoundMetadata();
  readMp4Tags(box('udta', box('meta', be32(0), box('ilst', ...items)), box('yrrc', be32(0), '\x07\xe3')), found);
  expect(found.tags).toEqual({
    artist: ['Strings', 'Brass'],
    genre: ['Jazz'],
    track: ['3/12'],
    MOOD: ['calm'],
    date: ['2019'],
  });
  expect([...found.dropped]).toEqual(['the MP4 item cnID']);
});

test("CAF has Apple's names for tags, and its regions and markers are chapters, also after the sound", async () => {
  const chunk = (type, ...body) => join(type, number(join(...body).length, 8, 'be'), ...body);
  const double = (value) => Buffer.from(Float64Array.of(value).buffer).reverse();
  const marker = (type, frame, name) => join(type, double(frame), be32(name), new Uint8Array(12));
  const info = await describeBytes(
    join(
      'caff\0\x01\0\0',
      chunk('desc', double(8000), 'lpcm', ...[0, 2, 1, 1, 16].map(be32)),
      chunk('strg', be32(2), be32(7), number(0, 8), be32(9), number(4, 8, 'be'), 'One\0Two\0'),
      chunk('data', be32(0), new Uint8Array(16_000)),
      chunk('info', be32(3), 'track number\x003\0year\x002019\0approximate duration in seconds\x001\0'),
      chunk('regn', ...[0, 1, 1, 0, 2].map(be32), marker('rbeg', 0, 7), marker('rend', 2000, 0)),
      chunk('mark', be32(0), be32(1000), marker('\0\0\0\0', 4000, 9), marker('\0\0\0\0', Number.NaN, 9)),
      chunk('umid', 'x'),
    ),
  );
  expect([info.tags, info.otherMetadata]).toEqual([{ track: '3', date: '2019' }, ['the CAF chunk umid']]);
  expect(rowsOf(info)).toEqual([
    ['One', 0, 0.25],
    ['Two', 0.5, 1],
  ]);
});

test("Matroska's tags of an album are told from those of its song", () => {
  const element = (id, ...body) => join(id, Uint8Array.of(0x80 | join(...body).length), ...body);
  const tag = (level, entries) =>
    element(
      'ss',
      element('c\xc0', element('h\xca', Uint8Array.of(level))),
      ...Object.entries(entries).map(([name, text]) =>
        element('g\xc8', element('E\xa3', name), element('D\x87', text)),
      ),
    );
  const found = new FoundMetadata();
  const tags = join(tag(50, { TITLE: 'Days', ARTIST: 'Various' }), tag(30, { TITLE: 'Dawn', PART_NUMBER: '2' }));
  readMetadataElement(0x1254_c367, tags, undefined, found);
  expect(found.tags).toEqual({ album: ['Days'], albumartist: ['Various'], title: ['Dawn'], track: ['2'] });
});

test.each([
  ['WAV', WavEncoder],
  ['FLAC', FlacEncoder],
  ['MP3', Mp3Encoder],
  ['Ogg', OggOpusEncoder],
  ['MP4', Mp4Encoder],
  ['WebM', WebmEncoder],
])('damage to the metadata of %s gives chapters in order, or a typed error', async (_, Encoder) => {
  const original = await fileOf(
    new Encoder({
      tags: { title: '夜明け', artist: ['Strings', 'Brass'], track: '3/12', mood: 'calm' },
      pictures: [{ mimeType: 'image/png', bytes: PNG }],
      chapters: chaptersFrom([
        ['One', 0.1, 0.5],
        ['Two', 0.5, 1],
      ]),
    }),
  );
  const end = Math.max(...['calm', 'Two', 'IEND', 'ErkJggg'].map((text) => original.lastIndexOf(text))) + 40;
  const runs = Number(process.env.RUNS ?? 8);
  const next = random(Number(process.env.SEED ?? 1));
  for (let run = 0; run < runs; run++) {
    const bytes = Buffer.from(original);
    for (let count = 0; count < 4; count++) bytes[Math.floor(next() * end)] = next() < 0.3 ? 255 : 256 * next();
    const outcome = await describeBytes(bytes).catch((error) => error);
    if (outcome instanceof Error) expect(outcome).toBeInstanceOf(DrumheadError);
    let before = Time.seconds(0);
    for (const { start, end } of outcome.chapters ?? []) {
      expect(start >= before && end >= start).toBe(true);
      before = start;
    }
  }
});
