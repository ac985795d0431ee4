import {
  anyFormat,
  anyOf,
  Discontinuity,
  defineEvent,
  Endpoint,
  formatOf,
  KeyframeRequest,
  link,
  remoteStream,
  Underrun,
} from '@drumhead/core';
import {
  assertEndOfStream,
  assertSinkEvent,
  assertStartOfStream,
  refuteEndOfStream,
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
  filter,
  kinds,
  linkTo,
  MANUAL,
  ms,
  ON_REQUEST,
  PUSH,
  payloads,
  probe,
  range,
  sink,
  source,
  start,
} from './support.js';

const english = { type: 'text', language: 'en' };
const french = { type: 'text', language: 'fr' };

async function direct(out = new TestingSink(), output = {}) {
  const from = source(output);
  return { output: from.output, out, pipeline: await start(link('from', from).to('out', out)) };
}

describe('buffers', () => {
  test.each([
    ['a bare payload', new Uint8Array(2), 'send({ payload })'],
    ['null', null, 'send({ payload })'],
    ['a list within a list', [[{ payload: 1 }]], 'send({ payload })'],
    ['a number as the pts', { payload: 1, pts: 20 }, 'Time.seconds(2)'],
  ])('%s is refused', async (_, value, fix) => {
    const { output, pipeline } = await direct();
    output.send({ payload: 'fine' });
    output.send(value);
    expect(await crashOf(pipeline)).toMatchObject({ code: 'INVALID_BUFFER', fix: expect.stringContaining(fix) });
  });

  test('a list arrives one by one, and an empty one is nothing', async () => {
    const { output, out, pipeline } = await direct();
    output.send([]);
    await pipeline.runUntilIdle();
    expect(kinds(out)).toEqual(['playing', 'format']);
    output.send(buffers(3));
    await pipeline.runUntilIdle();
    expect(payloads(out)).toEqual([0, 1, 2]);
  });

  test('need a format first', async () => {
    const hasty = source(
      {},
      {
        handlePlaying() {
          this.output.send({ payload: 1 });
        },
      },
    );
    expect(await crashOf(begin(chain(hasty, sink())))).toMatchObject({ code: 'NO_STREAM_FORMAT', pad: 'output' });
  });

  test.each([[{}], [PUSH], [MANUAL]])(
    'and all other items keep their order on the way to an input %j',
    async (input) => {
      const demandAll = {
        handlePlaying() {
          if (input === MANUAL) this.input.demand(Infinity);
        },
      };
      const { output, out, pipeline } = await direct(sink(input, demandAll), PUSH);
      output.send({ payload: 1 });
      output.sendEvent({ type: 'mark' });
      output.sendFormat(english);
      output.send({ payload: 2 });
      output.end();
      await pipeline.runUntilIdle();
      expect(out.calls.slice(3)).toEqual([
        'StreamFormat input',
        'StartOfStream input',
        'Buffer 1',
        'Event input mark',
        'StreamFormat input',
        'Buffer 2',
        'EndOfStream input ended',
      ]);
    },
  );

  test('are the only items that wait for demand; the start of the stream does not', async () => {
    const { output, out, pipeline } = await direct(new TestingSink({ autodemand: false }));
    output.send({ payload: 1 });
    output.sendEvent({ type: 'mark' });
    output.end();
    await assertStartOfStream(pipeline, 'out');
    await refuteEndOfStream(pipeline, 'out');
    out.input.demand(1);
    await assertEndOfStream(pipeline, 'out');
    expect(kinds(out)).toEqual(['playing', 'format', 'start', 'buffer', 'event', 'end']);
  });
});

