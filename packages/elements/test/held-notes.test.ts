// Wsola on sounds that stay the same for a while, judged by the measures of the quality benchmark.

import { Time } from '@drumhead/core';
import { toBytes, Wsola } from '@drumhead/elements';
import { stretch } from '@drumhead/elements/dsp';
import { runElement } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { heldNotes, RATE } from '../../../bench/quality/material.mjs';
import { strayEnergy } from '../../../bench/quality/measures.mjs';
import { wsolaMethod } from '../src/dsp/stretch/methods.js';
import { StretchProcess } from '../src/dsp/stretch/stretch-process.js';
import { cut, formatOf, sameBytes, sine, synthesise } from './signals.js';

const TEMPOS = [0.5, 0.9, 1.4, 2];
const samplesOf = ({ channels }) => Float32Array.from(channels[0]);

function strayDb(sound, options = {}) {
  const samples = samplesOf(sound);
  const figures = TEMPOS.map((tempo) => strayEnergy(sound, stretch(samples, { sampleRate: RATE, tempo, ...options })));
  return figures.reduce((sum, figure) => sum + figure) / figures.length;
}

describe('Wsola', () => {
  const chord = heldNotes([48, 55, 64]);

  test.each([[[45, 52, 60]], [[53, 56, 60]], [[62, 66, 69]], [[58, 62, 65, 68]]])(
    'keeps the chord %j from warbling',
    (notes) => expect(strayDb(heldNotes(notes))).toBeLessThan(-19),
  );

  // The last two are near a third and a half of the rate at which spectra are taken.
  test.each([24, 47, 70, 99, 93.73, 100.7])('keeps the note %d clean', (note) =>
    expect(strayDb(heldNotes([note]))).toBeLessThan(-60),
  );

  test('keeps to a length that it is given', () => {
    expect(strayDb(chord, { search: Time.milliseconds(24) })).toBeGreaterThan(strayDb(chord) + 10);
  });

  test.each([0.3, 0.8, 1.3, 2, 3])(
    'at %d plays a tick once and on time, however long a chord has been held',
    (tempo) => {
      for (const position of [50_000, 61_300, 72_900, 84_100, 95_700]) {
        const samples = samplesOf(chord).map((sample) => sample / 10);
        samples.fill(0.9, position, position + 3);
        const output = stretch(samples, { sampleRate: RATE, tempo });
        const [first, last] = [output.findIndex((x) => x > 0.2), output.findLastIndex((x) => x > 0.2)];
        expect([last - first, output[first]]).toEqual([2, samples[position]]);
        expect(Math.abs(first - position / tempo)).toBeLessThan(0.025 * RATE);
      }
    },
  );

  test.each([0.5, 0.8, 1.3, 2.5])('at %d ends a long note on time', (tempo) => {
    for (const end of [60_000, 60_700, 61_400, 62_100]) {
      const fade = (frame) => Math.min(Math.max((end - frame) / 400, 0), 1);
      const samples = synthesise(80_000, 1, (frame) => sine(311, RATE)(frame) * fade(frame));
      const output = stretch(samples, { sampleRate: RATE, tempo });
      expect(Math.abs(output.findLastIndex((x) => x > 0.25) - end / tempo)).toBeLessThan(0.025 * RATE);
    }
  });

  test.each([0.4, 1.1, 2.9])('at %d gives the same bytes for a chord, however it is cut', async (tempo) => {
    const samples = samplesOf(chord);
    const input = cut(toBytes(samples), 4 * 613);
    const { payload } = await runElement(new Wsola({ tempo }), { streamFormat: formatOf('f32le', RATE), input });
    expect(sameBytes(payload, stretch(samples, { sampleRate: RATE, tempo }))).toBe(true);
  });

  test.each([
    [0.5, 72],
    [1.25, 84],
    [2, 90],
  ])('at %d holds back at most %i ms of a chord, and keeps its length when the tempo leaps', (tempo, ms) => {
    let frames = 0;
    const pace = { tempo, pitch: 0, speed: 1 };
    const process = new StretchProcess(formatOf('f32le', RATE), wsolaMethod({ preset: 'auto' }), pace, (bytes) => {
      frames += bytes.length / 4;
    });
    const pieces = cut(toBytes(samplesOf(chord)), 4 * 147);
    expect(process.latencyFrames).toBeLessThan((ms * RATE) / 1000 + 10);
    for (const [index, piece] of pieces.slice(0, 600).entries()) {
      process.write(piece);
      expect(147 * (index + 1) - process.position).toBeLessThanOrEqual(process.latencyFrames);
    }
    process.setPace({ ...pace, tempo: 10 });
    for (const piece of pieces.slice(600, 620)) process.write(piece);
    process.finish();
    process.close();
    expect(frames).toBe(Math.round((600 * 147) / tempo + 294));
  });
});
