import { child, link, Pipeline, Sink, Source, Tee } from '@drumhead/core';
import { TestingSink, TestingSource } from '@drumhead/testing';
import { firstValueFrom, filter as only, toArray } from 'rxjs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import {
  BYTES,
  buffers,
  chain,
  crashOf,
  filter,
  MANUAL,
  ms,
  PUSH,
  probe,
  range,
  sink,
  source,
  start,
  wrap,
} from './support.js';

describe('events$', () => {
  test('is an Observable of what happens, in order, and completes with the pipeline', async () => {
    const root = new Pipeline();
    root.spec(
      link(new TestingSource({ output: [1] })).to(
        'out',
        sink(
          {},
          {
            handleBuffer() {
              this.notifyParent('hi');
              this.warn('ODD', 'Odd.');
            },
          },
        ),
      ),
    );
    const concerned = root.start().events$.pipe(
      only((event) => event.child === 'out' || event.path === 'pipeline/out'),
      toArray(),
    );
    const types = (await firstValueFrom(concerned)).map(({ type }) => type);
    expect(types.toSorted()).toEqual([
      'childPlaying',
      'childSetupCompleted',
      'endOfStream',
      'notification',
      'playing',
      'setupCompleted',
      'startOfStream',
      'terminated',
      'warning',
    ]);
    expect([types[0], ...types.slice(-2)]).toEqual(['setupCompleted', 'endOfStream', 'terminated']);
    expect(await firstValueFrom(root.events$.pipe(toArray()))).toEqual([]);
  });

  test('shows a crash once, where it happened', async () => {
    const bad = filter();
    const pipeline = await start(link(source()).to('bin', wrap(bad)).to(sink()));
    bad.crash(new Error('no'));
    const error = await crashOf(pipeline);
    expect(pipeline.events.filter(({ type }) => type === 'crash')).toEqual([
      { type: 'crash', path: 'pipeline/bin/inner', error },
    ]);
  });
});

test('stats give the state of each link, and remain once the pipeline has ended', async () => {
  const [from, out] = [source(), sink(MANUAL)];
  const pipeline = await start(link('from', from).to('out', out));
  from.output.send(range(5).map(() => ({ payload: new Uint8Array(10) })));
  out.input.demand(2);
  await pipeline.runUntilIdle();
  await pipeline.terminate();
  expect(pipeline.stats().links).toEqual([
    {
      from: 'pipeline/from.output',
      to: 'pipeline/out.input',
      mode: 'pull',
      demand: 145,
      unit: 'buffers',
      queuedBuffers: 3,
      queuedBytes: 30,
      movedBuffers: 2,
      movedBytes: 20,
      droppedBuffers: 0,
      streamFormat: BYTES,
    },
  ]);
});

test('the Mermaid picture nests bins, labels edges with pads and formats, and keeps names as text', async () => {
  const from = new TestingSource({ output: [], streamFormat: { type: 'text', note: 'a|b' } });
  const pipeline = await start(link('"]; <b>`x`\n%%', from).to('end', wrap(filter())).to(new TestingSink()));
  expect(pipeline.toMermaid().split('\n')).toEqual([
    'flowchart LR',
    '  n0["#34;#93;#59; #60;b#62;#96;x#96;#10;#37;#37;<br>TestingSource"]',
    '  subgraph n1["end<br>Probe"]',
    '    n3["inner<br>Probe"]',
    '  end',
    '  n2["TestingSink#35;1"]',
    '  n0 -->|"output → input<br>text note=a#124;b"| n3',
    '  n3 -->|"output → input<br>text note=a#124;b"| n2',
  ]);
});

test('the Mermaid picture has its edges before the start', () => {
  const pipeline = new Pipeline();
  pipeline.spec(link('a', new TestingSource()).to('b', wrap(filter())).to('c', new TestingSink()));
  expect(pipeline.toMermaid().split('\n').slice(-2)).toEqual([
    '  n0 -->|"output → input"| n1',
    '  n1 -->|"output → input"| n2',
  ]);
});

