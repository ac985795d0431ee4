// What the vocoder does beyond the promises of all stretchers, which are in stretch.test.ts.

import { OptionError } from '@drumhead/core';
import { PhaseVocoder, Player, Sequencer } from '@drumhead/elements';
import { stretch } from '@drumhead/elements/dsp';
import { runElement, samplesOf } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { range } from '../../core/test/support.js';
import { saveWav } from './saved.js';
import {
  channelOf,
  chords,
  decibels,
  formatOf,
  levelAt,
  noise,
  peak,
  rms,
  sameBytes,
  sine,
  synthesise,
} from './signals.js';

const RATE = 22_050;
const run = (samples, options) => stretch(samples, { sampleRate: RATE, method: 'music', ...options });
const middle = (samples, frames) => samples.subarray((samples.length - frames) >> 1).subarray(0, frames);

/** The sum of sines, each given as its frequency and its level. */
function sumOf(partials, frames, sampleRate = RATE) {
  const samples = new Float32Array(frames);
  for (const [hz, level] of partials)
    for (let frame = 0; frame < frames; frame++)
      samples[frame] += level * Math.sin((2 * Math.PI * hz * frame) / sampleRate);
  return samples;
}
const partialsOf = (notes) => notes.flatMap((hz) => [1, 2, 3].map((number) => [hz * number, 0.1 / number]));

/** What is left of half a second when steady sines at these frequencies are taken out of it, in dB. */
function strayDb(samples, partials, sampleRate = RATE) {
  const rest = Float64Array.from(middle(samples, sampleRate >> 1));
  const waves = partials.flatMap(([hz]) =>
    [0, Math.PI / 2].map((phase) => rest.map((_, frame) => Math.sin((2 * Math.PI * hz * frame) / sampleRate + phase))),
  );
  // The waves are not quite orthogonal, so it takes a few rounds.
  for (const wave of range(6).flatMap(() => waves)) {
    let sum = 0;
    for (let frame = 0; frame < rest.length; frame++) sum += wave[frame] * rest[frame];
    for (let frame = 0; frame < rest.length; frame++) rest[frame] -= (2 * sum * wave[frame]) / rest.length;
  }
  return decibels(rms(rest) / rms(samples));
}

