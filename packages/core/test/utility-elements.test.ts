import { Connector, DebugFilter, DebugSink, FakeSink, FunctionFilter, Funnel, link, run, Tee } from '@drumhead/core';
import {
  assertCrashGroupDown,
  assertPipelineNotified,
  assertSinkEvent,
  elementContract,
  runElement,
  TestingSink,
  TestingSource,
} from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import {
  BYTES,
  buffers,
  chain,
  crashOf,
  kinds,
  linkTo,
  MANUAL,
  PUSH,
  payloads,
  range,
  sink,
  source,
  start,
  warnings,
} from './support.js';

const TEXT = { type: 'text' };

test.each([
  ['Tee', () => new Tee()],
  ['Funnel', () => new Funnel()],
  ['Connector', () => new Connector()],
  ['DebugFilter', () => new DebugFilter()],
  ['DebugSink', () => new DebugSink()],
  ['FakeSink', () => new FakeSink()],
  ['FunctionFilter', () => new FunctionFilter(async (buffer) => buffer)],
])('%s keeps the element contract', (_, create) => elementContract(create, { cut: 'anywhere' }));

describe('Tee', () => {
  test('sends every item to every output', async () => {
    const [tee, a, b] = [new Tee(), new TestingSink(), new TestingSink()];
    const output = [1, { kind: 'event', event: { type: 'mark' } }, 2];
    await run([chain(new TestingSource({ output }), tee, a), link(tee).viaOut('pushOutput').to(b)]);
    expect(kinds(a)).toEqual(['playing', 'format', 'start', 'buffer', 'event', 'buffer', 'end']);
    expect(b.log).toEqual(a.log);
  });

  test('goes at the pace of its slowest output, but not of a push output', async () => {
    const [tee, fast] = [new Tee(), new TestingSink()];
    const pipeline = await start([
      chain(new TestingSource({ output: range(1000) }), tee, fast),
      link(tee).to('slow', sink(MANUAL)),
      link(tee).viaOut('pushOutput').viaIn('input', { onOverflow: 'dropNewest' }).to(sink(MANUAL)),
    ]);
    expect(fast.buffers).toHaveLength(100);
    await pipeline.removeChildren('slow');
    await pipeline.runUntilIdle();
    expect(fast.buffers).toHaveLength(1000);
  });

  test('discards while it has no output, and gives a late one the format and what comes after', async () => {
    const [from, tee, late, tooLate] = [source(), new Tee(), new TestingSink(), new TestingSink()];
    const pipeline = await start(chain(from, tee));
    from.output.sendFormat(TEXT);
    from.output.send(buffers(1000));
    await pipeline.runUntilIdle();
    pipeline.spec(chain(tee, late));
    await pipeline.runUntilIdle();
    from.output.send({ payload: 'new' });
    from.output.end();
    await pipeline.runUntilIdle();
    pipeline.spec(chain(tee, tooLate));
    await pipeline.runUntilIdle();
    expect([late.input.streamFormat, payloads(late), kinds(tooLate)]).toEqual([
      TEXT,
      ['new'],
      ['playing', 'format', 'end'],
    ]);
  });
});

describe('Funnel', () => {
  async function funnelled(options) {
    const [a, b, funnel, out] = [source(), source(), new Funnel(options), new TestingSink()];
    return { a, b, funnel, out, pipeline: await start([chain(a, funnel).to('out', out), chain(b, funnel)]) };
  }

  test('forwards in the order handled whatever the timestamps, and sends an upstream event to every input', async () => {
    const { a, b, out, pipeline } = await funnelled();
    b.output.send({ payload: 'b', pts: 9n });
    a.output.send({ payload: 'a', pts: 1n });
    out.input.sendEvent({ type: 'up' });
    await pipeline.runUntilIdle();
    expect([payloads(out), a.seen('Event'), b.seen('Event')]).toEqual([['b', 'a'], ['output up'], ['output up']]);
  });

  test.each([
    ['onLastPad', [false, true], ['late']],
    ['onFirstPad', [true, true], []],
    ['never', [false, false], ['late']],
  ])('with %s has ended %j after each input', async (endOfStream, expected, received) => {
    const { a, b, out, pipeline } = await funnelled({ endOfStream });
    a.output.end();
    await pipeline.runUntilIdle();
    const afterFirst = out.input.ended;
    b.output.send({ payload: 'late' });
    b.output.end();
    await pipeline.runUntilIdle();
    expect([[afterFirst, out.input.ended], payloads(out)]).toEqual([expected, received]);
  });

  test('announces an input that joins while it plays, and warns of one that comes too late', async () => {
    const { a, funnel, out, pipeline } = await funnelled({ endOfStream: 'onFirstPad' });
    expect(kinds(out)).not.toContain('event');
    pipeline.spec(chain(source(), funnel));
    await assertSinkEvent(pipeline, 'out', { type: 'newInput' });
    a.output.end();
    await pipeline.runUntilIdle();
    pipeline.spec(chain(new TestingSource({ output: [1] }), funnel));
    await pipeline.runUntilIdle();
    expect(warnings(pipeline)).toEqual(['INPUT_AFTER_END']);
  });

  test("does not let one input's flush discard the data of another", async () => {
    const { a, out, pipeline } = await funnelled();
    a.output.flush();
    await pipeline.runUntilIdle();
    expect(kinds(out)).not.toContain('flush');
  });
});