describe('explain', () => {
  test('puts first a source that forgot to redemand', async () => {
    const forgetful = source({}, { handleDemand: (pad) => void pad.send(buffers(1)) });
    const pipeline = await start([child('out', sink()), link('from', forgetful).to('out')]);
    expect(pipeline.explain().split('\n')).toEqual([
      'pipeline/from was asked for 398 more buffers on output, and has not sent them or called redemand() or end().',
      'pipeline/out waits for data from pipeline/from.output.',
    ]);
  });

  test.each([
    [
      'a sink that does not demand',
      () => link(new TestingSource()).to('x', sink(MANUAL)),
      'is not asking for data on input',
    ],
    [
      'a filter that does not end',
      () =>
        link(new TestingSource({ output: [] }))
          .to('x', filter({}, { handleEndOfStream() {} }))
          .to(sink()),
      'has no open input, but has not called end() on output',
    ],
    [
      'a setup that goes on',
      () =>
        child(
          'x',
          probe(
            Source,
            {},
            {
              handleSetup() {
                this.deferSetup();
              },
            },
          ),
        ),
      'has deferred its setup',
    ],
    [
      'an async callback',
      () =>
        child(
          'x',
          probe(
            Source,
            {},
            {
              handleSetup() {
                return this.sleep(ms(1));
              },
            },
          ),
        ),
      'is in handleSetup',
    ],
    [
      'a timer',
      () =>
        child(
          'x',
          probe(
            Source,
            {},
            {
              handleSetup() {
                this.startTimer('poll', ms(1));
              },
            },
          ),
        ),
      'waits for timer "poll"',
    ],
  ])('names %s', async (_, spec, words) => {
    expect((await start(spec())).explain()).toContain(`pipeline/x ${words}`);
  });
});

describe('the watchdog', () => {
  afterEach(() => vi.useRealTimers());

  /** A sink that wants all of one branch of a Tee before any of the other. */
  function diamond(callbacks = {}) {
    const join = probe(
      Sink,
      { inA: MANUAL, inB: MANUAL },
      {
        handlePlaying() {
          this.inA.demand(Infinity);
        },
        ...callbacks,
      },
    );
    return [
      link(new TestingSource()).to('tee', new Tee()).to('a', filter()).viaIn('inA').to('join', join),
      link('tee').to('b', filter()).viaIn('inB').to('join'),
    ];
  }

  async function watch(spec) {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    const pipeline = await start(spec);
    vi.advanceTimersByTime(5000);
    return pipeline;
  }

  describe('with a filter that answers from outside its callbacks', () => {
    async function around(remote) {
      const join = filter({ input: { ...MANUAL, availability: 'onRequest' } });
      const pipeline = await start([
        link(new TestingSource()).to('tee', new Tee()).to('join', join).to(sink()),
        link('tee').to(remote).viaIn('input', { id: 'remote' }).to('join'),
      ]);
      join.input.get('remote').demand(Infinity);
      return pipeline;
    }

    async function outcomeOf(remote, act = () => {}) {
      vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
      const pipeline = await around(remote);
      act();
      await pipeline.runUntilIdle();
      vi.advanceTimersByTime(5000);
      await pipeline.terminate();
      return pipeline.done.catch((error) => error.message);
    }

    const holding = () => filter({}, { handleBuffer() {} });

    test('names runInBackground if nothing shows that an answer is coming', async () => {
      expect(await outcomeOf(holding())).toContain('this.runInBackground');
    });

    test.each([
      ['has background work', (remote) => remote.runInBackground('Asking', () => new Promise(() => {}))],
      ['has answered that way before', (remote) => remote.output.send({ payload: 1 })],
    ])('waits if it %s', async (_, act) => {
      const remote = holding();
      expect(await outcomeOf(remote, () => act(remote))).toBeUndefined();
    });
  });

  test('ends a deadlocked diamond with who waits on whom', async () => {
    const error = await crashOf(await watch(diamond()));
    expect(error).toMatchObject({ name: 'StallError', code: 'DEADLOCKED' });
    for (const line of [
      'pipeline/tee waits for room at pipeline/b.input',
      'pipeline/b waits for room at pipeline/join.inB (100 buffers, 200 bytes queued)',
      'pipeline/join waits for data from pipeline/a.output',
      'pipeline/a waits for data from pipeline/tee.output:#1',
    ]) {
      expect(error.message).toContain(line);
    }
  });

  test.each([
    ['a live source', () => chain(source(PUSH), filter(), sink())],
    ['a source that has been asked and may yet answer', () => chain(source(), sink())],
    [
      'a sink that may yet demand',
      () => [link(new TestingSource()).to('tee', new Tee()).to(sink()), link('tee').to(sink(MANUAL))],
    ],
    [
      'a diamond with a timer that could break it',
      () =>
        diamond({
          handleSetup() {
            this.startTimer('t', ms(1));
          },
        }),
    ],
  ])('leaves alone %s', async (_, spec) => {
    const pipeline = await watch(spec());
    await pipeline.runUntilIdle();
    expect(pipeline.pipeline.playback).toBe('playing');
  });
});
