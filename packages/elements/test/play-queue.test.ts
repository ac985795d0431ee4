import { writeFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import {
  AudioConverter,
  AudioFiller,
  Fade,
  FlacEncoder,
  Gain,
  Limiter,
  PlayQueue,
  Realtimer,
  Reblocker,
  SpeechStretch,
  VoiceDetector,
  WavEncoder,
  Wsola,
} from '@drumhead/elements';
import { kernelMemory } from '@drumhead/elements/dsp';
import { runElement, TestingSink } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { begin, chain, crashOf, filter, ms, thrownBy, turns, warnings } from '../../core/test/support.js';
import {
  expectNear,
  level,
  playing,
  raw,
  rawAt,
  samplesAt,
  sounds,
  spanOf,
  tone,
  unplayed,
  watch,
  whole,
} from './play-queue-support.js';
import { formatOf, streamOf } from './signals.js';

const fileOf = async (encoder, value, frames, format) =>
  (await runElement(encoder, streamOf(new Float32Array(frames * format.channels).fill(value), format))).payload;

describe('playing', () => {
  test('an item finishes in the block in which its last frame leaves the mixer', async () => {
    const { say, pass, sink, queue, warnings } = await playing({ live: true });
    const reply = say(level(1000, 510), { raw }, () => ({
      heard: spanOf(sink, 1000),
      after: samplesAt(sink).at(-161),
    }));
    await pass(500);
    expect([reply.end, queue.length]).toEqual([undefined, 1]);
    await pass(200);
    expect(reply.end).toEqual({ ...whole(510), heard: 510, after: 1000 });
    expect([queue.length, warnings()]).toEqual([0, []]);
  });

  test('without a mixer it finishes when the sink has taken it, not when it was sent', async () => {
    const { say, pass, sink } = await playing({ sink: new TestingSink({ autodemand: false }) });
    const reply = say(level(1000, 100));
    await pass(20);
    sink.input.demand(4);
    await pass(6000);
    expect(reply.end).toBeUndefined();
    sink.input.demand(1);
    await pass(20);
    expect(reply.end).toEqual(whole(100));
  });

  test('items of any length follow without a gap, also those enqueued before it plays', async () => {
    const queue = new PlayQueue();
    const lengths = [33, 1, 0, 207, 5, 1500];
    const items = lengths.map((length, at) => watch(queue.enqueue(level(100 * (at + 1), length), { raw })));
    const { pass, sink } = await playing({ queue, live: true, filters: [new Gain()] });
    await pass(2000);
    expect(sounds(sink)).toBe('264×100 8×200 1656×400 40×500 12000×600');
    expect(items.map(({ end }) => end)).toEqual(lengths.map(whole));
  });

  test('a reply after a pause, or after an interruption, starts within the latency and is no underrun', async () => {
    const { say, pass, sink, queue, pipeline } = await playing({ live: true, filters: [new Gain()] });
    say(level(1000, 100));
    await pass(1000);
    for (const value of [2000, 3000]) {
      say(level(value, 20_000));
      await pass(300);
      expect(spanOf(sink, value)).toBeGreaterThanOrEqual(200);
      queue.interrupt();
    }
    expect(pipeline.events.filter(({ notification }) => notification?.type === 'underrun')).toEqual([]);
  });

  test('paths, bytes and streams are converted to the format of the first item', async () => {
    const path = scratch()('b.wav');
    writeFileSync(path, await fileOf(new WavEncoder(), 0.25, 4410, formatOf('s24le', 44_100, 2)));
    const flac = await fileOf(new FlacEncoder(), 0.5, 1600, formatOf('s16le', 16_000));
    const { say, sink, warnings } = await playing();
    const items = [say(level(1000, 100)), say(path, {}), say(new Blob([flac]).stream(), {}), say([level(7, 100)])];
    await items[3].finished;
    expect(sink.log.filter(({ kind }) => kind === 'format')).toEqual([
      { kind: 'format', format: formatOf('s16le', 8000) },
    ]);
    expect(sounds(sink)).toBe('800×1000 800×8192 800×16384 800×7');
    expect(sink.buffers.map(({ pts }) => pts)).toEqual(
      sink.buffers.map((_, at, all) => ms(samplesAt({ buffers: all.slice(0, at) }).length / 8)),
    );
    expect([items.map(({ end }) => end), warnings()]).toEqual([Array(4).fill(whole(100)), []]);
  });

  test('streamFormat decides, and the first item fills in what it leaves out', async () => {
    const { say, sink } = await playing({ queue: new PlayQueue({ streamFormat: { sampleRate: 16_000 } }) });
    await say(level(1000, 100)).finished;
    expect([sink.input.streamFormat, sounds(sink)]).toEqual([formatOf('s16le', 16_000), '1600×1000']);
  });

  test('a stream starts on its first bytes, however it is cut', async () => {
    const [{ say, pass, sink }, stream] = [await playing(), new PassThrough()];
    const reply = say(stream);
    stream.write(level(1000, 2).subarray(0, 7));
    await pass(20);
    expect(sounds(sink)).toBe('3×1000');
    stream.end(level(1000, 2).subarray(7));
    expect(await reply.finished).toEqual({ played: ms(2), interrupted: false });
    expect(sounds(sink)).toBe('16×1000');
  });

  test('a WAV stream starts on the bytes that follow its header', async () => {
    const [{ say, pass, sink }, stream] = [await playing(), new PassThrough()];
    const wav = await fileOf(new WavEncoder(), 0.25, 800, formatOf('s16le', 8000));
    say(stream, {});
    stream.write(wav.subarray(0, wav.length - 1580));
    await pass(20);
    expect(sounds(sink)).toBe('10×8192');
  });

  test('it reads only a little ahead of a sink that takes nothing, however much is enqueued', async () => {
    const { say, pass } = await playing({ sink: new TestingSink({ autodemand: false }) });
    let seconds = 0;
    function* endless() {
      for (; ; seconds++) yield level(1000, 1000);
    }
    for (let count = 0; count < 100; count++) say(endless());
    await pass(200);
    expect(seconds).toBeGreaterThan(0);
    expect(seconds).toBeLessThan(6);
  });

  test('behind a Realtimer an item takes its own time, also after a short pause', async () => {
    const { say, pass, pipeline } = await playing({ filters: [new Realtimer()] });
    const reply = say(level(1000, 500), { raw }, () => ({ at: pipeline.now() }));
    await pass(600);
    expect(reply.end).toEqual({ ...whole(500), at: ms(480) });
    const next = say(level(1000, 500), { raw }, () => ({ at: pipeline.now() }));
    await pass(600);
    expect(next.end).toEqual({ ...whole(500), at: ms(1080) });
  });

  test('bad arguments are refused with the value and what is due', () => {
    const queue = new PlayQueue();
    expect(thrownBy(() => queue.enqueue(null)).message).toMatch(/PlayQueue: the item to enqueue .*a path.*got null/);
    expect(thrownBy(() => queue.enqueue('a.raw', { raw: { ...raw, channels: 0 } })).message).toMatch(/raw\.channels/);
    expect(thrownBy(() => new PlayQueue({ streamFormat: { sampleRate: 0 } })).message).toMatch(/sampleRate/);
    expect(queue.length).toBe(0);
  });
});

describe('an item that fails', () => {
  test('rejects with a warning, and the queue goes on', async () => {
    const { say, sink, pipeline, queue } = await playing();
    const html = Buffer.from('<html><body>Too many requests</body></html>');
    queue.enqueue(html);
    const items = [say(scratch()('missing.wav'), {}), say(html, {}), say(Readable.from(['text'])), say(level(5, 10))];
    await items[3].finished;
    expect(items.map(({ end }) => end.error?.code)).toEqual([
      'FILE_NOT_FOUND',
      'NOT_AUDIO',
      'INVALID_PAYLOAD',
      undefined,
    ]);
    expect([sounds(sink), warnings(pipeline)]).toEqual(['80×5', Array(4).fill('ITEM_FAILED')]);
    expect(pipeline.events.find(({ type }) => type === 'warning').message).toMatch(/^Item 1 .*HTML/);
  });

  test('plays what had come before the failure', async () => {
    const [{ say, pass, sink }, stream, error] = [await playing({ live: true }), new PassThrough(), new Error('reset')];
    const items = [say(stream), say(level(2000, 100))];
    stream.write(level(1000, 300));
    await pass(100);
    stream.destroy(error);
    await pass(500);
    expect([sounds(sink), ...items.map(({ end }) => end)]).toEqual(['2400×1000 800×2000', { error }, whole(100)]);
  });

  test('does not end the process if its stream fails while it waits', async () => {
    const [queue, stream, error] = [new PlayQueue(), new PassThrough(), new Error('reset')];
    const { finished } = queue.enqueue(stream, { raw });
    stream.destroy(error);
    await turns(2);
    await playing({ queue });
    await expect(finished).rejects.toBe(error);
  });
});

describe('interrupt', () => {
  test('says what was heard without waiting for the clock, and cancels every kind of stream', async () => {
    const { say, pass, sink, queue } = await playing({ live: true });
    const cancelled = [];
    const node = new PassThrough();
    const web = (name) => new ReadableStream({ cancel: () => void cancelled.push(name) });
    const iterable = {
      [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}), return: () => cancelled.push('iterable') }),
    };
    node.write(level(2000, 3000));
    const items = [say(level(1000, 200)), say(node), say(web('opened')), say(web('unopened')), say(iterable)];
    await pass(700);
    queue.interrupt();
    const heard = spanOf(sink, 2000);
    await Promise.all(items.map(({ finished }) => finished));
    expect(heard).toBeGreaterThan(400);
    expect(items.map(({ end }) => end)).toEqual([
      whole(200),
      { played: heard, interrupted: true },
      unplayed,
      unplayed,
      unplayed,
    ]);
    expect([node.destroyed, cancelled, queue.length]).toEqual([true, ['opened', 'unopened', 'iterable'], 0]);
    await pass(200);
    expectNear(spanOf(sink, 2000), heard, 6);
  });

  test('ends an async generator that is being read', async () => {
    const { say, pass, queue } = await playing({ live: true });
    let isOver = false;
    async function* speech() {
      try {
        for (;;) yield level(1000, 500);
      } finally {
        isOver = true;
      }
    }
    const reply = say(speech());
    await pass(100);
    queue.interrupt();
    await reply.finished;
    await turns(1);
    expect([reply.end.interrupted, isOver]).toEqual([true, true]);
  });

  test('an item that was sent but not yet heard has played nothing', async () => {
    const { say, pass, queue } = await playing({ live: true, filters: [new Gain()] });
    const items = [say(level(1000, 200)), say(level(2000, 200))];
    await pass(40);
    queue.interrupt();
    await items[1].finished;
    expect(items.map(({ end }) => end)).toEqual([unplayed, unplayed]);
  });

  test('works before it is in a pipeline', async () => {
    const [queue, stream] = [new PlayQueue(), new PassThrough()];
    const { finished } = queue.enqueue(stream);
    queue.interrupt();
    expect([await finished, stream.destroyed]).toEqual([{ played: 0n, interrupted: true }, true]);
  });

  test.each([
    ['a resampler and a limiter', 1, () => [new AudioConverter({ sampleRate: 44_100 }), new Limiter()]],
    ['Wsola at 0.5', 0.5, () => [new Wsola({ tempo: 0.5 })]],
    ['Wsola at 3, with a change of pitch', 3, () => [new Wsola({ tempo: 3, pitch: 3 })]],
    ['SpeechStretch at 1.5', 1.5, () => [new SpeechStretch({ tempo: 1.5 })]],
    ['two stretchers', 0.75, () => [new Wsola({ speed: 1.5 }), new SpeechStretch({ tempo: 0.5 })]],
    [
      'a filler, a detector and a fade',
      1,
      () => [new AudioFiller(), new VoiceDetector(), new Fade({ fadeOut: ms(30) })],
    ],
    ['a Reblocker', 1, () => [new Reblocker({ blockDuration: ms(70) })]],
  ])('played is in the time of the item behind %s', async (_, pace, filters) => {
    const { say, pass, sink, queue } = await playing({ live: true, filters: filters() });
    say(level(0, 90));
    const reply = say(level(8000, 4000));
    await pass(620);
    queue.interrupt();
    const heard = samplesAt(sink).filter((sample) => sample > 4000).length / 8;
    await reply.finished;
    expect(heard).toBeGreaterThan(300);
    expectNear(reply.end.played, heard * pace, 1);
  });

  test('played stays right when the tempo changes', async () => {
    const stretcher = new Wsola({ tempo: 2 });
    const { say, pass, sink, queue } = await playing({ live: true, filters: [stretcher] });
    // Each sample holds its own time, in quarters of a millisecond.
    const reply = say(Int16Array.from({ length: 32_000 }, (_, at) => at / 2));
    for (const tempo of [0.5, 1, 1.7]) {
      await pass(400);
      stretcher.tempo = tempo;
    }
    await pass(400);
    queue.interrupt();
    await reply.finished;
    expectNear(reply.end.played, samplesAt(sink).at(-1) / 4, 20);
  });

  test("the mixer's flush() interrupts what has been sent", async () => {
    const { say, pass, sink, mixer } = await playing({ live: true });
    const reply = say(level(1000, 2000));
    await pass(300);
    mixer.track('voice').flush();
    const [heard, next] = [spanOf(sink, 1000), say(level(2000, 100))];
    await pass(300);
    expect([reply.end, next.end, spanOf(sink, 2000)]).toEqual([{ played: heard, interrupted: true }, whole(100), 100]);
  });
});

