import { Connector, FlushRequest, link, Sink, Tee } from '@drumhead/core';
import { elementContract, makeDemand, TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { random } from '../../elements/test/signals.js';
import {
  BYTES,
  begin,
  buffers,
  chain,
  crashOf,
  kinds,
  linkTo,
  MANUAL,
  ON_REQUEST,
  PUSH,
  payloads,
  probe,
  range,
  sink,
  source,
  thrownBy,
} from './support.js';
import { Counter, Counters, Desk, Funnel, Pusher, Relay, Sipper, Tap, Wrapper } from './worker-children.mjs';
import { ask, far, heardFrom, idle, sharedFlags, start } from './worker-support.js';

const from = (output) => new TestingSource({ output });

async function relayed(output) {
  const out = new TestingSink();
  await begin(chain(from(output), far(Relay), out), { autoFinish: true }).done;
  return out;
}

describe('a stream through a worker', () => {
  test('keeps the element contract', () => elementContract(() => far(Relay)));

  test('keeps the order of formats, buffers, events and the end', async () => {
    const items = [
      { kind: 'buffer', buffer: { payload: Uint8Array.of(1), pts: 5n, dts: 0n, metadata: { key: new Set([1]) } } },
      { kind: 'event', event: { type: 'chapter', title: 'Two' } },
      { kind: 'format', format: { type: 'text' } },
      { kind: 'buffer', buffer: { payload: 'words' } },
    ];
    expect((await relayed(items)).log).toStrictEqual([
      { kind: 'playing' },
      { kind: 'format', format: BYTES },
      { kind: 'start' },
      ...items,
      { kind: 'end', reason: 'ended' },
    ]);
  });

  test('carries buffers of any size whole, and leaves the sender its own', async () => {
    const next = random(1);
    const sent = range(600).map((index) =>
      Buffer.alloc(index === 300 ? 3_000_000 : Math.floor(next() ** 4 * 90_000), index),
    );
    const got = payloads(await relayed(sent));
    expect(got.map((payload, index) => payload.equals(sent[index]))).toEqual(sent.map(() => true));
    expect(sent[300].length).toBe(3_000_000);
  });

  test('keeps the type of a payload, aligns it, and copies no more than it shows', async () => {
    const large = new Float32Array(100_000).fill(0.5);
    const sent = [Uint8Array.of(1), large.subarray(1, 4), Buffer.from('hi'), BigInt64Array.of(-1n), { a: [1] }, null];
    const got = payloads(await relayed(sent));
    expect(got).toStrictEqual(sent);
    expect(got.slice(0, 4).map(({ byteOffset }) => byteOffset % 8)).toEqual([0, 0, 0, 0]);
    expect(got[1].buffer.byteLength).toBeLessThan(100);
  });

  test('does not copy shared memory', async () => {
    const shared = sharedFlags();
    const [got] = payloads(await relayed([shared]));
    shared[1] = 42;
    expect([...got]).toEqual([0, 42]);
  });

  test('carries events upstream, and an async one ahead of what is queued', async () => {
    const [origin, end] = [source(), sink(MANUAL)];
    const pipeline = await start(chain(origin, far(Relay), end));
    origin.output.send(buffers(3));
    origin.output.sendEvent({ type: 'slow' });
    origin.output.sendEvent({ type: 'fast', async: true });
    end.input.sendEvent({ type: 'up' });
    await idle(pipeline);
    expect([origin.seen('Event'), end.seen('Event')]).toEqual([['output up'], ['input fast']]);
  });

  test('is flushed at every place where it waits, and then flows again', async () => {
    const [origin, end] = [source(), sink(MANUAL)];
    const pipeline = await start(chain(origin, far(Relay), end));
    origin.output.send(buffers(3000));
    await idle(pipeline);
    end.input.sendEvent(FlushRequest());
    await idle(pipeline);
    origin.output.send(buffers(1000, 5000));
    end.input.demand(Infinity);
    await idle(pipeline);
    expect([end.seen('Flush'), end.seen('Buffer').map(Number)]).toEqual([['input'], range(1000, 5000)]);
  });
});

describe('demand', () => {
  test('holds back a source on a worker, which goes on when there is more', async () => {
    const [counter, out] = [far(Counter), new TestingSink({ autodemand: false })];
    const pipeline = await start(chain(counter, out));
    expect(await ask(pipeline, counter)).toBeLessThan(1000);
    pipeline.notifyChild(out, makeDemand(5000));
    await idle(pipeline);
    expect(payloads(out)).toEqual(range(5000));
    expect(await ask(pipeline, counter)).toBeLessThan(6000);
  });

  test('is bounded in bytes too', async () => {
    const relay = far(Relay);
    const payload = new Uint8Array(100_000);
    const pipeline = await start(chain(from(range(1000).fill(payload)), relay, sink(MANUAL)));
    expect(linkTo(pipeline, relay).movedBytes).toBeLessThan(6 * 2 ** 20);
  });

  test('in bytes cuts buffers on the worker', async () => {
    const sipper = far(Sipper);
    const pipeline = await start(chain(from([Uint8Array.of(1, 2, 3, 4, 5)]), sipper));
    expect([await ask(pipeline, sipper, 'demand', 2), await ask(pipeline, sipper, 'demand', 9)]).toEqual([
      [1, 2],
      [3, 4, 5],
    ]);
  });

  test.each([
    ['pull', {}],
    ['push', PUSH],
  ])('leaves a stream in %s mode on both sides', async (mode, output) => {
    const modes = [];
    const [relay, end] = [far(Relay), sink({}, { handlePlaying: () => void modes.push(end.input.mode) })];
    const pipeline = await start(chain(source(output), relay, end));
    expect([...modes, end.input.mode, await ask(pipeline, relay, 'mode')]).toEqual([mode, mode, mode]);
  });

  test.each([
    ['pull', {}],
    ['push', PUSH],
  ])('leaves it in %s mode behind a bin, from the first format', async (mode, output) => {
    const modes = [];
    const end = sink({}, { handleStreamFormat: (pad) => void modes.push(pad.mode) });
    await start(chain(source(output), far(Wrapper), end));
    expect(modes).toEqual([mode]);
  });

  test('is not waited for by a pushing source, whose link overflows by its own policy', async () => {
    const [pusher, end] = [far(Pusher), sink(MANUAL)];
    const queue = { targetQueueSize: 1, toiletCapacity: 2, onOverflow: 'dropOldest' };
    const pipeline = await start(link(pusher).viaIn('input', queue).to(end));
    await ask(pipeline, pusher, 'send', ...range(1000));
    end.input.demand(10);
    await idle(pipeline);
    expect(end.seen('Buffer')).toEqual(['997', '998', '999']);
  });

  test('that a sink on a worker does not give is an overflow there', async () => {
    const origin = source(PUSH);
    const queue = { targetQueueSize: 10, toiletCapacity: 10 };
    const pipeline = await start(link('mic', origin).viaIn('input', queue).to('sipper', far(Sipper)));
    for (const _ of range(3)) {
      origin.output.send({ payload: new Uint8Array(8) });
      await idle(pipeline);
    }
    expect(await crashOf(pipeline)).toMatchObject({
      code: 'LINK_OVERFLOW',
      path: 'pipeline/sipper',
      message: expect.stringContaining('pipeline/mic.output has pushed 14 bytes more than pipeline/sipper.input'),
    });
  });
});

describe('on-request pads', () => {
  const toDesk = (origin, desk, id, options) => link(origin).viaIn('input', { id, options }).to(desk);

  test('come and go with their ids and options', async () => {
    const [desk, first, second] = [far(Desk), source(), from([7])];
    const pipeline = await start(toDesk(first, desk, 'a'));
    pipeline.spec(toDesk(second, desk, 2, { level: 5 }));
    await idle(pipeline);
    void pipeline.removeChildren(first);
    pipeline.spec(toDesk(source(), desk, 'a', { level: 9 }));
    await idle(pipeline);
    expect(heardFrom(pipeline, desk)).toEqual([
      'added input:a 1',
      'playing',
      'added input:2 5',
      'buffer input:2 7',
      'end input:2 ended',
      'end input:a unlinked',
      'removed input:a',
      'added input:a 9',
    ]);
  });

  test('are checked when the spec is issued', async () => {
    const desk = far(Desk);
    const pipeline = await start(toDesk(source(), desk, 'a'));
    const codeOf = (spec) => thrownBy(() => pipeline.spec(spec)).code;
    expect([
      codeOf(toDesk(source(), desk, 'b', { levle: 1 })),
      codeOf(toDesk(source(), desk, 'b', { level: 'high' })),
      codeOf(range(3).map((id) => toDesk(source(), desk, id))),
      codeOf(link(source()).viaIn('inptu').to(desk)),
      codeOf(chain(far(Counter), sink(PUSH))),
    ]).toEqual(['UNKNOWN_OPTION', 'INVALID_OPTION', 'TOO_MANY_PADS', 'UNKNOWN_PAD', 'PULL_TO_PUSH']);
  });

  test.each([
    ['here', () => new Funnel()],
    ['on a worker', () => far(Funnel)],
  ])('keep a filter %s open for an input whose source is still being set up', async (_, create) => {
    const [funnel, out, first] = [create(), new TestingSink(), source()];
    const slow = source({}, { handleSetup: () => slow.deferSetup() });
    const pipeline = await start(chain(first, funnel, out));
    pipeline.spec(chain(slow, funnel));
    first.output.end();
    await idle(pipeline);
    expect(kinds(out)).toEqual(['playing', 'format']);
    await pipeline.removeChildren(slow);
    await idle(pipeline);
    expect(kinds(out)).toEqual(['playing', 'format', 'event', 'end']);
  });

  test('of one spec are all known to a bin at once, and it may give one up', async () => {
    const [counters, end] = [far(Counters), probe(Sink, { input: { ...ON_REQUEST, ...MANUAL } })];
    const links = ['a', 'b'].map((id) => link(counters).viaOut('output', { id }).viaIn('input', { id }).to(end));
    const pipeline = await start(links, { raiseOnChildPadRemoved: false });
    pipeline.notifyChild(counters, 'a');
    await idle(pipeline);
    expect(heardFrom(pipeline, counters)).toEqual(['a of 2', 'b of 2']);
    expect(pipeline.events.filter(({ type }) => type === 'childPadRemoved')).toMatchObject([{ pad: { id: 'a' } }]);
    expect(end.seen('EndOfStream')).toEqual(['input:a unlinked']);
  });

  test('free a Tee on a worker from a branch that is removed', async () => {
    const [tee, stuck, out] = [far(Tee), sink(MANUAL), new TestingSink()];
    const pipeline = await start([chain(from(range(3000)), tee, stuck), chain(tee, out)]);
    expect(out.buffers.length).toBeLessThan(1500);
    await pipeline.removeChildren(stuck);
    await idle(pipeline);
    expect(payloads(out)).toEqual(range(3000));
  });
});

test('a filter on a worker is swapped between two Connectors without loss', async () => {
  const out = new TestingSink({ autodemand: false });
  const pipeline = await start(
    link(from(range(6000)))
      .to('before', new Connector())
      .to('old', far(Relay))
      .to('after', new Connector())
      .to(out),
  );
  const removed = pipeline.removeChildren('old', { drain: true, keepOpen: true });
  pipeline.notifyChild(out, makeDemand(6000));
  await removed;
  pipeline.spec(link('before').to(far(Relay)).to('after'));
  await idle(pipeline);
  expect([payloads(out), out.log.at(-1)]).toEqual([range(6000), { kind: 'end', reason: 'ended' }]);
});

describe('a drain loses nothing that is between the threads', () => {
  // A Sipper's queue counts bytes.
  const sent = range(3000).map((index) => new Uint8Array(200).fill(index));
  const firstBytes = (all) => all.map(([first]) => first);

  async function expectWhole(pipeline, drained) {
    const out = new TestingSink();
    pipeline.spec(link('connector').to(out));
    await idle(pipeline);
    expect(firstBytes([...drained, ...payloads(out)])).toEqual(firstBytes(sent));
  }

  test('from a Connector on a worker', async () => {
    const old = new TestingSink({ autodemand: false });
    const pipeline = await start(link(from(sent)).to('connector', far(Connector)).to(old));
    const removed = pipeline.removeChildren(old, { drain: true });
    pipeline.notifyChild(old, makeDemand(sent.length));
    await removed;
    expect(old.log.at(-1)).toEqual({ kind: 'end', reason: 'ended' });
    await expectWhole(pipeline, payloads(old));
  });

  test('from a Connector on a worker that has yet to hear of the link', async () => {
    const old = new TestingSink();
    const pipeline = await start(link(from(sent)).to('connector', far(Connector)));
    pipeline.spec(link('connector').to('old', old));
    await new Promise((resolve) => {
      pipeline.pipeline.events$.subscribe(({ type, child }) => {
        if (type === 'childPlaying' && child === 'old') resolve(pipeline.removeChildren(old, { drain: true }));
      });
    });
    await expectWhole(pipeline, payloads(old));
  });

  test.each([
    ['here', () => new Connector()],
    ['on another', () => far(Connector)],
  ])('inside a bin on a worker, from a Connector %s', async (_, create) => {
    const tap = far(Tap);
    const spec = link(from(sent)).to('connector', create()).to(tap);
    const pipeline = await start(spec, { raiseOnChildPadRemoved: false });
    await ask(pipeline, tap);
    await expectWhole(pipeline, heardFrom(pipeline, tap));
  });
});
