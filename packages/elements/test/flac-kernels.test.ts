// FLAC's kernels against `flac-reference.ts`, on frames of every kind that the format allows, and on broken ones.

import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { flacKernels } from '../src/codecs/flac/flac-kernels.js';
import { flacHeaderAt } from '../src/codecs/flac/frame-header.js';
import { crc16, decodeFrame, findRun, parsedLength } from '../src/codecs/flac/frame-reader.js';
import { FrameWriter } from '../src/codecs/flac/frame-writer.js';
import { FlacEncoder } from '../src/index.js';
import { codes, decode, encodeFile, join, number } from './files.js';
import * as plain from './flac-reference.js';
import { flacFrames, flacHeader } from './flac-streams.js';
import { chords, cut, formatOf, random, sameBytes, streamOf } from './signals.js';

const RUNS = Number(process.env.RUNS ?? 250);
const SEED = Number(process.env.SEED ?? 1);
const HAS_FLAC = !spawnSync('flac', ['--version']).error;

function dice(seed) {
  const next = random(SEED * 1_000_003 + seed);
  const between = (least, most) => least + Math.floor(next() * (most - least + 1));
  const signed = (bits) => between(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1);
  return { between, signed, pick: (...choices) => choices[between(0, choices.length - 1)] };
}

const list = (length, make) => Array.from({ length }, (_, index) => make(index));

/** A channel of one of the kinds that take a coder different ways, with some low bits unused. */
function anyPlane({ between, signed, pick }, frames, bits) {
  const unused = pick(0, 0, between(0, bits - 2));
  const [top, quiet, pace] = [2 ** (bits - unused - 1), between(1, bits - unused), between(1, 999) / 2000];
  const level = signed(bits - unused);
  const make = pick(
    () => level,
    () => signed(quiet),
    () => pick(-top, top - 1),
    () => (between(0, 200) ? signed(1) : top - 1),
    (frame) => Math.round((top - 1) * Math.sin(pace * frame)),
    (frame) => Math.round((top / 3) * Math.sin(pace * frame) + signed(quiet) / 2),
  );
  return list(frames, (frame) => make(frame) * 2 ** unused + 0);
}

function anyCoding({ between, signed, pick }, plane, bits) {
  let wasted = 0;
  while (wasted < bits - 1 && plane.every((sample) => sample % 2 ** (wasted + 1) === 0)) wasted++;
  if (plane.every((sample) => sample === plane[0]) && pick(true, false)) return { type: 'constant', wasted };
  const precision = between(1, 15);
  const predictor = pick(
    { type: 'fixed', weights: pick(...plain.FIXED_WEIGHTS), shift: 0 },
    {
      type: 'stored',
      weights: list(between(1, pick(8, 32)), () => signed(precision)),
      shift: between(precision - 1, 15),
    },
  );
  const { weights, shift } = predictor;
  const samples = plane.map((sample) => sample / 2 ** wasted);
  const fits = (sample, at) =>
    at < weights.length || Math.abs(sample - plain.guess(samples, at, weights, shift)) < 2 ** 31;
  if (weights.length > plane.length || !samples.every(fits) || between(0, 9) === 0) return { type: 'verbatim', wasted };

  let partitionOrder = between(0, 8);
  while (plane.length % 2 ** partitionOrder > 0 || plane.length >> partitionOrder < weights.length) partitionOrder--;
  const parameterBits = bits > 14 ? 5 : pick(4, 5);
  const choose = (errors) => {
    const width = 32 - Math.clz32(errors.reduce((most, error) => Math.max(most, plain.fold(error)), 0));
    if (width < 32 && between(0, 5) === 0) return { plainBits: width };
    // A parameter that is too low makes runs of zeros that are longer than a word.
    return { parameter: Math.min(Math.max(width - pick(0, 1, 2, 3, 4, 8), 0), 2 ** parameterBits - 2) };
  };
  return { ...predictor, wasted, precision, partitionOrder, parameterBits, choose };
}

function anyFrame(seed, shape = {}) {
  const roll = dice(seed);
  const { between, pick } = roll;
  const { bits = pick(16, 32, between(4, 32)), channels = pick(2, between(1, 8)) } = shape;
  const { frames = pick(between(1, 40), between(1, 300), 256) } = shape;
  const audio = list(channels, () => anyPlane(roll, frames, bits));
  const code = channels === 2 ? pick(...Object.values(plain.Stereo)) : channels - 1;
  const planes = plain.storedPlanes(audio, code);
  const codings = planes.map((plane) => anyCoding(roll, plane, bits));
  const bytes = plain.writeFrame({ planes, bits, code, codings, number: shape.number });
  return { frame: { ...flacHeaderAt(bytes, 0), bytes }, info: { channels, bits }, pcm: plain.pcmOf(audio, bits) };
}

