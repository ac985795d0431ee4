import { link, Time } from '@drumhead/core';
import { framesToTime, PhaseVocoder, SpeechStretch, toBytes, toFloat32, Wsola } from '@drumhead/elements';
import { stretch } from '@drumhead/elements/dsp';
import { runElement, TestingSink } from '@drumhead/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { range, source, start } from '../../core/test/support.js';
import {
  channelOf,
  chords,
  cut,
  decibels,
  formatOf,
  largestStep,
  levelAt,
  noise,
  peak,
  pitchHz,
  rms,
  sameBytes,
  sine,
  streamOf,
  synthesise,
} from './signals.js';

const RATE = 44_100;
const tone = (seconds, hz = 220) => synthesise(Math.round(seconds * RATE), 1, sine(hz, RATE));
const middle = (samples) => samples.subarray(samples.length >> 3, -(samples.length >> 3));

/** An element that the test feeds by hand. */
async function live(element, format = formatOf('f32le', RATE)) {
  const [from, out] = [
    source(
      {},
      {
        handlePlaying() {
          this.output.sendFormat(format);
        },
      },
    ),
    new TestingSink(),
  ];
  const pipeline = await start(link(from).to(element).to(out));
  const heard = () => toFloat32(Buffer.concat(out.buffers.map(({ payload }) => payload)));
  const after = async (action) => {
    action(from.output);
    await pipeline.runUntilIdle();
  };
  return {
    out,
    heard,
    after,
    feed: (samples, pts) => after((pad) => pad.send({ payload: toBytes(samples), pts })),
    end: () => after((pad) => pad.end()),
  };
}

