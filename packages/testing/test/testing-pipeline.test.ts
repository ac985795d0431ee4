import { Bin, child, link, linkBinInput, Pipeline, Source, Time } from '@drumhead/core';
import * as Testing from '@drumhead/testing';
import { describe, expect, test, vi } from 'vitest';
import { runScript } from '../../../test/support/processes.js';
import {
  begin,
  chain,
  crashOf,
  filter,
  kinds,
  ms,
  ON_REQUEST,
  parent,
  payloads,
  probe,
  range,
  sink,
  source,
  start,
  thrownBy,
  wrap,
} from '../../core/test/support.js';

const {
  assertEndOfStream,
  assertSinkBuffer,
  makeDemand,
  refuteSinkBuffer,
  TestingPipeline,
  TestingSink,
  TestingSource,
} = Testing;
const feeding = (output, out = new TestingSink()) => link('source', new TestingSource({ output })).to('sink', out);
const failure = (promise) =>
  promise.then(
    () => 'It passed.',
    ({ message }) => message,
  );

describe('TestingPipeline', () => {
  test('takes a spec or a pipeline, but not both', () => {
    expect(thrownBy(() => TestingPipeline.start({ spec: [], pipeline: new Pipeline() })).message).toContain('both');
    expect(thrownBy(() => TestingPipeline.start({ pipeline: Pipeline })).message).toContain('new MyPipeline()');
  });

  test("records each thing only after the wrapped pipeline's own callback has finished", async () => {
    let handled = false;
    const root = parent({
      async handleElementEndOfStream() {
        await this.sleep(ms(10));
        handled = true;
      },
    });
    root.spec(feeding([]));
    await assertEndOfStream(begin(root), 'sink');
    expect(handled).toBe(true);
  });

  test('finds a child by its path through bins, while it runs', async () => {
    const inner = filter();
    const pipeline = await start(link(source()).to('bin', wrap(inner)).to(sink()));
    expect(pipeline.child('bin', 'inner')).toBe(inner);
    expect(thrownBy(() => pipeline.child('bin', 'outer')).message).toContain('Its children are: inner.');
    await pipeline.terminate();
    expect(thrownBy(() => pipeline.child('bin')).code).toBe('PIPELINE_ENDED');
  });

  test('from a spec crashes when a bin gives up a pad', async () => {
    const bin = probe(
      Bin,
      { input: ON_REQUEST },
      {
        handlePadAdded(pad) {
          this.spec(linkBinInput(pad).to('inner', sink()));
        },
      },
    );
    const pipeline = await start(chain(source(ON_REQUEST), bin));
    void bin.removeChildren('inner');
    expect((await crashOf(pipeline)).code).toBe('CHILD_PAD_REMOVED');
  });

  test('is shut down when its test ends, which a crash that the test did not look at fails', async () => {
    const cleanups = [];
    const context = { after: (cleanup) => cleanups.push(cleanup) };
    const [idle, bad] = [probe(Source), probe(Source)];
    await start(child(idle), { test: context });
    await start(child(bad), { test: context });
    bad.crash(new Error('unseen'));
    await cleanups[0]();
    expect(idle.calls.at(-1)).toBe('TerminateRequest');
    await expect(cleanups[1]()).rejects.toThrow('unseen');
  });

  test('works under node:test, with or without its context', async () => {
    const { text } = await runScript(`
      import test from 'node:test';
      import { link } from '@drumhead/core';
      import * as Testing from '@drumhead/testing';
      const start = (options, output) => Testing.Pipeline.start({ ...options, spec: link(new Testing.Source({ output })).to('sink', new Testing.Sink()) });
      const crashing = () => { throw new Error('boom'); };
      const moment = () => new Promise((resolve) => setTimeout(resolve, 100));
      test('endless', (t) => Testing.assertSinkBuffer(start({ test: t }), 'sink', { payload: [0, 3] }));
      test('finite', () => Testing.assertEndOfStream(start({}, [1]), 'sink'));
      test('left idle', () => Testing.assertSinkPlaying(start({}, () => {}), 'sink'));
      test('expected crash', () => Testing.assertPipelineCrashed(start({}, crashing), { message: /boom/ }));
      test('unseen crash', async (t) => { await start({ test: t }, crashing).pipeline.done.catch(() => {}); });
      test('unseen crash without the context', async () => { await start({}, crashing).pipeline.done.catch(moment); });
    `);
    expect(text.match(/^(not )?ok \d+ - .*/gm)).toEqual([
      'ok 1 - endless',
      'ok 2 - finite',
      'ok 3 - left idle',
      'ok 4 - expected crash',
      'not ok 5 - unseen crash',
      'not ok 6 - unseen crash without the context',
    ]);
  });
});

