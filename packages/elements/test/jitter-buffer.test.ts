import { Discontinuity, defineEvent, EndOfSegment, link, PlaybackMark, PushSource, Time } from '@drumhead/core';
import { JitterBuffer, PacketLoss } from '@drumhead/elements';
import { makeDemand, runElement, TestingSink } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { ms, PUSH, range, source, start } from '../../core/test/support.js';
import { codes } from './files.js';
import { formatOf, random } from './signals.js';

const PCM = formatOf('s16le', 1000);
const Note = defineEvent('note');

/** 20 ms, with content of its own. Its id is how it shows in `heard`. */
const packet = (id, sequenceNumber, pts) => ({
  payload: new Uint8Array(new Int16Array(20).fill(id).buffer),
  pts: pts === undefined ? pts : ms(pts),
  metadata: { id, sequenceNumber },
});
const numbered = (id) => packet(id, id % 65_536);
const stamped = (id) => packet(id, undefined, 20 * id);
const from = (first, count) => range(count).map((index) => first + index);

const shown = ({ kind, buffer, event }) =>
  kind === 'buffer' ? [buffer.metadata.id] : kind === 'event' ? [PacketLoss.is(event) ? 'x' : event.type] : [];

async function network(latency = 60, streamFormat = PCM) {
  const sender = source(PUSH, {
    handlePlaying() {
      this.output.sendFormat(streamFormat);
    },
  });
  const [jitter, sink] = [new JitterBuffer({ latency: ms(latency) }), new TestingSink()];
  const pipeline = await start(link(sender).to(jitter).to(sink));
  const wait = (milliseconds) => pipeline.advance(ms(milliseconds));
  return {
    output: sender.output,
    jitter,
    sink,
    wait,
    heard: () => sink.log.flatMap(shown),
    lost: () => sink.log.flatMap(({ event }) => (event && PacketLoss.is(event) ? [event] : [])),
    told: (type) => pipeline.events.map(({ notification }) => notification).filter((each) => each?.type === type),
    /** Sends a packet, a list of them or an event every 20 ms. */
    async send(items) {
      for (const item of items) {
        if (item.type) sender.output.sendEvent(item);
        else sender.output.send(item);
        await wait(20);
      }
    },
  };
}

const reasons = (line) => line.told('packetDropped').map(({ reason }) => reason);

