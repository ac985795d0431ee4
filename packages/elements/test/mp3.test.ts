// The layer III decoder, against a plain reference, against ffmpeg, and on damaged frames. `RUNS` adds far more streams.

import { readFileSync, writeFileSync } from 'node:fs';
import { render, toBytes, toFloat32 } from '@drumhead/elements';
import { describe, expect, test } from 'vitest';
import { ffmpeg, PEERS, readWith, scratch } from '../../../test/support/fixtures.js';
import { mpegHeaderAt } from '../src/codecs/mp3/frame-header.js';
import { Layer3Decoder } from '../src/codecs/mp3/layer3-decoder.js';
import { instantiateLayer3Kernels } from '../src/codecs/mp3/layer3-kernels.js';
import { openMpg123 } from '../src/codecs/mp3/mpg123.js';
import { codes, decode, describeBytes, join, samplesOf } from './files.js';
import { decodePlainly } from './mp3-reference.js';
import { makeMp3, NORMAL, RATES, range, SHORT, START, STOP } from './mp3-streams.js';
import { bursts, distance, peak, random, sameBytes } from './signals.js';

const [SEED, RUNS] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 0)];

const MODES = [
  { channels: 1 },
  { midSide: true, mixed: true },
  { intensity: true, hasChecksum: true },
  { intensity: true, midSide: true, mixed: true },
  { channels: 1, mixed: true, hasChecksum: true },
  { intensity: true, midSide: true },
  {},
];

describe('the kernels give what the plain reference gives', () => {
  async function expectPlain(settings) {
    const { bytes, granules } = makeMp3({ seed: SEED, allowsTopPosition: true, ...settings });
    const expected = decodePlainly(granules);
    expect(distance(await samplesOf(bytes), expected) / peak(expected), JSON.stringify(settings)).toBeLessThan(1e-5);
  }

  test.each([
    [
      'Huffman codes, scale factors, the long transform and synthesis',
      { channels: 1, types: [NORMAL], frameCount: 30 },
    ],
    ['the start and stop windows', { channels: 1, types: [START, STOP] }],
    ['short blocks', { channels: 1, types: [SHORT] }],
    ['mixed blocks', { channels: 1, mixed: true }],
    ['windows in an order that the standard forbids', { types: [NORMAL, SHORT, NORMAL, STOP, SHORT, START] }],
    ['mid and side', { midSide: true }],
    ['intensity stereo', { intensity: true }],
    ['the intensity stereo of MPEG-2', { intensity: true, sampleRate: 22_050, frameCount: 20 }],
    ['the longest frames', { sampleRate: 8000, freeBytes: 5760 }],
  ])('for %s', (_what, settings) => expectPlain(settings));

  test.each(RATES)('at %i Hz', async (sampleRate) => {
    for (const run of range(2 + Math.floor(RUNS / 50))) {
      const mode = MODES[(2 * RATES.indexOf(sampleRate) + run) % MODES.length];
      await expectPlain({ ...mode, sampleRate, seed: SEED + sampleRate + run });
    }
  });
});

describe.skipIf(!PEERS)('the decoder is within 1e-4 of ffmpeg', () => {
  // At 24 kHz, ffmpeg 5.1 ends one band two lines before LAME does, so there mpg123 is the judge.
  const AGREED_RATES = RATES.filter((rate) => rate !== 24_000);

  // ffmpeg does not read mixed blocks at 8 kHz.
  test.each(AGREED_RATES)('on every feature of the format at %i Hz', async (sampleRate) => {
    const path = scratch()('made.mp3');
    for (const channels of RUNS || sampleRate === 22_050 ? [1, 2] : [2]) {
      const modes = MODES.filter((mode) => (mode.channels ?? 2) === channels && !(mode.mixed && sampleRate === 8000));
      const frameCount = 7 * (1 + Math.floor(RUNS / 50));
      const bytes = join(modes.map((mode, at) => makeMp3({ ...mode, sampleRate, frameCount, seed: SEED + at }).bytes));
      writeFileSync(path, bytes);
      const { samples } = readWith('ffmpeg', path);
      expect(peak(samples)).toBeGreaterThan(0.1);
      expect(distance(await samplesOf(bytes), samples)).toBeLessThan(1e-4);
    }
  });

  const all = AGREED_RATES.flatMap((rate) =>
    ['-ac 1 -q:a 5', '-q:a 0', '-b:a 32k', '-b:a 320k -joint_stereo 0'].map((flags) => `-ar ${rate} ${flags}`),
  );
  test.each(RUNS ? all : all.filter((_, index) => index % 11 === 0))('on what LAME writes with %s', async (flags) => {
    const path = scratch()('lame.mp3');
    ffmpeg([...`-f f32le -ar 44100 -ac 2 -i - ${flags}`.split(' '), path], bursts(30_000, SEED));
    expect(distance(await samplesOf(readFileSync(path)), readWith('ffmpeg', path).samples)).toBeLessThan(1e-4);
  });
});

