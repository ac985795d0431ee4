import { link, PushSource, run } from '@drumhead/core';
import { TestingSink } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { begin, chain, crashOf, MANUAL, payloads, range, sink, start, warnings } from './support.js';

test('what is pushed before it plays, and after, arrives in order behind its format', async () => {
  const [from, out] = [new PushSource({ streamFormat: { type: 'text' } }), new TestingSink()];
  from.push('a');
  const pipeline = begin(chain(from, out), { autoFinish: true });
  from.push({ payload: 'b', pts: 5n });
  await pipeline.runUntilIdle();
  from.push('c');
  from.end();
  from.end();
  await pipeline.done;
  expect([out.buffers, out.input.streamFormat.type]).toEqual([
    [{ payload: 'a' }, { payload: 'b', pts: 5n }, { payload: 'c' }],
    'text',
  ]);
});

test('it may end, or fail, before it is in a pipeline', async () => {
  const [ended, failed, out] = [new PushSource(), new PushSource(), new TestingSink()];
  ended.push(1);
  ended.end();
  ended.fail(new Error('The socket closed late.'));
  await run(chain(ended, out));
  expect(payloads(out)).toEqual([1]);
  failed.fail(new Error('The socket broke.'));
  await expect(run(chain(failed, sink()))).rejects.toThrow('The socket broke.');
});

test('fail crashes it while it plays, and later calls do nothing', async () => {
  const from = new PushSource();
  const pipeline = await start(chain(from, sink()));
  const error = new Error('The socket broke.');
  from.fail(error);
  expect([(await crashOf(pipeline)).cause, from.push(1), from.end(), await from.whenReady()]).toEqual([
    error,
    false,
    undefined,
    false,
  ]);
});

test('push returns false when the link is full, and whenReady resolves when it has room again', async () => {
  const [from, out] = [new PushSource(), sink({ ...MANUAL, targetQueueSize: 3 })];
  const pipeline = await start(chain(from, out));
  expect(range(4).map((payload) => from.push(payload))).toEqual([true, true, false, false]);
  let ready = 'waiting';
  void from.whenReady().then((result) => (ready = result));
  await pipeline.runUntilIdle();
  expect(ready).toBe('waiting');
  out.input.demand(4);
  await pipeline.runUntilIdle();
  expect([ready, out.seen('Buffer')]).toEqual([true, ['0', '1', '2', '3']]);
});

test('it is full at 100 buffers before it plays', () => {
  const from = new PushSource();
  expect(range(200).findIndex((payload) => !from.push(payload))).toBe(99);
});

test.each([
  ['dropOldest', ['7', '8', '9']],
  ['dropNewest', ['0', '1', '2']],
])('past the limit, %s applies, also to what came before it played', async (onOverflow, kept) => {
  const [from, out] = [new PushSource(), sink(MANUAL)];
  for (const payload of range(10)) from.push(payload);
  const pipeline = await start(
    link(from).viaIn('input', { targetQueueSize: 1, toiletCapacity: 2, onOverflow }).to(out),
  );
  out.input.demand(10);
  await pipeline.runUntilIdle();
  expect([out.seen('Buffer'), pipeline.stats().links[0].droppedBuffers]).toEqual([kept, 7]);
});

test('a push after end is refused with one warning, and a push after stop without any', async () => {
  const [ended, stopped] = [new PushSource(), new PushSource()];
  const pipeline = await start([chain(ended, sink()), chain(stopped, sink())]);
  ended.end();
  expect([ended.push(1), ended.push(2)]).toEqual([false, false]);
  await pipeline.stop();
  expect([stopped.push(1), warnings(pipeline)]).toEqual([false, ['SEND_AFTER_END']]);
});