describe.each([
  ['sequence number', numbered],
  ['timestamp', stamped],
])('by %s', (_, make) => {
  test('the first packet waits for the latency, and those in order after it do not wait', async () => {
    const line = await network();
    await line.send([1, 0].map(make));
    await line.wait(19);
    expect(line.heard()).toEqual([]);
    await line.wait(1);
    line.output.send(make(2));
    await line.wait(0);
    expect(line.heard()).toEqual([0, 1, 2]);
  });

  test('a missing packet is waited for as long as the latency, and dropped if it comes later', async () => {
    const line = await network();
    await line.send([0, 1, 2, 3, 5, 6].map(make));
    await line.wait(19);
    expect(line.heard()).toEqual([0, 1, 2, 3]);
    await line.wait(1);
    expect(line.heard()).toEqual([0, 1, 2, 3, 'x', 5, 6]);
    await line.send([4, 6, 7].map(make));
    expect([line.heard().slice(7), reasons(line)]).toEqual([[7], ['late', 'duplicate']]);
    expect([line.lost(), line.told('packetsLost')]).toMatchObject([[{ duration: ms(20) }], [{ count: 1 }]]);
  });

  test.each(range(4))(
    'a network that delays, repeats and loses packets gives each its place, seed %i',
    async (seed) => {
      const [next, ids] = [random(seed + 1), from(65_436, 200)];
      const isLost = ids.map((_, index) => index > 0 && index < 199 && next() < 0.1);
      const ticks = range(206).map(() => []);
      for (const [index, id] of ids.entries()) {
        for (let copies = isLost[index] ? 0 : next() < 0.2 ? 2 : 1; copies > 0; copies--)
          ticks[index + Math.floor(5 * next())].push(make(id));
      }
      const line = await network(100);
      await line.send(ticks);
      await line.wait(100);
      expect(line.heard()).toEqual(ids.map((id, index) => (isLost[index] ? 'x' : id)));
    },
  );

  test('a burst in reverse order comes out whole', async () => {
    const line = await network();
    await line.send([...[0, 1, 2, 3].map(make), from(4, 90).reverse().map(make)]);
    expect(line.heard()).toEqual(range(94));
  });

  test('one packet far ahead is dropped, and the stream goes on', async () => {
    const line = await network();
    await line.send(range(20).map((id) => make(id === 10 ? 2000 : id)));
    expect([line.heard(), reasons(line)]).toEqual([range(20).with(10, 'x'), ['stray']]);
  });

  test('a burst of old packets is dropped', async () => {
    const line = await network();
    await line.send([range(150).map(make), [], [], [], range(120).map(make), make(150)]);
    expect([line.heard(), reasons(line).length]).toEqual([range(151), 120]);
  });

  test('a sender that starts again with the very same packets loses none', async () => {
    const line = await network();
    await line.send([range(120).map(make), [], [], [], ...range(30).map(make)]);
    expect([line.heard(), reasons(line)]).toEqual([[...range(120), 'discontinuity', ...range(30)], []]);
  });

  test('copies of the last second are dropped, also when nothing else comes', async () => {
    const line = await network();
    await line.send([range(50).map(make), [], [], [], ...range(50).map(make)]);
    await line.wait(1000);
    expect([line.heard(), reasons(line)]).toEqual([range(50), new Array(50).fill('duplicate')]);
  });

  test('late packets are dropped, also when nothing else comes', async () => {
    const line = await network();
    await line.send([[0, 41].map(make), [], [], [], ...from(1, 40).map(make)]);
    await line.wait(1000);
    expect([line.heard(), reasons(line)]).toEqual([[0, ...new Array(40).fill('x'), 41], new Array(40).fill('late')]);
  });

  test('copies from before a restart are not taken for another', async () => {
    const line = await network();
    await line.send([5000, 5001, 5002, 5003, 0, 1, 5002, 5003, 2, 3].map(make));
    await line.wait(1000);
    expect([line.heard(), reasons(line)]).toEqual([
      [...from(5000, 4), 'discontinuity', ...range(4)],
      ['duplicate', 'duplicate'],
    ]);
  });

  test('an event follows the packets that came before it, and the end of a segment ends the wait', async () => {
    const line = await network(1000);
    const mark = PlaybackMark({ source: 'test', serial: 0 });
    await line.send([make(0), make(2), Note(), mark, make(1), make(4), EndOfSegment(), make(5)]);
    expect(line.heard()).toEqual([0, 1, 2, 'note', 'x', 4, 'endOfSegment', 5]);
  });

  test('the end of the stream sends what is held', async () => {
    const { log } = await runElement(new JitterBuffer(), { streamFormat: PCM, input: [3, 0, 1].map(make) });
    expect(log.flatMap(shown)).toEqual([0, 1, 'x', 3]);
  });

  test('after a flush it starts afresh, with no loss', async () => {
    const line = await network();
    await line.send([...[0, 1, 2, 3, 5].map(make), Note()]);
    line.output.flush();
    await line.send([1, 0, 2, 3].map(make));
    expect(line.heard()).toEqual([0, 1, 2, 3, 0, 1, 2, 3]);
  });
});

test.each([
  ['far ahead', 30_000],
  ['far behind', 50_000],
  ['just behind', 1002],
  ['ahead by more than could have been lost', 2500],
])('a sender that starts again %s loses nothing', async (_, first) => {
  const line = await network();
  const again = [1, 0, 2, 3, 4].map((index) => packet(index, first + index));
  await line.send([...from(1000, 10).map(numbered), ...again]);
  expect(line.heard()).toEqual([...from(1000, 10), Discontinuity().type, ...range(5)]);
  expect([line.told('senderRestarted').length, reasons(line)]).toEqual([1, []]);
});

test('timestamps that start again lose nothing', async () => {
  const line = await network();
  await line.send([...from(1000, 10), ...range(5)].map(stamped));
  expect(line.heard()).toEqual([...from(1000, 10), 'discontinuity', ...range(5)]);
});

test('one packet from another stream is dropped', async () => {
  const line = await network();
  await line.send([0, 1, 2, 40_000, ...from(3, 12)].map(numbered));
  expect([line.heard(), reasons(line)]).toEqual([range(15), ['stray']]);
});

test('an outage of seconds is a loss of each packet, with its number and its time', async () => {
  const line = await network();
  const both = (id) => packet(id, (65_500 + id) % 65_536, 20 * id);
  await line.send([0, 1].map(both));
  await line.wait(3000);
  await line.send(from(152, 4).map(both));
  expect(line.lost()).toEqual(
    from(2, 150).map((id) =>
      PacketLoss({ sequenceNumber: (65_500 + id) % 65_536, pts: ms(20 * id), duration: ms(20) }),
    ),
  );
});

test('a pause of the sender is no loss, and nor are rounded timestamps', async () => {
  const line = await network();
  await line.send([0, 22, 39, 60].map((pts, id) => packet(id, undefined, pts)));
  await line.wait(60_000);
  await line.send(from(3004, 4).map(stamped));
  expect(line.heard()).toEqual([0, 1, 2, 3, 3004, 3005, 3006, 3007]);
});

