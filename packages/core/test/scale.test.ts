import { DebugFilter, FakeSink, Funnel, link, Pipeline, run, Tee } from '@drumhead/core';
import { assertCrashGroupDown, TestingSink, TestingSource } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { filter, payloads, range, source, start, wrap } from './support.js';

const MANY = 10_000;

test('a chain of ten thousand filters does not overflow the stack', async () => {
  const out = new TestingSink();
  const from = new TestingSource({
    output: (pad) => {
      pad.flush();
      pad.send(range(3).map((payload) => ({ payload })));
      pad.end();
    },
  });
  await run(
    range(MANY)
      .reduce((links) => links.to(new DebugFilter()), link(from))
      .to(out),
  );
  expect(payloads(out)).toEqual([0, 1, 2]);
});

test('nor does a change of mode that runs down one', async () => {
  const funnel = new Funnel();
  const pipeline = await start(
    range(MANY)
      .reduce((links) => links.to(new DebugFilter()), link(funnel))
      .to(new FakeSink()),
  );
  pipeline.spec(link(source()).to(funnel));
  await pipeline.runUntilIdle();
  expect(pipeline.stats().links.every(({ mode }) => mode === 'pull')).toBe(true);
});

test('nor does a crash that runs through ten thousand crash groups', async () => {
  const root = new Pipeline();
  const first = new Tee();
  root.spec(link(source()).to(first), { crashGroup: 'first' });
  let previous = first;
  for (const number of range(MANY)) {
    const next = new Tee();
    root.spec(link(previous).to(next), { crashGroup: `group ${number}` });
    previous = next;
  }
  const pipeline = await start(root);
  first.crash(new Error('no'));
  await pipeline.runUntilIdle();
  expect(root.children.size).toBe(0);
  expect((await assertCrashGroupDown(pipeline, `group ${MANY - 1}`)).error.message.length).toBeLessThan(500);
});

test('ten thousand inputs can meet in one element', async () => {
  const [funnel, out] = [new Funnel(), new TestingSink()];
  await run([
    range(MANY).map((payload) => link(new TestingSource({ output: [payload] })).to(funnel)),
    link(funnel).to(out),
  ]);
  expect(new Set(payloads(out)).size).toBe(MANY);
});

test('bins can be nested a thousand deep', async () => {
  const out = new TestingSink();
  await run(
    link(new TestingSource({ output: [1] }))
      .to(range(1000).reduce((inner) => wrap(inner), filter()))
      .to(out),
  );
  expect(payloads(out)).toEqual([1]);
});
