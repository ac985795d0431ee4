import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import {
  Decoder,
  FlacEncoder,
  frameBytes,
  Mp3Encoder,
  OggOpusEncoder,
  OggVorbisEncoder,
  probe,
  toBytes,
  WavEncoder,
} from '@drumhead/elements';
import { runElement, samplesOf, TestingSink } from '@drumhead/testing';
import { describe, expect, test, vi } from 'vitest';
import wavefile from 'wavefile';
import { FIXTURES, ffmpeg, fixture, fixtureList, PEERS, readWith, scratch } from '../../../test/support/fixtures.js';
import { chain, range, source, start } from '../../core/test/support.js';
import { PacketJoiner, PageWriter, pageAt } from '../src/codecs/ogg/pages.js';
import { openAudio } from '../src/codecs/open-audio.js';
import { chunk, codes, decode, describeBytes, encodeFile, fmt, join, number, wav } from './files.js';
import { fuzz } from './fuzzer.js';
import {
  channelOf,
  chords,
  cut,
  encode,
  formatOf,
  random,
  rms,
  sameBytes,
  sine,
  streamOf,
  synthesise,
} from './signals.js';

const framesOf = ({ payload, streamFormat }) => payload.length / frameBytes(streamFormat);
const RAMP = [0, 0.25, -0.5, 0.75, -1, 0.125];
const data = (options) => chunk('data', [encode(RAMP, 's16le')], options);
const noisy = (length) => Uint8Array.from({ length }, (_, index) => 128 + ((index * 7919) % 128));

