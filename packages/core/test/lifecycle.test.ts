import { Bin, child, Filter, link, option, Pipeline, readOptions, run, Sink, Source, Time } from '@drumhead/core';
import {
  assertChildPlaying,
  assertPipelineNotified,
  assertWarning,
  TestingSink,
  TestingSource,
} from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import {
  BYTES,
  begin,
  buffers,
  chain,
  crashOf,
  deferred,
  filter,
  MANUAL,
  ms,
  ON_REQUEST,
  PUSH,
  parent,
  payloads,
  probe,
  sink,
  source,
  start,
  thrownBy,
  turns,
} from './support.js';

const deferring = {
  handleSetup() {
    this.deferSetup();
  },
};

describe('starting', () => {
  test('callbacks begin with init, setup, each pad of the creating spec, and playing', async () => {
    const merge = sink(ON_REQUEST);
    await start(['a', 'b'].map((id) => link(source()).viaIn('input', { id }).to(merge)));
    expect(merge.calls.slice(0, 5)).toEqual(['Init', 'Setup', 'PadAdded input:a', 'PadAdded input:b', 'Playing']);
  });

  test('playback is stopped until handlePlaying, and playing from within it', async () => {
    const seen = [];
    function note() {
      seen.push(this.playback);
    }
    await start(child(probe(Source, {}, { handleInit: note, handleSetup: note, handlePlaying: note })));
    expect(seen).toEqual(['stopped', 'stopped', 'playing']);
  });

  test('no callback runs before start returns', () => {
    const pipeline = parent();
    begin(pipeline);
    expect(pipeline.calls).toEqual([]);
  });

  test("a child's init comes before its parent's next callback, which does not wait for its setup", async () => {
    const order = [];
    const slow = probe(
      Source,
      {},
      {
        handleInit: () => void order.push('child init'),
        handleSetup() {
          return this.sleep(ms(10));
        },
      },
    );
    const pipeline = await start(
      parent({
        handleInit() {
          this.spec(child(slow));
        },
        handleSetup: () => void order.push('parent setup'),
        handlePlaying: () => void order.push('parent playing'),
      }),
    );
    expect(order).toEqual(['child init', 'parent setup', 'parent playing']);
    expect(slow.playback).toBe('stopped');
    await pipeline.advance(ms(10));
    expect(slow.playback).toBe('playing');
  });

  test("a throw in a child's init is a crash of that child, which its crash group contains", async () => {
    const pipeline = await start(parent());
    pipeline.spec(
      child(
        'bad',
        probe(
          Source,
          {},
          {
            handleInit() {
              throw new Error('no');
            },
          },
        ),
      ),
      { crashGroup: 'g' },
    );
    await pipeline.runUntilIdle();
    expect(pipeline.pipeline.calls.slice(-2)).toEqual(['ChildTerminated bad crashed', 'CrashGroupDown g']);
  });

  test('in init an element may notify its parent and set its latency, and nothing else', async () => {
    const allowed = probe(
      Source,
      {},
      {
        handleInit() {
          this.notifyParent('hello');
          this.setLatency(ms(5));
        },
      },
    );
    expect(await assertPipelineNotified(begin(child('a', allowed)), 'a')).toBe('hello');
    const hasty = probe(
      Source,
      {},
      {
        handleInit() {
          this.startTimer('t', ms(1));
        },
      },
    );
    expect(await crashOf(begin(child('a', hasty)))).toMatchObject({ code: 'ACTION_IN_INIT', path: 'pipeline/a' });
  });

  test('an async init is an error that points to setup', async () => {
    const error = await crashOf(begin(child(probe(Source, {}, { async handleInit() {} }))));
    expect(error).toMatchObject({ code: 'ASYNC_INIT', fix: expect.stringContaining('handleSetup') });
  });

  test('an action in a constructor says that it is too early', () => {
    expect(thrownBy(() => source().notifyParent('x')).code).toBe('NOT_IN_PIPELINE');
    expect(thrownBy(() => source().output.send({ payload: 1 })).code).toBe('NOT_IN_PIPELINE');
  });

  test('a pipeline runs once', () => {
    expect(thrownBy(() => begin([]).pipeline.start()).code).toBe('ALREADY_STARTED');
  });
});