test('packets of unknown length are judged by the usual step of their timestamps', async () => {
  const line = await network(60, { type: 'video' });
  await line.send([0, 2, 1, 3, 6, 7].map((id) => ({ ...stamped(id), payload: { id } })));
  await line.wait(60);
  expect(line.heard()).toEqual([0, 1, 2, 3, 'x', 'x', 6, 7]);
});

test('packets that are seconds apart are put in order like any others', async () => {
  const input = [3, 4, 0, 1, 2, 6, 5].map((id) => packet(id, undefined, 1000 * id));
  const { log } = await runElement(new JitterBuffer(), { streamFormat: { type: 'subtitles' }, input });
  expect(log.flatMap(shown)).toEqual(range(7));
});

test('a new format follows the packets of the old one, and the same format again ends no wait', async () => {
  const line = await network();
  line.output.send(numbered(1));
  line.output.sendFormat({ ...PCM });
  line.output.send(numbered(0));
  line.output.sendFormat(formatOf('s16le', 2000));
  await line.send([numbered(2)]);
  expect(line.sink.log.flatMap((entry) => entry.format?.sampleRate ?? shown(entry))).toEqual([1000, 0, 1, 2000, 2]);
});

test('with no latency, nothing waits', async () => {
  const line = await network(0);
  line.output.send([0, 2, 1].map(numbered));
  await line.wait(0);
  expect(line.heard()).toEqual([0, 'x', 2]);
});

test.each([
  ['packets', 5000, 40],
  ['bytes', 20, 2 ** 20],
])('it holds only so many %s, however long the latency', async (_, count, bytes) => {
  const line = await network(3_600_000);
  const payload = new Uint8Array(bytes);
  line.output.send([0, ...from(2, count)].map((id) => ({ ...numbered(id), payload })));
  await line.wait(200);
  expect(line.heard()).toEqual([0, 'x', ...from(2, count)]);
});

test('a release of more packets than its link holds reaches the receiver whole, and before the end', async () => {
  const line = await network(10_000);
  line.output.send(range(1000).map(numbered));
  line.output.end();
  await line.wait(100);
  expect([line.heard(), line.sink.input.ended]).toEqual([range(1000), true]);
});

test('a receiver that takes nothing still overflows', async () => {
  const sender = new PushSource({ streamFormat: PCM });
  const pipeline = await start(
    link(sender)
      .to(new JitterBuffer())
      .to(new TestingSink({ autodemand: false })),
  );
  for (const id of range(500)) sender.push(numbered(id));
  await expect(pipeline.runUntilDone()).rejects.toMatchObject({ code: 'LINK_OVERFLOW' });
});

test('a packet that is queued behind a slow receiver is not taken for lost', async () => {
  const sink = new TestingSink({ autodemand: false });
  const sender = source(
    { flowControl: 'manual' },
    { handlePlaying: () => sender.output.sendFormat(PCM), handleDemand() {} },
  );
  const pipeline = await start(
    link(sender).to(new JitterBuffer()).viaIn('input', { targetQueueSize: 1 }).to('sink', sink),
  );
  sender.output.send(numbered(0));
  await pipeline.advance(ms(50));
  sender.output.send(numbered(3));
  await pipeline.advance(ms(20));
  sender.output.send([1, 2, 4].map(numbered));
  await pipeline.advance(ms(1000));
  pipeline.notifyChild('sink', makeDemand(10));
  await pipeline.advance(ms(100));
  expect(sink.log.flatMap(shown)).toEqual(range(5));
});

test.each([
  [400, 10],
  [3, 3],
])('a tick that a busy process runs %i ms late leaves it %i ms to read its sockets', async (lateness, grace) => {
  const line = await network();
  await line.send([0, 1, 2, 3, [5, 7]].map((ids) => [ids].flat().map(numbered)));
  const now = line.jitter.now.bind(line.jitter);
  line.jitter.now = () => now() + ms(lateness);
  await line.wait(40 + grace - 1);
  line.output.send(numbered(4));
  await line.wait(0);
  expect(line.heard()).toEqual(range(6));
  await line.wait(1);
  expect(line.heard()).toEqual([...range(6), 'x', 7]);
});

test('buffers that say nothing of their place pass as they come, with one warning', async () => {
  const result = await runElement(new JitterBuffer(), { input: [packet(2), packet(1)] });
  expect([result.log.flatMap(shown), codes(result)]).toEqual([[2, 1], ['UNORDERED_PACKET']]);
});

test('a wrong sequence number or latency is refused', async () => {
  await expect(runElement(new JitterBuffer(), { input: [packet(0, '7')] })).rejects.toThrow(
    /the string 7.*0 to 65535/s,
  );
  expect(() => new JitterBuffer({ latency: Time.milliseconds(-1) })).toThrow(/latency/);
});