describe('WAV', () => {
  const extensible = (tag, mask) => [
    number(22, 2),
    number(0, 2),
    number(mask, 4),
    number(tag, 4),
    '\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71',
  ];
  const ds64 = chunk('ds64', [number(1000, 8), number(12, 8), number(6, 8), number(0, 4)]);

  test.each([
    ['8 bits', { bits: 8 }, 'u8'],
    ['12 bits in 16', { bits: 12 }, 's16le'],
    ['20 bits in 24', { bits: 20 }, 's24le'],
    ['24 bits in 32', { bits: 24, block: 4 }, 's32le'],
    ['a wrong block size', { bits: 16, channels: 2, block: 2 }, 's16le'],
    ['doubles', { tag: 3, bits: 64 }, 'f64le'],
    ['extensible floats', { tag: 0xfffe, bits: 32, channels: 3, extra: extensible(3, 0b1011) }, 'f32le'],
    ['big-endian samples', { bits: 24, order: 'be' }, 's24be'],
  ])('with %s is read, a byte at a time', async (_, fields, sampleFormat) => {
    const { order, channels = 1, extra } = fields;
    const bytes = wav([fmt(fields), chunk('data', [encode(RAMP, sampleFormat)], { order })], {
      order,
      id: order ? 'RIFX' : 'RIFF',
    });
    const result = await decode(bytes, { size: 1 });
    expect(result).toMatchAudio(RAMP);
    expect(result.streamFormat).toEqual({
      ...formatOf(sampleFormat, 8000, channels),
      totalFrames: 6 / channels,
      channelMask: extra && 0b1011,
    });
  });

  test.each([
    [
      'unknown chunks all around',
      wav([chunk('JUNK', ['odd']), fmt(), chunk('wxyz', [noisy(9001)]), data(), chunk('LIST', [noisy(9000)])]),
    ],
    ['an odd chunk that lacks its padding', wav([fmt(), chunk('note', ['odd'], { padded: false }), data()])],
    [
      'RF64 sizes',
      wav([ds64, fmt(), data({ size: 0xffff_ffff }), chunk('LIST', ['INFO'])], { id: 'RF64', size: 0xffff_ffff }),
    ],
    ...[0xffff_ffff, 0x7fff_f000, 0x7fff_ffff, 0x8000_0000].map((size) => [
      `the placeholder ${size}`,
      wav([fmt(), data({ size })], { size }),
    ]),
    ['tags before and after it', join('ID3\x03\0\0\0\0\0\x02..', wav([fmt(), data()]), 'TAG', noisy(5000))],
    ['a little junk after it', join(wav([fmt(), data()]), noisy(100))],
    ['zeros and a tag after it', join(wav([fmt(), data()]), new Uint8Array(9000), 'TAG', noisy(125))],
    ['zeros after it', join(wav([fmt(), data()]), new Uint8Array(9000))],
  ])('with %s gives its frames and no more, from a file or a pipe', async (_, bytes) => {
    for (const piped of [false, true]) {
      const result = await decode(bytes, { piped, size: 7 });
      expect(result).toMatchAudio(RAMP);
      expect([result.warnings, (await describeBytes(bytes)).frames]).toEqual([[], 6]);
    }
  });

  test.each([
    ['cut short inside a frame', wav([fmt(), data()]).subarray(0, -3), 4, 'TRUNCATED'],
    ['never finalised', wav([fmt(), data({ size: 0 })], { size: 0 }), 6, 'UNFINISHED'],
    ['finalised some time before its end', join(wav([fmt(), data()]), noisy(10_000)), 5006, 'UNFINISHED'],
    [
      'finalised before a long silence',
      join(wav([fmt(), data()]), new Uint8Array(200_001), noisy(99)),
      100_056,
      'UNFINISHED',
    ],
    ['given its own size but not that of its samples', wav([fmt(), data(), noisy(10_000)]), 5006, 'UNFINISHED'],
  ])('that was %s gives every whole frame, and a warning that names it', async (_, bytes, frames, code) => {
    const result = await decode(bytes);
    expect([framesOf(result), result.warnings]).toEqual([
      frames,
      [{ code, message: expect.stringContaining('"take.bin"') }],
    ]);
    expect(await describeBytes(bytes)).toMatchObject({ frames, warnings: [{ code }] });
  });

  test('with no frames gives its format and ends', async () => {
    const { streamFormat, buffers, warnings, notifications } = await decode(
      wav([fmt(), chunk('data', []), chunk('LIST', ['INFO'])]),
    );
    expect([streamFormat.totalFrames, buffers, warnings]).toEqual([0, [], []]);
    expect(notifications).toEqual([{ type: 'audioInfo', container: 'wav', codec: 'pcm', lossy: false, streamFormat }]);
  });

  test.each(['ALaw', 'MuLaw'])('in %s expands every code as wavefile does', async (law) => {
    const bytes = wav([fmt({ tag: law === 'ALaw' ? 6 : 7, bits: 8 }), chunk('data', [Uint8Array.from(range(256))])]);
    const reference = new wavefile.WaveFile(bytes);
    reference[`from${law}`]();
    expect(await decode(bytes)).toMatchAudio(reference.getSamples().map((sample) => sample / 32_768));
  });

  test('in ADPCM follows the arithmetic of the two standards', async () => {
    const ima = wav([
      fmt({ tag: 0x11, bits: 4, block: 8 }),
      chunk('data', [Uint8Array.of(100, 0, 0, 0, 0x07, 0x0f, 0, 0)]),
    ]);
    expect([...samplesOf(await decode(ima)).subarray(0, 4)].map((sample) => sample * 32_768)).toEqual([
      100, 111, 113, 88,
    ]);
    const ms = wav([fmt({ tag: 2, bits: 4, block: 8 }), chunk('data', [Uint8Array.of(1, 16, 0, 20, 0, 10, 0, 0x1f)])]);
    expect(await decode(ms)).toMatchAudio([10, 20, 46, 56].map((sample) => sample / 32_768));
  });
});