describe('the checksum', () => {
  test('is the plain one at every length about the size of its vectors, from any earlier sum', () => {
    const { between } = dice(0);
    const bytes = Uint8Array.from(list(5000, () => between(0, 255)));
    for (const length of [0, 1, 2, 255, ...list(40, (more) => 500 + more), 4999]) {
      const [part, soFar] = [bytes.subarray(1, 1 + length), length % 3 && between(0, 65_535)];
      expect(crc16(part, soFar), `${length} bytes`).toBe(plain.crc16(part, soFar));
    }
  });

  test("takes more than the kernels' memory holds", () => {
    const bytes = new Uint8Array(flacKernels().mostCodedBytes + 999).fill(7);
    expect(crc16(bytes)).toBe(crc16(bytes.subarray(2 ** 21), crc16(bytes.subarray(0, 2 ** 21))));
  });
});

describe('the decoder', () => {
  test('reads every depth, predictor, partition and way to store two channels', () => {
    for (let seed = 0; seed < RUNS; seed++) {
      const { frame, info, pcm } = anyFrame(seed);
      expect(sameBytes(decodeFrame(frame, info), pcm), `seed ${seed}`).toBe(true);
      const followed = { ...frame, bytes: join(frame.bytes, '\xff\0\xff') };
      expect(parsedLength(followed, info), `seed ${seed}`).toBe(frame.bytes.length);
    }
  });

  test('reads the largest frame that there can be', () => {
    const samples = Buffer.alloc(4 * 65_536, 'abcd');
    const head = Buffer.from('fff8707000ffff', 'hex');
    const bytes = join(
      head,
      number(plain.crc8(head), 1),
      list(8, () => join('\x02', samples)),
      '..',
    );
    const decoded = decodeFrame({ ...flacHeaderAt(bytes, 0), bytes }, { channels: 8, bits: 32 });
    expect(sameBytes(decoded, Buffer.alloc(8 * samples.length, 'dcba'))).toBe(true);
  });

  test('refuses a frame that is cut short anywhere, whatever it read before', () => {
    for (let seed = 0; seed < RUNS / 10; seed++) {
      const { frame, info } = anyFrame(seed, { frames: 24 });
      for (let length = frame.bytes.length - 1; length >= frame.headerBytes; length--)
        expect(parsedLength({ ...frame, bytes: frame.bytes.subarray(0, length) }, info)).toBe(0);
    }
  });

  test('makes the same of a broken frame each time, and is none the worse for it', () => {
    const sound = list(8, (seed) => anyFrame(seed));
    const answers = new Set();
    for (let seed = 0; seed < 4 * RUNS; seed++) {
      const { between, pick } = dice(seed);
      const { frame, info, pcm } = pick(...sound);
      const filler = Buffer.alloc(pick(0, 0, 9999), pick(0, 255, between(0, 255)));
      const bytes = join(frame.bytes, filler);
      for (let count = between(1, 4); count > 0; count--)
        bytes[between(frame.headerBytes, frame.bytes.length - 1)] = between(0, 255);
      if (between(0, 3) === 0) bytes.writeUInt16BE(pick(65_535, between(0, 65_535)), 5);
      bytes[7] = plain.crc8(bytes.subarray(0, 7));
      const broken = { ...flacHeaderAt(bytes, 0), bytes };
      const first = decodeFrame(broken, info);
      expect(sameBytes(decodeFrame(frame, info), pcm), `seed ${seed}`).toBe(true);
      const second = decodeFrame(broken, info);
      expect(first ? sameBytes(first, second) : !second, `seed ${seed}`).toBe(true);
      answers.add(first === undefined);
    }
    expect(answers.size).toBe(2);
  });
});

describe('a run', () => {
  const lengthOf = (frames, mostFrames = Infinity) => {
    const bytes = join(frames.map((frame) => frame.bytes));
    const header = flacHeaderAt(bytes, 0);
    return findRun(bytes, header, header, mostFrames)?.runFrames;
  };
  const some = (count, options) => flacFrames({ count, blocks: [100], ...options });

  test('ends before a frame that no header follows, that is damaged, or that does not follow on', () => {
    const damaged = some(6);
    damaged[3].bytes[50] ^= 1;
    expect([some(1), some(6), damaged].map((frames) => lengthOf(frames))).toEqual([undefined, 500, 300]);
    expect(lengthOf([...some(2), ...some(3)])).toBe(200);
    for (const other of [{ channels: 2 }, { bits: 8 }, { sampleRate: 9000 }])
      expect(lengthOf([...some(2), ...some(3, { first: 2, ...other })])).toBe(200);
    expect([1, 399, 400].map((most) => lengthOf(some(6), most))).toEqual([100, 300, 400]);
  });

  test('loses only a frame that breaks the rules under a right checksum, however the bytes are cut', async () => {
    // The frames are short, since a long one that is far larger than its plain samples counts as damage.
    const frames = list(9, (index) => anyFrame(index, { bits: 20, channels: 2, frames: 12, number: index }));
    const { bytes } = frames[4].frame;
    bytes[8] = 4;
    bytes.writeUInt16BE(plain.crc16(bytes.subarray(0, -2)), bytes.length - 2);
    const file = join(flacHeader({ bits: 20, channels: 2 }), ...frames.map(({ frame }) => frame.bytes));
    for (const size of [7, 1000, 65_536]) {
      const decoded = await decode(file, { size });
      expect(codes(decoded)).toEqual(['DAMAGED']);
      expect(sameBytes(decoded.payload, join(frames.toSpliced(4, 1).map(({ pcm }) => pcm)))).toBe(true);
    }
  });
});

