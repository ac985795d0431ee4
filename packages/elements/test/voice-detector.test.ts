import { readFileSync } from 'node:fs';
import { EndOfSegment, link, MarkReached, PlaybackMark, Time } from '@drumhead/core';
import { SpeechEnd, SpeechStart, toBytes, VoiceDetector } from '@drumhead/elements';
import { kernelMemory } from '@drumhead/elements/dsp';
import { elementContract, runElement, samplesOf, TestingSink } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { FIXTURES, fixture } from '../../../test/support/fixtures.js';
import { ms, start } from '../../core/test/support.js';
import { compress, expand } from '../src/dsp/g711.js';
import { RealFft } from '../src/dsp/voice/fft.js';
import { decode } from './files.js';
import { talker } from './live.js';
import { cut, encode, formatOf, noise, sameBytes, sine, streamOf, synthesise } from './signals.js';
import { babble, scene } from './voices.js';

const PHONE = formatOf('f32le', 8000);
const phrase = babble(1, 8000);
const packets = (samples) => cut(toBytes(samples), 640);
const stamped = (samples, from) => packets(samples).map((payload, at) => ({ payload, pts: ms(from + 20 * at) }));
const inMs = (reports) => reports.map(({ type, time }) => [type, Time.asMilliseconds(time)]);

/** Starts and ends in turn, each within 50 ms of a time. */
const at = (...times) =>
  times.map((time, index) => [index % 2 ? 'speechEnd' : 'speechStart', expect.closeTo(time, -2)]);

const detect = async (input, options, streamFormat = PHONE) =>
  inMs((await runElement(new VoiceDetector(options), { streamFormat, input })).notifications);
const hear = (parts, options, hiss) => detect([toBytes(scene(8000, parts, hiss))], options);

/** A detector on virtual time, behind a source that pushes. */
async function call(options, streamFormat = PHONE) {
  const [feed, detector, sink] = [talker(streamFormat), new VoiceDetector(options), new TestingSink()];
  const pipeline = await start(link('feed', feed).to('detector', detector).to('sink', sink));
  const told = () =>
    inMs(pipeline.events.map(({ notification }) => notification).filter((each) => each?.type?.startsWith('speech')));
  async function say(samples) {
    feed.output.send(packets(samples).map((payload) => ({ payload })));
    await pipeline.runUntilIdle();
  }
  const events = () => sink.log.flatMap(({ event }) => event?.type ?? []);
  return { feed, detector, sink, pipeline, told, say, events };
}