describe.each([
  ['Wsola', Wsola, {}],
  ['SpeechStretch', SpeechStretch, { speech: true }],
  ['PhaseVocoder', PhaseVocoder, { method: 'music' }],
])('%s', (_, Element, method) => {
  const run = (samples, options) => stretch(samples, { sampleRate: RATE, ...method, ...options });
  /** The vocoder takes many times the work of the others, so its long tests are shorter. */
  const [runs, minutes, toneSeconds] = Element === PhaseVocoder ? [10, 0.25, 1.5] : [120, 30, 3];

  test('with nothing to do passes the very bytes through', async () => {
    const stream = streamOf(Float64Array.from({ length: 5000 }, noise(1)), formatOf('s32be', RATE, 2));
    expect((await runElement(new Element({ tempo: 1 }), stream)).buffers[0].payload).toBe(stream.input[0]);
  });

  test('sends the format that it receives, with the length to expect, and does what the one-call form does', async () => {
    const [samples, format] = [chords(9000, 2), formatOf('s16le', RATE, 2)];
    expect(
      (await runElement(new Element({ tempo: 1.5 }), streamOf(samples, { ...format, totalFrames: 9000 }))).streamFormat,
    ).toEqual({ ...format, totalFrames: 6000 });
    expect(await runElement(new Element({ tempo: 1.5 }), streamOf(samples, formatOf('f32le', RATE, 2)))).toMatchAudio(
      run(samples, { tempo: 1.5, channels: 2 }),
    );
  });

  test('gives exactly the rounded length and no silence, for any length, rate, channels and settings, however it is cut', async () => {
    const pace = fc.oneof(
      fc.constantFrom(0.1, 0.5, 1, 2, 10),
      fc.double({ min: 0.1, max: 10, noNaN: true }),
      fc.integer({ min: 50, max: 200 }).map((percent) => percent / 100),
    );
    const scenario = fc.record({
      frames: fc.oneof(fc.nat(20), fc.nat(3000), fc.nat(12_000)),
      sampleRate: fc.constantFrom(50, 1234, 8000, 44_100, 96_000),
      channels: fc.constantFrom(1, 2, 5),
      tempo: pace,
      speed: fc.constantFrom(1, 1, 1, 0.3, 1.7, 10),
      pitch: fc.constantFrom(0, 0, 0, -24, -3, 7, 24),
      extra:
        Element !== Wsola
          ? fc.record({ preserveFormants: fc.boolean() })
          : fc.record({ preset: fc.constantFrom('auto', 'music', 'speech', 'slowdown') }),
    });
    const property = fc.asyncProperty(scenario, async ({ frames, sampleRate, channels, extra, ...settings }) => {
      const hiss = noise(frames, 0.02);
      const samples = synthesise(frames, channels, (frame) => 0.5 + hiss() * (frame % 2500 < 200 ? 5 : 1));
      const output = run(samples, { sampleRate, channels, ...settings, ...extra });
      expect(output.length).toBe(Math.round(frames / (settings.tempo * settings.speed)) * channels);
      if (!extra.preserveFormants) expect(output.every((sample) => sample > 0.3 && sample < 0.7)).toBe(true);
      const pieces = await runElement(new Element({ ...settings, ...extra }), {
        streamFormat: formatOf('f32le', sampleRate, channels),
        input: cut(toBytes(samples), 997),
      });
      expect(sameBytes(pieces.payload, output)).toBe(true);
    });
    await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? runs) });
  });

  test(`80,000 frames at twice the tempo are 40,000, and ${minutes} min at 2.5 lose none to rounding`, () => {
    expect(run(tone(80_000 / RATE), { tempo: 2 })).toHaveLength(40_000);
    expect(
      run(new Float32Array(minutes * 60 * 8000).map(sine(150, 8000)), { tempo: 2.5, sampleRate: 8000 }),
    ).toHaveLength(minutes * 24 * 8000);
  });

  test.each([
    [{ tempo: 0.1 }, 220],
    [{ tempo: 0.7 }, 220],
    [{ tempo: 1.25 }, 220],
    [{ tempo: 6 }, 220],
    [{ pitch: 7 }, 220 * 2 ** (7 / 12)],
    [{ pitch: -12, tempo: 1.5 }, 110],
    [{ speed: 1.5 }, 330],
    [{ speed: 0.8, tempo: 1.25, pitch: 12 }, 352],
  ])('with %j plays a tone of 220 Hz at %d, at its level and without a click', (options, hz) => {
    const output = middle(run(tone(options.tempo < 0.5 ? toneSeconds / 10 : toneSeconds), options));
    expect(Math.abs(pitchHz(output, RATE) / hz - 1)).toBeLessThan(0.002);
    expect(Math.abs(decibels(rms(output) / rms(tone(1))))).toBeLessThan(0.1);
    expect(largestStep(output)).toBeLessThan((1.05 * Math.PI * hz) / RATE);
  });

  test.each([0.1, 0.6, 1.25, 4, 10])('at %d keeps the first and last milliseconds as they are', (tempo) => {
    const samples = synthesise(RATE, 1, noise(2));
    const output = run(samples, { tempo });
    expect([
      sameBytes(output.subarray(0, 132), samples.subarray(0, 132)),
      sameBytes(output.subarray(-88), samples.subarray(-88)),
    ]).toEqual([true, true]);
  });

  test.each([0.5, 1.5, 3, 6])('at %d keeps a 30 ms beep that ends a silent clip', (tempo) => {
    const samples = new Float32Array(RATE);
    samples.set(tone(0.03, 1000), RATE - 1323);
    const output = run(samples, { tempo });
    expect(rms(output.subarray(-Math.round(1000 / Math.max(tempo, 1))))).toBeGreaterThan(0.2);
    expect(peak(output.subarray(0, Math.round(output.length * 0.8)))).toBe(0);
  });

  test('a clip shorter than one window, slowed down, sounds to its end', () => {
    const output = run(synthesise(160, 1, sine(400, 8000)), { tempo: 0.25, sampleRate: 8000 });
    expect(Math.min(...range(16).map((part) => rms(output.subarray(40 * part, 40 * part + 40))))).toBeGreaterThan(0.2);
  });

  test('silence stays silence, and NaN and infinity do not spread', () => {
    expect(peak(run(new Float32Array(RATE), { tempo: 0.7, pitch: 2 }))).toBe(0);
    const output = run(tone(2).fill(NaN, 9000, 9010).fill(Infinity, 20_000, 20_001).fill(3e38, 25_000, 25_001), {
      tempo: 1.3,
    });
    expect(output.some(Number.isNaN)).toBe(false);
    expect(largestStep(output.subarray(30_000, -2000))).toBeLessThan(0.017);
  });

  test.each([
    ['in opposite phase', -1],
    ['of which one is silent', 0],
  ])('cuts channels %s at the same places, and as well as one', (_name, factor) => {
    const output = run(
      synthesise(RATE, 2, (frame, channel) => sine(220, RATE)(frame) * (channel === 0 ? factor : 1)),
      { tempo: 1.4, channels: 2 },
    );
    const [left, right] = [0, 1].map((channel) => channelOf(output, 2, channel));
    expect(peak(left.map((sample, index) => sample - factor * right[index]))).toBe(0);
    expect(levelAt(middle(right), 220, RATE)).toBeGreaterThan(0.48);
  });

  test('changes its settings while playing without a click, and keeps length and timestamps right', async () => {
    const element = new Element();
    const { out, heard, feed, end } = await live(element);
    const changes = [
      {},
      { tempo: 2 },
      { pitch: 5 },
      { tempo: 0.5 },
      { pitch: 0, speed: 1.25 },
      { tempo: 1, speed: 1 },
      { pitch: -2 },
    ];
    let seconds = 0;
    for (const [index, samples] of cut(tone(3.5), RATE / 2).entries()) {
      Object.assign(element, changes[index]);
      seconds += 0.5 / element.tempo / element.speed;
      await feed(samples, Time.seconds(10 + index / 2));
    }
    await end();
    const last = out.buffers.at(-1);
    expect(heard()).toHaveLength(Math.round(seconds * RATE));
    expect(last.pts).toBe(
      Time.seconds(10) + framesToTime(heard().length - last.payload.length / 4, { sampleRate: RATE }),
    );
    expect(largestStep(heard().subarray(0, -2000))).toBeLessThan((1.15 * Math.PI * 294) / RATE);
    expect(pitchHz(heard().subarray(RATE, 1.4 * RATE), RATE)).toBeCloseTo(293.7, 0);
    expect(() => Object.assign(element, { tempo: 0 })).toThrow('tempo must be a number from 0.1 to 10, got 0');
  });

  test.each([
    ['speed', 2, 1],
    ['speed', 0.5, 1],
    ['speed', 0.25, 1],
    ['pitch', -12, 0],
    ['pitch', 12, 0],
  ])('goes from a %s of %d back to %d without a click, even at the very end', async (key, value, neutral) => {
    for (const after of [RATE / 2, 0]) {
      const [element, samples] = [new Element({ [key]: value }), tone(1, 150)];
      const { heard, feed, end } = await live(element);
      await feed(samples.subarray(0, RATE / 2));
      element[key] = neutral;
      if (after > 0) await feed(samples.subarray(RATE / 2));
      await end();
      expect(heard()).toHaveLength(RATE / 2 / (key === 'speed' ? value : 1) + after);
      expect(largestStep(heard())).toBeLessThan((1.15 * Math.PI * 300) / RATE);
      expect(heard().at(-1)).toBeCloseTo(samples[RATE / 2 + after - 1], 1);
    }
  });

  test.each([{ tempo: 0.5 }, { tempo: 1.1 }, { tempo: 4 }, { pitch: 5 }])(
    'with %j reports its position, which trails the input by no more than its latency',
    async (options) => {
      const element = new Element(options);
      const { heard, feed, end } = await live(element);
      for (const [index, samples] of cut(tone(0.6, 70), 147).entries()) {
        await feed(samples);
        expect(Time.seconds((index + 1) / 300) - element.position).toBeLessThanOrEqual(element.latency);
        expect(Time.asSeconds(element.position) * RATE).toBeCloseTo(heard().length * element.tempo, -1);
      }
      await end();
      expect(Time.asSeconds(element.position)).toBeCloseTo(0.6, 3);
    },
  );

  test('forgets what it holds on a flush, and goes on from the next timestamp', async () => {
    const element = new Element({ tempo: 2 });
    const { out, feed, after, end } = await live(element);
    await feed(tone(0.5), 0n);
    const before = out.buffers.length;
    await after((pad) => pad.flush());
    await feed(new Float32Array(4410), Time.seconds(60));
    await end();
    const later = out.buffers.slice(before);
    expect([
      later[0].pts,
      sameBytes(Buffer.concat(later.map(({ payload }) => payload)), new Float32Array(2205)),
    ]).toEqual([Time.seconds(60), true]);
    expect(element.position).toBe(Time.seconds(60.1));
  });
});

