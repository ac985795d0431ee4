import { link } from '@drumhead/core';
import { TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { begin, chain, crashOf, filter, linkTo, MANUAL, PUSH, range, sink, source, start } from './support.js';

test.each(['buffers', 'bytes'])('the first demand keeps large buffers within a link of %s', async (demandUnit) => {
  const payload = new Uint8Array(2 ** 20);
  const handleDemand = (pad, size) => void pad.send(range(size).map(() => ({ payload })));
  const out = sink({ flowControl: 'manual', demandUnit });
  const pipeline = await start(chain(source({ demandUnit: 'buffers' }, { handleDemand }), out));
  expect(linkTo(pipeline, out).queuedBuffers).toBe(1);
});

describe('events from a sender that pushes', () => {
  async function flood(onOverflow, send) {
    const [from, out] = [source(PUSH), sink({ toiletCapacity: 10 })];
    const pipeline = await start(link(from).viaIn('input', { onOverflow }).to(out));
    send(from.output);
    await pipeline.pipeline.whenIdle();
    return { pipeline, out, events: out.seen('Event').map((call) => Number(call.split(' ')[1])) };
  }
  const events = (count) => (pad) => {
    for (const index of range(count)) pad.sendEvent({ type: `${index}` });
  };

  test('go with the buffers that are dropped around them, but for the newest and the format in force', async () => {
    const { out, events } = await flood('dropOldest', (pad) => {
      for (const index of range(5000)) {
        if (index < 1000) pad.sendFormat({ type: `format ${index}` });
        pad.sendEvent({ type: `${index}` });
        pad.send({ payload: index });
      }
    });
    expect([events, out.input.streamFormat.type]).toEqual([range(71, 4929), 'format 999']);
  });

  test.each([
    ['dropOldest', [50_001, 100_000]],
    ['dropNewest', [100_000, 99_999]],
  ])('are bounded on their own by %s', async (onOverflow, countAndLast) => {
    const { events: heard } = await flood(onOverflow, events(100_001));
    expect([heard.length, heard.at(-1)]).toEqual(countAndLast);
  });

  test('overflow a link that may not drop', async () => {
    const { pipeline } = await flood('fail', events(100_001));
    expect((await crashOf(pipeline)).message).toContain('100001 events');
  });
});

test('the overflow of a filter with a manual input and an auto output advises a manual output', async () => {
  function handlePlaying() {
    this.input.demand(Infinity);
  }
  const pipeline = begin(chain(new TestingSource(), filter({ input: MANUAL }, { handlePlaying }), sink(MANUAL)));
  expect(await crashOf(pipeline)).toMatchObject({
    code: 'LINK_OVERFLOW',
    fix: expect.stringContaining("Declare its pad output with flowControl: 'manual'"),
  });
});