test('AIFF is read with its samples before or after their description, and with its tags', async () => {
  const be = { order: 'be' };
  const common = chunk(
    'COMM',
    [number(1, 2, 'be'), number(6, 4, 'be'), number(16, 2, 'be'), '\x40\x0e\xac\x44\0\0\0\0\0\0'],
    be,
  );
  const sound = chunk('SSND', [number(2, 4, 'be'), number(0, 4), '..', encode(RAMP, 's16be')], be);
  for (const chunks of [
    [common, sound],
    [sound, common],
  ]) {
    const bytes = chunk('FORM', ['AIFF', ...chunks, chunk('NAME', ['Café'], be)], be);
    expect(await decode(bytes, { size: 3 })).toMatchAudio({
      payload: encode(RAMP, 's16le'),
      streamFormat: formatOf('s16le', 44_100),
    });
    expect(await describeBytes(bytes)).toMatchObject({ container: 'aiff', frames: 6, tags: { title: 'Café' } });
  }
});

describe('AIFF', () => {
  const be = { order: 'be' };
  const common = chunk('COMM', ['\0\x01\0\0\0\0\0\x10\x40\x0e\xac\x44\0\0\0\0\0\0'], be);
  const aiff = (samples, ...more) =>
    chunk('FORM', ['AIFF', common, chunk('SSND', [number(0, 8), samples], be), ...more], be);

  test.each([
    ['never finalised', '', encode(RAMP, 's16be')],
    ['finalised some time before its end', noisy(12), noisy(5000)],
    ['finalised before a long silence', noisy(12), join(new Uint8Array(70_001), noisy(99))],
  ])('that was %s gives every whole frame, and a warning', async (_, stated, rest) => {
    const [bytes, samples] = [join(aiff(stated), rest), join(stated, rest)];
    for (const piped of [false, true]) {
      const result = await decode(bytes, { piped, size: 999 });
      expect([sameBytes(result.payload, samples), codes(result)]).toEqual([true, ['UNFINISHED']]);
    }
    expect((await describeBytes(bytes)).frames).toBe(samples.length / 2);
  });

  test.each([0, 6])('of %i frames does not take a large chunk for more', async (frames) => {
    const bytes = aiff(noisy(2 * frames), chunk('APPL', [noisy(9000)], be));
    expect(await describeBytes(bytes)).toMatchObject({ frames, warnings: [] });
  });
});

test('bytes with no header are read in the format given', async () => {
  expect(
    await decode(encode(RAMP, 'u24be'), { raw: { sampleFormat: 'u24be', sampleRate: 8000, channels: 2 }, size: 5 }),
  ).toMatchAudio(RAMP);
  const telephone = await decode(Uint8Array.of(0xff, 0x80, 0), {
    raw: { sampleFormat: 'mulaw', sampleRate: 8000, channels: 2 },
  });
  expect([[...samplesOf(telephone)], codes(telephone)]).toEqual([[0, 32_124 / 32_768], ['TRUNCATED']]);
});

