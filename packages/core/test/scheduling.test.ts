// These tests own the host's clock: it moves only when a callback says that it has spent time.

import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as turn } from 'node:timers/promises';
import { child, FakeSink, FunctionFilter, Funnel, link, Pipeline, run, StreamSource } from '@drumhead/core';
import { TestingSink, TestingSource } from '@drumhead/testing';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { chain, deferred, filter, ms, PUSH, parent, payloads, range, sink, source, turns, wrap } from './support.js';

let nowMs = 0;
const alarms = new Set();
const timeSource = {
  now: () => ms(nowMs),
  schedule(at, ring) {
    const alarm = { at, ring };
    alarms.add(alarm);
    return () => alarms.delete(alarm);
  },
};

beforeEach(() => {
  vi.spyOn(performance, 'now').mockImplementation(() => nowMs);
});
afterEach(() => {
  vi.restoreAllMocks();
});

/** Rings the alarms that are due once in each turn of the event loop, as the host does. */
async function loopUntil(condition) {
  while (!condition()) {
    await turn();
    for (const alarm of [...alarms]) if (alarm.at <= ms(nowMs) && alarms.delete(alarm)) alarm.ring();
  }
}

function spend(costMs, onCall = () => {}) {
  return new FunctionFilter((buffer) => {
    onCall();
    nowMs += costMs;
    return buffer;
  });
}
const bulk = (costMs, onCall) => chain(new TestingSource(), spend(costMs, onCall), new FakeSink());

function launch(spec, options, pipeline = new Pipeline()) {
  pipeline.spec(spec);
  pipeline.start({ timeSource, ...options }).done.catch(() => {});
  onTestFinished(() => pipeline.terminate({ force: true }));
  return pipeline;
}

/** Sends the time at which each tick was due through `stages`, and notes how late it reaches the sink. */
function live(lateness, ...stages) {
  let due = 0;
  const ticking = source(PUSH, {
    handlePlaying() {
      this.output.sendFormat({ type: 'time' });
      this.startTimer('block', ms(20));
      due = nowMs;
    },
    handleTick() {
      due += 20;
      this.output.send({ payload: due });
    },
  });
  return chain(ticking, ...stages, sink({}, { handleBuffer: (_, { payload }) => void lateness.push(nowMs - payload) }));
}

describe('a live branch is at most a slice and a callback late', () => {
  const filters = () => range(5).map(() => filter());

  test.each([1, 7, 45])('beside callbacks of %i ms', async (costMs) => {
    const lateness = [];
    launch([bulk(costMs), live(lateness, ...filters())]);
    await loopUntil(() => lateness.length > 50);
    expect(Math.max(...lateness)).toBeLessThanOrEqual(4 + costMs);
  });

  test('with async stages', async () => {
    const lateness = [];
    launch([bulk(7), live(lateness, ...range(4).map(() => new FunctionFilter(async (buffer) => buffer)))]);
    await loopUntil(() => lateness.length > 50);
    expect(Math.max(...lateness)).toBeLessThanOrEqual(4 + 7);
  });

  test('beside 40 busy pipelines, and a bulk branch of its own', async () => {
    const lateness = [];
    for (const _ of range(40)) launch(bulk(1));
    launch([bulk(1), live(lateness, ...filters())]);
    await loopUntil(() => lateness.length > 60);
    expect(Math.max(...lateness.slice(10))).toBeLessThanOrEqual(4 + 1);
  });

  test('beside a generator that is slow', async () => {
    const lateness = [];
    function* slow() {
      for (;;) {
        nowMs += 2;
        yield nowMs;
      }
    }
    async function* slowAsync() {
      yield* slow();
    }
    launch([chain(new StreamSource({ stream: slow() }), new FakeSink()), live(lateness)]);
    launch(chain(new StreamSource({ stream: slowAsync() }), new FakeSink()));
    await loopUntil(() => lateness.length > 30);
    expect(Math.max(...lateness)).toBeLessThanOrEqual(4 + 2);
  });
});

test("a parent's tick goes ahead of a backlog of notifications", async () => {
  const between = [0];
  const root = parent({
    handlePlaying() {
      this.startTimer('tick', ms(10));
    },
    handleTick: () => void between.push(0),
    handleChildNotification() {
      nowMs += 2;
      between[between.length - 1]++;
    },
  });
  const telling = sink({}, { handleBuffer: () => telling.notifyParent('seen') });
  launch(chain(new TestingSource(), telling), {}, root);
  await loopUntil(() => between.length > 30);
  expect(Math.max(...between)).toBeLessThanOrEqual(8);
});

test('a timer that is always late leaves half of the time to bulk work', async () => {
  let [ticks, calls] = [0, 0];
  const late = source(PUSH, {
    handlePlaying: () => late.startTimer('tick', ms(1)),
    handleTick() {
      nowMs += 2;
      ticks++;
    },
  });
  launch([chain(late, new FakeSink()), bulk(2, () => calls++)]);
  await loopUntil(() => ticks > 500);
  expect(calls / ticks).toBeCloseTo(0.95, 0.7);
});

test('bulk work gets a turn within a fraction of a second when live pipelines want more than the whole thread', async () => {
  const turnsAt = [];
  launch(bulk(1, () => turnsAt.push(nowMs)));
  await loopUntil(() => turnsAt.length > 0);
  for (const _ of range(60)) launch(live([], spend(1)));
  const end = nowMs + 2000;
  await loopUntil(() => nowMs > end);
  const waits = turnsAt.map((at, index) => (turnsAt[index + 1] ?? nowMs) - at);
  expect(Math.max(...waits)).toBeLessThan(200);
});