describe.each([
  ['Wsola', 'general'],
  ['PhaseVocoder', 'music'],
])('%s', (_, method) => {
  test.each([0.3, 0.5, 0.8, 1.25, 1.9, 2.5])('at %d plays each drum hit once, whole and on time', (tempo) => {
    const [hiss, spacing] = [noise(4, 0.6), 11_000];
    const hit = synthesise(spacing, 1, (frame) => (frame < 3 ? 1 : hiss() * Math.exp(-frame / 150)));
    const output = stretch(
      synthesise(12 * spacing + 5000, 1, (frame) => hit[frame % spacing] + sine(110, RATE, 0.05)(frame)),
      { sampleRate: RATE, tempo, method },
    );
    const loud = [...output.keys()].filter((index) => Math.abs(output[index]) > 0.4);
    const starts = loud.filter((index, at) => at === 0 || index - loud[at - 1] > 100);
    expect(starts).toHaveLength(13);
    for (const [number, index] of starts.entries()) {
      expect(output[index + 1]).toBeGreaterThan(0.94);
      expect(Math.abs(index - (number * spacing) / tempo)).toBeLessThan(0.025 * RATE);
    }
  });

  /** The level of each tick that is heard, for ticks of 0.8 at the given frames. */
  function ticksHeard(frames, positions, tempo) {
    const samples = synthesise(frames, 1, sine(110, RATE, 0.05));
    for (const position of positions)
      for (const frame of range(130)) samples[position + frame] += 0.8 * Math.exp(-frame / 30) * Math.cos(frame / 2);
    const output = stretch(samples, { sampleRate: RATE, tempo, method });
    const loud = [...output.keys()].filter((index) => Math.abs(output[index]) > 0.15);
    // Even ticks 40 ms apart are also a note of 25 Hz, and the vocoder takes their faint bass for one.
    const whole = method === 'music' ? 0.65 : 0.7;
    return loud.filter((index, at) => at === 0 || index - loud[at - 1] > 50).map((index) => output[index] > whole);
  }

  test.each([0.25, 0.5, 0.75, 1.5, 2, 3])('at %d plays each of many ticks 40 ms or more apart once', (tempo) => {
    for (const ms of method === 'music' ? [40] : [40, 50, 60, 75, 90]) {
      const positions = range(16).map((count) => Math.round((0.2 + (count * ms) / 1000) * RATE));
      expect([ms, ticksHeard(positions[15] + 9000, positions, tempo)]).toEqual([ms, positions.map(() => true)]);
    }
  });

  test.each([0.1, 0.5, 0.9, 1.5, 3])('at %d plays a tick near the end once', (tempo) => {
    for (const ms of method === 'music' ? [4, 22] : range(30).map((step) => 4 + 3 * step))
      expect([ms, ticksHeard(20_000, [20_000 - Math.round((ms * RATE) / 1000)], tempo)]).toEqual([ms, [true]]);
  });
});