describe('what cannot be read is refused, by name and with a reason', () => {
  const next = random(1);
  test.each([
    ['nothing', join(''), 'NOT_AUDIO', 'is empty'],
    ['a web page', join('\n<!DOCTYPE html><html>404'), 'NOT_AUDIO', 'looks like an HTML page'],
    ['an error in JSON', join('{"error": "quota"}'), 'NOT_AUDIO', 'JSON text'],
    ['text', join('hello there\n'), 'NOT_AUDIO', 'looks like text'],
    ['noise', Uint8Array.from({ length: 300_000 }, () => 256 * next()), 'NOT_AUDIO', '--raw'],
    ['tags alone', join('ID3\x04\0\0\0\0\0\x02..'), 'NOT_AUDIO', 'no audio after them'],
    ['M4A with no index', join('\0\0\0\x20ftypM4A '), 'DAMAGED_AUDIO', 'no index'],
    ['TTA after tags', join('ID3\x04\0\0\0\0\0\0TTA1\x01\0'), 'UNSUPPORTED_AUDIO', 'TTA'],
    ['WMA', join('\x30\x26\xb2\x75\x8e\x66'), 'UNSUPPORTED_AUDIO', 'WMA'],
    ['G.726', wav([fmt({ tag: 0x45, bits: 4, block: 1 }), data()]), 'UNSUPPORTED_AUDIO', 'G.726'],
    ['half a header', wav([fmt(), data()]).subarray(0, 30), 'DAMAGED_AUDIO', 'ends at byte 30, inside its fmt chunk'],
    ['no channels', wav([fmt({ channels: 0 }), data()]), 'DAMAGED_AUDIO', '0 channels'],
    ['too many channels', wav([fmt({ channels: 257 }), data()]), 'DAMAGED_AUDIO', '1 to 256'],
    ['an impossible rate', wav([fmt({ rate: 2 ** 30, bits: 8 }), data()]), 'DAMAGED_AUDIO', 'claims a rate'],
    ['a header of gigabytes', wav([chunk('fmt ', ['..'], { size: 2 ** 31 })]), 'DAMAGED_AUDIO', 'the limit is'],
    [
      'FLAC with no frames in it',
      join('fLaC\x80\0\0\x22\x10\0\x10\0\0\0\0\0\0\0\x0a\xc4\x42\xf0', new Uint8Array(20), noisy(999)),
      'DAMAGED_AUDIO',
      'no FLAC frame',
    ],
    ['Ogg with no pages in it', join('OggS', noisy(999)), 'DAMAGED_AUDIO', 'no Ogg page'],
  ])('%s', async (_, bytes, code, words) => {
    const error = await decode(bytes).catch((thrown) => thrown);
    expect(error).toMatchObject({
      name: 'MediaError',
      code,
      problem: expect.stringMatching(/^"take.bin" /),
      message: expect.stringContaining(words),
    });
    await expect(describeBytes(bytes)).rejects.toMatchObject({ code });
  });
});

const FRAMES = 50_003;
const music = streamOf(chords(FRAMES, 2), formatOf('s16le', 48_000, 2));
const ENCODERS = [FlacEncoder, Mp3Encoder, OggVorbisEncoder, OggOpusEncoder];
const fileOf = async (Encoder, stream = music) => (await encodeFile(new Encoder(), stream)).bytes;

/** How many bytes of audio have come out by the time that more input is asked for. */
async function playedWhileOpen(bytes) {
  let [played, waiting] = [0, undefined];
  async function* live() {
    yield* cut(bytes, 500);
    waiting = played;
  }
  const { items, close } = await openAudio(live(), { warn() {} });
  try {
    for await (const item of items) played += item.length ?? 0;
  } catch (error) {
    if (error.name !== 'MediaError') throw error;
  }
  await close();
  return waiting;
}

