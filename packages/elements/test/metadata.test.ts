import { readFileSync, writeFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { FlacEncoder, Mp3Encoder, OggOpusEncoder, probe, render, WavEncoder, WebmEncoder } from '@drumhead/elements';
import { describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, PEERS, scratch } from '../../../test/support/fixtures.js';
import { describeBytes, encodeFile } from './files.js';
import { chords, formatOf, streamOf } from './signals.js';
import { chaptersFrom, frame, id3, PNG, rendered, rowsOf, saved } from './tagged-files.js';

const OUTPUTS = ['wav', 'flac', 'mp3', 'ogg', 'opus', 'm4b', 'aac', 'webm'];
const TAGS = { title: '夜明け 🌅', artist: 'Ансамбль «Юг»', album: 'ألبوم', date: '2019-03-25', comment: 'two\nlines' };
const ROWS = [
  ['序章', 0, 0.2],
  ['Глава 2', 0.2, 0.4],
  ['End 🎉', 0.4, 0.8],
];
const COVER = { mimeType: 'image/png', bytes: new Uint8Array(PNG), type: 3, description: '' };
const sound = streamOf(chords(6400, 1, 8000), formatOf('s16le', 8000));

async function setUp(metadata, Encoder = FlacEncoder) {
  const path = scratch();
  const { bytes } = await encodeFile(new Encoder(metadata), sound);
  const file = saved(path('in'), bytes);
  const convert = (extension, clip = {}, options = {}) =>
    rendered({ clips: [{ file, ...clip }] }, path(`out.${extension}`), options);
  return { path, bytes, file, convert };
}

/** Codecs pad the sound, so the last chapter may end a little late where its end is not stored. */
const about = (rows) => rows.map(([title, start, end]) => [title, start, expect.closeTo(end, 1)]);

describe.each(OUTPUTS)('a conversion to %s', (extension) => {
  const lacksCover = extension === 'webm';

  test('keeps tags with all their values, cover art and chapters', async () => {
    const tags = { ...TAGS, composer: ['Dvořák', 'Bach'], track: '3/12', disc: '1/2', lyrics: '歌', mood: 'calm' };
    const { convert, file } = await setUp({ tags, pictures: [COVER], chapters: chaptersFrom(ROWS) });
    const output = await convert(extension);
    expect(output.tagLists).toEqual((await probe(file)).tagLists);
    expect(output.tags).toEqual({ ...tags, composer: 'Dvořák; Bach' });
    expect(rowsOf(output)).toEqual(about(ROWS));
    expect(output.pictures).toEqual(lacksCover ? [] : [COVER]);
    expect(output.warnings).toEqual(lacksCover ? ['The output leaves out the cover art.'] : []);
  });

  test.skipIf(!PEERS)('gives ffprobe the same, with chapters that were clipped and moved', async () => {
    const { convert, path } = await setUp({ tags: TAGS, pictures: [COVER], chapters: chaptersFrom(ROWS) });
    const moved = [
      ['Глава 2', 0.5, 0.55],
      ['End 🎉', 0.55, 0.7],
    ];
    expect(rowsOf(await convert(extension, { from: 0.3, to: 0.7, tempo: 2, at: 0.5 }))).toEqual(about(moved));
    const { format, streams, chapters } = ffprobe(
      path(`out.${extension}`),
      ...['-show_format', '-show_streams', '-show_chapters'],
    );
    const tags = Object.entries({ ...streams[0].tags, ...format.tags }).map(([name, text]) => [
      name.toLowerCase(),
      text,
    ]);
    expect(Object.fromEntries(tags)).toMatchObject(TAGS);
    expect(chapters.map((each) => [each.tags.title, +each.start_time, +each.end_time])).toEqual(about(moved));
    const covers = streams.filter(({ disposition }) => disposition.attached_pic);
    expect(covers).toMatchObject(lacksCover ? [] : [{ codec_name: 'png', width: 1, height: 1 }]);
  });
});

test.each(['mp3', 'm4b', 'aac', 'webm'])(
  'from a stream, the last chapter of %s ends with the sound',
  async (extension) => {
    const { convert, bytes } = await setUp({ tags: TAGS, chapters: chaptersFrom(ROWS) }, OggOpusEncoder);
    const output = await convert(extension, { file: Readable.from([bytes]) });
    expect([output.tags, rowsOf(output), output.warnings]).toEqual([TAGS, about(ROWS), []]);
  },
);

test.each(['mp3', 'm4a', 'webm'])('from a stream to a stream of %s, the last chapter is left open', async (format) => {
  const { bytes } = await setUp({ chapters: chaptersFrom(ROWS) }, OggOpusEncoder);
  const output = new PassThrough();
  const written = buffer(output);
  await render({ clips: [{ file: Readable.from([bytes]) }] }, { output, format, end: true });
  const info = await describeBytes(await written);
  expect(info.chapters.map(({ end }) => end)).toEqual([
    ...chaptersFrom(ROWS.slice(0, 2)).map(({ end }) => end),
    info.duration,
  ]);
});

test.skipIf(!PEERS)('what ffmpeg writes is read, and carried on', async () => {
  const path = scratch();
  const lines = [
    ...Object.entries(TAGS).map(([name, text]) => `${name}=${text.replace('\n', '\\\n')}`),
    ...ROWS.map(
      ([title, start, end]) => `[CHAPTER]\nTIMEBASE=1/10\nSTART=${10 * start}\nEND=${10 * end}\ntitle=${title}`,
    ),
  ];
  writeFileSync(path('tags.txt'), `;FFMETADATA1\n${lines.join('\n')}\n`);
  const cover = saved(path('cover.png'), PNG);
  const [image, attached] = ['-map 2 -c:v copy', '-map 2 -c:v copy -disposition:v attached_pic'];
  // Each has ffmpeg's options, and says whether ffmpeg then stores the chapters and the cover.
  const inputs = {
    'v3.mp3': [`${attached} -id3v2_version 3 -write_id3v1 1`, true, true],
    'v4.mp3': [attached, true, true],
    'a.flac': [attached, false, true],
    'a.aiff': [`${attached} -write_id3v2 1`, true, true],
    'a.opus': ['', true, false],
    'a.wav': ['', false, false],
    'pcm.caf': ['', false, false],
    'alac.caf': ['-c:a alac', false, false],
    'id3.aac': ['-write_id3v2 1', true, false],
    'ape.aac': ['-write_apetag 1', false, false],
    'a.m4a': [attached, true, true],
    'keys.mp4': ['-movflags use_metadata_tags', true, false],
    'fragments.mp4': ['-movflags empty_moov', true, false],
    'still.mov': [image, true, true],
    'attachment.mka': [`-c:a flac -attach ${cover} -metadata:s:t mimetype=image/png`, true, true],
    'still.mkv': [`${image} -c:a flac`, true, true],
    'live.webm': ['-live 1', true, false],
  };
  ffmpeg([
    ...['-f', 'lavfi', '-i', 'sine=d=0.8:r=16000', '-i', path('tags.txt'), '-i', cover],
    ...Object.entries(inputs).flatMap(([name, [options]]) => [
      ...`-map 0 -map_metadata 1 ${options}`.trim().split(' '),
      path(name),
    ]),
  ]);
  for (const [name, [, hasChapters, hasCover]] of Object.entries(inputs)) {
    for (const extension of process.env.RUNS ? OUTPUTS : ['wav']) {
      const output = await rendered({ clips: [{ file: path(name) }] }, path(`out.${extension}`));
      const { description, encoder: _, ...tags } = output.tags;
      const keepsDescription = /flac|opus/.test(name) && /flac|ogg|opus/.test(extension);
      expect({ ...tags, ...(keepsDescription && { comment: description }) }, name).toEqual(TAGS);
      const starts = rowsOf(output).map(([title, start]) => [title, start]);
      expect(starts, name).toEqual(hasChapters ? ROWS.map(([title, start]) => [title, start]) : []);
      const pictures = output.pictures.map(({ bytes }) => bytes);
      expect(pictures, name).toEqual(hasCover && extension !== 'webm' ? [COVER.bytes] : []);
    }
  }
});

test.skipIf(!PEERS)('ffprobe finds all the chapters of a streamed MP4 whose first starts late', async () => {
  const { bytes, path } = await setUp({ chapters: chaptersFrom(ROWS) }, OggOpusEncoder);
  const output = new PassThrough();
  const written = buffer(output);
  await render({ clips: [{ file: Readable.from([bytes]), at: 1 }] }, { output, format: 'm4a', end: true });
  const { chapters } = ffprobe(saved(path('out.m4a'), await written), '-show_chapters');
  expect(chapters.map((each) => [each.tags.title, +each.start_time, +each.end_time])).toEqual(
    about(ROWS.map(([title, start, end]) => [title, 1 + start, 1 + end])),
  );
});

test.skipIf(!PEERS)('chapters go on after the sound where copied video does', async () => {
  const { file, path } = await setUp({ chapters: chaptersFrom(ROWS) });
  const sources = ['-f', 'lavfi', '-i', 'color=s=16x16:r=5:d=0.8', '-f', 'lavfi', '-i', 'sine=d=0.3', '-i', file];
  ffmpeg([...sources, ...'-map 0 -map 1 -map_chapters 2'.split(' '), path('in.mp4')]);
  expect(rowsOf(await rendered({ clips: [{ file: path('in.mp4') }] }, path('out.mp4')))).toEqual(ROWS);
});

test.skipIf(!PEERS)('the language of a track is kept', async () => {
  const path = scratch();
  ffmpeg(['-f', 'lavfi', '-i', 'sine=d=0.1', '-metadata:s:a', 'language=deu', path('in.m4a')]);
  for (const extension of ['m4a', 'webm']) {
    const { tags, tracks } = await rendered({ clips: [{ file: path('in.m4a') }] }, path(`out.${extension}`));
    expect([tags.language, tracks[0].language]).toEqual(['deu', 'deu']);
  }
  expect(ffprobe(path('out.m4a'), '-show_streams').streams[0].tags.language).toBe('deu');
});

test.skipIf(!PEERS)(
  'chapters with no titles go in the cue sheet of a FLAC file, and follow a change of rate',
  async () => {
    const untitled = ROWS.map(([, start, end]) => ['', start, end]);
    const { convert, path } = await setUp({ chapters: chaptersFrom(untitled) });
    expect(rowsOf(await convert('flac', {}, { sampleRate: 16_000 }))).toEqual(untitled);
    expect(readFileSync(path('out.flac')).includes('CHAPTER')).toBe(false);
    expect(ffprobe(path('out.flac'), '-show_chapters').chapters.map(({ start }) => start)).toEqual([0, 3200, 6400]);
  },
);

describe('tags that the processing makes false', () => {
  const level = { replaygain_track_gain: '-3 dB', r128_track_gain: '-512', itunnorm: '0' };
  const tags = { ...level, tlen: '800', bpm: '120', key: 'Am', itunsmpb: '0 840', encoder: 'Other' };
  test.each([
    ['nothing', {}, {}, { ...level, tlen: '800', bpm: '120', key: 'Am' }],
    ['a gain', { gainDb: -3 }, {}, { tlen: '800', bpm: '120', key: 'Am' }],
    ['normalizing', {}, { normalize: { peakDb: -1 } }, { tlen: '800', bpm: '120', key: 'Am' }],
    ['a delay', { at: 1 }, {}, { ...level, tlen: '1800', bpm: '120', key: 'Am' }],
    ['trimming', { to: 0.5 }, {}, { tlen: '500', bpm: '120', key: 'Am' }],
    ['a tempo', { tempo: 2 }, {}, { tlen: '400', bpm: '240', key: 'Am' }],
    ['a pitch', { pitch: 2 }, {}, { tlen: '800', bpm: '120' }],
  ])('are dropped or recomputed after %s', async (_, clip, options, kept) => {
    const output = await (await setUp({ tags })).convert('flac', clip, options);
    expect([output.tags, output.warnings]).toEqual([kept, []]);
  });

  test('do not stay in the chunks that go from WAV to WAV', async () => {
    const { convert } = await setUp({ tags: { title: 'Dawn', ...level } }, WavEncoder);
    expect((await convert('wav', { gainDb: -3 })).tags).toEqual({ title: 'Dawn' });
  });
});

describe('a timeline', () => {
  test("overrides a file's tags under any of their names, and the options override both", async () => {
    const { path, file } = await setUp({
      tags: { title: 'Old', album: 'Days', track: '1', mood: 'calm', genre: 'Jazz' },
    });
    const tags = { title: 'New', TRACKNUMBER: '2', MOOD: ['wild', 'loud'], genre: '' };
    const output = await rendered({ tags, clips: [{ file }] }, path('out.flac'), { tags: { TITLE: 'Newest' } });
    expect(output.tagLists).toEqual({ title: ['Newest'], album: ['Days'], track: ['2'], mood: ['wild', 'loud'] });
  });

  test('of several clips has only its own metadata, with chapters up to its end', async () => {
    const { path, file } = await setUp({ tags: TAGS, chapters: chaptersFrom(ROWS) });
    const chapters = [
      { title: 'Two', start: '1s', end: 9 },
      { title: 'One', start: 0 },
      { title: 'Late', start: 9 },
    ];
    const output = await rendered({ chapters, clips: [{ file }, { file, at: 1 }] }, path('out.mp3'));
    expect([output.tags, ...rowsOf(output)]).toEqual([{}, ['One', 0, 1], ['Two', 1, 1.8]]);
    expect(output.warnings).toEqual(['The output leaves out the chapter "Late" (it starts after the end).']);
  });

  test('is refused for a chapter that ends before its start, or a tag that is not text', async () => {
    const { path, file } = await setUp({});
    const timeline = { tags: { title: {} }, chapters: [{ title: 'One', start: 2, end: 1 }], clips: [{ file }] };
    await expect(rendered(timeline, path('out.wav'))).rejects.toThrow(/tags.*chapters\[0\]\.end/s);
  });
});

describe('one warning names', () => {
  test('what the reader and the writer leave out', async () => {
    const { path, bytes } = await setUp({ pictures: [COVER] }, Mp3Encoder);
    const file = saved(path('in.mp3'), id3(4, [frame('GEOB', ['\0x']), frame('POPM', ['\0x'])]), bytes);
    expect((await rendered({ clips: [{ file }] }, path('out.webm'))).warnings).toEqual([
      'The output leaves out the cover art, the ID3 frame GEOB and the ID3 frame POPM.',
    ]);
  });

  test('the ends of chapters, where only starts are stored', async () => {
    const { convert } = await setUp({ chapters: chaptersFrom([['One', 0, 0.1], ROWS[2]]) }, WavEncoder);
    expect((await convert('flac')).warnings).toEqual([expect.stringContaining('the ends of the chapters')]);
  });

  test('the tags that a stream has after its sound', async () => {
    const { convert, bytes } = await setUp({}, Mp3Encoder);
    const file = Readable.from([bytes, id3(4, [frame('TIT2', ['\0Dawn']), frame('TALB', ['\0Days'])])]);
    expect((await convert('wav', { file })).warnings).toEqual([
      'The output leaves out what came too late in the stream (the tag title and the tag album).',
    ]);
  });

  test.each([
    ['WAV', WavEncoder],
    ['FLAC', FlacEncoder],
    ['WebM', WebmEncoder],
  ])('a tag that is too large to be read back from %s', async (_, Encoder) => {
    const encoder = new Encoder({ tags: { title: 'x'.repeat(2 ** 24), artist: 'Band' } });
    const { bytes, warnings } = await encodeFile(encoder, sound);
    expect(warnings.map(({ message }) => message)).toEqual(['The output leaves out the tag title (too large).']);
    expect((await describeBytes(bytes)).tags).toEqual({ artist: 'Band' });
  });
});

test.each([
  ['mp3', FlacEncoder],
  ['wav', WavEncoder],
])('the pictures of a render to %s replace those of the input, or remove them', async (extension, Encoder) => {
  const { convert } = await setUp({ tags: TAGS, pictures: [COVER] }, Encoder);
  for (const pictures of [[{ ...COVER, type: 4 }], []])
    expect(await convert(extension, {}, { pictures })).toMatchObject({ tags: { title: TAGS.title }, pictures });
});
