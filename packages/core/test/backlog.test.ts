import { Bin, child, FakeSink, link, run, Time } from '@drumhead/core';
import { TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { chain, filter, ms, ON_REQUEST, parent, probe, range, sink, start } from './support.js';

/** A filter that does something for each buffer, and counts how far that gets ahead of being heard. */
function tally(say) {
  const count = { said: 0, heard: 0, worst: 0 };
  const hear = () => void count.heard++;
  function handleBuffer(pad, buffer) {
    count.worst = Math.max(count.worst, ++count.said - count.heard);
    say.call(this, pad);
    this.broadcast({ kind: 'buffer', buffer });
  }
  return { count, hear, meter: filter({}, { handleBuffer, handleInfo: hear }) };
}

function notify() {
  this.notifyParent('level');
}

const numbers = () => new TestingSource({ output: range(5000) });

describe('a notification for each buffer', () => {
  test.each([
    ['directly', (spec) => spec],
    [
      'through a bin',
      (spec) =>
        child(
          probe(
            Bin,
            {},
            {
              handleInit() {
                this.spec(spec);
              },
              handleChildNotification: notify,
            },
          ),
        ),
    ],
  ])('keeps to the pace of a slow parent, which hears them all %s', async (_, place) => {
    const { count, hear, meter } = tally(notify);
    const root = parent({
      handleChildNotification() {
        hear();
        return this.sleep(ms(1));
      },
    });
    root.spec(place(chain(numbers(), meter, new FakeSink())));
    await (await start(root, { autoFinish: true })).runUntilDone();
    expect(count.heard).toBe(5000);
    expect(count.worst).toBeLessThanOrEqual(512);
  });

  test('does not outrun a synchronous parent', async () => {
    const { count, hear, meter } = tally(notify);
    const root = parent({ handleChildNotification: hear });
    root.spec(chain(numbers(), meter, new FakeSink()));
    await run(root);
    expect(count).toEqual({ said: 5000, heard: 5000, worst: 256 });
  });

  test('shows in explain, and does not stand in the way of terminating', async () => {
    const { count, hear, meter } = tally(notify);
    const root = parent({
      handleChildNotification() {
        hear();
        return this.sleep(Time.hours(1));
      },
    });
    root.spec(link(numbers()).to('meter', meter).to(new FakeSink()));
    const pipeline = await start(root);
    expect(pipeline.explain()).toContain('pipeline/meter waits for its parent to hear its notifications');
    await pipeline.terminate();
    expect(count.heard).toBe(1);
  });

  test('does not hold up a drain that the parent awaits', async () => {
    const { count, hear, meter } = tally(notify);
    const [from, out] = [numbers(), sink(ON_REQUEST)];
    const root = parent({
      async handleChildNotification() {
        hear();
        if (count.heard === 2) await this.removeChildren([from, meter], { drain: true });
      },
    });
    root.spec(link(from).viaIn('input', { autoDemandSize: 2000 }).to(meter).to(out));
    await start(root);
    expect([count.heard, out.seen('EndOfStream')]).toEqual([count.said, ['input:#1 ended']]);
  });
});

test('an element that posts to itself for each buffer does not outrun its own handleInfo', async () => {
  const { count, meter } = tally(function () {
    this.post('again');
  });
  await run(chain(numbers(), meter, new FakeSink()));
  expect(count.worst).toBe(256);
});

test('an event upstream for each buffer does not outrun the filter that gets it', async () => {
  const { count, hear, meter } = tally((pad) => pad.sendEvent({ type: 'ack' }));
  await run(chain(numbers(), filter({}, { handleEvent: hear }), meter, new FakeSink()));
  expect(count.worst).toBeLessThanOrEqual(512);
});