describe.each(ENCODERS.map((Encoder) => [Encoder.name.replace('Encoder', ''), Encoder]))('%s', (_, Encoder) => {
  const long = streamOf(chords(4 * FRAMES, 2), formatOf('s16le', 48_000, 2));

  test('gives the same a byte at a time, and between tags', async () => {
    const bytes = await fileOf(Encoder, streamOf(chords(5000, 1), formatOf('s16le')));
    const cover = join('ID3\x03\0\0\0\x01\0\0', '\xff\xfb\x90\x00'.repeat(4096));
    const ape = (flags) =>
      join('APETAGEX', number(2000, 4), number(32 + 8, 4), number(1, 4), number(flags, 4), number(0, 8));
    const tagged = join(
      cover,
      bytes,
      ape(0xa000_0000),
      '\xff\xfb\x90\x00....',
      ape(0x8000_0000),
      'TAG',
      new Uint8Array(125),
    );
    const [whole, single] = [await decode(bytes), await decode(tagged, { size: 1 })];
    expect([framesOf(whole), sameBytes(single.payload, whole.payload), single.warnings]).toEqual([5000, true, []]);
  });

  test('that is cut short gives what there is, with a warning', async () => {
    const bytes = await fileOf(Encoder, long);
    const result = await decode(bytes.subarray(0, 0.6 * bytes.length));
    expect([codes(result), framesOf(result) > FRAMES]).toEqual([['TRUNCATED'], true]);
    expect((await describeBytes(bytes.subarray(0, 0.6 * bytes.length))).frames).toBe(framesOf(result));
  });

  test('with a hole in it is read on after the hole, with a warning, and prints nothing', async () => {
    const printed = vi.spyOn(console, 'error');
    const bytes = await fileOf(Encoder, long);
    const result = await decode(bytes.fill(0x55, bytes.length >> 1, (bytes.length >> 1) + 1500));
    expect([codes(result).includes('DAMAGED'), framesOf(result) > 2 * FRAMES, printed.mock.calls]).toEqual([
      true,
      true,
      [],
    ]);
    expect((await describeBytes(bytes)).frames).toBe(framesOf(result));
    printed.mockRestore();
  });

  test('comes out in small pieces, however few bytes its silence takes', async () => {
    const { buffers } = await decode(await fileOf(Encoder, streamOf(new Float32Array(10 * 48_000), formatOf('f32le'))));
    expect(Math.max(...buffers.map(({ payload }) => payload.length))).toBeLessThan(2 ** 18);
  });

  test.each([
    ['music', chords(FRAMES, 1)],
    ['silence', new Float32Array(FRAMES)],
  ])('of %s is played as far as it has come, while its stream stays open', async (_name, samples) => {
    const bytes = await fileOf(Encoder, streamOf(samples, formatOf('s16le')));
    for (const length of [Math.floor(0.9 * bytes.length), bytes.length]) {
      const ended = await decode(bytes.subarray(0, length)).catch(() => ({ payload: [] }));
      // A FLAC frame may wait for the rest of a header that has begun to follow it.
      const due = ended.payload.length - (Encoder === FlacEncoder && length < bytes.length ? 8192 : 0);
      expect(await playedWhileOpen(bytes.subarray(0, length))).toBeGreaterThanOrEqual(due);
    }
  });

  test('files that are joined end to end are all read, each in its own format', async () => {
    const [first, second] = [
      await fileOf(Encoder),
      await fileOf(Encoder, streamOf(chords(9001, 1), formatOf('s16le'))),
    ];
    const result = await decode(join(first, first, second));
    expect([result.payload.length, result.warnings]).toEqual([
      (Encoder === FlacEncoder ? 2 : 4) * (4 * FRAMES + 9001),
      [],
    ]);
  });
});

describe('FLAC', () => {
  test.each([
    ['a byte', 'x'],
    ['text', 'Downloaded from somewhere\n'],
    ['more than a frame of noise', noisy(90_000)],
  ])('that is followed by %s keeps its last frame', async (_, junk) => {
    const bytes = join(await fileOf(FlacEncoder), junk);
    for (const size of [333, 65_536]) {
      const result = await decode(bytes, { size });
      expect([sameBytes(result.payload, music.input[0]), result.warnings]).toEqual([true, []]);
    }
  });

  test('loses only the frame whose header is damaged', async () => {
    const bytes = await fileOf(FlacEncoder);
    const first = bytes.indexOf(Buffer.of(0xff, 0xf8));
    bytes[bytes.indexOf(join(bytes.subarray(first, first + 4), '\x03'))] = 0;
    const result = await decode(bytes);
    expect([framesOf(result), codes(result)[0]]).toEqual([FRAMES - 4096, 'DAMAGED']);
  });
});

