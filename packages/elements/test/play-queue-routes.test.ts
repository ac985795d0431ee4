import { EndOfSegment, FunctionFilter, link, Tee } from '@drumhead/core';
import {
  AudioConverter,
  AudioMixer,
  Concat,
  LiveAudioMixer,
  OpusEncoder,
  PlayQueue,
  RawEncoder,
  Realtimer,
  ToneSource,
  toBytes,
  toInt16,
} from '@drumhead/elements';
import { TestingSink } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { chain, filter, ms, sink, start } from '../../core/test/support.js';
import { Relay } from '../../core/test/worker-children.mjs';
import { far, start as startWithWorker } from '../../core/test/worker-support.js';
import { expectNear, level, pass, playing, raw, rawAt, spanOf, tone, watch, whole } from './play-queue-support.js';

const bytesAt = ({ buffers }) => buffers.reduce((sum, { payload }) => sum + payload.length, 0);

describe('into a plain sink', () => {
  test('an interrupted item has played what the sink took', async () => {
    const { say, pass, sink, queue } = await playing({ sink: new TestingSink({ autodemand: false }) });
    const reply = say(level(1000, 1000));
    await pass(20);
    sink.input.demand(7);
    await pass(20);
    queue.interrupt();
    await reply.finished;
    expect([reply.end, spanOf(sink, 1000)]).toEqual([{ played: 140, interrupted: true }, 140]);
  });

  test('an item finishes with all of its tail at the sink, behind a resampler and an encoder', async () => {
    const filters = [new AudioConverter(raw), new RawEncoder({ companding: 'mulaw' })];
    const { say, sink } = await playing({ filters });
    const reply = say(tone(2400, 24_000), { raw: rawAt(24_000) }, () => ({ bytes: bytesAt(sink) }));
    await reply.finished;
    expect(reply.end).toEqual({ ...whole(100), bytes: 800 });
  });
});

describe('behind an encoder', () => {
  test('Opus packets that are paced give the whole item, and say where it was cut', async () => {
    const { say, pass, sink, queue } = await playing({ filters: [new OpusEncoder(), new Realtimer()] });
    const first = say(tone(800, 8000), { raw }, () => ({ packets: sink.buffers.length }));
    await pass(200);
    // The sixth packet has the end of the item, which the codec delays.
    expect(first.end).toEqual({ ...whole(100), packets: 6 });
    const second = say(tone(8000, 8000));
    await pass(300);
    queue.interrupt();
    await second.finished;
    expectNear(second.end.played, 20 * (sink.buffers.length - 6), 20);
  });

  async function interruptedAfter60() {
    const stage = await playing({ filters: [new RawEncoder()], sink: new TestingSink({ autodemand: false }) });
    const reply = stage.say(level(1000, 10_000));
    await stage.pass(100);
    stage.sink.input.demand(3);
    await stage.pass(20);
    stage.queue.interrupt();
    return { ...stage, reply };
  }

  test('audio that the flush does not reach counts once it is played', async () => {
    const { sink, reply } = await interruptedAfter60();
    sink.input.demand(1000);
    await reply.finished;
    expect(reply.end).toEqual({ played: spanOf(sink, 1000), interrupted: true });
    expect(reply.end.played).toBeGreaterThan(60);
  });

  test('an interrupted item does not wait long for a sink that has paused', async () => {
    const { pipeline, reply } = await interruptedAfter60();
    await pipeline.advance(ms(2000));
    expect(reply.end).toEqual({ played: 60, interrupted: true });
  });
});