test('the decoder is within 1e-4 of mpg123 at 24 kHz', async () => {
  const { bytes, frames } = makeMp3({ sampleRate: 24_000, midSide: true, frameCount: 30 });
  const mpg123 = await openMpg123(mpegHeaderAt(bytes, 0));
  const expected = new Float32Array(30 * 1152);
  for (const [index, frame] of frames.entries()) mpg123.decode(frame, toBytes(expected), 4 * 1152 * index);
  mpg123.close();
  expect(peak(expected)).toBeGreaterThan(0.1);
  expect(distance(await samplesOf(bytes), expected)).toBeLessThan(1e-4);
});

describe('a stream in free format', () => {
  const free = (settings) => makeMp3({ freeBytes: 700, frameCount: 12, ...settings });

  test('is read and counted, however it is cut', async () => {
    const { bytes, granules } = free();
    const whole = await samplesOf(bytes);
    expect(distance(whole, decodePlainly(granules))).toBeLessThan(1e-5);
    expect(sameBytes(await samplesOf(bytes, { size: 97, piped: true }), whole)).toBe(true);
    expect(await describeBytes(bytes)).toMatchObject({ codec: 'mp3', frames: 12 * 1152 });
  });

  test('may be joined to others, and is found again after damage', async () => {
    const [first, second, fixed] = [free(), free({ freeBytes: 333 }), makeMp3()];
    expect((await samplesOf(join(fixed.bytes, first.bytes))).length).toBe(2 * 19 * 1152);
    const decoded = await decode(join(first.bytes, 'junk', second.bytes));
    expect([decoded.payload.length, codes(decoded)]).toEqual([8 * 24 * 1152, ['DAMAGED']]);
  });
});

/** Decodes frames one by one, with a decoder of its own. */
function decoderFor({ frames }) {
  const header = mpegHeaderAt(frames[0], 0);
  const decoder = new Layer3Decoder(header);
  return (frame) => {
    const samples = new Uint8Array(4 * header.frames * header.channels);
    return { damage: decoder.decode(frame, samples, 0), samples: toFloat32(samples) };
  };
}

test('streams that take turns with the kernels come out as each does alone', () => {
  const streams = [makeMp3(), makeMp3({ sampleRate: 16_000, channels: 1 }), makeMp3({ intensity: true, seed: 2 })];
  const alone = streams.map((stream) => stream.frames.map(decoderFor(stream)));
  const decoders = streams.map(decoderFor);
  for (const index of range(7)) {
    for (const [which, { frames }] of streams.entries())
      expect(sameBytes(decoders[which](frames[index]).samples, alone[which][index].samples)).toBe(true);
  }
});

test('a long file comes out the same through `render`, which uses its memory again', async () => {
  const [path, { bytes }] = [scratch(), makeMp3({ sampleRate: 32_000, channels: 1, frameCount: 35 })];
  const long = join(Array(28).fill(bytes));
  writeFileSync(path('long.mp3'), long);
  await render({ clips: [{ file: path('long.mp3') }] }, { output: path('out.raw'), sampleFormat: 'f32le' });
  expect(sameBytes(readFileSync(path('out.raw')), await samplesOf(long))).toBe(true);
});