describe('Vorbis is counted as it is decoded', () => {
  /** The same packets, on pages with other positions. The first `lost` pages of audio are left out. */
  async function moved(by, lost) {
    const [joiner, writer, pages] = [new PacketJoiner(), new PageWriter(), []];
    const bytes = await fileOf(OggVorbisEncoder, streamOf(chords(3 * FRAMES, 1), formatOf('s16le')));
    for (let at = 0; at < bytes.length; at += pageAt(bytes.subarray(at)).bytes.length) {
      const page = pageAt(bytes.subarray(at));
      pages.push(writer.write(joiner.push(page, false), page.granule && page.granule + by, page.last));
    }
    return join(pages.toSpliced(2, lost));
  }

  test.each([
    ['if it starts late', 4_800_000, 0],
    ['if its start is trimmed', -1000, 1000],
  ])('%s', async (_, by, trimmed) => {
    const [whole, bytes] = [await decode(await moved(0, 0)), await moved(by, 0)];
    expect(sameBytes((await decode(bytes)).payload, whole.payload.subarray(4 * trimmed))).toBe(true);
    expect((await describeBytes(bytes)).frames).toBe(3 * FRAMES - trimmed);
  });

  test('if it is joined midway', async () => {
    const [whole, bytes] = [await decode(await moved(0, 0)), await moved(0, 2)];
    const result = await decode(bytes);
    expect(sameBytes(result.payload, whole.payload.subarray(-result.payload.length))).toBe(true);
    expect([(await describeBytes(bytes)).frames, framesOf(result) < 3 * FRAMES]).toEqual([framesOf(result), true]);
  });
});

describe('tags', () => {
  const sized = (id, body) => join(id, number(body.length, 4, 'be'), '\0\0', body);
  const id3 = (...frames) => join('ID3\x03\0\0', number(join(frames).length, 4, 'be'), frames);
  const TEXT = id3(sized('TPE2', '\0Band'), sized('TCOM', '\0Bach'), sized('TPOS', '\x002/3'));
  const COVER = id3(sized('APIC', '\0image/png\0\x03\0...'));
  const short = streamOf([0], formatOf('s16le'));
  const be = { order: 'be' };
  const common = chunk('COMM', ['\0\x01\0\0\0\0\0\x10\x40\x0e\xac\x44\0\0\0\0\0\0'], be);
  const HOLDERS = [
    ['MP3', async (tag) => join(tag, await fileOf(Mp3Encoder, short))],
    ['WAV', (tag) => wav([fmt(), data(), chunk('id3 ', [tag])])],
    [
      'AIFF',
      (tag) =>
        chunk('FORM', ['AIFF', common, chunk('SSND', [noisy(20).fill(0, 0, 8)], be), chunk('ID3 ', [tag], be)], be),
    ],
  ];

  test.each(HOLDERS)('in the ID3 of %s get their usual names, and those of Vorbis comments', async (_, holding) => {
    const { tags, warnings } = await describeBytes(await holding(TEXT));
    expect([tags, warnings]).toEqual([{ albumartist: 'Band', composer: 'Bach', disc: '2/3' }, []]);
    const { bytes } = await encodeFile(new FlacEncoder({ tags }), short);
    expect(bytes.toString('latin1')).toMatch(/ALBUMARTIST=Band.*COMPOSER=Bach.*DISCNUMBER=2\/3/s);
  });

  test.each(['ITRK', 'IPRT'])('of a WAV file may have the track in %s', async (id) => {
    const bytes = wav([fmt(), chunk('LIST', ['INFO', chunk(id, ['7\0'])]), data()]);
    expect((await describeBytes(bytes)).tags).toEqual({ track: '7' });
  });

  test.each(HOLDERS)('in the ID3 of %s may hold cover art', async (_, holding) => {
    const { pictures, warnings } = await describeBytes(await holding(COVER));
    expect([pictures, warnings]).toEqual([
      [{ mimeType: 'image/png', bytes: Uint8Array.of(46, 46, 46), type: 3, description: '' }],
      [],
    ]);
  });
});

test('MP3 that starts in the middle of a frame, or lies in a WAV file, is read', async () => {
  const bytes = await fileOf(Mp3Encoder);
  expect(framesOf(await decode(bytes.subarray(2000)))).toBeGreaterThan(FRAMES - 5 * 1152);
  expect(framesOf(await decode(wav([fmt({ tag: 0x55, bits: 0, block: 1 }), chunk('data', [bytes])])))).toBe(FRAMES);
});

