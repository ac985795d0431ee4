import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { range } from '../../core/test/support.js';
import { KWeighting } from '../src/dsp/effects/k-weighting.js';
import { SampleTally, TALLY_SCRATCH_BYTES } from '../src/dsp/effects/sample-tally.js';
import { PEAK_REACH, TruePeaks } from '../src/dsp/effects/true-peak.js';
import { FrameQueue } from '../src/dsp/frame-queue.js';
import { Arena } from '../src/dsp/memory.js';
import { Limiter } from '../src/dsp/mix/limiter.js';
import { layoutOf } from '../src/dsp/sample-format.js';
import { besselI0 } from '../src/dsp/sinc-table.js';
import { channelOf, decibels, formatOf, noise, peak, rms, sine, synthesise } from './signals.js';

let arena: Arena;
beforeEach(() => {
  arena = new Arena();
});
afterEach(() => arena.close());

function load(samples) {
  const address = arena.block().reserve(8 * samples.length);
  arena.doubles.set(samples, address / 8);
  return address;
}

/** A low tone with bursts of noise, so that some runs are passed over and some are not. */
function bursts(frames, channels, level = 0.5) {
  const hiss = noise(channels, level);
  return synthesise(frames, channels, (frame, at) => sine(1 + at, 90, 0.3)(frame) + (frame % 400 < 30 ? hiss() : 0));
}

function biquad(samples, [b0, b1, b2], [a1, a2]) {
  const output = [];
  for (const [at, sample] of samples.entries()) {
    const fed = b0 * sample + b1 * (samples[at - 1] ?? 0) + b2 * (samples[at - 2] ?? 0);
    output.push(fed - a1 * (output[at - 1] ?? 0) - a2 * (output[at - 2] ?? 0));
  }
  return output;
}

/** The largest magnitude at 32 points from one frame to the next. */
const FILTERS = range(33).map((point) =>
  range(32).map((tap) => {
    const distance = tap - 15 - point / 32;
    const window = besselI0(9 * Math.sqrt(1 - (distance / 16) ** 2)) / besselI0(9);
    return distance === 0 ? 1 : (window * Math.sin(Math.PI * distance)) / (Math.PI * distance);
  }),
);
const peakAfter = (samples, frame) =>
  peak(
    FILTERS.map((filter) => filter.reduce((sum, weight, tap) => sum + weight * (samples[frame - 15 + tap] ?? 0), 0)),
  );

describe.each([1, 2, 3, 5])('in %i channels', (channels) => {
  const format = formatOf('f64le', 48_000, channels);
  const samples = bursts(901, channels);
  const planes = range(channels).map((channel) => channelOf(samples, channels, channel));

  test("K-weighting is that of BS.1770's table", () => {
    const weighting = new KWeighting(arena, format);
    weighting.add(load(samples), 901);
    const energies = planes.map((plane, channel) => {
      const shelved = biquad(
        plane,
        [1.53512485958697, -2.69169618940638, 1.19839281085285],
        [-1.69065929318241, 0.73248077421585],
      );
      return (
        (channel > 2 ? 1.41 : 1) * 901 * rms(biquad(shelved, [1, -2, 1], [-1.99004745483398, 0.99007225036621])) ** 2
      );
    });
    expect(weighting.take() / energies.reduce((sum, energy) => sum + energy)).toBeCloseTo(1, 7);
  });

  test('the tally has the peak, the RMS and the crossings', () => {
    const tally = new SampleTally();
    tally.add(arena, arena.block().reserve(TALLY_SCRATCH_BYTES), load(samples), 901, format);
    const [loudest] = planes.toSorted((a, b) => rms(b) - rms(a)).map((plane) => plane.filter(Boolean));
    const crossings = loudest.filter((sample, at) => sample * loudest[at - 1] < 0).length;
    expect(tally.peak).toBe(peak(samples));
    expect(tally.meanSquare).toBeCloseTo(rms(samples) ** 2, 12);
    expect(tally.frequencyHz).toBeCloseTo((crossings / 2 / 901) * 48_000, 6);
  });

  test.each([0, 0.6])('every true peak over %f is that of a fine interpolation', (floor) => {
    const address = new TruePeaks(arena, channels).each(load(samples), 901, floor);
    const found = arena.floats.slice(address / 4, address / 4 + samples.length);
    const expected = range(samples.length).map((at) =>
      peakAfter(planes[at % channels], Math.floor(at / channels) - PEAK_REACH),
    );
    // The 32nd frame also reports on the mirrored start.
    const errors = expected.flatMap((value, at) =>
      value > floor + 0.01 && at !== 31 * channels ? [found[at] - value] : [],
    );
    expect(errors.length).toBeGreaterThan(5);
    expect(peak(errors)).toBeLessThan(0.006);
    expect(found.includes(0, 100)).toBe(floor > 0);
    expect(new TruePeaks(arena, channels).highest(load(samples), 901, floor)).toBe(
      peak(found.fill(0, 31 * channels, 31 * channels + 1)),
    );
  });

  test('the limiter applies the mean of its envelope', () => {
    const [loud, lookAhead, decay] = [bursts(901, channels, 3), 10, Math.exp(-1 / 120)];
    const queue = new FrameQueue(arena, 8 * channels);
    const limiter = new Limiter({ arena, queue, channels, sampleRate: 2000, layout: layoutOf('f64le') });
    queue.appendCopy(load(loud), 901);
    limiter.settle();
    limiter.finish();
    let [level, held] = [0, 0];
    const envelope = range(901 + lookAhead).map((frame) => {
      const need = 1 - 1 / Math.max(peak(loud.subarray(frame * channels, (frame + 1) * channels)), 1);
      if (need > level * decay ** (lookAhead + 1)) [level, held] = [Math.max(level, need), lookAhead];
      else if (held-- <= 0) level *= decay;
      return level;
    });
    const gainAt = (frame) =>
      1 - envelope.slice(frame, frame + lookAhead + 1).reduce((sum, each) => sum + each) / (lookAhead + 1);
    const limited = arena.doubles.subarray(queue.addressOf(0) / 8, queue.addressOf(901) / 8);
    expect(peak(limited.map((sample, at) => sample - loud[at] * gainAt(Math.floor(at / channels))))).toBeLessThan(1e-8);
    expect(peak(limited)).toBeLessThanOrEqual(1);
  });
});

test('a crest is found to 0.05 dB wherever it lies, up to 0.4 of the rate', () => {
  const errors = range(8).flatMap((step) =>
    range(8).map((eighth) => {
      const pulse = (time) => Math.cos(2 * Math.PI * 0.05 * (step + 1) * time) * Math.exp(-((time / 20) ** 2));
      const samples = range(200).map((frame) => pulse(frame - 100 - eighth / 8));
      return decibels(new TruePeaks(arena, 1).highest(load(samples), 200, 0));
    }),
  );
  expect(peak(errors)).toBeLessThan(0.05);
});