describe('Connector', () => {
  test('stores a bounded part of its stream until it has an output, and then loses nothing', async () => {
    const [connector, out] = [new Connector(), new TestingSink()];
    const pipeline = await start(chain(new TestingSource({ output: range(2000) }), connector));
    expect(linkTo(pipeline, connector).movedBuffers).toBe(400);
    pipeline.spec(chain(connector, out));
    await pipeline.runUntilIdle();
    expect([payloads(out), out.input.ended]).toEqual([range(2000), true]);
  });

  test('stores upstream events until it has an input, and outlives the removal of one', async () => {
    const [connector, first, out] = [new Connector(), source(), new TestingSink()];
    const pipeline = await start(chain(connector, out));
    out.input.sendEvent({ type: 'early' });
    pipeline.spec(chain(first, connector));
    await pipeline.runUntilIdle();
    await pipeline.removeChildren(first);
    pipeline.spec(chain(new TestingSource({ output: [1] }), connector));
    await pipeline.runUntilIdle();
    expect([first.seen('Event'), payloads(out), out.log.at(-1)]).toEqual([
      ['output early'],
      [1],
      { kind: 'end', reason: 'ended' },
    ]);
  });

  test('repeats the format to a new output, and keeps what came in between', async () => {
    const [from, connector, second] = [source(), new Connector(), new TestingSink()];
    const pipeline = await start(chain(from, connector).to('first', new TestingSink()));
    await pipeline.removeChildren('first');
    from.output.send(buffers(2));
    await pipeline.runUntilIdle();
    pipeline.spec(chain(connector, second));
    await pipeline.runUntilIdle();
    expect([second.input.streamFormat, payloads(second)]).toEqual([BYTES, [0, 1]]);
  });

  test('tells its parent of formats and events on request, before it has an output', async () => {
    const output = [{ kind: 'event', event: { type: 'mark' } }];
    const pipeline = await start(
      link(new TestingSource({ output })).to('c', new Connector({ notifyOnStreamFormat: true, notifyOnEvent: true })),
    );
    await assertPipelineNotified(pipeline, 'c', { type: 'streamFormat', pad: { name: 'input' }, format: BYTES });
    await assertPipelineNotified(pipeline, 'c', { type: 'event', event: { type: 'mark' } });
  });

  test('does not store without bound for a sender that pushes', async () => {
    const from = source(PUSH);
    const pipeline = await start(chain(from, new Connector()));
    from.output.send(buffers(9000));
    await pipeline.runUntilIdle();
    from.output.send(buffers(9000));
    expect((await crashOf(pipeline)).code).toBe('CONNECTOR_OVERFLOW');
  });
});

test.each([[DebugFilter], [DebugSink]])(
  'a debug element shows each item to its functions, and ignores what they return',
  async (Debug) => {
    const seen = [];
    const note = (name) => (value) => {
      seen.push([name, value]);
      return new Promise(() => {});
    };
    const names = ['handleStreamFormat', 'handleStartOfStream', 'handleBuffer', 'handleEvent', 'handleEndOfStream'];
    await runElement(new Debug(Object.fromEntries(names.map((name) => [name, note(name)]))), {
      input: [7, { kind: 'event', event: TEXT }],
    });
    expect(seen).toEqual(
      [BYTES, undefined, { payload: 7 }, TEXT, { reason: 'ended' }].map((value, index) => [names[index], value]),
    );
  },
);

test('a function makes a filter that replaces, multiplies or drops buffers, in order even when it is async', async () => {
  const transform = (buffer, format) =>
    [undefined, [buffer, buffer], Promise.resolve({ payload: format.type }), buffer][buffer.payload];
  expect(payloads(await runElement(new FunctionFilter(transform), { input: range(4) }))).toEqual([
    1,
    1,
    'remoteStream',
    3,
  ]);
});

test.each([
  ['DebugFilter', (options) => chain(source(), new DebugFilter(options), sink())],
  ['DebugSink', (options) => chain(source(), new DebugSink(options))],
])('a function that rejects crashes its %s, within its crash group', async (_, specOf) => {
  const cause = new Error('The log is full.');
  const spec = specOf({ handleStreamFormat: () => Promise.reject(cause) });
  const pipeline = await start(spec, { specOptions: { crashGroup: 'watched' } });
  expect((await assertCrashGroupDown(pipeline, 'watched')).error.cause).toBe(cause);
});