describe('assertions', () => {
  test('exist for everything that is recorded, each with its refutation', async () => {
    const talker = source(
      {},
      {
        handlePlaying() {
          this.notifyParent('hi');
          this.warn('ODD', 'Odd.');
        },
      },
    );
    const pipeline = begin(link('source', talker).to('sink', new TestingSink()));
    pipeline.spec(
      child(
        'bad',
        probe(
          Source,
          {},
          {
            handlePlaying() {
              throw new Error('no');
            },
          },
        ),
      ),
      { crashGroup: 'g' },
    );
    pipeline.post('note');
    await pipeline.runUntilIdle();
    talker.output.flush();
    talker.broadcast([
      { kind: 'format', format: { type: 'text' } },
      { kind: 'event', event: { type: 'mark' } },
      { kind: 'buffer', buffer: { payload: 1 } },
      { kind: 'end' },
    ]);
    const subjects = {
      PipelineSetup: [],
      PipelinePlaying: [],
      PipelineReceived: ['note'],
      PipelineNotified: ['source', 'hi'],
      Warning: [{ code: 'ODD' }],
      ChildSetupCompleted: ['sink'],
      ChildPlaying: ['sink'],
      ChildTerminated: ['bad', { reason: 'crashed' }],
      CrashGroupDown: ['g', { members: ['bad'] }],
      SinkPlaying: ['sink'],
      SinkFlush: ['sink'],
      SinkStreamFormat: ['sink', { type: 'text' }],
      SinkEvent: ['sink', { type: 'mark' }],
      StartOfStream: ['sink'],
      SinkBuffer: ['sink', { payload: 1 }],
      EndOfStream: ['sink', 'input'],
    };
    for (const [name, subject] of Object.entries(subjects)) {
      expect(await Reflect.get(Testing, `assert${name}`)(pipeline, ...subject)).toBeDefined();
      await Reflect.get(Testing, `refute${name}`)(pipeline, ...subject);
    }
    await Testing.refuteChildPadRemoved(pipeline, 'sink');
  });

  test('take the oldest match, past or future, once, and leave the others', async () => {
    const pipeline = TestingPipeline.start({
      spec: feeding([{ payload: 1, pts: 1n }, { payload: 2 }, { payload: 1, pts: 2n }]),
    });
    expect(await assertSinkBuffer(pipeline, 'sink', { payload: 2 })).toEqual({ payload: 2 });
    await pipeline.done;
    expect((await assertSinkBuffer(pipeline, 'sink', { payload: 1 })).pts).toBe(1n);
    expect((await assertSinkBuffer(pipeline, 'sink', ({ payload }) => payload === 1)).pts).toBe(2n);
    await refuteSinkBuffer(pipeline, 'sink');
  });

  test('match bytes by content and length, and parts at any depth', async () => {
    const pipeline = await start(
      feeding([{ payload: Buffer.from([1, 2]), metadata: { tags: ['a'], at: new Date(5), who: 'guest' } }]),
    );
    for (const wrong of [
      { payload: [1] },
      { payload: Uint8Array.of(1, 3) },
      { metadata: { tags: [] } },
      { metadata: { at: new Date(6) } },
      { pts: 0n },
    ]) {
      await refuteSinkBuffer(pipeline, 'sink', wrong);
    }
    await assertSinkBuffer(pipeline, 'sink', {
      payload: Uint8Array.of(1, 2),
      metadata: { who: /^gu/, tags: ({ length }) => length === 1 },
    });
  });

  test('that fail print what did arrive, and what the pipeline is waiting for', async () => {
    const from = source();
    const pipeline = await start(link('source', from).to('sink', new TestingSink()));
    from.output.send([{ payload: Uint8Array.of(10, 11) }, { payload: Uint8Array.of(255), pts: 5n }]);
    await assertSinkBuffer(pipeline, 'sink');
    expect(
      (await failure(assertSinkBuffer(pipeline, 'sink', { payload: Uint8Array.of(9) }, { timeout: ms(1) }))).split(
        '\n',
      ),
    ).toEqual([
      'Expected a buffer at "sink" matching { payload: <09> } within 1 ms.',
      'These arrived:',
      '  { payload: <0a 0b> }  (claimed by an earlier assertion)',
      '  { payload: <ff>, pts: 5n }',
      'At present:',
      expect.stringContaining('pipeline/source was asked for 98 more buffers'),
      'pipeline/sink waits for data from pipeline/source.output.',
    ]);
  });

  test('fail at once when the pipeline has ended, and with the crash if it crashed', async () => {
    const ended = TestingPipeline.start({ spec: feeding([]) });
    expect(await failure(assertSinkBuffer(ended, 'sink', undefined, { timeout: Time.hours(1) }))).toContain(
      'before the pipeline ended',
    );
    const crashed = begin(
      feeding(() => {
        throw new Error('boom');
      }),
    );
    expect(await failure(assertSinkBuffer(crashed, 'sink'))).toContain('handleDemand failed: boom');
    expect(await failure(refuteSinkBuffer(crashed, 'sink'))).toContain('boom');
  });

  test('of a crash fail on another crash, or on none', async () => {
    const crashed = begin(
      feeding(() => {
        throw new Error('boom');
      }),
    );
    expect(await failure(Testing.assertPipelineCrashed(crashed, { code: 'OTHER' }))).toContain(
      'but it was [COMPONENT_CRASHED]',
    );
    expect(await failure(Testing.assertPipelineCrashed(TestingPipeline.start({ spec: feeding([]) })))).toContain(
      'ended normally',
    );
  });

  test('a refutation lets its whole timeout pass, and fails as soon as there is a match', async () => {
    const late = filter(
      {},
      {
        handlePlaying() {
          return this.sleep(ms(3000));
        },
      },
    );
    const pipeline = begin(chain(new TestingSource({ output: [7] }), late).to('sink', new TestingSink()));
    await refuteSinkBuffer(pipeline, 'sink');
    expect(pipeline.now()).toBe(ms(2000));
    expect(await failure(refuteSinkBuffer(pipeline, 'sink'))).toBe(
      'Did not expect a buffer at "sink", but there was one: { payload: 7 }',
    );
    expect(pipeline.now()).toBe(ms(3000));
  });

  test("are not hung by a test's fake timers", async () => {
    vi.useFakeTimers();
    try {
      const pipeline = TestingPipeline.start({ spec: feeding(range(50_000)), autoFinish: false });
      await assertEndOfStream(pipeline, 'sink', 'input', { timeout: Time.minutes(1) });
      await refuteSinkBuffer(pipeline, 'sink', { payload: -1 }, { timeout: ms(1) });
      await pipeline.terminate();
    } finally {
      vi.useRealTimers();
    }
  });
});

