// The Vorbis decoder, against a plain reference, against ffmpeg, and on damaged streams. `RUNS` adds far more streams.

import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ffmpeg, PEERS, readWith, scratch } from '../../../test/support/fixtures.js';
import { range } from '../../core/test/support.js';
import { VorbisDecoder } from '../src/codecs/vorbis/vorbis-decoder.js';
import { codes, decode, describeBytes, samplesOf } from './files.js';
import { bursts, distance, peak, random, sameBytes } from './signals.js';
import { decodePlainly } from './vorbis-reference.js';
import { makeVorbis, oggVorbis } from './vorbis-streams.js';

const [SEED, RUNS] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 0)];

const vectorBooks = ({ books }) => books.filter(({ values }) => values);
const submaps = ({ modes }) => modes.flatMap((mode) => mode.submaps);

function listVectors(setup, below) {
  for (const book of vectorBooks(setup))
    Object.assign(book, { isLattice: false, values: range(book.lengths.length * book.dimensions).map(() => below(8)) });
}

function leaveOneCode(setup) {
  for (const book of setup.books.filter((_, index) => index % 3 === 0))
    Object.assign(book, { form: 'sparse', lengths: book.lengths.map((_, entry) => Number(entry === 1)) });
}

function moveLimits(setup, below) {
  for (const { residue } of submaps(setup).filter(({ residue }) => residue.type > 0))
    Object.assign(residue, { begin: below(80), end: below(2000), partitionSize: 1 + below(40) });
}

test.each([
  ['floor 1 and residue 1', { floorType: 1, residueType: 1 }],
  ['floor 0 and residue 0', { floorType: 0, residueType: 0 }],
  ['residue 2', { residueType: 2 }],
  ['one channel, and the smallest blocks', { channels: 1, sizes: [64, 64] }],
  ['long blocks', { channels: 1, sizes: [256, RUNS ? 8192 : 2048] }],
  ['several submaps and couplings', { channels: 6 }],
  ['packets that end early', { endsEarly: true, channels: 3 }],
  ['vectors that are listed one by one', { edit: listVectors }],
  ['codebooks with one code', { edit: leaveOneCode }],
  ['partitions of any size and place', { edit: moveLimits }],
])('the kernels give what the plain reference gives for %s', async (_what, settings) => {
  for (const run of range(1 + Math.floor(RUNS / 200))) {
    const stream = makeVorbis({ seed: SEED + run, ...settings });
    const expected = decodePlainly(stream);
    expect(peak(expected)).toBeGreaterThan(0);
    expect(distance(await samplesOf(stream.bytes), expected) / peak(expected), `seed ${SEED + run}`).toBeLessThan(1e-5);
  }
});

describe.skipIf(!PEERS)('the decoder is within 1e-4 of ffmpeg', () => {
  test.each([0, 1])('on random streams with floor %i', async (floorType) => {
    const path = scratch()('made.ogg');
    // It allows a first height that is out of range, which only a multiplier of 3 has room for.
    const edit = (setup) => {
      for (const { floor } of submaps(setup)) floor.multiplier &&= 2;
    };
    for (const run of range(1 + Math.floor(RUNS / 200))) {
      const { bytes } = makeVorbis({ seed: SEED + run, floorType, channels: 1 + floorType, edit });
      writeFileSync(path, bytes);
      // Its SIMD uncouples a magnitude of zero with the opposite sign to the specification's.
      const samples = new Float32Array(
        new Uint8Array(ffmpeg(['-cpuflags', '0', '-i', path, '-f', 'f32le', '-'])).buffer,
      );
      expect(distance(await samplesOf(bytes), samples) / peak(samples), `seed ${SEED + run}`).toBeLessThan(1e-4);
    }
  });

  const all = [8000, 16_000, 22_050, 44_100, 96_000].flatMap((rate) =>
    ['-ac 1 -q:a 3', '-q:a -1', '-q:a 10', '-ac 6 -q:a 2'].map((flags) => `-ar ${rate} ${flags}`),
  );
  test.each(RUNS ? all : all.filter((_, index) => index === 15))('on what libvorbis writes with %s', async (flags) => {
    const path = scratch()('libvorbis.ogg');
    ffmpeg([...`-f f32le -ar 44100 -ac 2 -i - ${flags}`.split(' '), path], bursts(60_000, SEED));
    expect(distance(await samplesOf(readFileSync(path)), readWith('ffmpeg', path).samples)).toBeLessThan(1e-4);
  });
});

