// Each kernel against the plainest TypeScript that does the same, at lengths that are not multiples of a vector.

import { samplesOf } from '@drumhead/testing';
import { afterAll, describe, expect, test } from 'vitest';
import { FilterBank } from '../src/dsp/filter-bank.js';
import { Arena, kernelMemory } from '../src/dsp/memory.js';
import { layoutOf, SAMPLE_FORMATS } from '../src/dsp/sample-format.js';
import { SamplePort } from '../src/dsp/sample-port.js';
import { cut, encode, formatOf, noise, peak, sameBytes } from './signals.js';

const LENGTHS = [0, 1, 2, 3, 4, 5, 7, 16, 17, 63, 250];
const floats = (length, seed = 1) => Float32Array.from({ length }, noise(seed, 1));
const distance = (a, b) =>
  a.length === b.length ? peak(Float64Array.from(a, (value, index) => value - b[index])) : Infinity;
const dot = (a, b) => a.reduce((sum, value, index) => sum + value * b[index], 0);

describe('a kernel', () => {
  const arena = new Arena();
  const { kernels } = arena;
  const port = new SamplePort(arena);
  afterAll(() => arena.close());

  /** Copies an array in. What follows it is NaN, so that reading too far shows. */
  function put(array) {
    const address = arena.block().reserve(array.byteLength + 64);
    arena.bytes
      .fill(255, address, address + array.byteLength + 64)
      .set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
    return address;
  }
  const floatsAt = (address, count) => arena.floats.slice(address / 4, address / 4 + count);
  const doublesAt = (address, count) => arena.doubles.slice(address / 8, address / 8 + count);

  test.each(SAMPLE_FORMATS)('reads, adds and writes %s', (sampleFormat) => {
    const layout = layoutOf(sampleFormat);
    for (const length of LENGTHS) {
      const samples = Float64Array.from({ length }, noise(length, 1.2));
      const payload = encode(samples, sampleFormat);
      expect(sameBytes(port.storeDoubles(put(samples), length, layout), payload)).toBe(true);

      const exact = samplesOf({ streamFormat: formatOf(sampleFormat), payload });
      const [target, totals] = [put(new Float32Array(length)), put(new Float64Array(length + 1).fill(0.25))];
      const source = port.load(payload, layout);
      expect(doublesAt(port.widen(source, length, layout.kind), length)).toEqual(exact);
      kernels.decodeFloats(source, target, length, layout.kind);
      expect(floatsAt(target, length)).toEqual(Float32Array.from(exact));
      kernels.accumulate(source, totals, length, layout.kind, 0.3, -2);
      expect([...doublesAt(totals, length + 1)]).toEqual([
        ...exact.map((sample, index) => 0.25 + sample * (index % 2 ? -2 : 0.3)),
        0.25,
      ]);
    }
  });

  test('adds 16-bit samples to exactly as many integers', () => {
    for (const length of LENGTHS) {
      const samples = Int16Array.from({ length }, noise(length, 32_768));
      const sums = put(new Int32Array(length + 1).fill(-70_000));
      kernels.accumulateIntegers(put(samples), sums, length);
      expect([...new Int32Array(arena.bytes.buffer, sums, length + 1)]).toEqual(
        [...samples, 0].map((each) => each - 70_000),
      );
    }
  });

  test('rounds halves to even, never wraps, and makes nothing of NaN', () => {
    const odd = Float64Array.of(1, -1, 9, -Infinity, NaN, 0.5 / 32_768, 1.5 / 32_768, -2.5 / 32_768);
    expect([...new Int16Array(port.storeDoubles(put(odd), 8, layoutOf('s16le')).buffer)]).toEqual([
      32_767, -32_768, 32_767, -32_768, 0, 0, 2, -2,
    ]);
    const target = put(new Float32Array(3));
    kernels.decodeFloats(put(Float32Array.of(NaN, Infinity, 3)), target, 3, layoutOf('f32le').kind);
    expect([...floatsAt(target, 3)]).toEqual([0, 0, 3]);
  });

  test.each(LENGTHS)('counts and clamps among %i doubles', (length) => {
    const samples = Float64Array.from({ length: length + 1 }, noise(3, 2))
      .fill(NaN, 2, 3)
      .fill(5, length);
    const address = put(samples);
    const subject = samples.subarray(0, length);
    expect(kernels.countOutside(address, length, -1, 0.5)).toBe(
      subject.filter((sample) => !(sample >= -1 && sample <= 0.5)).length,
    );
    kernels.clampDoubles(address, length, -1, 0.5);
    expect([...doublesAt(address, length + 1)]).toEqual([
      ...subject.map((sample) => Math.min(Math.max(sample || 0, -1), 0.5)),
      5,
    ]);
  });

  test.each(['s16le', 's16be', 'u16le'])('rounds floats to %s as it does doubles, and counts those over', (format) => {
    const edges = [1, -1, 1.0000001, -1.0000001, Number.NaN, Infinity, -Infinity, 1e30, -0];
    const ties = [0.5, 1.5, -0.5, -2.5, 32_766.5, 32_767.5].map((steps) => steps / 32_768);
    for (const length of LENGTHS) {
      const samples = Float32Array.from([...edges, ...ties, ...floats(250).map((x) => 1.2 * x)].slice(0, length));
      const expected = port.storeDoubles(put(Float64Array.from(samples)), length, layoutOf(format));
      const over = samples.filter((sample) => !(Math.abs(sample) <= 1)).length;
      const loaded = () => port.load(new Uint8Array(samples.buffer), layoutOf('f32le'));
      for (const source of [() => put(samples), () => put(Float32Array.of(...samples, 0, 0, 0)), loaded]) {
        port.clamped = 0;
        expect(port.storeFloats(source(), length, layoutOf(format))).toEqual(expected);
        expect(port.clamped).toBe(over);
      }
    }
  });

  test.each([
    [1, 2],
    [2, 1],
    [6, 2],
    [2, 5],
    [3, 3],
  ])('remixes %i channels to %i', (from, to) => {
    const [frames, source, weights] = [9, Float64Array.from(floats(9 * from)), Float64Array.from(floats(from * to, 2))];
    const totals = put(new Float64Array(frames * to + 1).fill(1));
    kernels.accumulateRemixed(put(source), totals, frames, from, to, put(weights));
    const sumAt = (_, index) =>
      1 +
      dot(
        source.subarray(Math.floor(index / to) * from).subarray(0, from),
        weights.filter((_weight, at) => at % to === index % to),
      );
    expect(
      distance(doublesAt(totals, frames * to + 1), [...Array.from({ length: frames * to }, sumAt), 1]),
    ).toBeLessThan(1e-14);
  });

  describe.each([1, 2, 3, 6])('on %i channels', (channels) => {
    test('extracts one', () => {
      const [source, plane] = [floats(21 * channels), put(new Float32Array(21))];
      kernels.extractChannel(put(source) + 4 * (channels - 1), plane, 21, channels);
      expect(floatsAt(plane, 21)).toEqual(source.filter((_, index) => index % channels === channels - 1));
    });

    test.each([
      [1, 0],
      [1, 6],
      [1, 29],
      [2, 30],
      [8, 100],
    ])('finds the best match, summing %i frames at first, within %i', (factor, span) => {
      const [frames, hidden] = [203, Math.ceil(span * 0.6)];
      const raw = floats((frames + span + 16) * channels);
      // Smooth, as the coarse search takes it to be.
      const smooth = (_, index) =>
        Array.from({ length: 16 }, (_, lag) => raw[index + lag * channels]).reduce((a, b) => a + b);
      const audio = Float32Array.from({ length: (frames + span) * channels }, smooth);
      const runAt = (offset) => audio.subarray(offset * channels, (offset + frames) * channels);
      const hiss = floats(frames * channels, 2);
      const reference = runAt(hidden).map((sample, index) => sample + hiss[index]);
      const likeness = Array.from({ length: span + 1 }, (_, offset) => {
        const run = runAt(offset);
        return dot(reference, run) / Math.sqrt(dot(reference, reference) * dot(run, run));
      });
      const scratch = put(new Float32Array(1000 * channels).fill(Number.NaN));
      const found = kernels.findMatch(put(reference), put(audio), frames, channels, span, factor, 0, 0, scratch);
      expect(found).toBe(likeness.indexOf(Math.max(...likeness)));
      expect(floatsAt(scratch, 1)[0]).toBeCloseTo(likeness[found], 4);
      expect(kernels.likenessOf(put(reference), put(runAt(0)), reference.length)).toBeCloseTo(likeness[0], 4);
    });

    test.each([
      [3, 1],
      [1, 3],
      [160, 147],
      [147, 160],
    ])('resamples in groups, with a period of %i and a step of %i', (period, step) => {
      const taps = 8;
      const table = floats(period * taps);
      const bank = new FilterBank(arena, { address: put(table), taps, period }, step);
      const [first, end] = [bank.boundaryBefore(20), bank.boundaryBefore(400)];
      const inputAt = (frame) => Math.floor((frame * step) / period);
      const planes = Array.from({ length: channels }, (_, channel) => floats(inputAt(end - 1) + taps, channel + 2));
      const inputs = planes.map((plane) => put(plane) + 4 * inputAt(first));
      const target = put(new Float32Array((end + 16) * channels));
      for (let channel = 0; channel < channels; channel += 2) {
        const [a, b = a] = inputs.slice(channel);
        kernels.resampleGroups(a, b, target + 4 * channel, end - first, channels, bank.groupAt(first));
      }
      const expected = Array.from({ length: (end - first) * channels }, (_, index) => {
        const frame = first + Math.floor(index / channels);
        const weights = table.subarray(((frame * step) % period) * taps).subarray(0, taps);
        return dot(weights, planes[index % channels].subarray(inputAt(frame)));
      });
      expect(distance(floatsAt(target, expected.length), expected)).toBeLessThan(1e-5);
    });

    test('measures the change of a spectrum', () => {
      const groupSamples = 3 * channels;
      const source = floats(768 * groupSamples);
      const groups = cut(source, groupSamples);
      const [even, odd] = [0, 1].map((part) =>
        groups.map((group) => group.reduce((sum, sample, index) => (index % 2 === part ? sum + sample : sum), 0)),
      );
      const levelsFrom = (first) =>
        Array.from({ length: 512 }, (_, bin) => {
          let [re, im] = [0, 0];
          for (let index = 0; index < 512; index++) {
            const [x, angle] = [(index + 0.5) / 512, (-Math.PI * bin * index) / 256];
            const weight = (x * (1 - x)) ** 2;
            re += weight * (even[first + index] * Math.cos(angle) - odd[first + index] * Math.sin(angle));
            im += weight * (even[first + index] * Math.sin(angle) + odd[first + index] * Math.cos(angle));
          }
          return Math.sqrt(Math.hypot(re, im));
        });
      const [before, after] = [levelsFrom(0), levelsFrom(256)];
      const steps = after.map((level, bin) => level - before[bin]);
      const state = put(new Uint8Array(22_528).fill(255));
      kernels.startSpectralChange(state);
      const changes = cut(source, 256 * groupSamples).map((block) =>
        kernels.spectralChange(put(block), groupSamples, state),
      );
      expect(changes[2]).toBeCloseTo(dot(steps, steps) / dot(after, after), 4);
    });

    test('measures the energy of steps', () => {
      const source = floats(20 * channels);
      const steps = source.subarray(channels).map((sample, index) => sample - source[index]);
      expect(kernels.differenceEnergy(put(source), steps.length, channels)).toBeCloseTo(dot(steps, steps), 3);
      const tapered = steps.subarray(0, 16).map((step, index) => step * Math.min(index + 1, 16 - index));
      expect(kernels.taperedDifferenceEnergy(put(source), 16, channels)).toBeCloseTo(dot(tapered, steps), 3);
    });

    test('cross-fades', () => {
      const [from, to, target] = [
        floats(33 * channels),
        floats(33 * channels, 2),
        put(new Float32Array(33 * channels)),
      ];
      kernels.crossFade(put(from), put(to), target, 33, channels);
      const faded = from.map((sample, index) => {
        const part = (Math.floor(index / channels) + 0.5) / 33;
        return sample + (to[index] - sample) * part * part * (3 - 2 * part);
      });
      expect(distance(floatsAt(target, from.length), faded)).toBeLessThan(1e-6);
    });
  });

  test.each([
    [true, 5, 5, 3],
    [false, 5, 5, 13],
    [true, 4, 1000, 1317],
    [false, 4, 1000, 317],
  ])('resamples (two channels: %s) with %i rows, a period of %i and a step of %i', (both, rows, period, step) => {
    const [taps, frames, phase] = [16, 11, 2];
    const [table, planes] = [floats((rows + 1) * taps), [floats(60, 2), floats(60, 3)]];
    const [a, target] = [put(planes[0]), put(new Float32Array(2 * frames))];
    kernels.resample(a, both ? put(planes[1]) : a, target, frames, 2, put(table), taps, rows, phase, step, period);
    const sampleAt = (_, index) => {
      const position = phase + (index >> 1) * step;
      const row = ((position % period) * rows) / period;
      const [low, blend] = [Math.floor(row) * taps, row % 1];
      const weights = table
        .slice(low, low + taps)
        .map((weight, tap) => weight + blend * (table[low + taps + tap] - weight));
      return index % 2 && !both ? 0 : dot(weights, planes[index % 2].subarray(Math.floor(position / period)));
    };
    expect(distance(floatsAt(target, 2 * frames), Array.from({ length: 2 * frames }, sampleAt))).toBeLessThan(1e-5);
  });
});

test('freed blocks are reused while an arena is open, and all memory is let go with the last', () => {
  const keeper = new Arena();
  const held = [1, 2, 3].map(() => {
    const arena = new Arena();
    arena.block().reserve(3_000_000);
    arena.close();
    return kernelMemory();
  });
  expect([held[2], held[2].usedBytes]).toEqual([held[0], 0]);
  keeper.close();
  expect(kernelMemory()).toEqual({ usedBytes: 0, heldBytes: 0 });
});