describe('the encoder', () => {
  function encodeAll(pieces, info) {
    const sent = [];
    const writer = new FrameWriter({ sampleRate: 44_100, ...info }, (bytes) => sent.push(bytes));
    for (const piece of pieces) writer.write(piece);
    writer.finish();
    return join(sent);
  }

  test('writes what the plain reader reads back, in no more than the plain samples take', () => {
    const seen = new Set();
    for (let seed = 0; seed < RUNS; seed++) {
      const roll = dice(seed);
      const { between, pick } = roll;
      const [bits, channels] = [pick(8, 16, 24), pick(2, 2, between(1, 8))];
      const frames = seed % 25 === 0 ? 4096 : pick(between(1, 12), between(1, 500), 256);
      const audio = list(channels, () => anyPlane(roll, frames, bits));
      if (channels === 2 && pick(true, false))
        audio[1] = audio[0].map((sample, at) => Math.trunc(0.9 * sample + audio[1][at] / 16) + 0);
      const bytes = encodeAll([plain.pcmOf(audio, bits)], { bits, channels });
      const header = flacHeaderAt(bytes, 0);
      const { code, planes, types, length } = plain.readFrame(bytes, header);
      expect(header, `seed ${seed}`).toMatchObject({ frames, channels, bits, sampleRate: 44_100 });
      expect(planes.join(';'), `seed ${seed}`).toBe(plain.storedPlanes(audio, code).join(';'));
      expect([length, plain.crc8(bytes.subarray(0, header.headerBytes)), plain.crc16(bytes)]).toEqual([
        bytes.length,
        0,
        0,
      ]);
      expect(length).toBeLessThanOrEqual(header.headerBytes + channels + (frames * (channels * bits + 1)) / 8 + 3);
      for (const choice of [...types, channels === 2 ? code : 1]) seen.add(choice);
    }
    expect(seen).toEqual(new Set(['constant', 'verbatim', 'fixed', 'stored', ...Object.values(plain.Stereo)]));
  });

  test('states any rate that a header can, and numbers of any length', () => {
    const { kernels, memory, coded, samples } = flacKernels();
    const headerOf = (rate, frameNumber) =>
      flacHeaderAt(memory.slice(coded, kernels.encodeFrame(samples, coded, 1, 1, 16, rate, frameNumber)), 0);
    const rates = [1, 8000, 11_111, 65_535, 96_000, 655_350];
    expect([...rates, 65_537].map((rate) => headerOf(rate, 0).sampleRate)).toEqual([...rates, 0]);
    const numbers = [7, 11, 16, 21, 26].flatMap((bits) => [2 ** bits - 1, 2 ** bits]);
    expect(numbers.map((each) => headerOf(8000, each).firstFrame)).toEqual(numbers);
  });

  test('gives the same bytes however its input is cut, and whatever the kernels did before', () => {
    const roll = dice(1);
    const pcm = plain.pcmOf(
      list(2, () => list(70_001, (frame) => Math.round(9000 * Math.sin(frame / 9)) + roll.signed(6))),
      16,
    );
    const whole = encodeAll([pcm], { bits: 16, channels: 2 });
    for (const size of [148, 16_384, 50_000]) {
      encodeAll([Buffer.alloc(99_999, `${size}`)], { bits: 24, channels: 3 });
      expect(sameBytes(encodeAll(cut(pcm, size), { bits: 16, channels: 2 }), whole)).toBe(true);
    }
  });

  test("puts the samples' MD5 in the header", async () => {
    const stream = streamOf(chords(9000, 2), formatOf('s16le', 48_000, 2));
    const { bytes } = await encodeFile(new FlacEncoder(), stream);
    expect(sameBytes(bytes.subarray(26, 42), createHash('md5').update(stream.input[0]).digest())).toBe(true);
  });

  test.skipIf(!HAS_FLAC && !process.env.CI).each([
    ['s8', 1],
    ['s16le', 1],
    ['s16le', 0.003],
    ['s24le', 1],
  ])('writes %s at a level of %d that flac accepts, within 1 per cent of its size', async (sampleFormat, level) => {
    const samples = chords(40_000, 2).map((sample) => level * sample);
    const stream = streamOf(samples, formatOf(sampleFormat, 48_000, 2));
    const { bytes } = await encodeFile(new FlacEncoder(), stream);
    const flac = (args, input) => execFileSync('flac', ['-s', ...args.split(' '), '-'], { input, stdio: 'pipe' });
    flac('-t', bytes);
    const raw = `--force-raw-format --endian=little --sign=signed --channels=2 --sample-rate=48000`;
    const theirs = flac(`-5 -c --no-padding ${raw} --bps=${sampleFormat.match(/\d+/)}`, stream.input[0]);
    expect(bytes.length / theirs.length).toBeLessThan(1.01);
  });
});
