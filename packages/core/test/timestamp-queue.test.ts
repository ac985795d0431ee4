import { anyFormat, Filter, TimestampQueue } from '@drumhead/core';
import { runElement } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { payloads, range, thrownBy } from './support.js';

const at = (time, key = 'pts') => ({ payload: new Uint8Array(10), [key]: BigInt(time) });
const spell = (items) =>
  items.map(
    ({ pad, item }) => `${pad}${item.kind === 'buffer' ? (item.buffer.dts ?? item.buffer.pts) : ` ${item.kind}`}`,
  );
const pop = (queue) => spell(queue.popAvailableItems().items);
const explicit = (options) => new TimestampQueue({ synchronizationStrategy: 'explicitOffsets', ...options });
function fill(queue, times) {
  for (const [pad, list] of Object.entries(times)) for (const time of list) queue.pushBuffer(pad, at(time));
  return queue;
}

test('buffers leave by time, ties by arrival, until a pad that has supplied some has none left', () => {
  const queue = fill(explicit(), { b: [1, 3, 3], a: [0, 3, 9] });
  expect(pop(queue)).toEqual(['a0', 'b1', 'b3', 'b3']);
  expect(pop(queue)).toEqual([]);
  queue.pushEndOfStream('b');
  expect(pop(queue)).toEqual(['b end', 'a3', 'a9']);
});

test('a pad is ordered by dts if its first buffer has one', () => {
  const queue = explicit();
  queue.pushBuffer('a', { ...at(1, 'dts'), pts: 50n });
  queue.pushBuffer('b', at(2));
  expect(pop(queue)).toEqual(['a1']);
  expect(thrownBy(() => queue.pushBuffer('a', at(60))).message).toContain('pad "a" has no dts');
});

test('a buffer with no timestamp, or an earlier one than the last, is refused', () => {
  const queue = fill(explicit(), { a: [5] });
  expect(thrownBy(() => queue.pushBuffer('b', { payload: 1 })).code).toBe('MISSING_TIMESTAMP');
  expect(thrownBy(() => queue.pushBuffer('a', at(4))).code).toBe('TIMESTAMP_BACKWARDS');
});

test('by default a new pad is lined up with the buffer popped last', () => {
  const queue = fill(new TimestampQueue(), { a: [100, 110] });
  expect(pop(queue)).toEqual(['a100', 'a110']);
  expect(pop(fill(queue, { b: [5000, 5015], a: [120, 130] }))).toEqual(['b5000', 'a120', 'b5015']);
});

test('explicit offsets are subtracted, and can be given only under that strategy and before the first buffer', () => {
  const queue = explicit();
  queue.registerPad('b', { timestampOffset: 1000n });
  expect(pop(fill(queue, { a: [0, 10], b: [1005, 1020] }))).toEqual(['a0', 'b1005', 'a10']);
  expect(thrownBy(() => queue.registerPad('a')).code).toBe('TIMESTAMP_QUEUE_MISUSE');
  expect(thrownBy(() => new TimestampQueue().registerPad('a', { timestampOffset: 1n })).code).toBe(
    'TIMESTAMP_QUEUE_MISUSE',
  );
});

test('a registered pad blocks buffers unless told not to, but never other items', () => {
  const queue = explicit();
  queue.registerPad('idle', { waitOnBuffers: false });
  queue.registerPad('awaited');
  queue.pushStreamFormat('a', { type: 'x' });
  fill(queue, { a: [1] }).pushEvent('a', { type: 'y' });
  expect(pop(queue)).toEqual(['a format']);
  queue.pushEndOfStream('awaited');
  expect([queue.pads(), queue.hasPad('awaited')]).toEqual([['idle', 'awaited', 'a'], true]);
  expect(pop(queue)).toEqual(['awaited end', 'a1', 'a event']);
  expect(queue.hasPad('awaited')).toBe(false);
});

describe('the pause boundary', () => {
  test.each([[{ buffers: 3 }], [{ bytes: 25 }], [{ time: 20n }]])(
    '%o suggests pausing and resuming once per crossing',
    (pauseDemandBoundary) => {
      const queue = explicit({ pauseDemandBoundary });
      expect([0, 10, 20, 30].map((time) => queue.pushBuffer('a', at(time)))).toEqual([
        [],
        [],
        [{ pad: 'a', action: 'pauseAutoDemand' }],
        [],
      ]);
      expect(queue.popAvailableItems().suggestions).toEqual([{ pad: 'a', action: 'resumeAutoDemand' }]);
      expect(queue.popAvailableItems().suggestions).toEqual([]);
    },
  );

  test('suggests nothing when one step would cross it both ways', () => {
    const queue = explicit({ pauseDemandBoundary: { buffers: 1 } });
    expect(queue.pushBufferAndPopAvailableItems('a', at(0))).toMatchObject({ suggestions: [], items: [{ pad: 'a' }] });
  });
});

test('chunks come once every open pad has passed their end, and a gap makes empty ones', () => {
  const queue = fill(explicit({ chunkDuration: 10n }), { a: [5, 14, 15, 47], b: [6] });
  expect(queue.popChunked().chunks).toEqual([]);
  expect(queue.pushBufferAndPopChunked('b', at(45)).chunks.map(spell)).toEqual([['a5', 'b6', 'a14'], ['a15'], [], []]);
  for (const pad of ['a', 'b']) queue.pushEndOfStream(pad);
  expect(queue.popChunked().chunks.map(spell)).toEqual([['b45', 'b end', 'a47', 'a end']]);
  expect(thrownBy(() => explicit().popChunked()).fix).toContain('chunkDuration');
});

test('closing returns all that is left, resumes paused pads, and takes no more', () => {
  const queue = explicit({ pauseDemandBoundary: { buffers: 2 } });
  queue.registerPad('silent');
  const { items, suggestions } = fill(queue, { a: [1, 5], b: [2] }).flushAndClose();
  expect([spell(items), suggestions]).toEqual([['a1', 'b2', 'a5'], [{ pad: 'a', action: 'resumeAutoDemand' }]]);
  expect(thrownBy(() => queue.pushEndOfStream('a')).code).toBe('TIMESTAMP_QUEUE_MISUSE');
});

test('an element built on it interleaves its inputs by time', async () => {
  class Muxer extends Filter {
    input = this.inputPad({ accepts: anyFormat(), availability: 'onRequest' });
    output = this.outputPad({ accepts: anyFormat() });
    queue = explicit({ pauseDemandBoundary: { buffers: 10 } });

    handlePadAdded(pad) {
      this.queue.registerPad(pad);
    }

    handleBuffer(pad, buffer) {
      this.apply(this.queue.pushBufferAndPopAvailableItems(pad, buffer));
    }

    handleEndOfStream(pad) {
      this.queue.pushEndOfStream(pad);
      this.apply(this.queue.popAvailableItems());
      if (this.inputsEnded) this.output.end();
    }

    apply({ items, suggestions }) {
      for (const { item } of items) if (item.kind === 'buffer') this.output.sendItem(item);
      for (const { pad, action } of suggestions) pad[action]();
    }
  }
  const every = (first) => ({
    input: range(1000).map((index) => ({ payload: first + 2 * index, pts: BigInt(first + 2 * index) })),
  });
  expect(payloads(await runElement(new Muxer(), [every(0), every(1)]))).toEqual(range(2000));
});
