import { FlacEncoder, Mp3Encoder, OggOpusEncoder, OggVorbisEncoder, toFloat32 } from '@drumhead/elements';
import { beforeAll, describe, expect, test } from 'vitest';
import { crc32 } from '../src/codecs/crc.js';
import { PageWriter } from '../src/codecs/ogg/pages.js';
import { codes, decode, describeBytes, encodeFile, join } from './files.js';
import { flacFrames, nativeFlac, oggFlac } from './flac-streams.js';
import { oggPackets, oggPages } from './ogg-streams.js';
import { chords, formatOf, peak, streamOf } from './signals.js';

const encoded = async (Encoder, seconds = 2) =>
  (await encodeFile(new Encoder(), streamOf(chords(seconds * 16_000, 1, 16_000), formatOf('s16le', 16_000)))).bytes;

describe.each([
  ['FLAC', nativeFlac],
  ['Ogg FLAC', oggFlac],
])('a %s stream is read like joined files', (_name, write) => {
  test.each([
    [{ sampleRate: 16_000 }, formatOf('s16le', 16_000, 1)],
    [{ channels: 2 }, formatOf('s16le', 8000, 2)],
    [{ bits: 24 }, formatOf('s24le', 8000, 1)],
  ])('where it changes to %o and back', async (change, format) => {
    const frames = [{}, change, {}].flatMap((shape, at) =>
      flacFrames({ count: 2, first: 2 * at, blocks: [800], ...shape }),
    );
    const decoded = await decode(write(frames), { size: 1000 });
    const formats = decoded.log.filter(({ kind }) => kind === 'format').map((item) => item.format);
    expect(formats).toEqual([formatOf('s16le', 8000, 1), format, formatOf('s16le', 8000, 1)]);
    expect(Buffer.compare(decoded.payload, join(frames.map(({ pcm }) => pcm)))).toBe(0);
    expect(codes(decoded)).toEqual([]);
    expect((await describeBytes(write(frames))).duration).toBe(change.sampleRate ? 500_000_000n : 600_000_000n);
  });
});

describe.each([Mp3Encoder, FlacEncoder, OggVorbisEncoder, OggOpusEncoder])('what %o writes', (Encoder) => {
  let bytes = Buffer.alloc(0);
  beforeAll(async () => {
    bytes = await encoded(Encoder, 3);
  });
  /** With so many times its own length put in, between two pages if it has any. */
  function withJunk(times, filler = 'U') {
    const at = bytes.includes('OggS') ? bytes.lastIndexOf('OggS') : Math.floor(0.6 * bytes.length);
    return join(bytes.subarray(0, at), Buffer.alloc(Math.floor(times * bytes.length), filler), bytes.subarray(at));
  }

  test.each(['U', 0])('is refused if over half of it is %j, unless it is a live stream', async (filler) => {
    const spoilt = withJunk(1.1, filler);
    await expect(decode(spoilt)).rejects.toMatchObject({
      code: 'DAMAGED_AUDIO',
      message: expect.stringMatching(/mostly damaged.* \d+ of the \d+ bytes/),
    });
    expect(codes(await decode(spoilt, { piped: true }))).toContain('DAMAGED');
  });

  test('is read if less than half of it is junk, or if the junk comes after it', async () => {
    expect((await decode(withJunk(0.6))).payload.length).toBeGreaterThan(80_000);
    const { payload } = await decode(join(bytes, Buffer.alloc(3 * bytes.length, 'U')));
    expect(payload.length).toBe((await decode(bytes)).payload.length);
  });
});

test('a large tag between two MP3 files is not taken for damage, also after padding', async () => {
  const bytes = await encoded(Mp3Encoder);
  const tag = join('ID3\x03\0\0\0\x08\0\0', Buffer.alloc(2 ** 17, 'U'));
  const decoded = await decode(join(bytes, Buffer.alloc(100), tag, bytes));
  expect([decoded.payload.length, codes(decoded)]).toEqual([4 * 4 * 16_000, []]);
});

test('an Opus packet of nearly the largest size that the standard allows is decoded', async () => {
  const [head, tags, ...packets] = oggPackets(await encoded(OggOpusEncoder, 1));
  /** The same frame in a packet of code 3, with padding. */
  const padded = (packet) =>
    join([Buffer.of(packet[0] | 3, 0x41)], Buffer.alloc(235, 255), '\0', [packet.subarray(1)], Buffer.alloc(235 * 254));
  const fileOf = (audio) => {
    const writer = new PageWriter();
    return join(
      [head, tags, ...audio].map((packet, at) => writer.write([packet], 960 * Math.max(at - 1, 0), at > audio.length)),
    );
  };
  const some = packets.slice(0, 10);
  const [large, plain] = [await decode(fileOf(some.map(padded))), await decode(fileOf(some))];
  expect([Buffer.compare(large.payload, plain.payload), codes(large)]).toEqual([0, []]);
  expect(peak(toFloat32(large.payload))).toBeGreaterThan(0.01);
});

test.each([OggOpusEncoder, OggVorbisEncoder])(
  'what %o writes is read if it ends after a page with no granule position',
  async (Encoder) => {
    const pages = oggPages(await encoded(Encoder, 5)).slice(0, -1);
    const whole = pages.map(({ bytes }) => bytes);
    // It holds only the start of a packet.
    const begun = join([pages.at(-1).bytes.subarray(0, 26)], '\x01\xff', Buffer.alloc(255));
    begun.fill(255, 6, 14).fill(0, 22, 26).writeUInt32LE(pages.length, 18);
    begun.writeUInt32LE(crc32(begun), 22);
    const [cut, plain] = [await decode(join(whole, begun)), await decode(join(whole))];
    expect([cut.payload.length, codes(cut)]).toEqual([plain.payload.length, ['TRUNCATED']]);
    expect(cut.payload.length).toBeGreaterThan(0);
  },
);