describe('formats', () => {
  test('are checked against the output when sent', async () => {
    const from = source({ accepts: formatOf('text') });
    expect(await crashOf(begin(link('from', from).to(sink())))).toMatchObject({
      code: 'FORMAT_REJECTED',
      path: 'pipeline/from',
      message: expect.stringContaining(
        'sent { type: "remoteStream" } as the format of pad output, which is declared as text',
      ),
    });
  });

  test("are checked against the input when handled, with the input's advice", async () => {
    const accepts = formatOf('text', { language: 'fr' }, () => 'Translate it.');
    const error = await crashOf(
      begin(link('from', new TestingSource({ streamFormat: english })).to('out', sink({ accepts }))),
    );
    expect(error.message).toBe(
      'pipeline/out: Pad input needs text with language "fr", but pipeline/from.output sends { type: "text", language: "en" }. Translate it.',
    );
  });

  test('may change or repeat at any time, and the pad shows each once it has been handled', async () => {
    const seen = [];
    const watching = sink(
      {},
      {
        handleStreamFormat: (pad, format, { oldStreamFormat }) =>
          void seen.push([oldStreamFormat, pad.streamFormat, format]),
      },
    );
    const { output, pipeline } = await direct(watching);
    output.sendFormat(english);
    output.sendFormat(english);
    await pipeline.runUntilIdle();
    expect(seen).toEqual([
      [undefined, undefined, BYTES],
      [BYTES, BYTES, english],
      [english, english, english],
    ]);
  });

  test('are described by a value, a list, a test, or alternatives', () => {
    const accepted = (accepts) => [english, french, BYTES].map((format) => accepts.matches(format));
    expect(accepted(anyFormat())).toEqual([true, true, true]);
    expect(accepted(formatOf('text', { language: ['fr', 'de'] }))).toEqual([false, true, false]);
    expect(accepted(formatOf('text', { language: (code) => code < 'f' }))).toEqual([true, false, false]);
    expect(accepted(anyOf(remoteStream(), formatOf('text', { language: 'fr' })))).toEqual([false, true, true]);
  });

  test('a remote stream is a byte stream unless it says otherwise', () => {
    expect(remoteStream({ framing: 'bytestream' }).matches(BYTES)).toBe(true);
    expect(remoteStream({ framing: 'packetized' }).matches(BYTES)).toBe(false);
    expect(
      remoteStream({ contentFormat: 'opus' }).matches({ ...BYTES, framing: 'packetized', contentFormat: 'opus' }),
    ).toBe(true);
  });
});

describe('events', () => {
  test('need no format, and pass through a filter in both directions', async () => {
    const [from, out] = [source({}, { handlePlaying() {} }), new TestingSink()];
    const pipeline = await start(chain(from, filter()).to('out', out));
    from.output.sendEvent(Discontinuity({ duration: ms(20) }));
    out.input.sendEvent(KeyframeRequest());
    await assertSinkEvent(pipeline, 'out', { type: 'discontinuity', duration: ms(20) });
    await pipeline.runUntilIdle();
    expect(from.seen('Event')).toEqual(['output keyframeRequest']);
  });

  test('and formats stop at an endpoint', async () => {
    const [from, out] = [source(), sink()];
    const pipeline = await start(chain(from, probe(Endpoint, { input: {}, output: PUSH }), out));
    from.output.sendEvent(Underrun());
    await pipeline.runUntilIdle();
    expect(out.calls).toEqual(['Init', 'Setup', 'Playing']);
  });

  test('that are async overtake what is queued, even before a filter that has no room', async () => {
    const Urgent = defineEvent('urgent', { async: true });
    const [from, out] = [source(), sink(MANUAL)];
    const pipeline = await start(chain(from, filter(), out));
    from.output.send(buffers(300));
    await pipeline.runUntilIdle();
    from.output.sendEvent({ type: 'patient' });
    from.output.sendEvent(Urgent());
    await pipeline.runUntilIdle();
    expect(out.seen('Event')).toEqual(['input urgent']);
    expect([Urgent.is(Urgent()), Urgent.is(Underrun())]).toEqual([true, false]);
  });

  test('must have a type', async () => {
    const { output, pipeline } = await direct();
    output.sendEvent('mark');
    expect((await crashOf(pipeline)).code).toBe('INVALID_EVENT');
  });
});