describe("behind a user's filter", () => {
  /** Doubles the speed, and knows nothing of marks. */
  const halver = () =>
    filter(
      {},
      {
        handleBuffer(_pad, { payload }) {
          this.output.send({ payload: toBytes(toInt16(payload).filter((_, at) => at % 2 === 0)) });
        },
      },
    );

  function oneBufferLate() {
    const held = [];
    return filter(
      {},
      {
        handleBuffer(_pad, buffer) {
          this.output.send(held.splice(0, 1, buffer));
        },
        handleEvent(pad, event) {
          if (EndOfSegment.is(event)) this.output.send(held.splice(0));
          (pad.direction === 'input' ? this.output : this.input).sendEvent(event);
        },
      },
    );
  }

  test.each([
    ['changes the speed', 2, halver],
    ['holds a buffer back', 1, oneBufferLate],
    ['is async', 1, () => new FunctionFilter(async (buffer) => buffer, { concurrency: 3 })],
  ])('that %s, an item ends whole and is cut within a block', async (_, pace, create) => {
    const { say, pass, sink, queue } = await playing({ live: true, filters: [create()] });
    const first = say(level(1000, 200), { raw }, () => ({ heard: pace * spanOf(sink, 1000) }));
    const second = say(level(2000, 1000));
    await pass(400);
    queue.interrupt();
    const heard = pace * spanOf(sink, 2000);
    await second.finished;
    expect([first.end, heard > 100]).toEqual([{ ...whole(200), heard: 200 }, true]);
    expectNear(second.end.played, heard, 20);
  });
});

test('behind a worker, an interrupted item counts the answers that were still on their way', async () => {
  const queue = new PlayQueue();
  let bytes = 0;
  const line = sink(
    {},
    {
      handleBuffer(_pad, { payload }) {
        bytes += payload.length;
        if (bytes >= 16 * 400 && queue.length > 0) queue.interrupt();
      },
    },
  );
  await startWithWorker(chain(queue, far(Relay), line), { virtualTime: false });
  expect(await queue.enqueue(level(1000, 100), { raw }).finished).toEqual({ played: ms(100), interrupted: false });
  expect(bytes).toBe(16 * 100);
  const { played, interrupted } = await queue.enqueue(level(2000, 60_000), { raw }).finished;
  expect(interrupted).toBe(true);
  expectNear(Number(played) / 1e6, bytes / 16 - 100, 20);
}, 30_000);

describe('with other branches and inputs', () => {
  async function recorded() {
    const [queue, tee, line, recorder] = [new PlayQueue(), new Tee(), new TestingSink(), new TestingSink()];
    const mixer = new LiveAudioMixer({ streamFormat: raw, latency: ms(60) });
    const pipeline = await start([
      chain(queue, tee, recorder),
      link(tee).viaIn('input', { id: 'voice' }).to(mixer).to(line),
    ]);
    return { queue, line, mixer, pipeline, reply: watch(queue.enqueue(level(1000, 1000), { raw })) };
  }

  test('behind a Tee, played is that of the slowest branch', async () => {
    const { queue, line, pipeline, reply } = await recorded();
    await pass(pipeline, 400);
    queue.interrupt();
    const heard = spanOf(line, 1000);
    await pass(pipeline, 100);
    expect(reply.end).toEqual({ played: heard, interrupted: true });
  });

  test('a flush of one branch does not keep an item from finishing', async () => {
    const { mixer, pipeline, reply } = await recorded();
    await pass(pipeline, 900);
    mixer.track('voice').flush();
    await pass(pipeline, 300);
    expect(reply.end).toEqual(whole(1000));
  });

  test('an item finishes in an AudioMixer that has another input, and a stop ends the mix', async () => {
    const [queue, mixer, sink] = [new PlayQueue({ streamFormat: raw }), new AudioMixer(), new TestingSink()];
    const pipeline = await start([chain(queue, mixer, sink), link(new ToneSource({ duration: ms(500) })).to(mixer)]);
    const reply = watch(queue.enqueue(level(1000, 100), { raw }));
    await pass(pipeline, 20);
    expect(reply.end).toEqual(whole(100));
    await pipeline.stop();
    expect(sink.input.ended).toBe(true);
  });

  test('a Concat with a cross-fade lets each item out whole', async () => {
    const { say, pass, sink } = await playing({ live: true, filters: [new Concat({ crossfade: ms(50) })] });
    const reply = say(level(1000, 300), { raw }, () => ({ heard: spanOf(sink, 1000) }));
    await pass(500);
    expect(reply.end).toEqual({ ...whole(300), heard: 300 });
  });
});
