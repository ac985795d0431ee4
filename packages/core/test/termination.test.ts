import { anyFormat, Bin, child, Endpoint, Funnel, link, Pipeline, run, Source, Time } from '@drumhead/core';
import { assertChildTerminated, refuteChildTerminated, TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import {
  begin,
  buffers,
  chain,
  crashOf,
  deferred,
  filter,
  linkTo,
  MANUAL,
  ms,
  ON_REQUEST,
  PUSH,
  parent,
  payloads,
  probe,
  range,
  sink,
  source,
  start,
  thrownBy,
  turns,
  warnings,
  wrap,
} from './support.js';

const lingering = { handleTerminateRequest() {} };

describe('removing children', () => {
  test('takes names, groups and instances, and warns of one that is already going', async () => {
    const [c, kept] = [probe(Source), probe(Source)];
    const pipeline = await start([child('a', probe(Source, {}, lingering)), child(c), child('kept', kept)]);
    pipeline.spec([child('b1', probe(Source)), child('b2', probe(Source))], { group: 'b' });
    expect(thrownBy(() => pipeline.removeChildren(['a', 'zebra'])).fix).toContain('"kept", "b1", "b2" and "b"');
    void pipeline.removeChildren(['a', 'b', c]);
    void pipeline.removeChildren('a');
    await pipeline.runUntilIdle();
    expect([[...pipeline.pipeline.children.keys()], warnings(pipeline)]).toEqual([['a', 'kept'], ['ALREADY_REMOVING']]);
    expect(thrownBy(() => pipeline.spec(link('a').to(sink()))).code).toBe('UNKNOWN_PAD');
    pipeline.child('a').exit();
  });

  test('ends their open inputs, drops what was queued, and then asks them to terminate', async () => {
    const [from, out] = [source(ON_REQUEST), sink()];
    const pipeline = await start(chain(from, out));
    from.broadcast({ kind: 'buffer', buffer: { payload: 'queued' } });
    await pipeline.removeChildren(out);
    expect(out.calls.slice(-2)).toEqual(['EndOfStream input terminated', 'TerminateRequest']);
    expect([out.seen('Buffer'), from.calls.at(-1)]).toEqual([[], 'PadRemoved output:#1']);
  });

  test('tells the parent once the child is absent and its name is free', async () => {
    let present = null;
    const root = parent({
      handleChildTerminated(name) {
        present = this.children.has(name);
        this.spec(child(name, probe(Source)));
      },
    });
    root.spec(child('a', probe(Source)), { group: 'g' });
    const pipeline = await start(root);
    void pipeline.removeChildren('a');
    expect(await assertChildTerminated(pipeline, 'a')).toMatchObject({ reason: 'normal', group: 'g' });
    expect([present, root.children.has('a')]).toEqual([false, true]);
  });

  test('can be awaited within a callback of the parent', async () => {
    const second = probe(Source);
    const root = parent({
      async handleInfo() {
        await this.removeChildren('a');
        this.spec(child('a', second));
      },
    });
    root.spec(child('a', probe(Source)));
    const pipeline = await start(root);
    pipeline.post('swap');
    await pipeline.runUntilIdle();
    expect(second.playback).toBe('playing');
  });

  test('works before they have played, and for children that share static links', async () => {
    const [from, out] = [source(), sink()];
    const pipeline = await start([]);
    pipeline.spec(chain(from, out));
    await pipeline.removeChildren([from, out]);
    expect([from.calls, out.calls]).toEqual([
      ['Init', 'TerminateRequest'],
      ['Init', 'TerminateRequest'],
    ]);
  });

  test('is refused, with nothing removed, if a static pad would be left behind', async () => {
    const pipeline = await start(link('a', source()).to('b', sink()));
    expect(thrownBy(() => pipeline.removeChildren('a'))).toMatchObject({
      code: 'STATIC_PAD_UNLINKED',
      fix: expect.stringContaining('Remove b in the same call'),
    });
    await refuteChildTerminated(pipeline, 'a');
  });

  test('takes no new links to a child on its way out', async () => {
    const pipeline = await start(child('merge', sink(ON_REQUEST)));
    void pipeline.removeChildren('merge');
    expect(thrownBy(() => pipeline.spec(link(source()).to('merge'))).code).toBe('CHILD_LEAVING');
  });

  test('and linking a replacement in one step keeps a merged stream open and whole', async () => {
    const [merge, out] = [new Funnel(), new TestingSink()];
    const pipeline = await start(link('old', source()).to(merge).to(out));
    void pipeline.removeChildren('old', { drain: true });
    pipeline.spec(chain(new TestingSource({ output: [1, 2] }), merge));
    await pipeline.runUntilIdle();
    expect([payloads(out), out.log.at(-1)]).toEqual([[1, 2], { kind: 'end', reason: 'ended' }]);
  });

  test('with drain, lets everything that they were sent, and had sent, arrive', async () => {
    const [from, out] = [source(ON_REQUEST), sink({ ...ON_REQUEST, ...MANUAL })];
    const [first, second] = [filter(), wrap(filter())];
    const pipeline = await start(chain(from, first, second, out));
    const [output] = from.output;
    output.send(buffers(700));
    const removed = pipeline.removeChildren([first, second], { drain: true });
    await pipeline.runUntilIdle();
    expect(first.playback).toBe('playing');
    [...out.input][0].demand(1000);
    await removed;
    expect([out.seen('Buffer').length, out.seen('EndOfStream'), first.seen('EndOfStream')]).toEqual([
      700,
      ['input:#1 ended'],
      ['input ended'],
    ]);
  });

  test('reports a bin only after all its descendants are gone', async () => {
    const leaf = probe(Source, {}, lingering);
    const pipeline = await start(
      child(
        'bin',
        probe(
          Bin,
          {},
          {
            handleInit() {
              this.spec(child(leaf));
            },
          },
        ),
      ),
    );
    void pipeline.removeChildren('bin');
    await refuteChildTerminated(pipeline, 'bin');
    leaf.exit();
    await assertChildTerminated(pipeline, 'bin');
  });
});

describe('a component that puts off terminating', () => {
  test('still gets ticks and notifications, and counts as stopped', async () => {
    const slow = probe(
      Source,
      {},
      {
        handleTerminateRequest() {
          this.startTimeout('last', ms(10));
        },
        handleTick() {
          this.exit();
        },
      },
    );
    const pipeline = await start(child('slow', slow));
    void pipeline.removeChildren('slow');
    await pipeline.runUntilIdle();
    pipeline.notifyChild('slow', 'hurry');
    expect(slow.playback).toBe('stopped');
    await assertChildTerminated(pipeline, 'slow');
    expect(slow.calls.slice(-3)).toEqual(['TerminateRequest', 'ParentNotification hurry', 'Tick last']);
  });

  test('may not send any more', async () => {
    const pipeline = await start(
      chain(
        source(
          {},
          {
            handleTerminateRequest() {
              this.output.end();
            },
          },
        ),
        sink(),
      ),
    );
    void pipeline.terminate();
    expect((await crashOf(pipeline)).code).toBe('NOT_PLAYING');
  });
});

test('only a pipeline may exit without being asked', async () => {
  const quitter = {
    handlePlaying() {
      this.exit();
    },
  };
  await expect(run(child(probe(Source, {}, quitter)))).rejects.toMatchObject({ code: 'UNASKED_EXIT' });
  await expect(run(parent(quitter))).resolves.toBeUndefined();
});

describe('terminate', () => {
  test("asks the pipeline once, then all its children at once, and runs none of the pipeline's callbacks after that", async () => {
    const kids = [probe(Source, {}, lingering), probe(Source, {}, lingering)];
    const root = parent({
      handleSetup() {
        this.startTimer('t', ms(1));
      },
    });
    root.spec(kids.map((kid) => child(kid)));
    const pipeline = await start(root);
    const both = Promise.all([pipeline.terminate(), pipeline.terminate()]);
    await pipeline.advance(ms(10));
    expect(kids.map((kid) => kid.calls.at(-1))).toEqual(['TerminateRequest', 'TerminateRequest']);
    for (const kid of kids) kid.exit();
    expect(await both).toEqual([{ timedOut: false }, { timedOut: false }]);
    expect(root.calls.slice(root.calls.indexOf('TerminateRequest'))).toEqual(['TerminateRequest']);
  });

  test('fails at its timeout, saying who is slow, and with force kills what is left', async () => {
    let cleaned = false;
    const stubborn = probe(Source, {}, lingering);
    stubborn.resourceGuard.register(() => {
      cleaned = true;
    });
    const pipeline = await start(child('stubborn', stubborn));
    await expect(pipeline.terminate({ timeout: ms(20) })).rejects.toMatchObject({ code: 'TERMINATE_TIMEOUT' });
    expect(pipeline.explain()).toContain('pipeline/stubborn was asked to terminate, and has not called exit()');
    expect([await pipeline.terminate({ timeout: 0n, force: true }), cleaned]).toEqual([{ timedOut: true }, true]);
    await expect(pipeline.done).resolves.toBeUndefined();
  });

  test('works on a pipeline that was never started', async () => {
    const [root, leaf] = [new Pipeline(), probe(Source)];
    root.spec(child(leaf));
    await root.terminate();
    expect(leaf.calls).not.toContain('Playing');
  });

  test("aborts each component's signal, and the rejection that this causes is no crash", async () => {
    const sleeper = sink(
      {},
      {
        handlePlaying() {
          return this.sleep(Time.days(1));
        },
      },
    );
    const pipeline = await start(chain(source(), sleeper));
    await pipeline.terminate();
    await pipeline.done;
    expect([sleeper.signal.aborted, warnings(pipeline), sleeper.calls.at(-1)]).toEqual([true, [], 'TerminateRequest']);
  });

  test('abandons a callback that ignores its signal, and still cleans up', async () => {
    let cleaned = false;
    const deaf = probe(Source, {}, { handleSetup: () => new Promise(() => {}) });
    deaf.resourceGuard.register(() => {
      cleaned = true;
    });
    const pipeline = begin(child(deaf), { terminationTimeout: ms(5) });
    await turns();
    await pipeline.removeChildren(deaf);
    expect([cleaned, warnings(pipeline)]).toEqual([true, ['CALLBACK_ABANDONED']]);
  });
});

describe('stop', () => {
  test('ends the sources, and lets all that they had sent reach the sinks as a whole stream', async () => {
    const [middle, out] = [filter(), new TestingSink({ autodemand: false })];
    const pipeline = await start(chain(new TestingSource(), middle, out));
    const { movedBuffers, queuedBuffers } = linkTo(pipeline, middle);
    const stopped = pipeline.stop();
    await pipeline.runUntilIdle();
    out.input.demand(Infinity);
    await stopped;
    expect([out.buffers.length, out.log.at(-1)]).toEqual([
      movedBuffers + queuedBuffers,
      { kind: 'end', reason: 'ended' },
    ]);
  });

  test('reaches sources in bins, endpoints, sources that have not started, and filters with no input', async () => {
    const outs = range(4).map(() => sink());
    const pipeline = begin([
      child(
        probe(
          Bin,
          {},
          {
            handleInit() {
              this.spec(chain(source(PUSH), outs[0]));
            },
          },
        ),
      ),
      chain(source(), probe(Endpoint, { input: {}, output: PUSH }), outs[1]),
      chain(new Funnel({ endOfStream: 'never' }), outs[2]),
      chain(filter({ input: ON_REQUEST }), outs[3]),
    ]);
    await pipeline.stop();
    expect(outs.flatMap((out) => out.seen('EndOfStream'))).toEqual(range(4).map(() => 'input ended'));
  });

  const quiet = (self) => self.sleep(Time.days(1));
  describe.each([
    ['handleDemand', quiet],
    ['handlePlaying', quiet],
    ['handleSetup', quiet],
    ['handleSetup', (self) => self.deferSetup()],
  ])('does not wait for a source that is stuck in %s', (callback, wait) => {
    class Stuck extends Source {
      output = this.outputPad({ accepts: anyFormat(), flowControl: 'manual' });
      handleDemand() {}
      [callback]() {
        return wait(this);
      }
    }

    test.each([
      ['already', start],
      ['only after the call', begin],
    ])('%s', async (_, launch) => {
      const [from, out] = [new Stuck(), sink()];
      const pipeline = await launch(chain(from, out));
      await pipeline.stop();
      expect([out.seen('EndOfStream'), from.signal.aborted, warnings(pipeline)]).toEqual([['input ended'], true, []]);
    });
  });

  test('lets a source have the last word', async () => {
    const out = new TestingSink();
    const polite = source(PUSH, {
      handleStopRequest() {
        this.output.send({ payload: 'bye' });
        this.output.end();
      },
    });
    await (await start(chain(polite, out))).stop();
    expect(payloads(out)).toEqual(['bye']);
  });
});

describe('done', () => {
  test('waits for every sink at any depth to finish handling its end, and for cleanup', async () => {
    const [order, gate] = [[], deferred()];
    const inner = sink({}, { handleEndOfStream: () => gate.promise.then(() => void order.push('handled')) });
    inner.resourceGuard.register(() => turns(2).then(() => order.push('cleaned')));
    const bin = probe(
      Bin,
      {},
      {
        handleInit() {
          this.spec(chain(new TestingSource({ output: [] }), inner));
        },
      },
    );
    const done = run([chain(new TestingSource({ output: [1] }), sink()), child(bin)]).then(() => order.push('done'));
    await turns();
    gate.resolve();
    await done;
    expect(order).toEqual(['handled', 'cleaned', 'done']);
  });

  test('rejects, naming the component, if one never exits after the sinks have ended', async () => {
    const spec = link(new TestingSource({ output: [1] })).to('forgetful', sink({}, lingering));
    await expect(run(spec, { terminationTimeout: 0n })).rejects.toMatchObject({
      code: 'TERMINATE_TIMEOUT',
      path: 'pipeline/forgetful',
    });
  });

  test('waits for a spec that is pending', async () => {
    const late = probe(
      Source,
      {},
      {
        handleSetup() {
          return this.sleep(ms(10));
        },
      },
    );
    const pipeline = begin(chain(new TestingSource({ output: [1] }), sink()), { autoFinish: true });
    pipeline.spec(child(late));
    await pipeline.advance(ms(9));
    expect(late.signal.aborted).toBe(false);
    await pipeline.runUntilDone();
  });

  test('does not wait for a sink that has been removed', async () => {
    const open = [source(), sink()];
    const pipeline = await start([chain(new TestingSource({ output: [1] }), sink()), chain(...open)], {
      autoFinish: true,
    });
    await pipeline.removeChildren(open);
    await expect(pipeline.done).resolves.toBeUndefined();
  });

  test.each([
    ['while it runs', (abort) => setImmediate(abort)],
    ['before it starts', (abort) => abort()],
  ])('rejects with the reason of a signal that aborts %s', async (_, when) => {
    const [controller, out] = [new AbortController(), sink()];
    when(() => controller.abort('enough'));
    await expect(run(chain(source(), out), { signal: controller.signal })).rejects.toBe('enough');
    expect(out.calls.at(-1)).toBe('TerminateRequest');
  });
});
