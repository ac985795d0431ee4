import { DebugFilter, Tee } from '@drumhead/core';
import { TestingSink } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { chain, filter, MANUAL, payloads, sink, source, start } from './support.js';

const SIZE = 8192;
const recycler = (input = {}) => sink(input, { handleBuffer: (pad, { payload }) => pad.recycle(payload) });

/** Sends payloads one at a time, each filled with its number, and returns how many pieces of memory that took. */
async function memoriesUsed(pipeline, { output }, count = 8) {
  const memories = new Set();
  for (let index = 0; index < count; index++) {
    const payload = output.allocate(SIZE).fill(index);
    memories.add(payload.buffer);
    output.send({ payload });
    await pipeline.runUntilIdle();
  }
  return memories.size;
}

const isIntact = (kept) => kept.length === 8 && kept.every((payload, index) => payload.every((byte) => byte === index));

test('a sender fills the same memory again once its receiver recycles payloads', async () => {
  const from = source();
  // The first payload is made before the receiver has shown that it recycles.
  expect(await memoriesUsed(await start(chain(from, recycler())), from)).toBe(2);
});

test('a receiver that does not recycle gets memory of its own, of the exact size', async () => {
  const [from, out] = [source(), new TestingSink()];
  await memoriesUsed(await start(chain(from, out)), from);
  expect(isIntact(payloads(out))).toBe(true);
  expect(from.output.allocate(SIZE + 1).buffer.byteLength).toBe(SIZE + 1);
});

test('a payload that was passed on without a word is not reused, since the element in between may keep it', async () => {
  const [from, kept] = [source(), []];
  const between = new DebugFilter({ handleBuffer: ({ payload }) => kept.push(payload) });
  await memoriesUsed(await start(chain(from, between, recycler())), from);
  expect(isIntact(kept)).toBe(true);
});

test('one branch of a Tee cannot recycle what another keeps', async () => {
  const [from, tee, keeper] = [source(), new Tee(), new TestingSink()];
  await memoriesUsed(await start([chain(from, tee, recycler()), chain(tee, keeper)]), from);
  expect(isIntact(payloads(keeper))).toBe(true);
});

const forwarder = () =>
  filter(
    {},
    {
      handleBuffer(pad, buffer) {
        this.output.send(buffer);
        pad.recycle(buffer.payload, this.output);
      },
    },
  );

test('a filter that names the output which it sent a payload on leaves the choice to the next receiver', async () => {
  const [first, second, keeper] = [source(), source(), new TestingSink()];
  const pipeline = await start([chain(first, forwarder(), recycler()), chain(second, forwarder(), keeper)]);
  expect(await memoriesUsed(pipeline, first)).toBe(3);
  await memoriesUsed(pipeline, second);
  expect(isIntact(payloads(keeper))).toBe(true);
});

test('a payload that is delivered in parts is reused only when all of them are back', async () => {
  const [from, out] = [source(), recycler({ ...MANUAL, demandUnit: 'bytes' })];
  const pipeline = await start(chain(from, out));
  const take = (bytes) => {
    out.input.demand(bytes);
    return pipeline.runUntilIdle();
  };
  await memoriesUsed(pipeline, from, 1);
  await take(SIZE);

  const payload = from.output.allocate(SIZE);
  from.output.send({ payload });
  await take(SIZE - 1);
  expect(from.output.allocate(SIZE).buffer).not.toBe(payload.buffer);
  await take(1);
  expect(from.output.allocate(SIZE).buffer).toBe(payload.buffer);
});

test('recycling does nothing to a payload that was not allocated, or that is not bytes', async () => {
  const from = source();
  const pipeline = await start(chain(from, recycler()));
  const payload = new Uint8Array(SIZE);
  from.output.send([{ payload }, { payload: 'text' }, { payload }]);
  await pipeline.runUntilIdle();
  expect(from.output.allocate(SIZE).buffer).not.toBe(payload.buffer);
});
