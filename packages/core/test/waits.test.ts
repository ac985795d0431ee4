import { setTimeout as delay } from 'node:timers/promises';
import { Connector, FakeSink, FunctionFilter, link, StreamSource, Tee, Time } from '@drumhead/core';
import { TestingSink, TestingSource } from '@drumhead/testing';
import { afterEach, describe, expect, test, vi } from 'vitest';
import {
  begin,
  chain,
  crashOf,
  filter,
  MANUAL,
  ms,
  ON_REQUEST,
  PUSH,
  payloads,
  range,
  sink,
  source,
  start,
  turns,
  warnings,
} from './support.js';
import { Mute } from './worker-children.mjs';
import { far, start as startFar } from './worker-support.js';

afterEach(() => {
  vi.useRealTimers();
});

describe('once every sink has ended, a removal gets the terminationTimeout', () => {
  const stuck = () =>
    filter(
      { input: { ...MANUAL, ...ON_REQUEST }, output: { flowControl: 'manual' } },
      {
        handleStopRequest() {
          this.broadcast({ kind: 'end' });
        },
      },
    );

  test.each([
    ['of a child', (pipeline) => pipeline.removeChildren(['source', 'tee'], { drain: true })],
    ['of a link', (pipeline) => pipeline.removeLink('stuck', { name: 'input', id: 1 }, { drain: true })],
  ])('to drain: %s', async (_, remove) => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const spec = link('source', new TestingSource())
      .to('tee', new Tee())
      .viaIn('input', { id: 1 })
      .to('stuck', stuck())
      .to(sink());
    const pipeline = await start(spec);
    const removed = vi.fn();
    void remove(pipeline).then(removed);
    await turns();
    vi.advanceTimersByTime(60_000);
    void pipeline.stop();
    await turns();
    vi.advanceTimersByTime(4999);
    await turns();
    expect(removed).not.toHaveBeenCalled();
    vi.advanceTimersByTime(1);
    await pipeline.done;
    expect([removed.mock.calls.length, warnings(pipeline)]).toEqual([1, ['DRAIN_TIMEOUT']]);
  });

  test('to exit', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const lingering = source(PUSH, { handleTerminateRequest() {} });
    const pipeline = await start(chain(lingering, stuck(), sink()));
    const crash = crashOf(pipeline);
    void pipeline.removeChildren(lingering);
    void pipeline.stop().catch(() => {});
    await turns();
    vi.advanceTimersByTime(5000);
    expect((await crash).code).toBe('TERMINATE_TIMEOUT');
  });
});

describe('two paths that are consumed unevenly', () => {
  /** The sink takes only from `middle`, so the other path fills. It is deadlocked unless `middle` answers. */
  function diamond(middle) {
    const join = sink({ ...MANUAL, ...ON_REQUEST }, { handlePlaying: () => join.input.get('middle').demand(1) });
    return [
      link(new TestingSource()).to('tee', new Tee()).to(middle).viaIn('input', { id: 'middle' }).to(join),
      link('tee').to(join),
    ];
  }
  const mute = (callbacks) => filter({}, { handleBuffer() {}, ...callbacks });
  const fakeWatchdog = () => vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });

  test('are not failed before 4 s, and are by 5 s', async () => {
    fakeWatchdog();
    const pipeline = await start(diamond(mute()));
    const crash = crashOf(pipeline);
    vi.advanceTimersByTime(4000);
    expect(pipeline.pipeline.signal.aborted).toBe(false);
    vi.advanceTimersByTime(1000);
    expect((await crash).code).toBe('DEADLOCKED');
  });

  test('are found while another branch keeps the pipeline busy', async () => {
    fakeWatchdog();
    const pipeline = begin([diamond(mute()), chain(new TestingSource(), new FakeSink())]);
    let error = null;
    void crashOf(pipeline).then((thrown) => (error = thrown));
    for (let checks = 0; checks < 500 && !error; checks++) {
      await turns(1);
      vi.advanceTimersByTime(500);
    }
    expect(error.code).toBe('DEADLOCKED');
  });

  test.each([
    ['a timer', (element) => element.startTimer('statistics', Time.minute)],
    ['a companion', (element) => element.runInBackground('Listening', () => new Promise(() => {}))],
  ])('give one warning by 11 s if a member has %s', async (_, begin) => {
    fakeWatchdog();
    const pipeline = await start(
      diamond(
        mute({
          handlePlaying() {
            begin(this);
          },
        }),
      ),
    );
    vi.advanceTimersByTime(9500);
    await turns();
    expect(warnings(pipeline)).toEqual([]);
    vi.advanceTimersByTime(1500);
    await turns();
    expect(warnings(pipeline)).toEqual(['POSSIBLE_DEADLOCK']);
    vi.advanceTimersByTime(60_000);
    await turns();
    expect([warnings(pipeline).length, pipeline.pipeline.signal.aborted]).toEqual([1, false]);
  });

  test('are left alone while work that belongs to the stream is pending', async () => {
    fakeWatchdog();
    const asking = mute({ handleBuffer: () => asking.runInBackground('Asking', () => new Promise(() => {})) });
    const pipeline = await start(diamond(asking));
    vi.advanceTimersByTime(60_000);
    await turns();
    expect([warnings(pipeline), pipeline.pipeline.signal.aborted]).toEqual([[], false]);
  });

  test('are found through a worker', async () => {
    fakeWatchdog();
    const pipeline = await startFar(diamond(far(Mute)));
    while (!pipeline.explain().includes('worker thread, where')) await delay(10);
    const crash = crashOf(pipeline);
    vi.advanceTimersByTime(5000);
    expect((await crash).message).toMatch(/deadlocked.*worker thread/s);
  });
});