describe('what it finds', () => {
  test.each([85, 120, 220, 330])('a voice at %i Hz is reported within 200 ms, and its end after 500', async (hz) => {
    const { say, told, detector } = await call();
    const audio = scene(8000, [1, babble(1, 8000, hz), 1]);
    const upTo = async (from, to) => {
      await say(audio.subarray(8 * from, 8 * to));
      return [told(), detector.speaking];
    };
    expect(await upTo(0, 1060)).toEqual([[], false]);
    expect(await upTo(1060, 1200)).toEqual([at(1000), true]);
    expect(await upTo(1200, 2460)).toEqual([at(1000), true]);
    expect(await upTo(2460, 2600)).toEqual([at(1000, 2000), false]);
  });

  test('speech may fill the stream from its first frame to its last', async () => {
    const reports = await detect([toBytes(phrase)]);
    expect([reports, reports[1][1] <= 1000]).toEqual([at(0, 1000), true]);
  });

  test('a long pause does not delay the next start', async () => {
    for (const pause of [4, 4.016, 4.032, 4.048]) {
      const { say, told } = await call();
      await say(scene(8000, [pause, phrase.subarray(0, 1280)], 0.01));
      expect(told()).toEqual(at(1000 * pause));
    }
  });

  test('a long speech stays one', async () => {
    expect(await hear([0.5, babble(8, 8000), 1])).toEqual(at(500, 8500));
  });

  test('a quiet voice, one in noise, and one in mu-law are all found', async () => {
    expect(await hear([1, phrase.map((sample) => sample / 30), 1], {}, 0.0001)).toEqual(at(1000, 2000));
    expect(await hear([1, phrase, 1], {}, 0.04)).toEqual(at(1000, 2000));
    const line = Int16Array.from(scene(8000, [1, phrase, 1]), (sample) => 32_767 * sample);
    const input = [toBytes(expand(compress(line, 'mulaw'), 'mulaw'))];
    expect(await detect(input, {}, formatOf('s16le', 8000))).toEqual(at(1000, 2000));
  });

  test('a word that begins with a hiss is timed from the hiss', async () => {
    expect(await hear([1, synthesise(720, 1, noise(2, 0.05)), phrase, 1])).toEqual(at(1000, 2090));
  });

  const tones = (seconds, ...hz) =>
    synthesise(seconds * 8000, 1, (frame) => hz.reduce((sum, each) => sum + sine(each, 8000, 0.1)(frame), 0));
  const repeated = (count, ...parts) => Array(count).fill(parts).flat();

  test.each([
    ['digital silence', [3], 0],
    ['loud noise from the start', [5], 0.3],
    ['bursts of noise', [1, 2, 3, 4, 5, 6, 7, 8].flatMap((seed) => [0.6, synthesise(4000, 1, noise(seed))])],
    ['clicks', repeated(12, 0.15, Float32Array.of(1, -1))],
    ['a step in the offset from zero', [1, new Float32Array(16_000).fill(0.4)]],
    ['a beep', [1, tones(1, 1000), 1]],
    ['a ringing tone', [1, tones(2, 440, 480), 1]],
    ['the tones of keys', repeated(5, 0.1, tones(0.15, 697, 1336), 0.1, tones(0.15, 852, 1209))],
    ['the hum of the mains', [1, tones(2, 120, 240, 360, 480, 600, 720, 840), 1]],
  ])('it takes %s for no speech', async (_, parts, hiss) => {
    expect(await hear(parts, {}, hiss)).toEqual([]);
  });

  test('samples that are not numbers do not spoil what follows', async () => {
    expect(await hear([0.5, Float32Array.of(NaN, Infinity, -1e38), 0.5, phrase, 1])).toEqual(at(1000, 2000));
  });

  test.skipIf(!FIXTURES).each(['speech-female-16k.wav', 'speech-male-44k.wav'])(
    'in %s it starts within 200 ms, and finds nine tenths of the loud frames',
    async (name) => {
      const recording = await decode(readFileSync(fixture('audio', 'real', name)));
      const { sampleRate } = recording.streamFormat;
      const whole = Float32Array.from(samplesOf(recording));
      const speech = whole.subarray(whole.findIndex((sample) => sample > 0.1));
      const format = formatOf('f32le', sampleRate);
      const { say, told } = await call({}, format);
      await say(scene(sampleRate, [1, speech.subarray(0, sampleRate / 5)]));
      expect(told()).toEqual(at(1000));
      const times = (await detect([toBytes(speech)], {}, format)).map(([, time]) => (time * sampleRate) / 1000);
      const isFound = (frame) => times.findLastIndex((time) => time <= frame) % 2 === 0;
      const loud = [...speech.keys()].filter((frame) => speech[frame] > 0.03);
      expect(loud.filter(isFound).length / loud.length).toBeGreaterThan(0.9);
    },
  );
});

describe('its options', () => {
  test('minSilence is the pause that ends speech', async () => {
    const parts = [1, phrase, 0.35, phrase, 0.7, phrase, 1];
    expect(await hear(parts)).toEqual(at(1000, 3350, 4050, 5050));
    expect(await hear(parts, { minSilence: ms(200) })).toEqual(at(1000, 2000, 2350, 3350, 4050, 5050));
    expect(await hear(parts, { minSilence: ms(900) })).toEqual(at(1000, 5050));
  });

  test('minSpeech leaves out shorter sounds, and does not move the start of longer ones', async () => {
    const parts = [1, babble(0.25, 8000), 0.75, phrase, 1];
    expect(await hear(parts)).toEqual(at(1000, 1250, 2000, 3000));
    expect(await hear(parts, { minSpeech: ms(500) })).toEqual(at(2000, 3000));
  });

  test('a higher threshold misses a voice that is deep in noise', async () => {
    const inNoise = async (threshold) => (await hear([2, phrase, 1], { threshold }, 0.2)).length;
    expect([await inNoise(0.5), await inNoise(0.99)]).toEqual([2, 0]);
  });

  test.each([
    [{ threshold: 50 }, /VoiceDetector: threshold must be .*0\.01 to 0\.99, got 50/],
    [{ minSilence: 500 }, /VoiceDetector: minSilence .*Time/s],
    [{ minSpeech: -1n }, /VoiceDetector: minSpeech/],
    [{ model: 'webrtc' }, /model .*spectral.*silero/s],
    [{ treshold: 0.5 }, /threshold/],
  ])('%o is refused', (options, message) => {
    expect(() => new VoiceDetector(options)).toThrow(message);
  });
});

