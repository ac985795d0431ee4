// Files that are long enough for their memory to be used again many times, through whole graphs.

import { readFileSync } from 'node:fs';
import { DebugFilter, link, run, SeekBytes } from '@drumhead/core';
import { AudioMixer, Decoder, FileSink, FileSource, FlacEncoder, Gain, RawEncoder, Wsola } from '@drumhead/elements';
import { runElement, TestingPipeline, TestingSink } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { ByteReader } from '../src/codecs/byte-reader.js';
import { chunk, fmt, wav } from './files.js';
import { formatOf, random, sameBytes } from './signals.js';
import { saved } from './tagged-files.js';

const bytesFrom = (seed, length) => {
  const next = random(seed);
  return Buffer.from(new Uint32Array(length / 4).map(() => next() * 2 ** 32).buffer);
};
const SAMPLES = bytesFrom(1, 3_000_000);
const wavOf = (samples, bits, ...more) => wav([fmt({ channels: 2, bits }), ...more, chunk('data', [samples])]);
const decoded = (path) => link(new FileSource({ path })).to(new Decoder());
const joined = (payloads) => Buffer.concat(payloads);

test.each([
  ['16-bit WAV', () => wavOf(SAMPLES, 16)],
  ['16-bit WAV whose frames straddle the chunks', () => wavOf(SAMPLES, 16, chunk('JUNK', 'ab'))],
  ['24-bit WAV', () => wavOf(SAMPLES, 24)],
  [
    'FLAC',
    async () =>
      (await runElement(new FlacEncoder(), { streamFormat: formatOf('s16le', 8000, 2), input: [SAMPLES] })).payload,
  ],
])('%s keeps every sample through elements that pass it on, copy it and hold it', async (name, make) => {
  const at = scratch();
  const [path, output] = [saved(at(name), await make()), at(`${name}.raw`)];
  const passing = decoded(path).to(new Wsola()).to(new AudioMixer()).to(new Gain());
  await run(passing.to(new RawEncoder()).to(new FileSink({ path: output })));
  expect(sameBytes(readFileSync(output), SAMPLES)).toBe(true);
});

test("a user's element between built-in ones may keep every payload", async () => {
  const at = scratch();
  const kept = [];
  const keeper = new DebugFilter({ handleBuffer: ({ payload }) => kept.push(payload) });
  const chain = decoded(saved(at('kept.wav'), wavOf(SAMPLES, 16))).to(new AudioMixer());
  await run(chain.to(keeper).to(new FileSink({ path: at('kept.raw') })));
  expect(sameBytes(joined(kept), SAMPLES)).toBe(true);
});

test.each([Decoder, Gain, AudioMixer, FileSink])('a subclass of $name may keep every payload', async (Base) => {
  const at = scratch();
  const kept = [];
  class Keeper extends Base {
    handleBuffer(pad, buffer) {
      kept.push(buffer.payload);
      return super.handleBuffer(pad, buffer);
    }
  }
  const make = (Element, options) => new (Element === Base ? Keeper : Element)(options);
  const file = wavOf(SAMPLES, 16);
  await run(
    link(new FileSource({ path: saved(at('subclass.wav'), file) }))
      .to(make(Decoder))
      .to(make(Gain))
      .to(make(AudioMixer))
      .to(make(FileSink, { path: at('subclass.raw') })),
  );
  expect(sameBytes(joined(kept), Base === Decoder ? file : SAMPLES)).toBe(true);
});

test.each(['borrowSome', 'borrowAhead'])('what a parser reads after %s is its own to keep', async (borrow) => {
  const piece = Uint8Array.of(1, 2, 3, 4);
  const reader = new ByteReader({ lend: async () => piece });
  await reader[borrow](1);
  const kept = await reader.peek(3);
  const before = [...kept];
  piece.fill(0);
  reader.consume(4);
  await reader[borrow](4);
  expect([...kept]).toEqual(before);
});

test('a FileSource that reads ahead still sends chunks of one size, each in memory of its own', async () => {
  const at = scratch();
  const { buffers, payload } = await runElement(
    new FileSource({ path: saved(at('ahead'), SAMPLES), chunkSize: 70_000 }),
  );
  expect(sameBytes(payload, SAMPLES)).toBe(true);
  expect(buffers.map(({ payload }) => payload.buffer.byteLength)).toEqual([...Array(42).fill(70_000), 60_000]);
});

test('a seek discards what a FileSource has read ahead', async () => {
  const at = scratch();
  const sink = new TestingSink({ autodemand: false });
  const source = new FileSource({ path: saved(at('seek'), SAMPLES), chunkSize: 1000, seekable: true });
  const pipeline = TestingPipeline.start({ spec: link(source).to(sink) });
  await pipeline.runUntilIdle();
  sink.input.sendEvent(SeekBytes({ position: 2_000_001 }));
  await pipeline.runUntilIdle();
  sink.input.demand(50);
  await pipeline.runUntilIdle();
  await pipeline.terminate();
  expect(sameBytes(joined(sink.buffers.map(({ payload }) => payload)), SAMPLES.subarray(2_000_001, 2_050_001))).toBe(
    true,
  );
});