describe('skip', () => {
  test('loses nothing of the items that were downstream already', async () => {
    const { say, pass, sink, queue } = await playing({ live: true, filters: [new Gain()] });
    const stream = new PassThrough().end(level(3000, 130));
    const items = [say(level(1000, 1000)), say(level(2000, 70)), say(stream), say(level(4000, 50))];
    await pass(300);
    queue.skip();
    const heard = spanOf(sink, 1000);
    expect(queue.length).toBe(3);
    await pass(500);
    expect(sounds(sink)).toMatch(/ 560×2000 1040×3000 400×4000$/);
    expect([2000, 3000, 4000].map((value) => spanOf(sink, value))).toEqual([70, 130, 50]);
    expect(items.map(({ end }) => end)).toEqual([
      { played: heard, interrupted: true },
      whole(70),
      whole(130),
      whole(50),
    ]);
  });

  test('twice in a row drops two items', async () => {
    const { say, pass, sink, queue } = await playing({ live: true, filters: [new Gain()] });
    const items = [1000, 2000, 3000].map((value) => say(level(value, 300)));
    await pass(200);
    queue.skip();
    queue.skip();
    await pass(500);
    expect([spanOf(sink, 2000), spanOf(sink, 3000), items[1].end, items[2].end]).toEqual([
      0,
      300,
      unplayed,
      whole(300),
    ]);
  });

  test('flushes nothing if the present item has sent nothing', async () => {
    const { say, pass, sink, queue } = await playing();
    const items = [say(level(1000, 50)), say(new PassThrough()), say(level(2000, 50))];
    await pass(20);
    queue.skip();
    await pass(20);
    queue.skip();
    expect(items.map(({ end }) => end)).toEqual([whole(50), unplayed, whole(50)]);
    expect(sink.log.filter(({ kind }) => kind === 'flush')).toEqual([]);
  });
});

