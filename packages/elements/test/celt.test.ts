// The CELT decoder, against libopus, which is the format's reference. `RUNS` adds far more packets.

import { readFileSync } from 'node:fs';
import { toFloat32 } from '@drumhead/elements';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ffmpeg, PEERS, scratch } from '../../../test/support/fixtures.js';
import { range } from '../../core/test/support.js';
import { CeltDecoder } from '../src/codecs/opus/celt-decoder.js';
import { LibopusDecoder } from '../src/codecs/opus/libopus.js';
import { splitFrames, splitStreams } from '../src/codecs/opus/packet.js';
import { StreamDecoder } from '../src/codecs/opus/stream-decoder.js';
import { join, samplesOf } from './files.js';
import { bursts, distance, peak, random, sameBytes } from './signals.js';

const [SEED, RUNS] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 0)];

/** Any bytes are a valid frame. The first byte of the packet gives its bandwidth, its length and its channels. */
function randomPackets(count, seed) {
  const next = random(seed);
  const below = (limit) => Math.floor(next() * limit);
  return range(count).map(() => {
    const frame = Buffer.from(range(2 + below([10, 40, 200, 1274][below(4)])).map(() => below(256)));
    const isSilent = below(30) === 0;
    return join([[128 + 4 * below(32)]], frame.fill(255, 0, isSilent ? 2 : 0));
  });
}

/** The samples of each packet, or undefined. */
function decodeEach(decoder, packets) {
  const results = packets.map((packet) => decoder.decode(packet)?.slice()).map((bytes) => bytes && toFloat32(bytes));
  decoder.close();
  return results;
}

/** Random frames have any level, so a difference counts against the loudest of a packet and the few before it. */
function expectLikeLibopus(Decoder, channels, packets) {
  const [actual, expected] = [Decoder, LibopusDecoder].map((Kind) => decodeEach(new Kind(channels), packets));
  expect(actual.map((samples) => samples?.length)).toEqual(expected.map((samples) => samples?.length));
  const peaks = expected.map((samples) => peak(samples ?? []));
  const errors = actual.map(
    (samples = [], at) =>
      distance(samples, expected[at] ?? []) / Math.max(1e-6, ...peaks.slice(Math.max(at - 3, 0), at + 1)),
  );
  expect(peak(errors)).toBeLessThan(1e-4);
}

test.each([1, 2])('the kernels give what libopus gives for random frames, in %i channels', (channels) => {
  for (const run of range(1 + Math.floor(RUNS / 1000)))
    expectLikeLibopus(CeltDecoder, channels, randomPackets(400, SEED + run));
});

describe('a packet of several frames', () => {
  const [short, long] = [Buffer.alloc(20, 1), Buffer.alloc(300, 2)];
  /** The header of a plain packet, the length that a self-delimited one adds, the frames, and the padding. */
  const FORMS = [
    ['one frame', [0xfc], [252, 12], [long], 0],
    ['two of one length', [0xfd], [20], [short, short], 0],
    ['two of different lengths', [0xfe, 252, 12], [20], [long, short], 0],
    ['three of one length, and padding', [0xff, 64 + 3, 255, 6], [20], [short, short, short], 260],
    ['three of different lengths', [0xff, 128 + 3, 20, 252, 12], [20], [short, long, short], 0],
  ];

  test.each(FORMS)('is split and decoded if it has %s', (_what, header, stated, frames, padding) => {
    const [plain, delimited] = [header, [...header, ...stated]].map((start) =>
      join([start], frames, Buffer.alloc(padding)),
    );
    expect(splitFrames(plain)).toEqual(frames);
    expect(splitStreams(join(delimited, delimited, plain), 3).map((part) => Buffer.from(part))).toEqual([
      plain,
      plain,
      plain,
    ]);
    expectLikeLibopus(CeltDecoder, 2, [plain]);
    for (const length of range(delimited.length + 1))
      expect(splitStreams(delimited.subarray(0, length), 2)).toBeUndefined();
  });

  test('is judged as libopus judges it, whatever its header says', () => {
    // While one decoder is open, the others share its instance of the library.
    const idle = new LibopusDecoder(1);
    onTestFinished(() => idle.close());
    for (const packet of randomPackets(100 + RUNS, SEED)) {
      packet[0] |= packet.length & 3;
      if (packet.length % 8 === 3) packet[1] &= 0xc3;
      expectLikeLibopus(StreamDecoder, 1, [packet]);
    }
  });
});

test.each([
  ['SILK', join([[0x4c]], Buffer.alloc(40, 90))],
  ['both layers', join([[0x7c]], Buffer.alloc(60, 90))],
  ['a frame that was not sent', Buffer.of(0xfc)],
  ['damage', Buffer.of(0xfd, 1, 2, 3)],
])('libopus takes over at a packet with %s, with no break in the sound', (_what, packet) => {
  // They last longer than what is kept of them.
  const before = randomPackets(220, SEED).map((each) => each.fill(0xfc, 0, 1).subarray(0, 60));
  expect(new CeltDecoder(2).decode(packet)).toBeUndefined();
  expectLikeLibopus(StreamDecoder, 2, [...before, packet, ...before.slice(0, 3)]);
});

test('streams that take turns with the kernels come out as each does alone', () => {
  const streams = [1, 2].map((channels) => ({
    packets: randomPackets(20, channels),
    decoder: new CeltDecoder(channels),
    parts: [],
  }));
  for (const at of range(20))
    for (const { packets, decoder, parts } of streams) parts.push(decoder.decode(packets[at]).slice());
  for (const [index, { packets, parts }] of streams.entries())
    expect(decodeEach(new CeltDecoder(1 + index), packets).every((samples, at) => sameBytes(samples, parts[at]))).toBe(
      true,
    );
});

describe.skipIf(!PEERS)('a Decoder is within 1e-4 of libopus in ffmpeg', () => {
  const all = ['2.5', '5', '10', '20', '60'].flatMap((duration) =>
    ['-ac 1 -b:a 16k', '-b:a 40k', '-b:a 510k', '-ac 6 -vbr off', '-ac 8'].map(
      (flags) => `-frame_duration ${duration} ${flags}`,
    ),
  );
  test.each(RUNS ? all : ['-frame_duration 40 -ac 6'])('on what it writes with %s', async (flags) => {
    const path = scratch()('written.opus');
    ffmpeg([...`-f f32le -ar 48000 -ac 2 -i - ${flags}`.split(' '), path], bursts(12_000, SEED));
    const expected = ffmpeg([...'-c:a libopus -request_sample_fmt flt -i'.split(' '), path, '-f', 'f32le', '-']);
    expect(distance(await samplesOf(readFileSync(path)), toFloat32(new Uint8Array(expected)))).toBeLessThan(1e-4);
  });
});