describe('a Decoder', () => {
  const file = wav([fmt(), data()]);

  test('takes a new format as the start of another file', async () => {
    const input = [file, { kind: 'format', format: { type: 'remoteStream' } }, file.subarray(0, 20), file.subarray(20)];
    expect(await runElement(new Decoder(), { input })).toMatchAudio([...RAMP, ...RAMP]);
  });

  test('gives a file up on a flush, and can be stopped before a header is whole', async () => {
    const [from, out] = [source(), new TestingSink()];
    const pipeline = await start(chain(from, new Decoder(), out));
    from.output.send({ payload: file.subarray(0, 25) });
    await pipeline.runUntilIdle();
    from.output.flush();
    from.output.send({ payload: file });
    from.output.sendFormat({ type: 'remoteStream' });
    from.output.send({ payload: file.subarray(0, 25) });
    await vi.waitFor(() => expect(out.buffers).not.toEqual([]));
    await pipeline.stop();
    expect([
      sameBytes(join(out.buffers.map(({ payload }) => payload)), encode(RAMP, 's16le')),
      out.log.at(-1).reason,
    ]).toEqual([true, 'ended']);
  });

  test('refuses a web page without waiting for more of it', async () => {
    async function* open() {
      yield join('<html>Not found</html>');
      await new Promise(() => {});
    }
    await expect(runElement(new Decoder(), { input: open() })).rejects.toThrow('an HTML page');
  });

  test('refuses an endless stream of something else without waiting for its end', async () => {
    const endless = {
      *[Symbol.iterator]() {
        for (;;) yield noisy(5000);
      },
    };
    await expect(runElement(new Decoder(), { input: endless })).rejects.toMatchObject({ code: 'NOT_AUDIO' });
  });
});

test('seeded mutations of our own files give a result or a typed error, and never much more than went in', async () => {
  const small = streamOf(chords(3000, 2), formatOf('s16le', 48_000, 2));
  const be = { order: 'be' };
  const seeds = [
    ...(await Promise.all(
      [WavEncoder, ...ENCODERS].map(
        async (Encoder) => (await encodeFile(new Encoder({ tags: { title: 'x' } }), small)).bytes,
      ),
    )),
    wav([fmt({ tag: 0x11, bits: 4, block: 256 }), chunk('fact', [number(900, 4)]), chunk('data', [noisy(512)])]),
    wav([
      fmt({ tag: 2, bits: 4, block: 256 }),
      chunk('bext', [noisy(620)]),
      chunk('data', [noisy(512)]),
      chunk('cue ', [number(2, 4), noisy(48)]),
      chunk('LIST', ['adtl', chunk('labl', ['1234name'])]),
    ]),
    chunk(
      'FORM',
      [
        'AIFC',
        chunk('COMM', ['\0\x01\0\0\0\x06\0\x10\x40\x0e\xac\x44\0\0\0\0\0\0sowt'], be),
        chunk('SSND', [new Uint8Array(8), noisy(12)], be),
      ],
      be,
    ),
  ];
  const outcomes = await fuzz(seeds, 800, [decode, describeBytes]);
  expect(outcomes).toEqual(new Set([true, 'NOT_AUDIO', 'DAMAGED_AUDIO', 'UNSUPPORTED_AUDIO']));
});