describe('a deferred setup', () => {
  test('lasts until a later callback completes it, while ticks and notifications arrive', async () => {
    const patient = probe(
      Source,
      {},
      {
        handleSetup() {
          this.deferSetup();
          this.startTimeout('ready', ms(50));
        },
        handleTick() {
          this.completeSetup();
        },
      },
    );
    const pipeline = await start(child('a', patient));
    pipeline.notifyChild('a', 'meanwhile');
    await pipeline.advance(ms(50));
    expect(patient.calls).toEqual(['Init', 'Setup', 'ParentNotification meanwhile', 'Tick ready', 'Playing']);
  });

  test.each([
    [
      'deferred twice',
      {
        handleSetup() {
          this.deferSetup();
          this.deferSetup();
        },
      },
    ],
    [
      'deferred outside handleSetup',
      {
        handlePlaying() {
          this.deferSetup();
        },
      },
    ],
    [
      'completed when it is not pending',
      {
        handleSetup() {
          this.completeSetup();
        },
      },
    ],
  ])('cannot be %s', async (_, callbacks) => {
    expect((await crashOf(begin(child(probe(Source, {}, callbacks))))).code).toBe('INVALID_SETUP');
  });

  test('holds back its whole spec and the specs that link to it, but no other', async () => {
    const [stuck, mate, joiner, stranger] = [source({}, deferring), sink(ON_REQUEST), source(), probe(Source)];
    const pipeline = await start(chain(stuck, mate));
    pipeline.spec(chain(joiner, mate));
    pipeline.spec(child(stranger));
    await pipeline.runUntilIdle();
    expect([stuck, mate, joiner, stranger].map(({ playback }) => playback)).toEqual([
      'stopped',
      'stopped',
      'stopped',
      'playing',
    ]);
    expect(mate.seen('PadAdded')).toEqual([]);
    stuck.completeSetup();
    await pipeline.runUntilIdle();
    expect([stuck, mate, joiner].map(({ playback }) => playback)).toEqual(['playing', 'playing', 'playing']);
    expect(mate.seen('PadAdded')).toEqual(['input:#1', 'input:#2']);
  });

  test('of a parent keeps its children set up but not playing, and it hears of both in order', async () => {
    const root = parent(deferring);
    root.spec([child('a', probe(Source)), child('b', probe(Source))]);
    const pipeline = await start(root);
    expect(root.calls).toEqual(['Init', 'Setup', 'ChildSetupCompleted a', 'ChildSetupCompleted b']);
    root.completeSetup();
    await assertChildPlaying(pipeline, 'b');
    expect(root.calls.slice(4)).toEqual(['Playing', 'ChildPlaying a', 'ChildPlaying b']);
  });
});

describe('before playing', () => {
  test.each([
    ['send', (self) => self.output.send({ payload: 1 })],
    ['sendFormat', (self) => self.output.sendFormat(BYTES)],
    ['sendEvent', (self) => self.input.sendEvent({ type: 'x' })],
    ['end', (self) => self.output.end()],
    ['demand', (self) => self.input.demand(1)],
    ['redemand', (self) => self.output.redemand()],
    ['pauseAutoDemand', (self) => self.input.pauseAutoDemand()],
    ['resumeAutoDemand', (self) => self.input.resumeAutoDemand()],
  ])('%s is an error', async (action, act) => {
    const early = filter(
      {},
      {
        handleSetup() {
          act(this);
        },
      },
    );
    const error = await crashOf(begin(chain(source(), early, sink())));
    expect(error).toMatchObject({ code: 'NOT_PLAYING', message: expect.stringContaining(action) });
  });

  test('what reaches an element is kept, and handled in order after handlePlaying', async () => {
    const eager = source(PUSH, {
      handlePlaying() {
        this.output.sendFormat(BYTES);
        this.output.send(buffers(2));
      },
    });
    const slow = sink(
      {},
      {
        handlePlaying() {
          return this.sleep(ms(5));
        },
      },
    );
    const pipeline = await start(chain(eager, slow));
    expect(slow.calls.at(-1)).toBe('Playing');
    await pipeline.advance(ms(5));
    expect(slow.calls.slice(2)).toEqual([
      'Playing',
      'StreamFormat input',
      'StartOfStream input',
      'Buffer 0',
      'Buffer 1',
    ]);
  });
});

