import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { Duplex, PassThrough, Readable, Writable } from 'node:stream';
import {
  Funnel,
  IterableSink,
  iterate,
  link,
  ObservableSink,
  ObservableSource,
  run,
  StreamSink,
  StreamSource,
} from '@drumhead/core';
import { elementContract, TestingSink, TestingSource } from '@drumhead/testing';
import { firstValueFrom, lastValueFrom, of, Subject, throwError, toArray } from 'rxjs';
import { describe, expect, test } from 'vitest';
import {
  begin,
  chain,
  crashOf,
  deferred,
  filter,
  MANUAL,
  payloads,
  range,
  sink,
  source,
  start,
  thrownBy,
  turns,
  warnings,
} from './support.js';

const boom = new Error('boom');
const crashing = () =>
  filter(
    {},
    {
      handleBuffer() {
        throw boom;
      },
    },
  );
const discard = () => new Writable({ write: (_chunk, _, done) => done() });

test.each([
  ['StreamSource', () => new StreamSource({ stream: Readable.from(range(50).map(() => new Uint8Array(9))) })],
  ['StreamSink', () => new StreamSink({ stream: discard() })],
  ['ObservableSource', () => new ObservableSource({ observable: of(new Uint8Array(9)) })],
  ['ObservableSink', () => new ObservableSink()],
  [
    'IterableSink',
    () => {
      const out = new IterableSink();
      void Readable.from(out)
        .on('error', () => {})
        .resume();
      return out;
    },
  ],
])('%s keeps the element contract', (_, create) => elementContract(create));

describe.each([
  ['an async iterable', (values) => values],
  ['a Node Readable', (values) => Readable.from(values, { highWaterMark: 1 })],
  ['a web ReadableStream', (values) => ReadableStream.from(values)],
])('a source from %s', (_, streamOf) => {
  function counter(limit, failure) {
    const state = { made: 0, closed: deferred() };
    async function* count() {
      try {
        while (state.made < limit) yield state.made++;
        if (failure) throw failure;
      } finally {
        state.closed.resolve();
      }
    }
    return Object.assign(state, { source: new StreamSource({ stream: streamOf(count()) }) });
  }

  test('delivers everything and ends', async () => {
    const out = new TestingSink();
    await run(chain(counter(1000).source, out));
    expect(payloads(out)).toEqual(range(1000));
  });

  test('reads only as fast as the pipeline takes, and lets go when that ends', async () => {
    const state = counter(Infinity);
    const pipeline = await start(link(state.source).viaIn('input', { targetQueueSize: 10 }).to(sink(MANUAL)));
    await turns();
    expect(state.made).toBeLessThan(15);
    await pipeline.terminate();
    await state.closed.promise;
    expect(warnings(pipeline)).toEqual([]);
  });

  test("crashes with the stream's error", async () => {
    await expect(run(chain(counter(3, boom).source, sink()))).rejects.toMatchObject({ cause: boom });
  });
});

describe('StreamSource', () => {
  test('takes an array, whole buffers and a format, but not bare bytes', async () => {
    const out = new TestingSink();
    await run(chain(new StreamSource({ stream: [{ payload: 'a', pts: 1n }], streamFormat: { type: 'text' } }), out));
    expect([out.buffers, out.input.streamFormat]).toEqual([[{ payload: 'a', pts: 1n }], { type: 'text' }]);
    expect(thrownBy(() => new StreamSource({ stream: new Uint8Array(4) })).message).toContain('such as [bytes]');
  });

  test('reports an error that the stream had before the pipeline started', async () => {
    const stream = createReadStream(new URL('no-such-file', import.meta.url));
    const from = new StreamSource({ stream });
    await new Promise((resolve) => stream.on('close', resolve));
    await expect(run(chain(from, sink()))).rejects.toThrow('ENOENT');
  });

  test.each([
    ['a Node stream', () => new PassThrough()],
    ['a web stream', () => new ReadableStream()],
    [
      'a generator',
      async function* () {
        yield await new Promise(() => {});
      },
    ],
  ])('can be stopped while %s is silent', async (_, make) => {
    const out = sink();
    const pipeline = await start(chain(new StreamSource({ stream: make() }), out));
    await pipeline.stop();
    expect([out.seen('EndOfStream'), warnings(pipeline)]).toEqual([['input ended'], []]);
  });
});

describe.each([
  [
    'a Node Writable',
    ({ write, close, abort }) =>
      new Writable({
        objectMode: true,
        highWaterMark: 2,
        write: (chunk, _, done) => write(chunk).then(() => done(), done),
        final: (done) => close().then(() => done(), done),
        destroy: (error, done) => (error ? abort(error).then(() => done(error)) : done()),
      }),
  ],
  ['a web WritableStream', (methods) => new WritableStream(methods)],
])('a sink to %s', (_, streamOf) => {
  function target(overrides, options) {
    const log = [];
    const note = (name) => async (value) => void log.push(name ?? value);
    const stream = streamOf({
      write: note(),
      close: note('closed'),
      abort: async (reason) => void log.push(reason),
      ...overrides,
    });
    return { log, out: new StreamSink({ stream, ...options }) };
  }

  test('writes everything, and has closed it by the time the pipeline is done', async () => {
    const { log, out } = target();
    await run(chain(new TestingSource({ output: range(500) }), out));
    expect(log).toEqual([...range(500), 'closed']);
  });

  test('leaves it open on request', async () => {
    const { log, out } = target({}, { end: false });
    await run(chain(new TestingSource({ output: [1] }), out));
    expect(log).toEqual([1]);
  });

  test('holds the pipeline back while it is slow, and can be terminated meanwhile', async () => {
    const pipeline = begin(chain(new TestingSource(), target({ write: () => new Promise(() => {}) }).out));
    await turns();
    expect(pipeline.stats().links[0].movedBuffers).toBeLessThan(4);
    expect([await pipeline.terminate(), warnings(pipeline)]).toEqual([{ timedOut: false }, []]);
  });

  test.each(['write', 'close'])('crashes when its %s fails', async (method) => {
    const { out } = target({ [method]: () => Promise.reject(boom) });
    await expect(run(chain(new TestingSource({ output: [1] }), out))).rejects.toMatchObject({ cause: boom });
  });

  test('hands a crash on to it, instead of closing it', async () => {
    const { log, out } = target();
    const error = await run(chain(new TestingSource(), crashing(), out)).catch((thrown) => thrown);
    await turns();
    expect(log).toEqual([error]);
  });
});

