import { Funnel, link, run, StreamSource, Time } from '@drumhead/core';
import { TestingSink } from '@drumhead/testing';
import { afterEach, describe, expect, test, vi } from 'vitest';
import {
  begin,
  buffers,
  chain,
  crashOf,
  deferred,
  filter,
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

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const from = (count) => new StreamSource({ stream: range(count) });
const never = () => new Promise(() => {});
const fakeHostTimers = () => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });

async function passHostTime(seconds) {
  await turns();
  vi.advanceTimersByTime(seconds * 1000);
  await turns();
}

function answerLater(_pad, buffer) {
  this.runInBackground('Asking', () => this.sleep(ms(300)).then(() => this.output.send(buffer)));
}

describe('work that belongs to the stream', () => {
  test('has settled before handleEndOfStream is called', async () => {
    function handleEndOfStream() {
      this.output.send({ payload: 'summary' });
      this.output.end();
    }
    const [remote, out] = [filter({}, { handleBuffer: answerLater, handleEndOfStream }), new TestingSink()];
    const pipeline = await start(link(from(3)).to('remote', remote).to(out), { autoFinish: true });
    expect(pipeline.pipeline.holds()).toEqual([{ at: 'pipeline/remote.input', reason: 'backgroundWork' }]);
    expect(pipeline.explain()).toContain('Data is held back (backgroundWork) at pipeline/remote.input.');
    await pipeline.runUntilDone();
    expect(payloads(out)).toEqual([0, 1, 2, 'summary']);
  });

  test('goes before the end when handleEndOfStream begins it', async () => {
    function handleEndOfStream() {
      answerLater.call(this, this.input, { payload: 'tail' });
      this.output.end();
    }
    const out = new TestingSink();
    await begin(chain(from(1), filter({}, { handleEndOfStream }), out), { autoFinish: true }).runUntilDone();
    expect(payloads(out)).toEqual([0, 'tail']);
  });

  test.each([
    ['stop', (pipeline) => pipeline.stop()],
    ['a drain', (pipeline) => pipeline.removeChildren(['source', 'remote'], { drain: true })],
  ])('is waited for by %s', async (_, end) => {
    const [pusher, out] = [source(PUSH), new TestingSink()];
    const remote = filter({}, { handleBuffer: answerLater });
    const pipeline = await start(link('source', pusher).to('remote', remote).to(new Funnel()).to(out));
    pusher.output.send(buffers(3));
    void end(pipeline);
    await pipeline.advance(ms(400));
    expect([payloads(out), out.input.ended]).toEqual([[0, 1, 2], true]);
  });

  test.each(['handleBuffer', 'handleEndOfStream'])('crashes a sink by a rejection after %s', async (callback) => {
    function upload() {
      this.runInBackground('Uploading', () => this.sleep(ms(50)).then(() => Promise.reject(new Error('It is full.'))));
    }
    const pipeline = begin(chain(from(1), sink({}, { [callback]: upload })), { autoFinish: true });
    const crash = crashOf(pipeline);
    await pipeline.advance(ms(60));
    expect((await crash).message).toContain('Uploading failed: It is full.');
  });

  test('keeps the end of one input waiting only for what had begun by then', async () => {
    const [first, second] = [source(PUSH), source(PUSH)];
    const remote = filter({ input: ON_REQUEST }, { handleBuffer: answerLater });
    const pipeline = await start([
      link(first).viaIn('input', { id: 'first' }).to(remote).to(sink()),
      chain(second, remote),
    ]);
    second.output.send(buffers(1));
    await pipeline.advance(ms(100));
    first.output.end();
    await pipeline.advance(ms(100));
    second.output.send(buffers(1));
    await pipeline.advance(ms(100));
    expect(remote.seen('EndOfStream')).toEqual(['input:first ended']);
  });

  test('is not waited for by terminate', async () => {
    const stuck = sink({}, { handleBuffer: () => stuck.runInBackground('Uploading', never, { kind: 'stream' }) });
    const pipeline = await start(chain(from(1), stuck));
    expect(await pipeline.terminate()).toEqual({ timedOut: false });
  });

  test('may be begun anywhere, and is then waited for without limit', async () => {
    fakeHostTimers();
    const upload = deferred();
    const out = sink(
      {},
      { handlePlaying: () => out.runInBackground('Uploading', () => upload.promise, { kind: 'stream' }) },
    );
    const pipeline = await start(chain(from(1), out), { autoFinish: true });
    await passHostTime(3600);
    expect(out.input.ended).toBe(false);
    upload.resolve();
    await pipeline.done;
    expect(warnings(pipeline)).toEqual([]);
  });
});