describe('Wsola', () => {
  test('does not take the edges of a very deep sawtooth for attacks', () => {
    const saw = synthesise(3 * RATE, 1, (frame) => (((31 * frame) / RATE) % 1) - 0.5);
    for (const tempo of [0.7, 1.5])
      expect(levelAt(middle(stretch(saw, { sampleRate: RATE, tempo, preset: 'music' })), 31, RATE)).toBeGreaterThan(
        0.3,
      );
  });

  test('takes presets, and lengths that replace theirs', () => {
    const samples = chords(RATE, 1);
    const outputs = [
      {},
      { preset: 'music' },
      { preset: 'speech' },
      { preset: 'slowdown' },
      ...['segment', 'overlap', 'search'].map((key) => ({ [key]: Time.milliseconds(7) })),
    ];
    expect(
      new Set(outputs.map((options) => rms(stretch(samples, { sampleRate: RATE, tempo: 0.8, ...options })))).size,
    ).toBe(7);
    expect(() => new Wsola({ segment: 40 })).toThrow('Wsola: segment must be a Time');
  });

  test('keeps a deep note clean', () => {
    const harmonics = [1, 2, 3, 4].map((number) => sine(55 * number, RATE, 0.3 / number));
    for (const tempo of [0.6, 1.25, 1.9]) {
      const output = middle(
        stretch(
          synthesise(4 * RATE, 1, (frame) => harmonics.reduce((sum, each) => sum + each(frame), 0)),
          { sampleRate: RATE, tempo },
        ),
      );
      for (const number of [1, 2, 3, 4]) expect(levelAt(output, 55 * number, RATE)).toBeCloseTo(0.3 / number, 2);
    }
  });
});