describe.skipIf(!PEERS)('what ffmpeg writes', () => {
  const made = (samples, channels, name, ...args) => {
    const path = scratch()(name);
    ffmpeg(
      ['-f', 'f32le', '-ar', '48000', '-ac', `${channels}`, '-i', '-', '-metadata', 'title=Größe 音', ...args, path],
      toBytes(samples),
    );
    return path;
  };

  test.each([
    ['a.wav', '-c:a pcm_alaw', 0],
    ['a.wav', '-c:a pcm_s24le -rf64 always', 0],
    ['a.wav', '-c:a adpcm_ms', 0.002],
    ['a.wav', '-c:a adpcm_ima_wav', 0.005],
    ...['s8', 's16be', 's16le', 's24be', 's32be', 'f32be', 'f64be', 'mulaw', 'alaw'].map((codec) => [
      'a.aiff',
      `-c:a pcm_${codec}`,
      0,
    ]),
    ...['0', '5', '12'].map((level) => ['a.flac', `-compression_level ${level}`, 0]),
    ['a.flac', '-sample_fmt s16 -frame_size 1000 -ar 11111', 0],
    ['a.oga', '-c:a flac', 0],
    ['a.mp3', '-q:a 2', 1e-4],
    ['a.mp3', '-ar 8000 -id3v2_version 3', 1e-4],
    ['a.mp2', '-b:a 192k', 1e-3],
    ['a.ogg', '-c:a libvorbis', 1e-4],
    ['a.opus', '-frame_duration 60', 0.002],
  ])('as %s with %s is read as ffmpeg reads it', async (name, flags, tolerance) => {
    const path = made(chords(FRAMES, 2), 2, name, ...flags.split(' '));
    const [result, info, { samples }] = [await decode(readFileSync(path)), await probe(path), readWith('ffmpeg', path)];
    const padded = flags.includes('adpcm');
    expect(result).toMatchAudio(padded ? samples.subarray(0, 2 * info.frames) : samples, {
      tolerance: tolerance || 1e-7,
    });
    expect([result.warnings, info.frames, info.tags.title]).toEqual([
      [],
      framesOf(result),
      name === 'a.mp2' ? undefined : 'Größe 音',
    ]);
  });

  test.each(['a.flac', 'a.ogg', 'a.opus'].flatMap((name) => [3, 4, 6, 7, 8].map((channels) => [name, channels])))(
    'as %s with %i channels comes out in the order of WAV',
    async (name, channels) => {
      const layout = { 3: '3.0', 4: 'quad', 6: '5.1', 7: '6.1', 8: '7.1' }[channels];
      const hz = (channel) => (channel === 3 && channels > 5 ? 60 : 300 + 100 * channel);
      const path = made(
        synthesise(96_000, channels, (frame, channel) => sine(hz(channel), 48_000, 0.3)(frame)),
        channels,
        name,
        '-af',
        `channelmap=channel_layout=${layout}`,
      );
      expect(await decode(readFileSync(path))).toMatchAudio(readWith('ffmpeg', path).samples, { tolerance: 0.01 });
    },
  );
});

describe.skipIf(!FIXTURES)('real files', () => {
  test.each(fixtureList('audio/formats/manifest.json'))('$file gives what the manifest says', async (entry) => {
    const path = fixture('audio/formats', entry.file);
    const decoding = decode(readFileSync(path), { size: 4099 });
    // The manifest marks these two as refused, and so has no figures for them. Each lasts a second.
    if (['aac.m4a', 'gsm610.wav'].includes(entry.file)) {
      const wanted = readWith('ffmpeg', path).samples.subarray(0, entry.sampleRate * entry.channels);
      return expect(await decoding).toMatchAudio(wanted, { tolerance: 1e-6 });
    }
    if (entry.expect === 'refuse') return expect(decoding).rejects.toMatchObject({ name: 'MediaError' });
    const result = await decoding;
    const { sampleRate, channels } = entry;
    expect(result.streamFormat).toMatchObject({ sampleRate, channels });
    expect([entry.frames, entry.framesInFactChunk]).toContain(framesOf(result));
    expect([(await probe(path)).frames, result.warnings.length > 0]).toEqual([
      framesOf(result),
      entry.expect === 'decode-with-warning',
    ]);
    const samples = Float32Array.from(samplesOf(result));
    if (entry.sha256F32) expect(createHash('sha256').update(toBytes(samples)).digest('hex')).toBe(entry.sha256F32);
    for (const [channel, level] of (entry.rms ?? []).entries())
      expect(Math.abs(rms(channelOf(samples, channels, channel)) / level - 1)).toBeLessThan(0.02);
  });
});