describe('callbacks', () => {
  test('never nest: a receiver runs only after the sender has returned', async () => {
    const order = [];
    const sender = source(
      {},
      {
        handleDemand(pad) {
          pad.send({ payload: 1 });
          pad.end();
          order.push('sent');
        },
      },
    );
    await start(chain(sender, sink({}, { handleBuffer: () => void order.push('received') })));
    expect(order).toEqual(['sent', 'received']);
  });

  test('never overlap: one that is async holds back all others of its component, and no one else', async () => {
    const slow = sink(
      {},
      {
        handleBuffer() {
          return this.sleep(ms(10));
        },
      },
    );
    const other = new TestingSink();
    const pipeline = await start([
      chain(new TestingSource({ output: [1, 2] }), slow),
      chain(new TestingSource({ output: [3, 4] }), other),
    ]);
    slow.post('waiting');
    await pipeline.advance(ms(9));
    expect(slow.calls.at(-1)).toBe('Buffer 1');
    expect(payloads(other)).toEqual([3, 4]);
    await pipeline.advance(ms(11));
    expect(slow.calls).toEqual(expect.arrayContaining(['Info waiting', 'Buffer 2', 'EndOfStream input ended']));
  });

  test.each([
    ['handleBuffer', () => chain(new TestingSource(), sink({}, { handleBuffer: undefined }))],
    ['handleDemand', () => chain(source({}, { handleDemand: undefined }), sink())],
    [
      'handleTick',
      () =>
        child(
          probe(
            Source,
            {},
            {
              handleTick: undefined,
              handleSetup() {
                this.startTimer(1, ms(1));
              },
            },
          ),
        ),
    ],
  ])('a missing %s is an error that names it', async (name, spec) => {
    expect(await crashOf(begin(spec()))).toMatchObject({
      code: 'MISSING_CALLBACK',
      message: expect.stringContaining(name),
    });
  });

  test('an action of the other direction is an error that names it', async () => {
    const confused = sink(
      {},
      {
        handlePlaying() {
          this.input.send({ payload: 1 });
        },
      },
    );
    expect(await crashOf(begin(chain(source(), confused)))).toMatchObject({ code: 'WRONG_DIRECTION', pad: 'input' });
    const greedy = source(
      {},
      {
        handlePlaying() {
          this.output.demand(1);
        },
      },
    );
    expect((await crashOf(begin(chain(greedy, sink())))).message).toContain('used demand');
  });

  test('misuse from outside a callback crashes the component and spares the caller', async () => {
    const sender = source();
    const pipeline = await start(chain(sender, sink()));
    expect(sender.output.send('not a buffer')).toBe(false);
    expect((await crashOf(pipeline)).code).toBe('INVALID_BUFFER');
  });

  test('misuse within a callback stops that callback, and crashes even if it is caught', async () => {
    let caught = null;
    const sender = source(
      {},
      {
        handleDemand(pad) {
          caught = thrownBy(() => pad.send(7));
        },
      },
    );
    expect(await crashOf(begin(chain(sender, sink())))).toBe(caught);
  });

  test('after the end, actions do nothing', async () => {
    const sender = source();
    const pipeline = await start(chain(sender, sink()));
    await pipeline.terminate();
    sender.notifyParent('late');
    sender.startTimer('late', ms(1));
    sender.output.end();
    expect(sender.output.send('not even a buffer')).toBe(false);
    await expect(pipeline.done).resolves.toBeUndefined();
  });

  test('a long run of synchronous work still gives the event loop its turns', async () => {
    const controller = new AbortController();
    setImmediate(() => controller.abort(new Error('got a turn')));
    await expect(
      run(chain(new TestingSource(), filter(), probe(Sink, { input: {} })), { signal: controller.signal }),
    ).rejects.toThrow('got a turn');
  });

  test('so does an endless run of async callbacks', async () => {
    const controller = new AbortController();
    setImmediate(() => controller.abort(new Error('got a turn')));
    const spec = chain(new TestingSource(), sink({}, { async handleBuffer() {} }));
    await expect(run(spec, { signal: controller.signal })).rejects.toThrow('got a turn');
  });

  test('a rejection of background work is a crash that names the work', async () => {
    const work = deferred();
    const worker = probe(
      Source,
      {},
      {
        handleSetup() {
          this.runInBackground('Polling', () => work.promise);
        },
      },
    );
    const pipeline = await start(child('w', worker));
    expect(worker.playback).toBe('playing');
    work.reject(new Error('gone'));
    expect((await crashOf(pipeline)).message).toBe('pipeline/w: Polling failed: gone');
  });
});