test('a Writable that is destroyed under an idle sink crashes it', async () => {
  const stream = discard();
  const pipeline = await start(chain(source(), new StreamSink({ stream })));
  stream.destroy();
  await once(stream, 'close');
  expect((await crashOf(pipeline)).message).toContain('closed before everything had been written');
});

describe('for await', () => {
  const collect = async (iterable) => (await Readable.from(iterable).toArray()).map(({ payload }) => payload);

  test('reads the end of a chain, with the rest of the graph beside it', async () => {
    const funnel = new Funnel();
    expect(
      await collect(iterate(link(funnel), { spec: chain(new TestingSource({ output: range(300) }), funnel) })),
    ).toEqual(range(300));
  });

  test('sets the pace, and terminates the pipeline when the loop is left', async () => {
    const middle = filter();
    for await (const _ of iterate(chain(new TestingSource(), middle))) {
      await turns();
      expect(middle.seen('Buffer').length).toBeLessThanOrEqual(150);
      break;
    }
    expect(middle.calls.at(-1)).toBe('TerminateRequest');
  });

  test('throws a crash, or the reason of an abort', async () => {
    await expect(collect(iterate(chain(new TestingSource(), crashing())))).rejects.toMatchObject({ cause: boom });
    await expect(collect(iterate(link(source()), { signal: AbortSignal.abort(boom) }))).rejects.toBe(boom);
  });

  test('over a sink discards the rest after a break, and cannot be repeated', async () => {
    const out = new IterableSink();
    const done = run(chain(new TestingSource({ output: range(1000) }), out));
    for await (const _ of out) break;
    await done;
    await expect(collect(out)).rejects.toMatchObject({ code: 'ALREADY_READ' });
  });

  test('over a sink does not mistake a termination for the end', async () => {
    const out = new IterableSink();
    const reading = collect(out).catch(({ name }) => name);
    await (await start(chain(source(), out))).terminate();
    expect(await reading).toBe('AbortError');
  });
});

describe('Observables', () => {
  test('carry values and completion through a pipeline', async () => {
    const out = new ObservableSink();
    const received = firstValueFrom(out.buffers$.pipe(toArray()));
    await run(chain(new ObservableSource({ observable: of(1, 2, 3) }), out));
    expect(payloads({ buffers: await received })).toEqual([1, 2, 3]);
    expect(await firstValueFrom(out.buffers$.pipe(toArray()))).toEqual([]);
  });

  test('carry an error in, and the crash out', async () => {
    const out = new ObservableSink();
    const received = lastValueFrom(out.buffers$).catch((error) => error);
    const error = await run(chain(new ObservableSource({ observable: throwError(() => boom) }), out)).catch(
      (thrown) => thrown,
    );
    expect([error.cause, await received]).toEqual([boom, error]);
  });

  test('are unsubscribed from when the pipeline ends', async () => {
    const subject = new Subject();
    const pipeline = await start(chain(new ObservableSource({ observable: subject }), sink()));
    expect(subject.observed).toBe(true);
    await pipeline.stop();
    expect(subject.observed).toBe(false);
  });
});

describe('a Duplex that has been read to its end', () => {
  function request() {
    const written = [];
    const write = (chunk, _, done) => setImmediate(() => done(void written.push(chunk)));
    const stream = new Duplex({ objectMode: true, highWaterMark: 1, read() {}, write });
    for (const chunk of [...range(50), null]) stream.push(chunk);
    return { stream, written };
  }

  test('still takes the whole reply, and is then closed', async () => {
    const { stream, written } = request();
    await run(link(new StreamSource({ stream })).to(new StreamSink({ stream })));
    await turns();
    expect([written, stream.destroyed]).toEqual([range(50), true]);
  });

  test('is left for its owner to answer', async () => {
    const { stream } = request();
    await run(chain(new StreamSource({ stream }), sink()));
    expect(stream.writable).toBe(true);
  });
});

test("streams and Observables are closed when a sibling's crash comes before their handleInit", async () => {
  const [readable, writable, observed] = [new PassThrough(), discard(), new ObservableSink()];
  const cancelled = deferred();
  const last = lastValueFrom(observed.buffers$).catch((error) => error);
  const handleInit = () => {
    throw boom;
  };
  const done = run([
    chain(source({}, { handleInit }), observed),
    chain(new StreamSource({ stream: readable }), new StreamSink({ stream: writable })),
    chain(new StreamSource({ stream: new ReadableStream({ cancel: cancelled.resolve }) }), sink()),
  ]);
  await expect(done).rejects.toMatchObject({ cause: boom });
  expect([readable.destroyed, writable.destroyed]).toEqual([true, true]);
  expect([(await last).cause, (await cancelled.promise).cause]).toEqual([boom, boom]);
});
