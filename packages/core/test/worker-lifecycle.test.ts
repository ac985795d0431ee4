import { CrashError, child, DrumheadError, FakeSink, FormatError, link, Pipeline, Time } from '@drumhead/core';
import { onWorker } from '@drumhead/core/worker';
import { TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { eventually } from '../../../test/support/processes.js';
import {
  begin,
  chain,
  crashOf,
  deferred,
  kinds,
  ms,
  parent,
  payloads,
  range,
  sink,
  source,
  thrownBy,
  warnings,
} from './support.js';
import {
  Archive,
  Card,
  Clerk,
  Counter,
  Funnel,
  Island,
  Laggard,
  OwnError,
  Picky,
  Relay,
  Tally,
} from './worker-children.mjs';
import { ask, far, heardFrom, idle, module, sharedFlags, start } from './worker-support.js';

const numbers = (count) => new TestingSource({ output: range(count) });

async function finished(spec) {
  const pipeline = begin(spec, { autoFinish: true });
  await pipeline.done;
  return pipeline;
}

async function aroundRelay(options, startOptions) {
  const [origin, relay, end] = [source(), far(Relay, options), sink()];
  const pipeline = await start(link(origin).to('relay', relay).to(end), startOptions);
  return { origin, relay, end, pipeline };
}

async function crashFrom(...deed) {
  const { pipeline, end } = await aroundRelay();
  pipeline.notifyChild('relay', deed);
  const error = await crashOf(pipeline);
  expect(end.seen('EndOfStream')).toEqual([]);
  return error;
}

describe('a child on a worker', () => {
  test('has its true path, and is named after its class', async () => {
    const relay = far(Relay);
    const pipeline = await start(chain(source(), relay, sink()));
    expect([relay.componentPath, await ask(pipeline, relay, 'path')]).toEqual(['pipeline/Relay#2', 'pipeline/Relay#2']);
  });

  test('shares a thread with those that name the same one, for as long as any is left', async () => {
    const relays = ['a', 'a', 'b', undefined, undefined].map((thread) => far(Relay, undefined, thread));
    const pipeline = await start();
    const add = (relay, group) => pipeline.spec(chain(source(), relay, sink()), { group });
    for (const [index, relay] of relays.entries()) add(relay, `group ${index}`);
    const threads = [];
    for (const relay of relays) threads.push(await ask(pipeline, relay, 'thread'));
    expect(threads.map((id) => threads.indexOf(id))).toEqual([0, 0, 2, 3, 4]);

    await pipeline.removeChildren(['group 0', 'group 2']);
    const [sameThread, newThread] = [far(Relay, undefined, 'a'), far(Relay, undefined, 'b')];
    for (const relay of [sameThread, newThread]) add(relay);
    expect(await ask(pipeline, sameThread, 'thread')).toBe(threads[0]);
    expect(await ask(pipeline, newThread, 'thread')).toBeGreaterThan(Math.max(...threads));
  });

  test('gets a URL and a Buffer in its options, and in those of a pad, as what they are', async () => {
    const options = { files: [new URL('file:///a.wav')], key: Buffer.from('hi') };
    const clerk = far(Clerk, options);
    const pipeline = await start(link(source()).viaIn('input', { options }).to(clerk));
    expect(heardFrom(pipeline, clerk)).toEqual(range(2).map(() => ['file:///a.wav', '6869']));
  });

  test('has its warnings reported', async () => {
    const { pipeline, relay } = await aroundRelay();
    await ask(pipeline, relay, 'warn');
    expect(pipeline.events).toContainEqual({
      type: 'warning',
      path: 'pipeline/relay',
      code: 'CAREFUL',
      message: 'Mind the gap.',
    });
  });

  test('is held back by a parent that is slow to hear it', async () => {
    const [gate, heard, chatter, witness] = [deferred(), [], sink(), sink()];
    const hear = (count, name) => name === 'counter' && heard.push(count) && gate.promise;
    const slow = parent({ handleChildNotification: hear });
    // By the time that a longer stream has come from the same thread, this one has had every chance.
    slow.spec([
      link('counter', far(Counter, { count: 5000, chatty: true }, 'one')).to(chatter),
      link(far(Counter, { count: 20_000 }, 'one')).to(witness),
    ]);
    const pipeline = begin(slow, { autoFinish: true });
    await eventually(() => expect(witness.input.ended).toBe(true));
    expect(chatter.seen('Buffer').length).toBeLessThan(1500);
    gate.resolve();
    await pipeline.done;
    expect(heard).toEqual([...range(5000), 'counted']);
  });
});

describe('time', () => {
  test.each([
    ['on a worker', () => far(Card)],
    ['here', () => new Card()],
  ])('the clock of a provider %s is followed on every thread', async (_, create) => {
    const cards = [create(), far(Card), new Card()];
    const pipeline = await start();
    pipeline.spec(
      cards.map((card) => chain(source(), card)),
      { clockProvider: cards[0] },
    );
    await idle(pipeline);
    pipeline.notifyChild(cards[0], 2);
    await idle(pipeline);
    expect(cards.map((card) => heardFrom(pipeline, card))).toEqual(cards.map(() => [1, 2]));
  });

  test('streamSync makes up for the latency of a sink on a worker', async () => {
    const [pipeline, quick] = [await start(), sink()];
    pipeline.spec([chain(numbers(1), far(Card)), chain(numbers(1), quick)], { streamSync: 'sinks' });
    await idle(pipeline);
    await pipeline.advance(ms(499));
    expect(quick.seen('Buffer')).toEqual([]);
    await pipeline.advance(ms(1));
    expect(quick.seen('Buffer')).toEqual(['0']);
  });
});

describe('the pipeline is done only when', () => {
  test('what a source said after its end has been heard', async () => {
    const counter = far(Counter, { count: 3 });
    expect(heardFrom(await finished(chain(counter, new FakeSink())), counter)).toEqual(['counted']);
  });

  test('a sink has handled its end, which its parent then hears', async () => {
    const { events } = await finished(chain(numbers(2000), far(Tally)));
    expect(events.filter(({ type }) => type === 'notification' || type === 'endOfStream')).toMatchObject([
      { notification: '2000 ended' },
      { type: 'endOfStream', pad: { name: 'input' }, reason: 'ended' },
    ]);
  });

  test('a sink inside a bin has', async () => {
    const archive = far(Archive);
    const pipeline = await finished([chain(numbers(2000), archive), chain(numbers(1), new FakeSink())]);
    expect(heardFrom(pipeline, archive)).toEqual(['2000 ended']);
  });

  test('a bin without pads has done its work', async () => {
    const island = far(Island);
    expect(heardFrom(await finished(child(island)), island)).toEqual(['counted', '5000 ended']);
  });
});

describe('ending', () => {
  test('stop() ends a source on a worker, and all that it has sent arrives', async () => {
    const out = sink({}, { handleBuffer: (_pad, { payload }) => void (payload === 2000 && pipeline.stop()) });
    const pipeline = begin(chain(far(Counter), far(Relay), out));
    await pipeline.done;
    const got = out.seen('Buffer').map(Number);
    expect([got, out.seen('EndOfStream')]).toEqual([range(Math.max(got.length, 2001)), ['input ended']]);
  });

  test('stop() does not wait for a source that is in its setup', async () => {
    const out = new TestingSink();
    await begin(chain(far(Counter, { stuck: 'setup' }), out)).stop();
    expect(kinds(out)).toEqual(['playing', 'end']);
  });

  test('a removal lets the child have its last word and clean up', async () => {
    const flags = sharedFlags();
    const { pipeline, origin, relay, end } = await aroundRelay({ flags });
    await pipeline.removeChildren([origin, relay, end]);
    expect([[...flags], heardFrom(pipeline, relay), warnings(pipeline)]).toEqual([[1, 1], ['leaving'], []]);
  });

  test('a sink that is removed sees no real end', async () => {
    const [origin, tally] = [source(), far(Tally)];
    const pipeline = await start(chain(origin, tally));
    await pipeline.removeChildren([origin, tally]);
    expect(heardFrom(pipeline, tally)).toEqual(['0 terminated']);
  });

  test('a drain waits for the sinks inside a bin', async () => {
    const [origin, archive] = [source(), far(Archive)];
    const pipeline = await start(chain(origin, archive));
    origin.output.send(range(900).map((payload) => ({ payload })));
    await pipeline.removeChildren([origin, archive], { drain: true });
    expect(heardFrom(pipeline, archive)).toEqual(['900 ended']);
  });

  test('terminate() works before the thread has started', async () => {
    const pipeline = begin(chain(far(Counter), far(Relay), sink()));
    expect([await pipeline.terminate({ timeout: Time.minutes(1) }), warnings(pipeline)]).toEqual([
      { timedOut: false },
      [],
    ]);
  });

  test('a forced terminate() ends a thread that never yields', async () => {
    const { pipeline } = await aroundRelay(undefined, { terminationTimeout: ms(20) });
    pipeline.notifyChild('relay', ['block', sharedFlags()]);
    expect(await pipeline.terminate({ force: true })).toEqual({ timedOut: true });
    expect(warnings(pipeline)).toEqual(['CLEANUP_TIMEOUT']);
  });
});

describe('a finished pipeline, and a child that is slow to go', () => {
  const lagging = (way, flags = sharedFlags()) =>
    begin(chain(numbers(1), far(Laggard, { way, flags })), { autoFinish: true, terminationTimeout: ms(20) });

  test('a callback is abandoned, which is no crash', async () => {
    const pipeline = lagging('callback');
    await pipeline.done;
    expect(warnings(pipeline)).toEqual(['CALLBACK_ABANDONED']);
  });

  test('a cleanup has the time that it asked for', async () => {
    const flags = sharedFlags();
    const pipeline = lagging('cleanup', flags);
    await eventually(() => expect(flags[0]).toBe(-1));
    // By when another has run out of the same terminationTimeout, that of this one is long past.
    await crashOf(lagging('stay'));
    Atomics.store(flags, 1, 1);
    Atomics.notify(flags, 1);
    await pipeline.done;
    expect([flags[0], warnings(pipeline)]).toEqual([1, []]);
  });

  test.each([
    ['stay', 'It had not exited 20 ms after its handleTerminateRequest'],
    ['block', 'Its worker thread has not answered'],
  ])('one that never exits, by a %s, is a crash', async (way, message) => {
    expect(await crashOf(lagging(way))).toMatchObject({
      code: 'TERMINATE_TIMEOUT',
      message: expect.stringContaining(message),
    });
  });
});

describe('a crash', () => {
  test('keeps its class, code, message, stack and cause', async () => {
    const error = await crashFrom('throw');
    expect([error.constructor, error.cause.constructor]).toEqual([CrashError, RangeError]);
    expect(error).toMatchObject({
      code: 'COMPONENT_CRASHED',
      path: 'pipeline/relay',
      message: 'pipeline/relay: handleParentNotification failed: boom',
      cause: { message: 'boom', code: 'E_BOOM', stack: expect.stringContaining('worker-children.mjs') },
    });
  });

  test.each([
    ['URIError', ['boom']],
    ['AggregateError', [[new TypeError('one')], 'boom']],
    ['DOMException', ['boom', 'TimeoutError']],
  ])('keeps a cause that is the built-in %s', async (name, rest) => {
    const [{ cause }, local] = [await crashFrom('throwGlobal', name, ...rest), new globalThis[name](...rest)];
    const facts = (error) => [error.constructor, error.name, error.message, error.code, error.errors];
    expect(facts(cause)).toEqual(facts(local));
  });

  test('keeps a class that the module exports', async () => {
    const error = await crashFrom('throwOwn');
    expect(error).toBeInstanceOf(OwnError);
    expect(error).toMatchObject({ name: 'OwnError', code: 'OWN', fix: 'Mend it.', pad: 'input', extra: 7 });
  });

  test('inside a bin names the child at fault, and the real sender', async () => {
    const error = await crashOf(begin(link('origin', source()).to('picky', far(Picky))));
    expect(error).toBeInstanceOf(FormatError);
    expect(error.message).toContain('pipeline/picky/reader: Pad input needs text, but pipeline/origin.output sends');
  });

  test('while a sink handles its end is not taken for that end', async () => {
    const pipeline = begin(chain(numbers(1), far(Tally, { fails: true })), { autoFinish: true });
    expect((await crashOf(pipeline)).message).toContain('handleEndOfStream failed: too late');
  });

  test('of a neighbour kills the child, which still cleans up', async () => {
    const flags = sharedFlags();
    const { pipeline, origin } = await aroundRelay({ flags });
    origin.crash(new Error('boom'));
    await crashOf(pipeline);
    expect([...flags]).toEqual([1, 0]);
  });

  test.each([
    ['exit', 'pipeline/relay: Its worker thread exited with status 3.'],
    ['throwLater', 'pipeline/relay: Its worker thread failed: stray'],
  ])('is what a dead thread is, after %s', async (deed, message) => {
    expect(await crashFrom(deed)).toMatchObject({ code: 'WORKER_DIED', message: expect.stringContaining(message) });
  });

  test.each([
    ['throw', ['a']],
    ['exit', ['a', 'b']],
  ])('by %s takes down the crash groups %j, and no other', async (deed, lost) => {
    const [funnel, out, last] = [new Funnel(), new TestingSink(), source()];
    const pipeline = await start(chain(funnel, out));
    for (const [name, thread] of Object.entries({ a: 'shared', b: 'shared', c: 'own' })) {
      const origin = name === 'c' ? last : source();
      pipeline.spec(
        link(origin)
          .to(`relay ${name}`, far(Relay, undefined, thread))
          .to(funnel),
        { crashGroup: name },
      );
    }
    await idle(pipeline);
    pipeline.notifyChild('relay a', [deed]);
    await idle(pipeline);
    last.output.send({ payload: 'alive' });
    await idle(pipeline);
    const groups = pipeline.events.filter(({ type }) => type === 'crashGroupDown').map(({ group }) => group);
    expect([groups.sort(), payloads(out)]).toEqual([lost, ['alive']]);
  });
});

describe('what cannot work says why', () => {
  test.each([
    [() => onWorker(new Relay(), { module }), 'must be the class of an element or a bin, not an instance'],
    [() => onWorker(Pipeline, { module }), 'must be the class of an element or a bin'],
    [() => onWorker(class extends Relay {}, { module }), 'the class has no name'],
    [() => onWorker(Relay, {}), 'onWorker(Relay): module is required'],
    [() => onWorker(Relay, { module: './relay.js' }), 'module must be a URL or an absolute path'],
    [() => far(Counter, { count: -1 }), 'Counter: count must be a number from 0'],
    [
      () => far(Relay, { hooks: [{ done() {} }] }),
      'onWorker(Relay): options.hooks[0].done is function done, which cannot',
    ],
    [() => far(Relay, { next: new Relay() }), 'options.next is an instance of Relay, which cannot be copied'],
  ])('at once: %#', (attempt, message) => {
    const error = thrownBy(attempt);
    expect([error instanceof DrumheadError, error.message]).toEqual([true, expect.stringContaining(message)]);
  });

  test.each([
    ['MISSING_EXPORT', module, 'does not export Relays. Export the class there, or give the module that does. Did you'],
    ['MODULE_FAILED', new URL('./no-such-module.mjs', module), 'could not import file:'],
  ])('%s', async (code, module, message) => {
    class Relays extends Relay {}
    const error = await crashOf(begin(link(source()).to('relay', onWorker(Relays, { module })).to(sink())));
    expect(error).toMatchObject({ code, path: 'pipeline/relay', message: expect.stringContaining(message) });
  });

  test.each([
    [['path', Symbol('x')], 'A notification cannot be copied to its worker thread, as notification[1] is Symbol(x).'],
    [
      ['notifyFunction'],
      'A notification cannot be copied from its worker thread, as notification.reply[0] is a function.',
    ],
    [['sendFunction'], 'A buffer on pad output cannot be copied from its worker thread, as buffer.metadata.done is'],
  ])('a value that cannot be cloned: %#', async (deed, message) => {
    expect(await crashFrom(...deed)).toMatchObject({
      code: 'NOT_CLONEABLE',
      message: expect.stringContaining(`pipeline/relay: ${message}`),
    });
  });
});