describe('messages', () => {
  test('notifications go one level up or down, in order, in any playback', async () => {
    const heard = [];
    const leaf = probe(
      Source,
      {},
      {
        ...deferring,
        handleParentNotification(value) {
          this.notifyParent(value * 10);
        },
      },
    );
    const bin = probe(
      Bin,
      {},
      {
        handleInit() {
          this.spec(child('leaf', leaf));
          for (const value of [1, 2, 3]) this.notifyChild('leaf', value);
        },
        handleChildNotification: (value, name) => void heard.push(`${name} ${value}`),
      },
    );
    const root = parent({ handleChildNotification: () => void heard.push('root') });
    root.spec(child(bin));
    await start(root);
    expect(heard).toEqual(['leaf 10', 'leaf 20', 'leaf 30']);
  });

  test('notifying an unknown child is an error that suggests a name', async () => {
    const pipeline = await start(child('mixer', probe(Source)));
    expect(thrownBy(() => pipeline.notifyChild('mixr', 1))).toMatchObject({
      code: 'UNKNOWN_CHILD',
      fix: expect.stringContaining('Did you mean "mixer"'),
    });
  });

  test('a posted message reaches handleInfo, or is dropped with a warning', async () => {
    const [hearing, deaf] = [probe(Source), probe(Source, {}, { handleInfo: undefined })];
    const pipeline = await start([child(hearing), child('deaf', deaf)]);
    hearing.post('one');
    deaf.post('two');
    await assertWarning(pipeline, { path: 'pipeline/deaf', code: 'UNHANDLED_MESSAGE', message: /"two"/ });
    expect(hearing.seen('Info')).toEqual(['one']);
  });

  test('a call yields what handleCall returns, resolves to, or replies later', async () => {
    const pipeline = await start(
      parent({
        handleCall(message, reply) {
          if (message === 'now') return 1;
          if (message === 'async') return Promise.resolve(2);
          this.reply = reply;
        },
        handleInfo() {
          this.reply(3);
        },
      }),
    );
    const replies = Promise.all(['now', 'async', 'later'].map((message) => pipeline.call(message)));
    pipeline.post('go');
    expect(await replies).toEqual([1, 2, 3]);
  });

  test('a call with no reply fails after five seconds, or when the pipeline ends', async () => {
    const pipeline = await start(parent({ handleCall() {} }));
    const outcomes = [];
    pipeline.call('a').catch(({ code }) => outcomes.push(code));
    pipeline.call('b', { timeout: Time.hours(1) }).catch(({ code }) => outcomes.push(code));
    await pipeline.advance(ms(4999));
    expect(outcomes).toEqual([]);
    await pipeline.advance(ms(1));
    await pipeline.terminate();
    await turns(1);
    expect(outcomes).toEqual(['CALL_TIMEOUT', 'PIPELINE_ENDED']);
    await expect(pipeline.call('c')).rejects.toMatchObject({ code: 'PIPELINE_ENDED' });
  });

  test('calling a pipeline that has no handleCall fails at once', async () => {
    await expect(begin(new Pipeline()).call('x')).rejects.toMatchObject({ code: 'MISSING_CALLBACK' });
  });
});

describe('options', () => {
  const rules = {
    tempo: option.number({ min: 0.1, max: 10 }).default(1),
    path: option.string(),
    at: option.time().optional(),
  };

  test('are completed with their defaults', () => {
    expect(readOptions('X', { path: 'a' }, rules)).toEqual({ tempo: 1, path: 'a', at: undefined });
  });

  test.each([
    [{}, 'MISSING_OPTION', 'X: path is required.'],
    [{ path: 'a', temp: 2 }, 'UNKNOWN_OPTION', 'Did you mean "tempo"?'],
    [{ path: 'a', tempo: 0 }, 'INVALID_OPTION', 'X: tempo must be a number from 0.1 to 10, got 0.'],
    [{ path: 'a', tempo: NaN }, 'INVALID_OPTION', 'got NaN'],
    [{ path: 'a', tempo: '2' }, 'INVALID_OPTION', 'got "2"'],
    [{ path: 'a', at: 2 }, 'INVALID_OPTION', 'a Time, such as Time.seconds(2), got 2'],
    ['a.wav', 'INVALID_OPTION', 'takes an object of options, got "a.wav"'],
  ])('%j is refused', (given, code, words) => {
    expect(thrownBy(() => readOptions('X', given, rules))).toMatchObject({
      code,
      message: expect.stringContaining(words),
    });
  });
});

test('a component shows its name, path and pads, and a parent its children', async () => {
  const middle = probe(Filter, { input: { ...MANUAL, options: ({ level = 3 }) => ({ level }) }, output: MANUAL });
  const root = new Pipeline({ name: 'show' });
  root.spec(
    link('in', new TestingSource({ output: [1] }))
      .to('mid', middle)
      .to('out', sink()),
  );
  const pipeline = await start(root);
  expect([middle.componentName, middle.componentPath]).toEqual(['mid', 'show/mid']);
  expect([...root.children.keys()]).toEqual(['in', 'mid', 'out']);
  const { options, streamFormat, started, ended } = middle.input;
  expect({ options, streamFormat, started, ended }).toEqual({
    options: { level: 3 },
    streamFormat: BYTES,
    started: true,
    ended: false,
  });
  middle.input.demand(1);
  await pipeline.runUntilIdle();
  expect([middle.input.ended, middle.output.ended, middle.output.started]).toEqual([true, true, false]);
});