describe('the end of a stream', () => {
  test.each([
    ['a buffer', (output) => output.send({ payload: 1 })],
    ['a format', (output) => output.sendFormat(BYTES)],
    ['another end', (output) => output.end()],
  ])('cannot be followed by %s', async (_, send) => {
    const { output, pipeline } = await direct();
    output.send({ payload: 0 });
    output.end();
    send(output);
    expect((await crashOf(pipeline)).code).toBe('SEND_AFTER_END');
  });

  test('may be followed by events, and terminates nothing', async () => {
    const { output, out, pipeline } = await direct();
    output.end();
    output.sendEvent({ type: 'after' });
    await assertSinkEvent(pipeline, 'out', { type: 'after' });
    expect(out.playback).toBe('playing');
  });

  test('comes to a stream with no buffers, which never started', async () => {
    const { output, out, pipeline } = await direct();
    output.end();
    expect(await assertEndOfStream(pipeline, 'out')).toMatchObject({ reason: 'ended', pad: { name: 'input' } });
    expect([kinds(out), out.input.started]).toEqual([['playing', 'format', 'end'], false]);
  });

  describe('at a filter with several inputs', () => {
    const merged = async () => {
      const [a, b, merge, out] = [source(), source(), filter({ input: ON_REQUEST }), sink()];
      return { a, b, merge, out, pipeline: await start([chain(a, merge, out), chain(b, merge)]) };
    };

    test('is passed on after the last of them', async () => {
      const { a, b, out, pipeline } = await merged();
      a.output.end();
      await pipeline.runUntilIdle();
      expect(out.seen('EndOfStream')).toEqual([]);
      b.output.end();
      await pipeline.runUntilIdle();
      expect(out.seen('EndOfStream')).toEqual(['input ended']);
    });

    test('is not passed on when they were all just unlinked', async () => {
      const { a, b, out, pipeline } = await merged();
      await pipeline.removeChildren([a, b]);
      await pipeline.runUntilIdle();
      expect(out.seen('EndOfStream')).toEqual([]);
    });

    test('waits for an input that is on its way, and comes after all if that is called off', async () => {
      const { a, b, merge, out, pipeline } = await merged();
      pipeline.spec(
        link(
          'slow',
          source(
            {},
            {
              handleSetup() {
                this.deferSetup();
              },
            },
          ),
        ).to(merge),
      );
      a.output.end();
      b.output.end();
      await pipeline.runUntilIdle();
      expect(out.seen('EndOfStream')).toEqual([]);
      await pipeline.removeChildren('slow');
      await pipeline.runUntilIdle();
      expect(out.seen('EndOfStream')).toEqual(['input ended']);
    });
  });

  test('that a filter sends for a cut input does not pass for a real one', async () => {
    const naive = filter(
      { input: ON_REQUEST },
      {
        handleEndOfStream() {
          this.output.end();
        },
      },
    );
    const out = sink();
    const pipeline = await start(link('from', source()).to(naive).to(filter()).to(out));
    await pipeline.removeChildren('from');
    await pipeline.runUntilIdle();
    expect(out.seen('EndOfStream')).toEqual(['input unlinked']);
  });
});

test('broadcast sends each item of a list to every output, and does nothing with none', async () => {
  const from = source({ ...ON_REQUEST, ...PUSH });
  const outs = [new TestingSink(), new TestingSink()];
  const pipeline = await start(link(from));
  from.broadcast({ kind: 'end' });
  pipeline.spec(outs.map((out) => chain(from, out)));
  await pipeline.runUntilIdle();
  from.broadcast([{ kind: 'format', format: BYTES }, { kind: 'buffer', buffer: { payload: 1 } }, { kind: 'end' }]);
  await pipeline.runUntilIdle();
  for (const out of outs) expect(kinds(out)).toEqual(['playing', 'format', 'start', 'buffer', 'end']);
});

describe('a flush', () => {
  test('discards what is queued all the way down, tells each element, and frees the demand', async () => {
    const [from, first, second, out] = [source(), filter(), filter(), new TestingSink({ autodemand: false })];
    const pipeline = await start(chain(from, first, second, out));
    from.output.send(buffers(1000));
    from.output.sendEvent({ type: 'stale' });
    from.output.sendFormat(english);
    await pipeline.runUntilIdle();
    from.output.flush();
    from.output.send({ payload: 'fresh' });
    out.input.demand(1000);
    await pipeline.runUntilIdle();
    expect([first, second].map((each) => each.seen('Flush'))).toEqual([['input'], ['input']]);
    expect(out.log.slice(3)).toEqual([
      { kind: 'flush' },
      { kind: 'format', format: english },
      { kind: 'buffer', buffer: { payload: 'fresh' } },
    ]);
    expect(linkTo(pipeline, first).demand).toBeGreaterThan(100);
  });

  test('keeps the end of the stream', async () => {
    const { output, out, pipeline } = await direct(new TestingSink({ autodemand: false }));
    output.send(buffers(5));
    output.end();
    output.flush();
    await assertEndOfStream(pipeline, 'out');
    expect(out.buffers).toEqual([]);
  });

  test('reaches an element that is busy before anything that was sent later', async () => {
    const slow = sink(
      {},
      {
        handleBuffer() {
          return this.sleep(ms(10));
        },
      },
    );
    const { output, pipeline } = await direct(slow);
    output.send(range(3).map((payload) => ({ payload })));
    await pipeline.runUntilIdle();
    output.flush();
    output.send({ payload: 'fresh' });
    await pipeline.advance(ms(10));
    expect(slow.calls.slice(-3)).toEqual(['Buffer 0', 'Flush input', 'Buffer fresh']);
  });
});
