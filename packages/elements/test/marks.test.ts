import { EndOfSegment, link, MarkReached, PlaybackMark, Source } from '@drumhead/core';
import { AudioInterleaver, AudioMixer, Ducker, MixerBin, SilenceSource } from '@drumhead/elements';
import { TestingSink } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { PUSH, source, start } from '../../core/test/support.js';
import { bytesOf, liveMix, runsOf, SLOW, stepsOf } from './live.js';
import { level, playing, spanOf } from './play-queue-support.js';
import { formatOf } from './signals.js';

/** Pushes levels, marks and ends of segments, and notes each answer as [serial, milliseconds beyond]. */
function marker(streamFormat = SLOW) {
  const answers = [];
  const feed = source(PUSH, {
    handlePlaying() {
      this.output.sendFormat(streamFormat);
    },
    handleEvent(pad, event) {
      if (MarkReached.is(event)) answers.push([event.serial, Number(event.beyond ?? 0n) / 1e6]);
      else Source.prototype.handleEvent.call(this, pad, event);
    },
  });
  return Object.assign(feed, {
    answers,
    say: (frames, step = 1000) => feed.output.send({ payload: bytesOf(Array(frames).fill(step)) }),
    mark: (serial, from = 'a') => feed.output.sendEvent(PlaybackMark({ source: from, serial })),
    endSegment: () => feed.output.sendEvent(EndOfSegment()),
  });
}

const eventsAt = ({ log }) => log.flatMap(({ event }) => event ?? []);

describe('a live mixer', () => {
  test('answers the latest mark of each source whose audio has left, not counting what the limiter holds', async () => {
    const a = marker();
    const { advance } = await liveMix({}, { a });
    for (const [serial, frames] of [5, 10, 8, 27].entries()) {
      a.say(frames);
      a.mark(serial);
      if (serial === 0) a.mark(9, 'b');
    }
    await advance(59);
    expect(a.answers).toEqual([]);
    await advance(1);
    expect(a.answers.splice(0)).toEqual([
      [1, 5],
      [9, 15],
    ]);
    await advance(20);
    expect(a.answers.splice(0)).toEqual([[2, 17]]);
    await advance(20);
    expect(a.answers).toEqual([[3, 0]]);
  });

  test('answers the last mark of an input that has ended, and one with no audio before it', async () => {
    const a = marker();
    const { advance } = await liveMix({}, { a });
    a.mark(0);
    await advance(0);
    a.say(23);
    a.mark(1);
    a.output.end();
    await advance(60);
    expect(a.answers).toEqual([[0, 0]]);
    await advance(20);
    expect(a.answers).toEqual([
      [0, 0],
      [1, 0],
    ]);
  });

  test.each(['track', 'source'])('on a flush by the %s, answers again and forgets the other marks', async (by) => {
    const a = marker();
    const { mixer, advance } = await liveMix({}, { a });
    a.say(10);
    a.mark(1);
    a.say(60);
    a.mark(2);
    await advance(80);
    if (by === 'track') mixer.track('a').flush();
    else a.output.flush();
    await advance(200);
    expect(a.answers.splice(0)).toEqual([
      [1, 10],
      [1, 30],
    ]);
    a.say(10);
    a.mark(3);
    await advance(100);
    expect(a.answers).toEqual([[3, 0]]);
  });

  test('takes the silence after the end of a segment for no underrun', async () => {
    const a = marker(formatOf('s16le', 3000));
    const { advance, heard, told } = await liveMix({}, { a });
    for (const serial of [1, 2]) {
      a.say(300);
      a.endSegment();
      a.mark(serial);
      await advance(300);
    }
    expect([heard(), a.answers, told('underrun')]).toEqual([
      '100×1000 205×0 100×1000 155×0',
      [
        [1, 0],
        [2, 0],
      ],
      [],
    ]);
  });
});

describe.each([
  ['AudioMixer', () => new AudioMixer()],
  ['MixerBin', () => new MixerBin({ maxInputsPerNode: 2 })],
  ['AudioInterleaver', () => new AudioInterleaver({ order: [0, 1, 2] })],
])('%s', (name, make) => {
  test('answers a mark once its audio is sent, and ends a segment where all inputs do', async () => {
    const [feeds, subject, sink] = [[marker(), marker(), marker()], make(), new TestingSink()];
    const pipeline = await start([
      feeds.map((feed, id) => link(feed).viaIn('input', { id }).to(subject)),
      link(subject).to(sink),
    ]);
    for (const feed of feeds) {
      expect([feeds[0].answers, eventsAt(sink)]).toEqual([[], []]);
      feed.say(50);
      feed.endSegment();
      feed.mark(1);
      await pipeline.runUntilIdle();
    }
    expect(runsOf(stepsOf(sink))).toBe(name === 'AudioInterleaver' ? '150×1000' : '50×3000');
    expect([feeds[2].answers, eventsAt(sink)]).toEqual([[[1, 0]], [EndOfSegment()]]);
  });
});

test('a mixer pushes the tail out of its resampler and its limiter at each end of a segment', async () => {
  const [a, sink] = [marker(formatOf('f32le', 3000)), new TestingSink()];
  const pipeline = await start(
    link(a)
      .to(new AudioMixer({ streamFormat: SLOW }))
      .to(sink),
  );
  for (const level of [2, 0.25]) {
    a.output.send({ payload: new Float32Array(300).fill(level) });
    a.endSegment();
    await pipeline.runUntilIdle();
  }
  expect(runsOf(stepsOf(sink))).toBe('100×32767 100×8192');
});

test("a ducker passes the main input's events on behind its audio, and answers the side chain's marks", async () => {
  const [main, side, ducker, sink] = [marker(), marker(), new Ducker(), new TestingSink()];
  const pipeline = await start([link(main).to(ducker).to(sink), link(side).viaIn('sideChain').to(ducker)]);
  main.say(30);
  main.endSegment();
  main.mark(1);
  main.say(30);
  side.say(10, 0);
  side.mark(7);
  await pipeline.runUntilIdle();
  expect([main.answers, side.answers, eventsAt(sink)]).toEqual([[], [[7, 0]], []]);
  side.say(50, 0);
  await pipeline.runUntilIdle();
  const order = sink.log.flatMap(({ buffer, event }) => event?.type ?? buffer?.payload.length ?? []);
  expect([main.answers, order]).toEqual([[[1, 0]], [20, 40, 'endOfSegment', 60]]);
});

test('behind a ducker and a live mixer, a reply finishes as it leaves, and an interrupted one says what left', async () => {
  const ducker = new Ducker();
  const { say, pass, sink, queue, pipeline } = await playing({ live: true, filters: [ducker] });
  pipeline.spec(
    link(new SilenceSource({ streamFormat: formatOf('s16le', 8000) }))
      .viaIn('sideChain')
      .to(ducker),
  );
  const [first, second] = [say(level(1000, 110)), say(level(2000, 2000))];
  await pass(160);
  expect([first.end, spanOf(sink, 1000)]).toEqual([undefined, 100]);
  await pass(20);
  expect(first.end).toMatchObject({ played: 110, interrupted: false });
  await pass(200);
  queue.interrupt();
  await second.finished;
  expect([second.end.played, second.end.interrupted, spanOf(sink, 2000)]).toEqual([210, true, 210]);
});