describe('the stream', () => {
  test.each([
    ['u8', 11_025, 1],
    ['s24be', 44_100, 2],
    ['f64le', 16_000, 6],
  ])('%s at %i Hz in %i channels passes unchanged, and gives the same times however it is cut', async (...shape) => {
    const streamFormat = formatOf(...shape);
    const { sampleRate, channels } = streamFormat;
    const mono = scene(sampleRate, [0.4, babble(0.5, sampleRate), 0.2]);
    const samples = synthesise(mono.length, channels, (frame, channel) => (channel === 0 ? mono[frame] : 0));
    const bytes = encode(samples, streamFormat.sampleFormat);
    const result = await runElement(new VoiceDetector(), { streamFormat, input: cut(bytes, 333) });
    expect([result.streamFormat, sameBytes(result.payload, bytes)]).toEqual([streamFormat, true]);
    expect(inMs(result.notifications)).toEqual(at(400, 900));
    expect(inMs(result.notifications)).toEqual(await detect([bytes], {}, streamFormat));
  });

  test('buffers keep their timestamps and metadata, and each event follows the buffer that decided it', async () => {
    const input = stamped(scene(8000, [1, phrase, 1]), 60_000).map((each, id) => ({ ...each, metadata: { id } }));
    const { buffers, log, notifications } = await runElement(new VoiceDetector(), { streamFormat: PHONE, input });
    expect(buffers).toEqual(input);
    expect(inMs(notifications)).toEqual(at(61_000, 62_000));
    const [first, second] = notifications;
    expect(log.flatMap(({ event }) => event ?? [])).toEqual([SpeechStart(first), SpeechEnd(second)]);
    const before = log.flatMap(({ event }, index) => (event ? Time.asMilliseconds(log[index - 1].buffer.pts) : []));
    expect(before).toEqual([expect.closeTo(61_130, -2), expect.closeTo(62_530, -2)]);
  });

  test('a gap in the timestamps is a pause, and a step back ends the speech', async () => {
    const twice = (second) => detect([...stamped(phrase, 5000), ...stamped(phrase, second)]);
    expect(await twice(6300)).toEqual(at(5000, 7300));
    expect(await twice(9000)).toEqual(at(5000, 6000, 9000, 10_000));
    expect(await twice(0)).toEqual(at(5000, 6000, 0, 1000));
  });

  test('timestamps that waver do not break the speech', async () => {
    const input = stamped(scene(8000, [1, phrase, 1]), 0).map((each, n) => ({ ...each, pts: each.pts + ms(n % 7) }));
    expect(await detect(input)).toEqual(at(1000, 2000));
  });

  test('speech goes on through a change of format', async () => {
    const { feed, say, told } = await call();
    await say(scene(8000, [1, phrase]));
    feed.output.sendFormat(formatOf('f32le', 16_000));
    await say(scene(16_000, [babble(1, 16_000), 1]));
    expect(told()).toEqual(at(1000, 3000));
  });

  test('events pass in order both ways, and the end of a segment ends the speech before it', async () => {
    const { feed, say, told, events } = await call();
    const answers = [];
    feed.handleEvent = (_pad, event) => void answers.push(event);
    await say(phrase);
    feed.output.sendEvent({ type: 'chapter' });
    feed.output.sendEvent(EndOfSegment());
    feed.output.sendEvent(PlaybackMark({ source: 'feed', serial: 1 }));
    await say(phrase);
    expect(events()).toEqual(['speechStart', 'chapter', 'speechEnd', 'endOfSegment', 'speechStart']);
    expect([told(), answers]).toEqual([at(0, 1000, 1000), [MarkReached({ source: 'feed', serial: 1 })]]);
  });

  test('a flush ends the speech, and the end gets through', async () => {
    const { feed, say, told, events } = await call();
    await say(phrase);
    feed.output.flush();
    await say(scene(8000, [1, phrase]));
    expect([told(), events()]).toEqual([at(0, 1000, 2000), ['speechStart', 'speechEnd', 'speechStart']]);
  });

  test('speech ends when a live sender stops sending, but not between its packets', async () => {
    const { say, told, pipeline } = await call();
    for (let second = 0; second < 3; second++) {
      await say(phrase);
      await pipeline.advance(ms(980));
    }
    await say(phrase.subarray(0, 160));
    await pipeline.advance(ms(480));
    expect(told()).toEqual(at(0));
    await pipeline.advance(ms(200));
    expect(told()).toEqual(at(0, 3020));
  });

  test('it keeps the element contract while it hears speech, and gives back its kernel memory', async () => {
    const speech = streamOf(scene(16_000, [0.2, babble(0.4, 16_000)]), formatOf('s16le', 16_000));
    await elementContract(() => new VoiceDetector(), { cut: 'anywhere', ...speech });
    expect(kernelMemory().heldBytes).toBe(0);
  });
});

test('the transform is the Fourier transform', () => {
  const [samples, fft] = [Float64Array.from({ length: 128 }, noise(1)), new RealFft(128)];
  fft.transform(samples);
  const sums = (wave) =>
    Array.from({ length: 64 }, (_, bin) =>
      expect.closeTo(
        samples.reduce((sum, sample, frame) => sum + sample * wave((-Math.PI * bin * frame) / 64), 0),
        10,
      ),
    );
  expect([[...fft.real], [...fft.imaginary]]).toEqual([sums(Math.cos), sums(Math.sin)]);
});