describe('events', () => {
  const announce = (event) =>
    filter(
      {},
      {
        handleBuffer() {
          this.output.sendEvent(event);
          this.sent = (this.sent ?? 0) + 1;
        },
      },
    );
  const asleep = (input) =>
    sink(input, {
      handleEvent() {
        return this.sleep(Time.hour);
      },
    });

  test.each([{ type: 'seen' }, { type: 'seen', async: true }])(
    '%o hold back a sender that pulls, along the whole chain',
    async (event) => {
      const [first, out] = [announce(event), asleep()];
      first.calls.push = () => {};
      const pipeline = await start(
        link(new TestingSource())
          .to('first', first)
          .to('second', new FunctionFilter((buffer) => buffer))
          .to(out),
      );
      expect(first.sent).toBeCloseTo(100_000, -1.5);
      expect(pipeline.explain()).toContain('Data is held back (eventBacklog) at pipeline/first and pipeline/second.');
    },
  );

  test('that were held back all arrive in the end', async () => {
    let count = 0;
    const out = sink({}, { handleEvent: () => (count++ === 0 ? out.sleep(ms(1)) : undefined) });
    const pipeline = begin(chain(new StreamSource({ stream: range(120_000) }), announce({ type: 'seen' }), out), {
      autoFinish: true,
    });
    await pipeline.runUntilDone();
    expect(count).toBe(120_000);
  });

  test.each([
    ['downstream on a link that pulls', ({ from }) => from.output.sendEvent({ type: 'seen' })],
    ['upstream', ({ out }) => out.input.sendEvent({ type: 'seen' })],
    ['that are formats', ({ from }) => from.output.sendFormat({ type: 'text' })],
  ])('%s overflow past 100,000', async (_, send) => {
    const ends = { from: source(), out: sink() };
    const pipeline = await start(chain(ends.from, ends.out));
    for (let sent = 0; sent < 100_000; sent++) send(ends);
    expect(ends.out.playback).toBe('playing');
    send(ends);
    expect((await crashOf(pipeline)).code).toBe('LINK_OVERFLOW');
  });

  test('that the policy drops are reported once', async () => {
    const from = source(PUSH);
    const pipeline = await start(chain(from, asleep({ onOverflow: 'dropNewest' })));
    for (let sent = 0; sent < 100_010; sent++) from.output.sendEvent({ type: 'seen' });
    await pipeline.runUntilIdle();
    expect(warnings(pipeline)).toEqual(['EVENTS_DROPPED']);
  });
});

test('a mailbox overflows past a million messages', async () => {
  const out = sink();
  const pipeline = await start(chain(source(), out));
  for (let posted = 0; posted <= 1_000_000; posted++) out.post(posted);
  expect((await crashOf(pipeline)).code).toBe('MAILBOX_OVERFLOW');
});

test('a Connector with no output holds back an input that pulls, however large its buffers', async () => {
  const [block, out] = [new Uint8Array(2 ** 20), new TestingSink()];
  const pipeline = await start(
    link(new StreamSource({ stream: Array(200).fill(block) })).to('connector', new Connector()),
  );
  expect(pipeline.pipeline.holds().map(({ reason }) => reason)).toEqual(['noOutput']);
  pipeline.spec(link('connector').to(out));
  await pipeline.runUntilIdle();
  expect([payloads(out).length, out.input.ended]).toEqual([200, true]);
});