test('streams that are open at once, or one after another, come out as each does alone', async () => {
  const files = [{}, { channels: 6, seed: 2 }, { sizes: [64, 2048], seed: 3 }].map(
    (settings) => makeVorbis(settings).bytes,
  );
  const together = await Promise.all(files.map((bytes) => samplesOf(bytes, { size: 500, piped: true })));
  for (const [index, bytes] of files.entries()) expect(sameBytes(await samplesOf(bytes), together[index])).toBe(true);
});

describe('damage', () => {
  const firstBook = (changes) => ({ edit: ({ books }) => Object.assign(books[0], changes) });
  const eachSubmap = (change) => ({ floorType: 1, edit: (setup) => submaps(setup).forEach(change) });

  test.each([
    ['too many codes', firstBook({ form: 'plain', lengths: [1, 1, 1] })],
    ['too few codes', firstBook({ form: 'plain', lengths: [1, 2] })],
    ['tables of gigabytes', firstBook({ form: 'ordered', lengths: Array(4096).fill(12), dimensions: 65_535 })],
    ['a codebook that is not there', eachSubmap(({ residue }) => Object.assign(residue, { classBook: 255 }))],
    ['a residue whose codebook has no vectors', eachSubmap(({ residue }) => residue.books[0].fill(residue.classBook))],
    ['two points of a floor in one place', eachSubmap(({ floor }) => floor.xs.fill(0, 2, 3))],
    ['a channel that is coupled with itself', { edit: ({ modes }) => modes[0].couplings.push([1, 1]) }],
    ['a short block that is the longer', { sizes: [512, 128] }],
    ['blocks that are too long', { sizes: [128, 16_384], channels: 1 }],
  ])('a header with %s is refused, also by `probe`', async (_what, settings) => {
    const { bytes } = makeVorbis(settings);
    const refusal = {
      code: 'DAMAGED_AUDIO',
      message: expect.stringContaining('has no Vorbis audio that can be decoded'),
    };
    await expect(decode(bytes)).rejects.toMatchObject(refusal);
    await expect(describeBytes(bytes)).rejects.toMatchObject(refusal);
  });

  test('a packet that names no mode is left out and reported', async () => {
    const { setup, header, packets, bytes } = makeVorbis();
    const decoded = await decode(oggVorbis(setup, header, packets.toSpliced(3, 0, Buffer.of(6))));
    expect(codes(decoded)).toEqual(['DAMAGED']);
    expect(sameBytes(decoded.payload, await samplesOf(bytes))).toBe(true);
  });

  // Ogg's checksums would keep these from the decoder, so it is called directly.
  test('no change to a header makes the kernels trap, or give another length than was counted', () => {
    const next = random(SEED);
    const below = (limit) => Math.floor(next() * limit);
    const streams = range(4).map((index) =>
      makeVorbis({ seed: SEED + index, channels: 1 + index, endsEarly: index === 3 }),
    );
    const file = { damaged: () => 'refused' };
    const outcomes = new Set();
    for (const run of range(RUNS || 200)) {
      const { setup, packets, ...stream } = streams[run % streams.length];
      const header = Buffer.from(stream.header);
      // The codebooks are most of it, so half of the changes go to the rest.
      for (let edits = 1 + below(3); edits > 0; edits--)
        header[header.length - 1 - below(below(2) ? 300 : header.length)] ^= below(2) ? 1 << below(8) : below(256);
      try {
        const decoder = new VorbisDecoder(file, { ...setup, shortSize: 128, longSize: 512 }, header);
        const audio = packets.filter((packet) => decoder.blockSizeOf(packet));
        const counted = (at) => (at ? (decoder.blockSizeOf(audio[at - 1]) + decoder.blockSizeOf(audio[at])) / 4 : 0);
        outcomes.add(audio.every((packet, at) => decoder.decodeOne(packet) === counted(at)));
        decoder.close();
      } catch (error) {
        outcomes.add(error);
      }
    }
    expect(outcomes).toEqual(new Set([true, 'refused']));
  });
});