describe('virtual time', () => {
  test('runs an hour of ticks, awaiting async callbacks between them', async () => {
    let ticks = 0;
    const slow = probe(
      Source,
      {},
      {
        handleSetup() {
          this.startTimer('t', Time.seconds(1));
        },
        async handleTick() {
          await new Promise(setImmediate);
          expect(this.now()).toBe(Time.seconds(++ticks));
        },
      },
    );
    await begin(child(slow)).advance(Time.hours(1));
    expect(ticks).toBe(3600);
  });

  test('follows background work that sleeps', async () => {
    let rounds = 0;
    const poller = probe(
      Source,
      {},
      {
        handleSetup() {
          this.runInBackground('Polling', async () => {
            for (;;) rounds += await this.sleep(ms(10)).then(() => 1);
          });
        },
      },
    );
    await begin(child(poller)).advance(ms(100));
    expect(rounds).toBe(10);
  });

  test('is needed to advance', async () => {
    await expect(TestingPipeline.start().advance(ms(1))).rejects.toMatchObject({ code: 'NOT_VIRTUAL' });
  });
});

describe('the testing elements', () => {
  test('a source sends no more than is demanded, and ends with its last item', async () => {
    const out = new TestingSink({ autodemand: false });
    const pipeline = await start(
      link('source', new TestingSource({ output: range(3) }))
        .viaIn('input', { targetQueueSize: 3 })
        .to(out),
    );
    expect([pipeline.child('source').output.ended, pipeline.stats().links[0].queuedBuffers]).toEqual([true, 3]);
  });

  test('a source counts in two bytes for ever, unless given an async iterable or a function', async () => {
    await assertSinkBuffer(TestingPipeline.start({ spec: feeding() }), 'sink', { payload: [1, 2] });
    async function* slowly() {
      yield* ['a', 'b'];
    }
    const outs = [new TestingSink(), new TestingSink()];
    const sized = (pad, size) => {
      pad.send({ payload: size });
      pad.end();
    };
    await Promise.all(
      [slowly(), sized].map((output, index) => TestingPipeline.start({ spec: feeding(output, outs[index]) }).done),
    );
    expect(outs.map(payloads)).toEqual([['a', 'b'], [1]]);
  });

  test('a dynamic source gives each output the whole sequence', async () => {
    const [from, outs] = [new Testing.DynamicSource({ output: [1, 2] }), [new TestingSink(), new TestingSink()]];
    await start(outs.map((out) => chain(from, out)));
    expect(outs.map(payloads)).toEqual([
      [1, 2],
      [1, 2],
    ]);
    expect(thrownBy(() => new Testing.DynamicSource({ output: [1].values() })).message).toContain(
      'only one pad could read',
    );
  });

  test('a sink without autodemand takes what makeDemand says, the last one counting', async () => {
    const out = new TestingSink({ autodemand: false });
    const pipeline = begin(feeding(range(9), out));
    pipeline.notifyChild('sink', makeDemand(5));
    pipeline.notifyChild('sink', makeDemand(2));
    await pipeline.runUntilIdle();
    pipeline.notifyChild('sink', makeDemand(1));
    await pipeline.runUntilIdle();
    expect(out).toHaveBuffers([{ payload: 0 }, { payload: 1 }, { payload: 2 }]);
    expect(() => expect(out).toHaveBuffers([{ payload: 0 }, { payload: 5 }])).toThrow(
      'Number 1 is { payload: 1 }, not { payload: 5 }',
    );
  });

  test('an endpoint is both', async () => {
    const [endpoint, out] = [new Testing.Endpoint({ output: ['out'] }), new TestingSink()];
    await start(chain(new TestingSource({ output: ['in'] }), endpoint, out));
    expect([payloads(endpoint), payloads(out), kinds(endpoint)]).toEqual([
      ['in'],
      ['out'],
      ['playing', 'format', 'start', 'buffer', 'end'],
    ]);
  });

  test('a mock resource guard records its calls and runs nothing', async () => {
    const [guard, cleanup] = [new Testing.MockResourceGuard(), vi.fn()];
    const holder = probe(
      Source,
      {},
      {
        async handleSetup() {
          this.resourceGuard.unregister(this.resourceGuard.register(cleanup, { tag: 'file' }));
          await this.resourceGuard.cleanup('other');
        },
      },
    );
    const pipeline = begin(child(guard.install(holder)));
    expect((await Testing.assertResourceGuardRegister(guard, { tag: 'file' })).cleanup).toBe(cleanup);
    await Testing.assertResourceGuardUnregister(guard, { tag: 'file' });
    await Testing.assertResourceGuardCleanup(guard, { tag: 'other' });
    await pipeline.terminate();
    await Testing.refuteResourceGuardCleanup(guard, undefined, { timeout: 0n });
    expect(cleanup).not.toHaveBeenCalled();
  });
});
