import { FunctionFilter, link, StreamSource } from '@drumhead/core';
import { TestingSink, TestingSource } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { buffers, chain, crashOf, deferred, MANUAL, PUSH, payloads, range, sink, source, start } from './support.js';

/** A filter whose calls the test answers, in any order. */
function service(concurrency) {
  const calls = [];
  const remote = new FunctionFilter(
    (buffer) => {
      const { promise, resolve, reject } = deferred();
      calls.push({ answer: () => resolve(buffer), reject });
      return promise;
    },
    { concurrency },
  );
  return { calls, remote };
}

test('up to that many calls run at once, and their results keep their order up to the end', async () => {
  const [{ calls, remote }, out] = [service(3), new TestingSink()];
  const pipeline = await start(chain(new StreamSource({ stream: range(5) }), remote, out));
  const seen = [];
  for (const index of [2, 1, 0, 4, 3]) {
    seen.push([calls.length, payloads(out).length, out.input.ended]);
    calls[index].answer();
    await pipeline.runUntilIdle();
  }
  expect(seen).toEqual([
    [3, 0, false],
    [3, 0, false],
    [3, 0, false],
    [5, 3, false],
    [5, 3, false],
  ]);
  expect([payloads(out), out.input.ended]).toEqual([range(5), true]);
});

test('formats and events keep their places among the results', async () => {
  const [{ calls, remote }, from, out] = [service(4), source(PUSH), sink()];
  const pipeline = await start(chain(from, remote, out));
  from.output.send({ payload: 0 });
  from.output.sendEvent({ type: 'between' });
  from.output.sendFormat({ type: 'text' });
  from.output.send({ payload: 1 });
  await pipeline.runUntilIdle();
  for (const call of calls.toReversed()) call.answer();
  await pipeline.runUntilIdle();
  expect(out.calls.slice(-4)).toEqual(['Buffer 0', 'Event input between', 'StreamFormat input', 'Buffer 1']);
});

test('a full output stops further calls', async () => {
  let calls = 0;
  const remote = new FunctionFilter(async () => ({ payload: calls++ }), { concurrency: 4 });
  await start(link(new TestingSource()).to(remote).viaIn('input', { targetQueueSize: 10 }).to(sink(MANUAL)));
  expect(calls).toBeGreaterThanOrEqual(10);
  expect(calls).toBeLessThanOrEqual(10 + 4);
});

test('a flush drops the results of the calls that have begun', async () => {
  const [{ calls, remote }, from, out] = [service(2), source(PUSH), new TestingSink()];
  const pipeline = await start(chain(from, remote, out));
  from.output.send(buffers(3));
  await pipeline.runUntilIdle();
  from.output.flush();
  from.output.send({ payload: 'new' });
  for (const index of range(3)) {
    await pipeline.runUntilIdle();
    calls[index].answer();
  }
  await pipeline.runUntilIdle();
  expect(payloads(out)).toEqual(['new']);
});

test('a rejection crashes it, without waiting for earlier calls', async () => {
  const { calls, remote } = service(2);
  const pipeline = await start(chain(new StreamSource({ stream: range(2) }), remote, sink()));
  calls[1].reject(new Error('Too many requests.'));
  expect((await crashOf(pipeline)).message).toContain('Too many requests.');
});

test('the concurrency must be a whole number from 1 up', () => {
  expect(() => new FunctionFilter((buffer) => buffer, { concurrency: 0 })).toThrow('concurrency');
});
