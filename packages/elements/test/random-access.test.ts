import { writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { run } from '@drumhead/core';
import { Decoder, FileSource } from '@drumhead/elements';
import { TestingSink } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { chain, filter, start } from '../../core/test/support.js';
import { ByteReader } from '../src/codecs/byte-reader.js';
import { fileSource, streamSource } from '../src/codecs/byte-sources.js';
import { chunk, fmt, wav } from './files.js';

const pattern = (length) => Uint8Array.from({ length }, (_, index) => index % 251);
function saved(bytes) {
  const path = scratch()('file');
  writeFileSync(path, bytes);
  return path;
}

describe('a reader of bytes', () => {
  test('jumps both ways in a file, and reads elsewhere without moving', async () => {
    const bytes = pattern(700_000);
    const source = await fileSource(saved(bytes), undefined, false);
    const reader = new ByteReader(source);
    for (const position of [600_000, 5, 20, 699_998, 0, 40_000, 800_000, 1]) {
      reader.jump(position);
      expect(await reader.access.readAt(699_990, 100)).toEqual(bytes.subarray(699_990));
      expect([reader.position, await reader.read(4)]).toEqual([position, bytes.subarray(position, position + 4)]);
    }
    expect(await reader.access.readAt(2 ** 63, 4)).toHaveLength(0);
    expect(await reader.skip(Infinity)).toBe(699_995);
    await source.close();
  });

  test('has no access to a stream, and skips by reading', async () => {
    const reader = new ByteReader(streamSource(Readable.from([pattern(10), pattern(10)]), undefined));
    expect([reader.access, await reader.skip(12), ...(await reader.read(1))]).toEqual([undefined, 12, 2]);
  });
});

describe('a Decoder that passes over part of a file', () => {
  const samples = pattern(400_000);
  const file = wav([fmt(), chunk('JUNK', Buffer.alloc(2_000_000)), chunk('data', Buffer.from(samples))]);
  const received = ({ buffers }) => Buffer.concat(buffers.map(({ payload }) => payload));

  test('reads the file of a FileSource itself, and both streams end', async () => {
    const [source, decoder, sink] = [new FileSource({ path: saved(file) }), new Decoder(), new TestingSink()];
    const send = source.handleDemand.bind(source);
    let demands = 0;
    source.handleDemand = () => {
      demands++;
      return send();
    };
    await run(chain(source, decoder, sink));
    expect(received(sink).equals(samples)).toBe(true);
    expect([decoder.input.ended, sink.input.ended]).toEqual([true, true]);
    expect(demands).toBeLessThan(10);
  });

  test('leaves every byte to an element that stands between them', async () => {
    let seen = 0;
    const counter = filter(
      {},
      {
        handleBuffer(_pad, buffer) {
          seen += buffer.payload.length;
          this.output.send(buffer);
        },
      },
    );
    const sink = new TestingSink();
    await run(chain(new FileSource({ path: saved(file) }), counter, new Decoder(), sink));
    expect([seen, received(sink).equals(samples)]).toEqual([file.length, true]);
  });

  test('stops when the pipeline is stopped', async () => {
    const sink = new TestingSink({ autodemand: false });
    const long = wav([fmt(), chunk('JUNK', Buffer.alloc(1_000_000)), chunk('data', Buffer.alloc(8_000_000))]);
    const pipeline = await start(chain(new FileSource({ path: saved(long) }), new Decoder(), sink));
    sink.input.demand(1);
    await expect.poll(() => sink.buffers.length).toBe(1);
    const stopped = pipeline.stop();
    sink.input.demand(Infinity);
    await stopped;
    expect(sink.input.ended).toBe(true);
    expect(received(sink).length).toBeLessThan(4_000_000);
  });
});