describe('damage', () => {
  const stream = makeMp3({ channels: 1, types: [NORMAL], frameCount: 9 });
  const position = join(stream.frames.slice(0, 3)).length;

  test('is not reported for a start that reaches back to frames which are missing', async () => {
    const [whole, late] = [await samplesOf(stream.bytes), await samplesOf(stream.bytes.subarray(position))];
    expect(peak(late.subarray(0, 1152))).toBe(0);
    expect(sameBytes(late.subarray(2 * 1152), whole.subarray(5 * 1152))).toBe(true);
  });

  // After the header come 18 bits for the frame, and then the first block's length in 12 bits and its pairs in 9.
  test.each([
    ['has side information that is not valid', [0x00, 0x07, 0xff]],
    ['has too few bits for its values', [0x00, 0x06, 0x00]],
  ])('names the frame that %s, and moves nothing', async (words, written) => {
    const bytes = Buffer.from(stream.bytes);
    bytes.set(written, position + 6);
    const { payload, warnings } = await decode(bytes);
    expect(warnings).toMatchObject([
      { code: 'DAMAGED', message: expect.stringContaining(`byte ${position} ${words}.`) },
    ]);
    const whole = await samplesOf(stream.bytes);
    expect(sameBytes(toFloat32(payload).subarray(5 * 1152), whole.subarray(5 * 1152))).toBe(true);
  });

  test('is not reported for a silent block that has no bits for the pairs which it claims', async () => {
    const bytes = Buffer.from(stream.bytes);
    // The last frame's second block starts 77 bits into the side information.
    const at = bytes.length - stream.frames[8].length + 13;
    bytes.writeUInt32BE(((bytes.readUInt32BE(at) & 0xf800_0000) | (100 << 6)) >>> 0, at);
    expect((await samplesOf(bytes)).length).toBe(9 * 1152);
  });

  test('that also costs whole frames is reported as that', async () => {
    const bytes = Buffer.from(stream.bytes).fill(255, position + 6, position + 9);
    const { warnings } = await decode(join(bytes, 'junk', stream.bytes));
    expect(warnings).toMatchObject([
      { code: 'DAMAGED', message: expect.stringContaining('4 bytes of it are not audio') },
    ]);
  });

  test('that is mostly zeros is reported at its whole size', async () => {
    const { warnings } = await decode(join(stream.bytes, Buffer.alloc(500), 'junk', stream.bytes));
    expect(warnings).toMatchObject([{ message: expect.stringContaining('504 bytes of it are not audio') }]);
  });

  test('to a checksum is reported, and the frame is played', async () => {
    const { bytes } = makeMp3({ hasChecksum: true });
    const whole = await samplesOf(bytes);
    bytes[4] ^= 1;
    const { payload, warnings } = await decode(bytes);
    expect(warnings).toMatchObject([{ message: expect.stringContaining('byte 0 does not match its checksum.') }]);
    expect(sameBytes(payload, whole)).toBe(true);
  });

  test('of any kind gives finite samples, which owe nothing to other streams, and harms no table', () => {
    const next = random(SEED);
    const below = (limit) => Math.floor(next() * limit);
    const streams = RATES.map((sampleRate, at) => makeMp3({ ...MODES[at % MODES.length], sampleRate, frameCount: 5 }));
    const decodeAll = () => streams.map((one) => one.frames.map(decoderFor(one)).map(({ samples }) => samples));
    const before = join(decodeAll().flat().map(toBytes));
    const outcomes = new Set();
    for (const run of range(RUNS || 300)) {
      const { frames } = streams[run % streams.length];
      const broken = frames.map((frame) => {
        const bytes = Buffer.from(frame.subarray(0, below(10) ? undefined : 4 + below(60)));
        // The first four bytes keep what makes it a frame of its stream. The stereo mode may change.
        if (bytes[3] < 0xc0) bytes[3] = below(0xc0);
        const reach = below(2) ? 36 : bytes.length;
        for (let edits = [0, 1, 3, 30, 2000][below(5)]; edits > 0; edits--)
          bytes[4 + below(reach)] = [0, 255, below(256), below(256)][below(4)];
        return bytes;
      });
      const [first, other] = [broken.map(decoderFor({ frames })), streams[below(streams.length)]];
      const [decodeAgain, disturb] = [decoderFor({ frames }), decoderFor(other)];
      for (const [index, { samples, damage }] of first.entries()) {
        disturb(other.frames[index]);
        const again = decodeAgain(broken[index]);
        const isSound = samples.every(Number.isFinite) && sameBytes(again.samples, samples) && again.damage === damage;
        outcomes.add(isSound ? typeof damage : `run ${run}, frame ${index}`);
      }
    }
    expect(outcomes).toEqual(new Set(['undefined', 'string']));
    expect(join(decodeAll().flat().map(toBytes)).equals(before)).toBe(true);
  });

  test('cannot trap the kernels, whatever the header and the length', () => {
    const { memory, decodeFrame, INPUT, OUTPUT, MOST_FRAME_BYTES } = instantiateLayer3Kernels();
    const [input, next] = [new Uint8Array(memory.buffer, INPUT.value, MOST_FRAME_BYTES.value), random(SEED)];
    const output = new Float32Array(memory.buffer, OUTPUT.value, 2304);
    for (const run of range(RUNS || 300)) {
      for (let at = 0; at < (run % 20 ? 200 : input.length); at++) input[at] = 256 * next();
      decodeFrame(Math.floor(next() ** 2 * 7000), OUTPUT.value);
      expect(output.every(Number.isFinite), `run ${run}`).toBe(true);
    }
  });
});
