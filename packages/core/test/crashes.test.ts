import { Bin, child, link, run, Source, Time } from '@drumhead/core';
import { assertCrashGroupDown, refuteCrashGroupDown, TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import {
  begin,
  chain,
  crashOf,
  deferred,
  filter,
  ms,
  ON_REQUEST,
  parent,
  payloads,
  probe,
  sink,
  source,
  start,
  turns,
  warnings,
  wrap,
} from './support.js';

const boom = new Error('boom');

describe('a crash', () => {
  test.each([
    [
      'a throw',
      () => {
        throw boom;
      },
    ],
    ['a rejection', () => Promise.reject(boom)],
  ])('by %s ends all callbacks, runs the cleanup, and climbs with its path and cause', async (_, handleBuffer) => {
    const cleaned = [];
    const [bad, out] = [filter({}, { handleBuffer }), sink()];
    const bin = wrap(bad);
    for (const [name, each] of Object.entries({ bad, out, bin })) each.resourceGuard.register(() => cleaned.push(name));
    const error = await run(
      link(new TestingSource({ output: [1, 2] }))
        .to('bin', bin)
        .to(out),
    ).catch((thrown) => thrown);
    expect(error).toMatchObject({
      name: 'CrashError',
      code: 'COMPONENT_CRASHED',
      message: 'pipeline/bin/inner: handleBuffer failed: boom',
      cause: boom,
    });
    expect(bad.calls.at(-1)).toBe('Buffer 1');
    expect([...bin.calls, ...out.calls].filter((call) => /Terminate|EndOfStream/.test(call))).toEqual([]);
    expect(cleaned.toSorted()).toEqual(['bad', 'bin', 'out']);
    expect([cleaned.indexOf('bad') < cleaned.indexOf('bin'), out.signal.reason]).toEqual([true, error]);
  });

  test('keeps a sink from finishing with what was already on its way', async () => {
    const out = sink();
    const from = source(
      {},
      {
        handleDemand(pad) {
          pad.send({ payload: 1 });
          pad.end();
          throw boom;
        },
      },
    );
    await expect(run(chain(from, out))).rejects.toThrow('boom');
    expect(out.seen('EndOfStream')).toEqual([]);
  });

  test('of a parent takes its children down, and leaves other pipelines alone', async () => {
    const [leaf, bystander] = [probe(Source), probe(Source)];
    const [doomed, other] = [await start(child(leaf)), await start(child(bystander))];
    doomed.pipeline.crash('a plain string');
    expect((await crashOf(doomed)).message).toBe('pipeline: It failed: a plain string');
    await other.runUntilIdle();
    expect([leaf.signal.aborted, leaf.calls.at(-1), bystander.playback]).toEqual([true, 'Playing', 'playing']);
  });

  test('cleans up only after a callback that was under way', async () => {
    const [order, gate] = [[], deferred()];
    const opener = probe(
      Source,
      {},
      {
        async handleSetup() {
          await gate.promise;
          this.resourceGuard.register(() => order.push('closed'));
        },
      },
    );
    const pipeline = begin(child(opener));
    await turns();
    pipeline.pipeline.crash(boom);
    const crash = crashOf(pipeline).then(() => order.push('done'));
    await turns();
    gate.resolve();
    await crash;
    expect(order).toEqual(['closed', 'done']);
  });

  test('during an orderly termination is still reported', async () => {
    const pipeline = await start(
      child(
        probe(
          Source,
          {},
          {
            handleTerminateRequest() {
              throw boom;
            },
          },
        ),
      ),
    );
    await pipeline.terminate();
    expect((await crashOf(pipeline)).cause).toBe(boom);
  });
});

describe('a crash group', () => {
  async function grouped(callbacks) {
    const [merge, bad, mate, later] = [sink(ON_REQUEST), filter(), source(), probe(Source)];
    const root = parent(callbacks);
    root.spec([child('merge', merge), link('other', source()).to('merge')]);
    root.spec(link('mate', mate).to('bad', bad).viaIn('input', { id: 'g' }).to('merge'), { crashGroup: 'g' });
    root.spec(child('later', later), { crashGroup: 'g' });
    root.spec(child('stranger', probe(Source)), { crashGroup: 'h' });
    return { root, merge, bad, mate, later, pipeline: await start(root) };
  }

  test('goes down together without being asked, while everyone else carries on', async () => {
    const { root, merge, bad, mate, later, pipeline } = await grouped();
    bad.crash(boom);
    await assertCrashGroupDown(pipeline, 'g');
    expect([...root.children.keys()]).toEqual(['merge', 'other', 'stranger']);
    expect([mate, later].flatMap((each) => each.seen('TerminateRequest'))).toEqual([]);
    expect(merge.calls.slice(-2)).toEqual(['EndOfStream input:g unlinked', 'PadRemoved input:g']);
  });

  test('is reported member by member, the one that crashed first, and then once as a whole', async () => {
    const exits = [];
    const { root, bad, pipeline } = await grouped({ handleChildTerminated: (_name, exit) => void exits.push(exit) });
    await pipeline.removeChildren('later');
    bad.resourceGuard.register(() => turns(3));
    bad.crash(boom);
    const down = await assertCrashGroupDown(pipeline, 'g');
    expect(root.calls.slice(-3)).toEqual([
      'ChildTerminated bad crashed',
      'ChildTerminated mate killed',
      'CrashGroupDown g',
    ]);
    expect(down).toMatchObject({ crashInitiator: 'bad', members: ['bad', 'mate'], error: { cause: boom } });
    expect(exits.slice(1)).toMatchObject([
      { group: 'g', crashInitiator: 'bad', error: down.error },
      { group: 'g', crashInitiator: 'bad' },
    ]);
    await refuteCrashGroupDown(pipeline, 'g');
  });

  test('can be restarted under the same names', async () => {
    const { merge, bad, pipeline } = await grouped({
      handleCrashGroupDown(group) {
        this.spec(
          link('mate', new TestingSource({ output: ['again'] }))
            .to('bad', filter())
            .to('merge'),
          { crashGroup: group },
        );
      },
    });
    bad.crash(boom);
    await pipeline.runUntilIdle();
    expect(merge.seen('Buffer')).toEqual(['again']);
  });

  test('is not harmed when members are removed, even all of them', async () => {
    const { mate, pipeline } = await grouped();
    await pipeline.removeChildren('later');
    expect(mate.playback).toBe('playing');
    await pipeline.removeChildren('g');
    await refuteCrashGroupDown(pipeline, 'g');
  });

  test('crashes a survivor that it was linked to by a static pad', async () => {
    const from = source();
    const pipeline = await start(child('from', source(ON_REQUEST)));
    pipeline.spec(child('hub', filter({ input: ON_REQUEST, output: ON_REQUEST })), { crashGroup: 'g' });
    pipeline.spec(link('static', from).to('hub'));
    await pipeline.runUntilIdle();
    pipeline.child('hub').crash(boom);
    expect(await crashOf(pipeline)).toMatchObject({
      code: 'STATIC_PAD_UNLINKED',
      path: 'pipeline/static',
      cause: { cause: boom },
    });
  });

  test('may be addressed by a parent that has not heard of the crash yet', async () => {
    const { root, bad, pipeline } = await grouped();
    root.spec(child('hub', source(ON_REQUEST)), { crashGroup: 'g' });
    bad.crash(boom);
    const late = sink(ON_REQUEST);
    root.notifyChild('bad', 'hello');
    root.spec(link('hub').to(late));
    await root.removeLink('bad', 'output');
    await root.removeChildren('mate');
    await assertCrashGroupDown(pipeline, 'g');
    expect([late.playback, late.input.size]).toEqual(['playing', 0]);
  });

  test('works within a bin, and contains a crash from deep in a member', async () => {
    const [deep, out] = [filter(), new TestingSink()];
    const bin = probe(
      Bin,
      {},
      {
        handleInit() {
          this.spec(chain(source(), wrap(wrap(deep)), sink()), { crashGroup: 'g' });
        },
      },
    );
    const pipeline = await start([child('bin', bin), chain(new TestingSource({ output: [1] }), out)]);
    deep.crash(boom);
    await assertCrashGroupDown(pipeline, 'bin/g');
    expect([bin.children.size, bin.playback, payloads(out)]).toEqual([0, 'playing', [1]]);
  });
});

describe('a resource guard', () => {
  test('runs its functions newest first, one at a time, before the parent hears of the end', async () => {
    const order = [];
    const holder = probe(Source);
    const slow = (name) => async () => {
      order.push(`${name} begins`);
      await turns(2);
      order.push(`${name} ends`);
    };
    holder.resourceGuard.register(slow('a'));
    holder.resourceGuard.register(slow('b'));
    const root = parent({ handleChildTerminated: () => void order.push('parent') });
    root.spec(child(holder));
    const pipeline = await start(root);
    void pipeline.removeChildren(holder);
    await pipeline.runUntilIdle();
    expect(order).toEqual(['b begins', 'b ends', 'a begins', 'a ends', 'parent']);
  });

  test('drops or runs functions by tag, and never runs one twice', async () => {
    const ran = [];
    const { resourceGuard: guard } = probe(Source);
    const add = (name, tag) => guard.register(() => ran.push(name), { tag });
    expect([add('a1', 'a'), add('b1', 'b'), add('a2', 'a'), add('b2', 'b')]).toEqual(['a', 'b', 'a', 'b']);
    const [made] = [add('dropped'), add('c')];
    guard.unregister(made);
    await guard.cleanup('a');
    expect(ran).toEqual(['a2', 'a1']);
    await guard.cleanup();
    await guard.cleanup();
    expect(ran).toEqual(['a2', 'a1', 'c', 'b2', 'b1']);
  });

  test('warns of a function that throws or hangs, and runs the rest', async () => {
    const [logged, holder] = [[], probe(Source)];
    holder.resourceGuard.register(() => logged.push('ran'));
    holder.resourceGuard.register(() => new Promise(() => {}), { tag: 'socket', timeout: ms(1) });
    holder.resourceGuard.register(() => {
      throw boom;
    });
    const pipeline = await start(child('holder', holder), { logger: { warn: (line) => logged.push(line) } });
    await pipeline.terminate();
    expect(warnings(pipeline)).toEqual(['CLEANUP_FAILED', 'CLEANUP_TIMEOUT']);
    expect(logged).toEqual(
      expect.arrayContaining(['ran', 'pipeline/holder: The cleanup "socket" did not finish within 1 ms.']),
    );
  });

  test('runs at once what is registered after the end', async () => {
    const holder = probe(Source);
    await (await start(child(holder))).terminate({ timeout: Time.minutes(1) });
    let ran = false;
    holder.resourceGuard.register(() => {
      ran = true;
    });
    expect(ran).toBe(true);
  });
});