describe('SpeechStretch', () => {
  /** Pulses at a pitch, each ringing at one formant. */
  const vowel = (hz, formantHz = 900) =>
    synthesise(2 * RATE, 1, (frame) => {
      const since = frame % (RATE / hz);
      return sine(formantHz, RATE)(since) * Math.exp(-since / 60);
    });
  const speak = (samples, options) => middle(stretch(samples, { sampleRate: RATE, speech: true, ...options }));
  /** The part of the power that lies on the harmonics of a pitch, and the strongest of them. */
  function harmonicsOf(samples, hz) {
    const excerpt = samples.subarray(0, 6000);
    const levels = range(Math.floor(4000 / hz), 1).map((number) => levelAt(excerpt, number * hz, RATE));
    return {
      share: levels.reduce((sum, level) => sum + level ** 2 / 2, 0) / rms(excerpt) ** 2,
      strongestHz: hz * (1 + levels.indexOf(Math.max(...levels))),
    };
  }

  test.each([65, 100, 210, 400])(
    'drops and repeats whole periods of a voice at %i Hz, up to six times as fast',
    (hz) => {
      for (const tempo of [0.5, 1.5, 3, 6])
        expect(harmonicsOf(speak(vowel(hz), { tempo }), hz).share).toBeGreaterThan(0.9);
    },
  );

  test.each([5, -5])('by %i semitones moves the formant too, unless it is to preserve it', (pitch) => {
    const hz = 126 * 2 ** (pitch / 12);
    const [moved, kept] = [false, true].map((preserveFormants) => speak(vowel(126), { pitch, preserveFormants }));
    expect(Math.abs(harmonicsOf(moved, hz).strongestHz - 900 * 2 ** (pitch / 12))).toBeLessThan(hz * 0.6);
    expect(Math.abs(harmonicsOf(kept, hz).strongestHz - 900)).toBeLessThan(hz * 0.6);
    expect(harmonicsOf(kept, hz).share).toBeGreaterThan(0.9);
    expect(Math.abs(decibels(rms(kept) / rms(vowel(126))))).toBeLessThan(1.5);
  });

  test('leaves a hiss as it is when it preserves formants', () => {
    const hiss = synthesise(RATE, 1, noise(3));
    const output = stretch(hiss, { sampleRate: RATE, speech: true, pitch: 4, preserveFormants: true });
    expect(peak(output.map((sample, index) => sample - hiss[index]))).toBeLessThan(1e-6);
  });

  test('applies its gain', () => {
    expect(peak(speak(tone(1), { gainDb: 20 * Math.log10(0.5) }))).toBeCloseTo(0.25, 4);
  });

  test.each([0.8, 0.95, 1.05, 1.2])('holds back at most 31 ms at tempo %d', async (tempo) => {
    const { heard, feed } = await live(new SpeechStretch({ tempo }));
    for (const [index, samples] of cut(vowel(66).subarray(0, RATE / 2), 49).entries()) {
      await feed(samples);
      expect(49 * (index + 1) - heard().length * tempo).toBeLessThanOrEqual(0.031 * RATE);
    }
  });
});