test('light live pipelines are served in the order of their timers, however their costs differ', async () => {
  const order = [];
  const costs = [0.3, 0.1, 0.2, 0.05];
  for (const cost of costs)
    launch(
      live(
        [],
        spend(cost, () => order.push(cost)),
      ),
    );
  await turns(5);
  launch(bulk(1));
  await loopUntil(() => order.length >= 400);
  expect(order.slice(-2 * costs.length)).toEqual([...costs, ...costs]);
});

test('the order of bulk work depends neither on the speed of its callbacks nor on a live branch', async () => {
  async function orderAt(costMs, ...others) {
    const [funnel, out] = [new Funnel(), new TestingSink()];
    const from = (first) => chain(new StreamSource({ stream: range(600, first) }), spend(costMs), funnel);
    const pipeline = launch([from(0), from(1000), chain(funnel, out), ...others]);
    await loopUntil(() => out.input.ended);
    await pipeline.terminate();
    return payloads(out);
  }
  const order = await orderAt(0);
  expect(order.indexOf(1000)).toBeLessThan(order.indexOf(599));
  expect([await orderAt(0.3), await orderAt(5), await orderAt(1, live([]))]).toEqual([order, order, order]);
});

describe('the pipelines of a thread', () => {
  test('share one slice between two turns of the event loop', async () => {
    for (const _ of range(40)) launch(bulk(0.5));
    const times = [];
    await loopUntil(() => times.push(nowMs) > 100);
    expect(Math.max(...times.slice(1).map((time, at) => time - times[at]))).toBeCloseTo(4, 0);
  });

  test('get equal time, whatever their callbacks cost and whether they are async', async () => {
    const used = [0, 0, 0];
    launch(bulk(0.25, () => (used[0] += 0.25)));
    launch(bulk(6, () => (used[1] += 6)));
    const later = new FunctionFilter(async (buffer) => {
      await undefined;
      nowMs += 0.5;
      used[2] += 0.5;
      return buffer;
    });
    launch(chain(new TestingSource(), later, new FakeSink()));
    await loopUntil(() => Math.max(...used) > 1000);
    expect(Math.min(...used)).toBeGreaterThan(900);
  });

  test('keep their own async contexts', async () => {
    const storage = new AsyncLocalStorage();
    const seen = [new Set(), new Set(), new Set()];
    const work = (id) =>
      chain(
        new StreamSource({ stream: range(50) }),
        spend(1, () => seen[id].add(storage.getStore())),
        new FakeSink(),
      );
    await Promise.all(range(3).map((id) => storage.run(id, () => run(work(id)))));
    expect(seen).toEqual([new Set([0]), new Set([1]), new Set([2])]);
  });

  test('put one listener on a signal that they share, and take it off again', async () => {
    const { signal } = new AbortController();
    const [add, remove] = [vi.spyOn(signal, 'addEventListener'), vi.spyOn(signal, 'removeEventListener')];
    await Promise.all(range(20).map(() => run(chain(new StreamSource({ stream: [1] }), new FakeSink()), { signal })));
    expect([add.mock.calls.length, remove.mock.calls.length]).toEqual([1, 1]);
  });
});

describe('no data callback starts after', () => {
  test.each(['terminate', 'abort'])('%s, at any depth', async (how) => {
    const controller = new AbortController();
    let calls = 0;
    const nested = wrap(wrap(spend(1, () => calls++)));
    const pipeline = launch(chain(new TestingSource(), nested, new FakeSink()), { signal: controller.signal });
    await loopUntil(() => calls > 20);
    const before = calls;
    if (how === 'abort') controller.abort();
    else void pipeline.terminate();
    await pipeline.done.catch(() => {});
    expect(calls).toBe(before);
  });

  test('an abort from within a callback', async () => {
    const controller = new AbortController();
    let calls = 0;
    const { done } = launch(
      bulk(0, () => ++calls === 1000 && controller.abort()),
      { signal: controller.signal },
    );
    await expect(done).rejects.toThrow('aborted');
    expect(calls).toBe(1000);
  });

  test('a request to terminate that has to wait for an async callback, and a link that fills meanwhile is no crash', async () => {
    const [busy, from, out] = [deferred(), source(PUSH), sink({ toiletCapacity: 5 })];
    const pipeline = launch(chain(from, out), {}, parent({ handleInfo: () => busy.promise }));
    await turns();
    pipeline.post('work');
    await turns();
    void pipeline.terminate();
    from.output.send(range(20).map((payload) => ({ payload })));
    await turns();
    busy.resolve();
    await pipeline.done;
    expect(out.seen('Buffer')).toEqual([]);
  });

  test('the removal of a bin', async () => {
    let calls = 0;
    const island = wrap(filter(), { input: { availability: 'onRequest' }, output: { availability: 'onRequest' } });
    island.handleInit = () => island.spec(bulk(1, () => calls++));
    const pipeline = launch(child(island));
    await loopUntil(() => calls > 20);
    const before = calls;
    await pipeline.removeChildren(island);
    expect(calls).toBe(before);
  });
});

test('a parent that puts off its exit can still drain its children', async () => {
  const out = new TestingSink();
  const root = parent({
    async handleTerminateRequest() {
      await this.removeChildren('all', { drain: true });
      this.exit();
    },
  });
  const from = source(PUSH);
  root.spec(link(from).to(out), { group: 'all' });
  root.start();
  await turns();
  from.output.send({ payload: 1 });
  await root.terminate();
  expect(payloads(out)).toEqual([1]);
});