describe('PhaseVocoder', () => {
  test.each([
    ['a deep tone', [41.2], 0.7, RATE, -60],
    ['a high tone', [1234.5], 1.6, 48_000, -60],
    ['a low triad', [73.4, 92.5, 123.5], 0.5, RATE, -35],
    ['a cluster', [220, 233.1, 261.6], 2, RATE, -35],
    ['a triad at a low rate', [207.7, 246.9, 329.6], 1.3, 8000, -35],
  ])('keeps %s steady', (_, notes, tempo, sampleRate, mostDb) => {
    const partials = partialsOf(notes);
    const output = run(sumOf(partials, Math.round((0.8 + 0.5 * tempo) * sampleRate), sampleRate), {
      tempo,
      sampleRate,
    });
    expect(strayDb(output, partials, sampleRate)).toBeLessThan(mostDb);
  });

  test('keeps a chord steady through a hit', () => {
    const [partials, hiss] = [partialsOf([196, 246.9, 311.1]), noise(1, 0.3)];
    const samples = sumOf(partials, 30_000);
    for (const frame of range(60)) samples[15_000 + frame] += hiss();
    expect(strayDb(run(samples, { tempo: 0.8 }), partials)).toBeLessThan(-20);
  });

  const hiss = noise(2);
  test.each([
    ['a snare', (frame) => hiss() * Math.exp(-frame / 300)],
    ['a kick with no highs', (frame) => sine(60, RATE, 0.6)(frame) * Math.exp(-frame / 2000)],
  ])('lets nothing of %s sound early, under a chord', (_, hitAt) => {
    const [chord, start] = [sumOf(partialsOf([349.2, 440, 523.3]), 20_000), 10_000];
    const hit = chord.map((_, frame) => (frame < start ? 0 : hitAt(frame - start)));
    // All channels are changed alike, so a faint copy of the hit in a channel of its own shows what becomes of it.
    const samples = synthesise(20_000, 2, (frame, channel) =>
      channel ? hit[frame] / 1024 : hit[frame] + chord[frame],
    );
    for (const tempo of [0.6, 1.7]) {
      const heard = channelOf(run(samples, { tempo, channels: 2 }), 2, 1).map((sample) => 1024 * sample);
      const [due, level] = [Math.round(start / tempo), rms(hit.subarray(start, start + 600))];
      expect(decibels(rms(heard.subarray(due - 750, due - 150)) / level)).toBeLessThan(-25);
      expect(Math.abs(decibels(rms(heard.subarray(due - 50, due + 550)) / level))).toBeLessThan(1.5);
    }
  });

  test('keeps the level and the delay of each note between the channels', () => {
    const [left, right] = [sine(300, RATE, 0.4), sine(470, RATE, 0.4)];
    const samples = synthesise(RATE, 2, (frame, channel) =>
      channel === 0 ? left(frame) + right(frame - 7) / 4 : left(frame - 11) / 2 + right(frame),
    );
    const output = run(samples, { tempo: 0.75, channels: 2 });
    const [a, b] = [0, 1].map((channel) => middle(channelOf(output, 2, channel), 8000));
    const lessLeft = b.subarray(11).map((sample, frame) => sample - a[frame] / 2);
    const lessRight = a.subarray(7).map((sample, frame) => sample - b[frame] / 4);
    expect([levelAt(a, 300, RATE), levelAt(b, 470, RATE)]).toEqual([expect.closeTo(0.4), expect.closeTo(0.4)]);
    expect(Math.max(levelAt(lessLeft, 300, RATE), levelAt(lessRight, 470, RATE))).toBeLessThan(1e-3);
  });

  test('keeps the level of noise', () => {
    const samples = synthesise(RATE, 1, noise(3));
    for (const tempo of [0.5, 2])
      expect(Math.abs(decibels(rms(run(samples, { tempo })) / rms(samples)))).toBeLessThan(0.7);
  });

  test.each([
    [110, 5],
    [200, -7],
    [300, 7],
  ])('moves a vowel at %i Hz by %i semitones, and its formant too unless it is to preserve it', (hz, pitch) => {
    const envelope = (at) => 0.1 / Math.hypot(1, (at - 1300) / 250);
    const harmonicsOf = (base) => range(Math.floor(3000 / base), 1).map((number) => number * base);
    const vowel = sumOf(
      range(Math.floor(5000 / hz), 1).map((number) => [number * hz, envelope(number * hz)]),
      14_000,
    );
    const [moved, kept] = [false, true].map((preserveFormants) =>
      middle(run(vowel, { pitch, preserveFormants }), 4000),
    );
    const shift = 2 ** (pitch / 12);
    const spreadDb = (output, formantShift) => {
      const errors = harmonicsOf(hz * shift).map((at) =>
        decibels(levelAt(output, at, RATE) / envelope(at / formantShift)),
      );
      return Math.max(...errors) - Math.min(...errors);
    };
    expect(spreadDb(moved, shift)).toBeLessThan(0.5);
    expect(spreadDb(kept, 1)).toBeLessThan(4);
    expect(Math.abs(decibels(rms(kept) / rms(vowel)))).toBeLessThan(0.5);
  });

  test('keeps silence silent when it preserves formants', () => {
    expect(peak(run(new Float32Array(5000), { pitch: 3, preserveFormants: true }))).toBe(0);
  });

  test('refuses bad options by name', () => {
    expect(() => new PhaseVocoder({ preserveFormants: 1 })).toThrow('PhaseVocoder: preserveFormants must be');
    expect(() => new PhaseVocoder({ preset: 'music' })).toThrow(/PhaseVocoder.*preset/);
  });
});

describe('method', () => {
  const samples = chords(4000, 1, 8000);
  const stretched = (choice) => stretch(samples, { sampleRate: 8000, tempo: 0.8, ...choice });

  test('chooses the same stretcher in stretch(), a clip and a Player', async () => {
    const file = scratch()('chord.wav');
    await saveWav(file, samples, formatOf('f32le', 8000));
    const outputs = ['general', 'speech', 'music'].map((method) => stretched({ method }));
    expect(new Set(outputs.map(rms)).size).toBe(3);
    const choices = [
      [{}, 0],
      [{ method: 'general', speech: false }, 0],
      [{ speech: true }, 1],
      [{ method: 'speech' }, 1],
      [{ method: 'music' }, 2],
    ];
    for (const [choice, index] of choices) {
      const options = { file, tempo: 0.8, ...choice };
      expect(sameBytes(stretched(choice), outputs[index])).toBe(true);
      expect(await runElement(new Sequencer({ clips: [options] }))).toMatchAudio(outputs[index]);
      expect(await runElement(new Player(options))).toMatchAudio(outputs[index]);
    }

    // Short clips are kept for reuse, and two that differ only in their method are not the same.
    const clips = ['general', 'music'].map((method, at) => ({ file, tempo: 0.8, method, at }));
    expect(samplesOf(await runElement(new Sequencer({ clips }))).subarray(8000)).toEqual(Float64Array.from(outputs[2]));
  });

  test.each([
    [{ method: 'music', speech: true }, 'speech is true, but method is "music". Give only method.'],
    [{ method: 'speech', speech: false }, 'speech is false, but method is "speech". Give only method.'],
    [{ method: 'vocoder' }, /method:? must be .*"music"/],
  ])('is refused as %j', (choice, message) => {
    expect(() => stretched(choice)).toThrow(OptionError);
    expect(() => stretched(choice)).toThrow(message);
    expect(() => new Player({ file: 'a.wav', ...choice })).toThrow(message);
    expect(() => new Sequencer({ clips: [{ file: 'a.wav', ...choice }] })).toThrow(message);
  });
});