describe('every item settles', () => {
  test.each([
    ['a termination', ({ pipeline }) => pipeline.terminate()],
    ['a forced termination', ({ pipeline }) => pipeline.terminate({ force: true })],
    ['a removal', ({ pipeline, queue }) => pipeline.removeChildren(queue)],
    ['a crash', ({ pipeline, sink }) => Promise.all([sink.crash(new Error('broken')), crashOf(pipeline)])],
  ])('at %s', async (_, end) => {
    const [stage, stream] = [await playing({ live: true }), new PassThrough()];
    const items = [
      stage.say(tone(48_000, 24_000), { raw: rawAt(24_000) }),
      stage.say(level(1, 2000)),
      stage.say(stream),
    ];
    await stage.pass(260);
    await end(stage);
    await items[2].finished;
    items.push(stage.say(level(1, 10)));
    await turns(1);
    expect(items.map(({ end }) => end)).toEqual([{ played: 200, interrupted: true }, unplayed, unplayed, unplayed]);
    expect(stream.destroyed).toBe(true);
    await stage.pipeline.terminate().catch(() => {});
    expect(kernelMemory().heldBytes).toBe(0);
  });

  test.each([true, false])('at a stop, after what was sent has been played (live: %s)', async (live) => {
    const { say, pass, pipeline, sink } = await playing({
      live,
      filters: [new Limiter(), new Gain(), new Realtimer()],
    });
    const stream = new PassThrough();
    stream.write(level(2000, 100));
    const items = [say(level(1000, 300)), say(stream), say(level(3000, 100))];
    await pass(100);
    void pipeline.stop();
    await pipeline.runUntilDone();
    expect(sounds(sink)).toBe('2400×1000 800×2000');
    expect(items.map(({ end }) => end)).toEqual([whole(300), { played: 100, interrupted: true }, unplayed]);
  });

  test('at a stop that follows an interruption, which plays no more', async () => {
    const { say, pass, pipeline, sink, queue } = await playing({ live: true, filters: [new Gain()] });
    const reply = say(level(1000, 3000));
    await pass(260);
    queue.interrupt();
    void pipeline.stop();
    await pipeline.runUntilDone();
    expect(reply.end).toEqual({ played: 200, interrupted: true });
    expectNear(spanOf(sink, 1000), 200, 6);
  });

  test('at a termination, while a read is pending that will never end', async () => {
    const { say, pass, pipeline, warnings } = await playing();
    async function* stuck() {
      yield level(1000, 20);
      await new Promise(() => {});
    }
    const reply = say(stuck());
    await pass(20);
    await pipeline.terminate();
    expect([reply.end, warnings()]).toEqual([{ played: 20, interrupted: true }, []]);
  });

  test('when the pipeline fails before the queue plays', async () => {
    const queue = new PlayQueue();
    const { finished } = queue.enqueue(level(1, 10), { raw });
    const broken = filter({}, { handleSetup: () => Promise.reject(new Error('broken')) });
    await crashOf(begin(chain(queue, broken, new TestingSink())));
    expect(await finished).toEqual({ played: 0n, interrupted: true });
  });

  test('with a warning, behind a filter that swallows events', async () => {
    const { say, pipeline, sink } = await playing({ filters: [filter({}, { handleEvent() {} })] });
    const first = say(level(1000, 100));
    await turns(3);
    await pipeline.advance(ms(5000));
    await say(level(2000, 100)).finished;
    await pipeline.runUntilIdle();
    expect([first.end, sounds(sink)]).toEqual([whole(100), '800×1000 800×2000']);
    const told = pipeline.events.filter(({ type }) => type === 'warning');
    expect(told).toMatchObject([{ code: 'MARKS_UNANSWERED', message: expect.stringContaining('super.handleEvent') }]);
  });

  test('or there is one warning, if the answers cease', async () => {
    const { say, pipeline, warnings } = await playing({ sink: new TestingSink({ autodemand: false }) });
    const reply = say(level(1000, 100));
    await turns(3);
    await pipeline.advance(ms(29_000));
    expect(warnings()).toEqual([]);
    await pipeline.advance(ms(90_000));
    expect([warnings(), reply.end]).toEqual([['MARKS_UNANSWERED'], undefined]);
  });
});
