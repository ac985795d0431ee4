import { link } from '@drumhead/core';
import { makeDemand, TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import {
  begin,
  buffers,
  chain,
  crashOf,
  filter,
  linkTo,
  MANUAL,
  ms,
  ON_REQUEST,
  PUSH,
  payloads,
  prompt,
  range,
  sink,
  source,
  start,
  warnings,
} from './support.js';

const IN_BYTES = { flowControl: 'manual', demandUnit: 'bytes' };
const bytes = (length) => ({ payload: new Uint8Array(length) });
const keeping = (input) => {
  const kept = [];
  return Object.assign(sink(input, { handleBuffer: (_pad, buffer) => void kept.push(buffer) }), { buffers: kept });
};

describe('a manual input', () => {
  test('gets buffers only against its demand, which a new demand replaces', async () => {
    const out = keeping(MANUAL);
    const pipeline = await start(chain(new TestingSource({ output: range(20) }), out));
    expect(payloads(out)).toEqual([]);
    out.input.demand(5);
    out.input.demand(2);
    await pipeline.runUntilIdle();
    expect(payloads(out)).toEqual([0, 1]);
    out.input.demand();
    out.input.demand((current) => current + 2);
    await pipeline.runUntilIdle();
    expect(payloads(out)).toEqual(range(5));
  });

  test('may demand from within handleBuffer without reordering', async () => {
    const order = [];
    const out = sink(MANUAL, {
      handlePlaying() {
        this.input.demand(1);
      },
      handleBuffer(pad, { payload }) {
        pad.demand(1);
        order.push(payload);
      },
    });
    await start(chain(new TestingSource({ output: range(300) }), out));
    expect(order).toEqual(range(300));
  });

  test.each([
    ['a negative demand', MANUAL, -1, 'INVALID_DEMAND'],
    ['a fractional demand', MANUAL, 1.5, 'INVALID_DEMAND'],
    ['a number where a Time is due', { ...MANUAL, demandUnit: 'pts' }, 2, 'INVALID_DEMAND'],
    ['a demand on an auto input', {}, 1, 'NOT_MANUAL'],
    ['a demand on a push input', PUSH, 1, 'NOT_MANUAL'],
  ])('refuses %s', async (_, input, amount, code) => {
    const out = sink(input, {
      handlePlaying() {
        this.input.demand(amount);
      },
    });
    expect((await crashOf(begin(chain(source(PUSH), out)))).code).toBe(code);
  });

  test('that has ended answers a demand with a warning', async () => {
    const out = sink(MANUAL, { handleEndOfStream: (pad) => pad.demand(1) });
    expect(warnings(await start(chain(new TestingSource({ output: [] }), out)))).toEqual(['DEMAND_AFTER_END']);
  });

  test('in bytes gets exactly what it asked for, and the rest of a cut buffer loses its timestamps', async () => {
    const out = keeping(IN_BYTES);
    const buffer = { payload: Uint8Array.of(1, 2, 3, 4, 5), pts: 7n, dts: 6n, metadata: { key: true } };
    const pipeline = await start(chain(new TestingSource({ output: [buffer] }), out));
    for (const amount of [2, 9]) {
      out.input.demand(amount);
      await pipeline.runUntilIdle();
    }
    expect(out.buffers).toStrictEqual([
      { ...buffer, payload: Uint8Array.of(1, 2) },
      { payload: Uint8Array.of(3, 4, 5), metadata: { key: true } },
    ]);
  });

  test.each([
    [MANUAL, {}, ['1 buffers', '99 buffers']],
    [IN_BYTES, {}, ['150000 bytes']],
    [{ ...MANUAL, targetQueueSize: 7 }, {}, ['1 buffers', '6 buffers']],
    [{ ...MANUAL, targetQueueSize: 7 }, { targetQueueSize: 3 }, ['1 buffers', '2 buffers']],
  ])('prefetches without being asked: %j with %j grants %s', async (input, props, granted) => {
    const from = prompt();
    await start(link(from).viaIn('input', props).to(sink(input)));
    expect(from.seen('Demand')).toEqual(granted);
  });

  test('grants the larger of its shortfall and half its target, and so holds under one and a half targets', async () => {
    const sizes = [];
    const output = (pad, size) => sizes.push(size) && pad.send(buffers(size));
    const out = sink(MANUAL);
    const pipeline = await start(link(new TestingSource({ output })).viaIn('input', { targetQueueSize: 11 }).to(out));
    const levels = [];
    for (let taken = 0; taken < 11; taken++) {
      out.input.demand(1);
      await pipeline.runUntilIdle();
      levels.push(linkTo(pipeline, out).queuedBuffers);
    }
    expect(sizes).toEqual([1, 10, 5, 5, 5]);
    expect(Math.max(...levels)).toBe(15);
  });
});

describe('demand by timestamp', () => {
  const stamped = (key, times) =>
    new TestingSource({ output: times.map((time) => ({ payload: time, [key]: ms(time) })) });

  test.each([
    ['pts', 'pts'],
    ['dts', 'dts'],
    ['dtsOrPts', 'pts'],
    ['dtsOrPts', 'dts'],
  ])('in %s, given %s, delivers up to the first buffer at or past a position', async (demandUnit, key) => {
    const out = keeping({ ...MANUAL, demandUnit });
    const pipeline = await start(chain(stamped(key, [100, 110, 120, 130, 140, 150]), out));
    out.input.demand(ms(15));
    await pipeline.runUntilIdle();
    expect(payloads(out)).toEqual([100, 110, 120]);
    out.input.demand((position) => position + ms(25));
    await pipeline.runUntilIdle();
    expect(payloads(out)).toEqual([100, 110, 120, 130, 140]);
  });

  test('is an error for a buffer without that timestamp', async () => {
    const out = sink(
      { ...MANUAL, demandUnit: 'dts' },
      {
        handlePlaying() {
          this.input.demand(ms(1));
        },
      },
    );
    expect((await crashOf(begin(chain(stamped('pts', [1]), out)))).code).toBe('MISSING_TIMESTAMP');
  });

  test('warns of timestamps that go back, and of a position already reached', async () => {
    const out = keeping({ ...MANUAL, demandUnit: 'pts' });
    const pipeline = await start(chain(stamped('pts', [0, 10, 5, 20, 30]), out));
    for (const position of [20, 20]) {
      out.input.demand(ms(position));
      await pipeline.runUntilIdle();
    }
    expect(payloads(out)).toEqual([0, 10, 5, 20]);
    expect(warnings(pipeline)).toEqual(['TIMESTAMP_BACKWARDS', 'DEMAND_IN_PAST']);
  });
});

describe('a manual output', () => {
  test.each([
    [undefined, {}, ['1 buffers', '399 buffers']],
    ['bytes', {}, ['600000 bytes']],
    [undefined, { ...MANUAL, demandUnit: 'pts' }, ['1 buffers', '99 buffers']],
    ['buffers', IN_BYTES, ['1 buffers', '149 buffers']],
    ['bytes', MANUAL, ['150000 bytes']],
  ])('that states %s, linked to %j, is asked for %s', async (demandUnit, input, asked) => {
    const from = prompt({ demandUnit }, new Uint8Array(1000));
    await start(chain(from, sink(input)));
    expect(from.seen('Demand')).toEqual(asked);
  });

  test('that sent too little hears no more until it sends the rest or redemands', async () => {
    const details = [];
    const from = source(
      {},
      { handleDemand: (_pad, size, _unit, { incomingDemand }) => void details.push([size, incomingDemand]) },
    );
    const pipeline = await start(link(from).viaIn('input', { autoDemandSize: 10 }).to(sink()));
    from.output.send(buffers(1));
    await pipeline.runUntilIdle();
    from.output.send(buffers(6));
    await pipeline.runUntilIdle();
    expect(details).toEqual([
      [1, 1],
      [9, 9],
    ]);
    from.output.redemand();
    await pipeline.runUntilIdle();
    expect(details.at(-1)).toEqual([9, 6]);
    from.output.send(buffers(9));
    await pipeline.runUntilIdle();
    expect(details).toHaveLength(4);
  });

  test('is not asked again with no demand, or after its end', async () => {
    const from = source();
    const pipeline = await start(
      link(from)
        .viaIn('input', { targetQueueSize: 2 })
        .to('out', new TestingSink({ autodemand: false })),
    );
    from.output.send(buffers(2));
    from.output.redemand();
    await pipeline.runUntilIdle();
    from.output.end();
    from.output.redemand();
    pipeline.notifyChild('out', makeDemand(2));
    await pipeline.runUntilIdle();
    expect(from.seen('Demand')).toEqual(['1 buffers']);
  });

  test("cannot redemand from a filter's handleDemand, nor can any other output redemand", async () => {
    const looping = filter({ output: MANUAL }, { handleDemand: (pad) => pad.redemand() });
    expect((await crashOf(begin(chain(source(), looping, sink())))).code).toBe('REDEMAND_IN_DEMAND');
    const pusher = source(PUSH, {
      handlePlaying() {
        this.output.redemand();
      },
    });
    expect((await crashOf(begin(chain(pusher, sink())))).code).toBe('NOT_MANUAL');
  });

  test('that redemands a thousand times in vain gets one warning', async () => {
    let rounds = 0;
    const from = source({}, { handleDemand: (pad) => void (++rounds < 2500 && pad.redemand()) });
    expect(warnings(await start(chain(from, sink())))).toEqual(['FRUITLESS_REDEMAND']);
  });

  test('may send more than was asked, which counts against later demand', async () => {
    const [from, out] = [source(), keeping(MANUAL)];
    const pipeline = await start(link(from).viaIn('input', { targetQueueSize: 4 }).to(out));
    expect(buffers(5).map((buffer) => from.output.send(buffer))).toEqual([true, true, true, false, false]);
    from.output.send(buffers(1000, 5));
    out.input.demand(1000);
    await pipeline.runUntilIdle();
    expect(from.seen('Demand')).toHaveLength(1);
    out.input.demand(9);
    await pipeline.runUntilIdle();
    expect([payloads(out), from.seen('Demand').length]).toEqual([range(1005), 2]);
  });
});

describe('fairness', () => {
  test('a loop of demands gives way to a notification within twenty rounds', async () => {
    const out = sink(MANUAL, {
      handlePlaying() {
        this.input.demand(1);
      },
      handleBuffer(pad, { payload }) {
        if (payload === 0) this.post('now');
        pad.demand(1);
      },
    });
    await start(chain(new TestingSource({ output: range(100) }), out));
    expect(out.calls.indexOf('Info now') - out.calls.indexOf('Buffer 0')).toBeLessThanOrEqual(20);
  });

  test('a loop of redemands gives way to termination', async () => {
    const pipeline = begin(chain(source({}, { handleDemand: (pad) => pad.redemand() }), sink()));
    await new Promise(setImmediate);
    expect(await pipeline.terminate()).toEqual({ timedOut: false });
  });

  test('no input is starved by another, however slow the output', async () => {
    const [merge, out] = [filter({ input: ON_REQUEST }), new TestingSink({ autodemand: false })];
    const endless = (name) =>
      new TestingSource({ output: (pad, size) => pad.send(range(size).map(() => ({ payload: name }))) });
    const pipeline = await start([
      ...['a', 'b', 'c'].map((name) => chain(endless(name), merge)),
      link(merge).viaIn('input', { targetQueueSize: 2 }).to(out),
    ]);
    out.input.demand(300);
    await pipeline.runUntilIdle();
    for (const name of ['a', 'b', 'c'])
      expect(payloads(out).filter((each) => each === name).length).toBeGreaterThan(60);
  });
});

describe('auto pads', () => {
  test('top their grant up once less than half of it remains', async () => {
    const [from, out] = [source(), sink()];
    const pipeline = await start(chain(from, out));
    from.output.send(buffers(200));
    await pipeline.runUntilIdle();
    expect(from.output.room).toBe(200);
    from.output.send(buffers(1));
    await pipeline.runUntilIdle();
    expect(from.output.room).toBe(400);
  });

  test('stop at once when an output has no demand, so that the slowest output sets the pace', async () => {
    const [middle, fast, slow] = [
      filter({ output: ON_REQUEST }),
      new TestingSink(),
      new TestingSink({ autodemand: false }),
    ];
    const pipeline = await start([
      chain(new TestingSource(), middle, fast),
      link(middle).viaIn('input', { targetQueueSize: 6 }).to(slow),
    ]);
    expect(fast.buffers).toHaveLength(6);
    expect(linkTo(pipeline, middle).queuedBuffers).toBe(394);
    slow.input.demand(1);
    await pipeline.runUntilIdle();
    expect(fast.buffers).toHaveLength(9);
  });

  test.each([
    ['has ended', {}, ({ middle }) => [...middle.output][0].end()],
    ['is unlinked', {}, ({ pipeline, stuck }) => pipeline.removeChildren(stuck)],
    ['is manual', MANUAL, () => {}],
  ])('are not held back by an output that %s', async (_, output, release) => {
    const [middle, stuck] = [filter({ output: { ...ON_REQUEST, ...output } }), sink(MANUAL)];
    const pipeline = await start(chain(new TestingSource({ output: range(1000) }), middle, stuck));
    await release({ pipeline, middle, stuck });
    await pipeline.runUntilIdle();
    expect(middle.seen('Buffer')).toHaveLength(1000);
  });

  test('can pause their demand, though what was granted still arrives', async () => {
    const out = sink(
      { autoDemandSize: 10 },
      {
        handleStartOfStream(pad) {
          pad.pauseAutoDemand();
          pad.pauseAutoDemand();
        },
      },
    );
    const pipeline = await start(chain(new TestingSource({ output: range(50) }), out));
    expect(out.seen('Buffer')).toHaveLength(10);
    out.input.resumeAutoDemand();
    out.input.resumeAutoDemand();
    await pipeline.runUntilIdle();
    expect(out.seen('Buffer')).toHaveLength(50);
  });

  test('alone can pause', async () => {
    const out = sink(MANUAL, {
      handlePlaying() {
        this.input.pauseAutoDemand();
      },
    });
    expect((await crashOf(begin(chain(source(), out)))).code).toBe('NOT_AUTO');
  });

  test('pull while any input is fed by a puller, all the way downstream, and keep their mode with no input', async () => {
    const merge = filter({ input: ON_REQUEST });
    const out = sink();
    const pipeline = await start([link('pusher', source(PUSH)).to(merge), chain(merge, filter(), out)]);
    const modes = [linkTo(pipeline, out).mode];
    const change = async (action) => {
      await action();
      await pipeline.runUntilIdle();
      modes.push(linkTo(pipeline, out).mode);
    };
    await change(() => pipeline.spec(link('puller', source()).to(merge)));
    await change(() => pipeline.removeChildren('puller'));
    await change(() => pipeline.spec(link('puller', source()).to(merge)));
    await change(() => pipeline.removeChildren(['pusher', 'puller']));
    expect(modes).toEqual(['push', 'pull', 'push', 'pull', 'pull']);
  });
});

describe('a link that pulls', () => {
  test('stops granting at about a mebibyte, however few buffers that is', async () => {
    const out = sink(MANUAL);
    const output = (pad) => {
      while (pad.send(bytes(300_000)));
    };
    const pipeline = await start(chain(new TestingSource({ output }), filter(), out));
    expect(pipeline.stats().links.map(({ queuedBuffers }) => queuedBuffers)).toEqual([4, 4]);
  });

  test('always admits one buffer, however large', async () => {
    const out = new TestingSink();
    await start(chain(new TestingSource({ output: range(3).map(() => bytes(3_000_000)) }), filter(), out));
    expect(out.buffers).toHaveLength(3);
  });

  test('in bytes holds a bounded number of empty payloads', async () => {
    const out = sink({ ...IN_BYTES, targetQueueSize: 50 });
    const pipeline = await start(chain(new TestingSource({ output: range(1000).map(() => bytes(0)) }), out));
    expect(linkTo(pipeline, out).queuedBuffers).toBe(50);
  });
});

describe('a push output', () => {
  test.each([[PUSH], [{}]])('is never asked, and an input %j takes what it sends as it comes', async (input) => {
    const [from, out] = [source(PUSH), keeping(input)];
    const pipeline = await start(link(from).to(out));
    from.output.send(buffers(5000));
    await pipeline.runUntilIdle();
    expect([payloads(out), from.seen('Demand')]).toEqual([range(5000), []]);
  });

  test('overflows a manual input on the 301st buffer, with an error that names both ends', async () => {
    const from = source(PUSH);
    const pipeline = await start(link('mic', from).to('deaf', sink(MANUAL)));
    from.output.send(buffers(300));
    await pipeline.runUntilIdle();
    from.output.send(buffers(5));
    const error = await crashOf(pipeline);
    expect(error).toMatchObject({ name: 'OverflowError', path: 'pipeline/deaf', pad: 'input' });
    expect(error.message).toMatch(
      /pipeline\/mic.output has pushed 201 buffers more than pipeline\/deaf.input .* capacity is 200/,
    );
    expect(pipeline.events.filter(({ type }) => type === 'crash')).toHaveLength(1);
  });

  test('overflows an input in bytes past 450,000 of them', async () => {
    const from = source(PUSH);
    const pipeline = await start(chain(from, sink(IN_BYTES)));
    from.output.send(bytes(450_000));
    await pipeline.runUntilIdle();
    from.output.send(bytes(1));
    expect((await crashOf(pipeline)).message).toContain('300001 bytes');
  });

  test('behind auto filters overflows at the first input that pulls', async () => {
    const from = source(PUSH);
    const pipeline = await start(chain(from, filter(), filter()).to('last', sink(MANUAL)));
    from.output.send(buffers(1000));
    expect((await crashOf(pipeline)).path).toBe('pipeline/last');
  });

  test('overflows an auto input of an element that pulls', async () => {
    const [from, merge] = [source(PUSH), filter({ input: ON_REQUEST })];
    const pipeline = await start([chain(from, merge, sink(MANUAL)), chain(source(), merge)]);
    from.output.send(buffers(601));
    expect((await crashOf(pipeline)).path).toBe(merge.componentPath);
  });

  test.each([
    ['buffers', () => buffers(10_002)],
    ['bytes', () => range(66).map(() => bytes(2 ** 20))],
  ])('cannot pile up %s without bound before a slow input that does not pull', async (unit, burst) => {
    const from = source(PUSH);
    const pipeline = await start(
      chain(
        from,
        sink(
          {},
          {
            handleBuffer() {
              return this.sleep(ms(1));
            },
          },
        ),
      ),
    );
    from.output.send(burst());
    expect(await crashOf(pipeline)).toMatchObject({ code: 'LINK_OVERFLOW', message: expect.stringContaining(unit) });
  });

  test.each([
    ['dropOldest', [7, 8, 9]],
    ['dropNewest', [0, 1, 2]],
  ])('with %s keeps %j, formats and events, and counts the rest', async (onOverflow, kept) => {
    const [from, out] = [source(PUSH), keeping(MANUAL)];
    const pipeline = await start(
      link('from', from).viaIn('input', { targetQueueSize: 1, toiletCapacity: 2, onOverflow }).to('out', out),
    );
    from.output.sendEvent({ type: 'first' });
    from.output.send(buffers(10));
    out.input.demand(10);
    await pipeline.runUntilIdle();
    expect([payloads(out), out.seen('Event'), linkTo(pipeline, out).droppedBuffers]).toEqual([
      kept,
      ['input first'],
      7,
    ]);
    expect(pipeline.events.filter(({ type }) => type === 'drop')).toEqual([
      { type: 'drop', path: 'pipeline/out', from: 'pipeline/from.output', to: 'pipeline/out.input', dropped: 7 },
    ]);
  });
});