test.each([
  ['handlePlaying', undefined],
  ['handleBuffer', { kind: 'companion' }],
])('a companion begun in %s is aborted at the end', async (callback, options) => {
  const out = sink({}, { [callback]: () => out.runInBackground('Polling', () => out.sleep(Time.hour), options) });
  const pipeline = begin(chain(from(2), out), { autoFinish: true });
  await pipeline.done;
  expect([out.signal.aborted, warnings(pipeline)]).toEqual([true, []]);
});

describe('work of no stated kind that never ends is given up, with a warning', () => {
  test.each([
    ['after the terminationTimeout if only the first buffer began it', 5, (payload) => payload === 0],
    ['after twelve of them if later buffers did too', 60, () => true],
  ])('%s', async (_, seconds, begins) => {
    fakeHostTimers();
    const out = sink(
      {},
      { handleBuffer: (_, { payload }) => void (begins(payload) && out.runInBackground('Polling', never)) },
    );
    const pipeline = await start(chain(from(3), out), { autoFinish: true });
    await passHostTime(seconds - 0.1);
    expect(out.input.ended).toBe(false);
    await passHostTime(0.1);
    await pipeline.done;
    expect(warnings(pipeline)).toEqual(['BACKGROUND_WORK_ABANDONED']);
  });

  test('but not while it still answers the buffers that it was given', async () => {
    fakeHostTimers();
    const waiting = [];
    async function answerAll() {
      while (waiting.length > 0) {
        await new Promise((resolve) => setTimeout(resolve, 3000));
        remote.output.send(waiting.shift());
      }
    }
    const remote = filter(
      {},
      {
        handleBuffer: (_, buffer) =>
          void (waiting.push(buffer) === 1 && remote.runInBackground('Answering', answerAll)),
      },
    );
    const out = new TestingSink();
    const pipeline = await start(chain(from(5), remote, out), { autoFinish: true });
    for (const _ of range(5)) await passHostTime(3);
    await pipeline.done;
    expect([payloads(out), warnings(pipeline)]).toEqual([range(5), []]);
  });
});

describe('a buffer that is sent after the end', () => {
  test.each([
    ['send', (late) => late.output.send({ payload: 1 })],
    ['broadcast', (late) => late.broadcast({ kind: 'buffer', buffer: { payload: 1 } })],
  ])('by %s, when the pipeline is done, is reported once', async (_, send) => {
    const [late, warn] = [filter(), vi.fn()];
    await run(chain(from(1), late, sink()), { logger: { warn } });
    send(late);
    send(late);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('sent a buffer after the end')]]);
  });

  test('is printed if nothing is left that could hear of it', async () => {
    const [late, warn] = [filter(), vi.spyOn(console, 'warn').mockImplementation(() => {})];
    await run(chain(from(1), late, sink()));
    late.output.send({ payload: 1 });
    expect(warn).toHaveBeenCalledOnce();
  });
});

test('any number of sleeps put one listener on the signal, and all reject when it aborts', async () => {
  const out = sink();
  const pipeline = await start(chain(source(), out));
  const add = vi.spyOn(out.signal, 'addEventListener');
  const sleeps = Promise.allSettled(range(30).map(() => out.sleep(ms(10))));
  expect(new Set(add.mock.calls.map(([, listener]) => listener)).size).toBe(1);
  await pipeline.terminate();
  expect((await sleeps).map(({ status }) => status)).toEqual(Array(30).fill('rejected'));
});
