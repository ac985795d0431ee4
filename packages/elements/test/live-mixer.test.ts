import { child, DebugSink, link, Sink, StreamSource, Tee, Time } from '@drumhead/core';
import { AudioConverter, AudioMixer, LiveAudioMixer, ToneSource, toBytes } from '@drumhead/elements';
import { kernelMemory } from '@drumhead/elements/dsp';
import { runElement, TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { crashOf, linkTo, ms, PUSH, probe, range, source, start, warnings } from '../../core/test/support.js';
import { bytesOf, liveMix, runsOf, SLOW, stepsOf, talker } from './live.js';
import {
  channelOf,
  cut,
  formatOf,
  heardBy,
  largestStep,
  noise,
  peak,
  random,
  sine,
  streamOf,
  synthesise,
} from './signals.js';

const level = (frames, step) => Array(frames).fill(step);
const file = (steps, size = 20) => new TestingSource({ streamFormat: SLOW, output: cut(bytesOf(steps), size) });

describe('starting and ending', () => {
  test('M24, M25: the first buffer starts a wait, and then a block comes on every tick', async () => {
    const a = talker();
    const { sink, advance, heard } = await liveMix({}, { a });
    await advance(1000);
    expect([sink.input.streamFormat, sink.buffers.length]).toEqual([SLOW, 0]);
    a.say(range(30, 1), 0);
    await advance(59);
    expect(sink.buffers.length).toBe(0);
    await advance(41);
    expect([heard(), sink.buffers.map(({ pts }) => pts)]).toEqual(['1..30 30×0', [0n, ms(20), ms(40)]]);
  });

  test('M29: with no inputs it sends silence from the start', async () => {
    const { advance, heard } = await liveMix();
    await advance(100);
    expect(heard()).toBe('60×0');
  });

  test('M24: the format is the richest of the first inputs, but one that stays mute is not waited for', async () => {
    const [a, b] = [talker(), talker(formatOf('u8', 2000, 2))];
    const { sink, advance } = await liveMix({ streamFormat: {} }, { a, b, mute: source(PUSH, { handlePlaying() {} }) });
    a.say(level(10, 256));
    await advance(60);
    expect([sink.input.streamFormat, runsOf(stepsOf(sink))]).toEqual([formatOf('s16le', 2000, 2), '40×256 40×0']);
  });

  test('M26: with no latency it stores its input until it is started, once', async () => {
    const a = talker();
    const { mixer, pipeline, advance, heard } = await liveMix({ latency: null }, { a });
    a.say(range(20, 1));
    await advance(500);
    pipeline.notifyChild(mixer, { type: 'startMixing', latency: ms(5) });
    await advance(25);
    mixer.startMixing();
    await advance(0);
    expect([heard(), warnings(pipeline)]).toEqual(['1..20', ['START_IGNORED']]);
    expect(() => new LiveAudioMixer({ latency: null })).toThrow(/full streamFormat/);
  });

  test.each([
    [18, '1..18 2×0'],
    [20, '1..20'],
    [21, '1..21 19×0'],
  ])(
    'M30: after scheduleEos it ends with the full block that holds the last of %i frames',
    async (frames, expected) => {
      const { mixer, sink, advance, heard } = await liveMix({}, { a: file(range(frames, 1)) });
      mixer.scheduleEos();
      await advance(500);
      expect([heard(), sink.input.ended]).toEqual([expected, true]);
    },
  );

  test('M30, M31: without it the mix goes on, and with it an input can join only while another is open', async () => {
    const a = talker();
    const { mixer, sink, pipeline, advance, join } = await liveMix({}, { done: file([1]), a });
    await advance(200);
    pipeline.notifyChild(mixer, { type: 'scheduleEos' });
    await join('b', file([]));
    expect([sink.buffers.length, sink.input.ended]).toEqual([8, false]);
    a.output.end();
    await pipeline.runUntilIdle();
    const crash = crashOf(pipeline);
    await join('c', talker());
    expect((await crash).code).toBe('INPUT_AFTER_END');
  });

  test('M29: an input that is unlinked plays out what is held, and a stop drains the others', async () => {
    const [a, b] = [talker(), talker()];
    const { pipeline, advance, heard, told } = await liveMix({}, { a, b });
    a.say(level(30, 1));
    b.say(level(50, 10));
    await advance(1);
    await pipeline.removeChildren(a);
    void pipeline.stop();
    await pipeline.runUntilDone();
    expect([heard(), told('finished').map(({ id }) => id)]).toEqual(['30×11 20×10 10×0', ['a', 'b']]);
    expect(kernelMemory().heldBytes).toBe(0);
  });

  test('a stop ends one that never started', async () => {
    const { pipeline, sink } = await liveMix({}, { a: talker() });
    await pipeline.stop();
    expect(sink.input.ended).toBe(true);
  });
});

describe('placing', () => {
  test('M27, M28: timestamps keep gaps, and what overlaps is dropped and reported', async () => {
    const a = talker();
    const { mixer, advance, heard, told } = await liveMix({}, { a: [a, { offset: ms(5) }] });
    a.say(level(10, 1), 0);
    a.say(level(10, 5), 20);
    a.say(range(10, 11), 26);
    a.say(level(5, 9), 0);
    await advance(100);
    expect([heard(), told('dropped'), mixer.track('a').dropped]).toEqual([
      '5×0 10×1 10×0 10×5 15..20 19×0',
      [{ type: 'dropped', id: 'a', duration: ms(9) }],
      ms(9),
    ]);
  });

  test.each([
    ['no timestamps', {}, undefined],
    ["M27: the offset 'live'", { offset: 'live' }, 7_000_000],
    ['timestamps that have passed', {}, 0],
  ])('an input with %s starts when it arrives', async (_, options, pts) => {
    const a = talker();
    const { advance, heard, join, told } = await liveMix({ clipping: 'clamp' });
    await join('a', a, options);
    await advance(107);
    a.say(range(10, 1), pts);
    a.say(range(10, 11), pts === undefined ? pts : pts + 10);
    await advance(73);
    expect([heard(), told('underrun'), told('dropped')]).toEqual(['107×0 1..20 13×0', [], []]);
  });

  test.each([
    [20, true],
    [20, false],
    [200, true],
  ])('jitter within a latency of %i ms leaves no gap (timestamps: %s)', async (latency, stamped) => {
    const [a, next] = [talker(), random(latency)];
    const { advance, sink, join, told } = await liveMix({ latency: ms(latency) });
    await join('a', a, { offset: 'live' });
    await advance(333);
    for (let packet = 0, now = 0; packet < 1000; packet++) {
      const arrival = Math.max(packet && 20 * packet + Math.floor(next() * latency), now);
      await advance(arrival - now);
      now = arrival;
      a.say(range(20, 20 * packet + 1), stamped ? 20 * packet : undefined);
    }
    await advance(latency + 60);
    const steps = stepsOf(sink);
    const sound = steps.slice(steps.indexOf(1), steps.indexOf(20_000));
    // Where the delay on the way stays high, it plays a little slower to regain its margin.
    const breaks = sound.filter((step, at) => at > 0 && ![0, 1].includes(step - sound[at - 1]));
    expect([sound.length >= 19_999, breaks, told('underrun')]).toEqual([true, [], []]);
  });

  test('an input that falls behind is heard again, whole', async () => {
    const a = talker();
    const { mixer, advance, heard, told } = await liveMix({ clipping: 'clamp' }, { a });
    for (const [packet, wait] of [20, 300, 20, 20, 80].entries()) {
      a.say(range(20, 20 * packet + 1), 20 * packet);
      await advance(wait);
    }
    expect([heard(), told('underrun').length, mixer.track('a').underruns]).toEqual(['1..40 280×0 41..100 20×0', 1, 1]);
  });

  test('M28: one that was only held up loses what came too late, and keeps its place', async () => {
    const a = talker();
    const { mixer, advance, heard } = await liveMix({ clipping: 'clamp' }, { a });
    a.say(range(20, 1), 0);
    await advance(200);
    for (const packet of range(10, 1)) a.say(range(20, 20 * packet + 1), 20 * packet);
    await advance(60);
    expect([heard(), mixer.track('a').dropped]).toEqual(['1..20 140×0 161..220', ms(140)]);
  });

  test('a burst from a source that waits is held back and plays whole, beside one that pushes', async () => {
    const [a, speech] = [talker(), file(range(10_000, 1))];
    const { pipeline, sink, advance } = await liveMix({}, { a, speech });
    for (const packet of range(500)) {
      a.say(level(20, 20_000));
      await advance(20);
      if (packet === 50) expect(linkTo(pipeline, sink).movedBytes).toBe(2 * 980);
      if (packet === 50) expect(pipeline.stats().links.at(-1).movedBytes).toBeLessThan(2 * 1060);
    }
    await advance(40);
    expect(runsOf(stepsOf(sink))).toBe('20001..30000');
  });

  test('one that waits loses nothing to a pause, although its timestamps run on', async () => {
    const sayings = [];
    const stream = { [Symbol.asyncIterator]: () => ({ next: () => new Promise((resolve) => sayings.push(resolve)) }) };
    const { mixer, pipeline, advance, heard } = await liveMix({ clipping: 'clamp' });
    pipeline.spec(
      link(new StreamSource({ stream, streamFormat: SLOW }))
        .to(new AudioConverter())
        .to(mixer),
    );
    for (const first of [1, 301]) {
      await pipeline.runUntilIdle();
      sayings.shift()({ value: bytesOf(range(300, first)) });
      await new Promise(setImmediate);
      await advance(400);
    }
    expect(heard()).toBe('1..300 100×0 301..600 60×0');
  });

  test("one that pushes regardless meets its link's overflow policy", async () => {
    const [a, b] = [talker(), talker()];
    const { pipeline, advance } = await liveMix({}, { a: [a, {}, { onOverflow: 'dropOldest' }], b });
    for (const _ of range(1500)) a.say(level(20, 1));
    await advance(20);
    expect(pipeline.stats().links[1].droppedBuffers).toBeGreaterThan(400);
    for (const _ of range(1500)) b.say(level(20, 1));
    expect((await crashOf(pipeline)).code).toBe('LINK_OVERFLOW');
  });

  test('a stream of another rate has no seams, and its end is not held back', async () => {
    const a = talker(formatOf('f32le', 8000));
    const { sink, advance } = await liveMix({ streamFormat: formatOf('f32le'), latency: ms(20) }, { a });
    for (const payload of cut(toBytes(synthesise(8000, 1, sine(200, 8000))), 640)) {
      a.output.send({ payload });
      await advance(20);
    }
    await advance(60);
    const expected = synthesise(48_000, 1, sine(200, 48_000));
    expect(
      peak(
        heardBy(sink)
          .subarray(500, 47_900)
          .map((sample, at) => sample - expected[at + 500]),
      ),
    ).toBeLessThan(0.001);
  });
});

describe('time', () => {
  test('24 hours hold exactly 24 hours of frames, although a block is no whole number of nanoseconds', async () => {
    let [frames, last] = [0, undefined];
    const handleBuffer = (buffer) => {
      frames += buffer.payload.length;
      last = buffer.pts;
    };
    const streamFormat = formatOf('u8', 30);
    const options = { streamFormat, blockDuration: ms(666), latency: 0n, clipping: 'clamp' };
    const { pipeline } = await liveMix(options, {}, new DebugSink({ handleBuffer }));
    await pipeline.advance(Time.hours(24) + 1n);
    expect([frames, last]).toEqual([24 * 3600 * 30, ((24n * 3600n * 30n - 20n) * 1_000_000_000n) / 30n]);
  });

  test("it follows the pipeline's clock", async () => {
    const [card, sink] = [probe(Sink, {}), new TestingSink()];
    const clock = card.declareClock();
    const pipeline = await start([]);
    pipeline.spec([child('card', card), link(new LiveAudioMixer({ streamFormat: SLOW, latency: 0n })).to(sink)], {
      clockProvider: 'card',
    });
    for (const _ of range(10)) {
      await pipeline.advance(ms(1));
      clock.update(ms(2));
    }
    await pipeline.advance(ms(1000));
    expect(sink.buffers.length).toBe(100);
  });

  test.each([
    [1.001, true],
    [0.999, true],
    [1.001, false],
    [0.999, false],
  ])(
    'an input at %f times the pace keeps its delay for two hours, with no gap (timestamps: %s)',
    async (pace, stamped) => {
      const tone = toBytes(synthesise(100, 1, (frame) => 0.5 + sine(10, 1000, 0.25)(frame)));
      let sent = 0;
      const a = source(PUSH, {
        handlePlaying() {
          this.output.sendFormat(formatOf('f32le', 1000));
          this.startTimer('packet', ms(100 / pace));
        },
        handleTick() {
          this.output.send({ payload: tone, pts: stamped ? ms(sent) : undefined });
          sent += 100;
        },
      });
      let [previous, step] = [0.5, 0];
      const handleBuffer = ({ payload }) => {
        for (const sample of new Float32Array(payload.buffer))
          [previous, step] = [sample, Math.max(step, Math.abs(sample - previous))];
      };
      const options = { streamFormat: formatOf('f32le', 1000), latency: ms(200), blockDuration: ms(100) };
      const { mixer, pipeline } = await liveMix(options, { a }, new DebugSink({ handleBuffer }));
      await pipeline.advance(Time.hours(2));
      const { played, dropped, underruns } = mixer.track('a');
      expect([dropped, underruns, step < 0.017]).toEqual([0n, 0, true]);
      expect(Math.abs(sent - Time.asMilliseconds(played) - 300)).toBeLessThan(160);
    },
  );
});

describe('controls', () => {
  const STEREO = formatOf('f32le', 8000, 2);
  const tone = (frequencyHz, options) => [new ToneSource({ frequencyHz, gainDb: -6, streamFormat: STEREO }), options];

  test.each([
    ['gainDb', -26, [0.025, 0.025]],
    ['pan', 1, [0, 0.5]],
    ['muted', true, [0, 0]],
  ])('%s changes within a block, without a click', async (key, value, expected) => {
    const { mixer, sink, advance } = await liveMix({ streamFormat: STEREO, clipping: 'clamp' }, { a: tone(62.5) });
    await advance(140);
    mixer.track('a')[key] = value;
    await advance(60);
    const [left, right] = [0, 1].map((channel) => channelOf(heardBy(sink), 2, channel));
    expect([left, right].map((side) => peak(side.subarray(960)))).toEqual(expected.map((each) => expect.closeTo(each)));
    expect([largestStep(left) < 0.026, mixer.track('a')[key]]).toEqual([true, value]);
  });

  test('a ramp takes its time, and a wrong value or id is refused', async () => {
    const { mixer, sink, advance } = await liveMix({}, { a: [file(level(200, 1000)), { gainDb: -Infinity }] });
    mixer.track('a').rampTo(0, ms(100));
    await advance(160);
    expect([9, 49, 110].map((frame) => stepsOf(sink)[frame])).toEqual([100, 500, 1000]);
    expect(() => Object.assign(mixer.track('a'), { pan: 2 })).toThrow(/mixer: input a: pan must be/);
    expect(() => mixer.track('b')).toThrow(/no input with the id "b"/);
  });

  test('an input with duckDb drops while another sounds, and not while that is muted', async () => {
    const voice = talker();
    const { mixer, sink, advance } = await liveMix({}, { bed: [file(level(5000, 1000)), { duckDb: 20 }], voice });
    const lastAfter = (milliseconds) => advance(milliseconds).then(() => stepsOf(sink).at(-1));
    voice.say(level(4000, 3000));
    expect(await lastAfter(200)).toBe(3100);
    mixer.track('voice').muted = true;
    expect(await lastAfter(800)).toBe(1000);
    Object.assign(mixer.track('voice'), { muted: false });
    Object.assign(mixer.track('bed'), { duckDb: undefined });
    expect(await lastAfter(100)).toBe(4000);
  });

  test.each([
    ['the mixer', ({ mixer }) => expect(mixer.track('agent').flush()).toBe(ms(100))],
    ['the source', ({ agent }) => agent.output.flush()],
  ])('a flush from %s discards all that is queued, and says how much was played', async (_, flush) => {
    const [agent, tee, other] = [talker(), new Tee(), new TestingSink()];
    const { mixer, pipeline, advance, heard, told } = await liveMix({ clipping: 'clamp' });
    pipeline.spec([
      link(agent)
        .to(tee)
        .to(new AudioConverter())
        .viaIn('input', { id: 'agent', options: { realtime: false } })
        .to(mixer),
      link(tee).viaIn('input', { toiletCapacity: 1000 }).to(other),
    ]);
    await pipeline.runUntilIdle();
    for (const _ of range(500)) agent.say(level(20, 500));
    await advance(140);
    flush({ mixer, agent });
    await advance(30);
    agent.say(range(20, 1));
    await advance(210);
    expect([heard(), told('flushed'), told('underrun')]).toEqual([
      '100×500 1×400 1×300 1×200 1×100 66×0 1..20 150×0',
      [{ type: 'flushed', id: 'agent', played: ms(100) }],
      [],
    ]);
    expect([mixer.track('agent').played, other.buffers.length]).toEqual([ms(20), 501]);
  });
});

test('it gives the samples of an AudioMixer, limiter and all', async () => {
  const format = formatOf('s16le', 8000, 2);
  const streams = range(4).map((seed) => streamOf(synthesise(4000, 2, noise(seed, 0.6)), format));
  const feeds = streams.map(({ input }) => new TestingSource({ streamFormat: format, output: cut(input[0], 999) }));
  const { sink, advance } = await liveMix({ streamFormat: format }, { ...feeds });
  await advance(540);
  expect(await runElement(new AudioMixer(), streams)).toMatchAudio(heardBy(sink));
});
