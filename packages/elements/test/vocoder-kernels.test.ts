// Each of the vocoder's kernels against the plainest TypeScript that does the same.

import { afterAll, expect, test } from 'vitest';
import { range } from '../../core/test/support.js';
import { Arena } from '../src/dsp/memory.js';
import { ChannelRow, SharedRow, store, vocoderKernels } from '../src/dsp/vocoder/kernels.js';
import { analysisWindow, shorteningTaps } from '../src/dsp/vocoder/window.js';
import { noise, peak } from './signals.js';

const arena = new Arena();
const kernels = vocoderKernels(arena);
afterAll(() => arena.close());

const floats = (length, seed) => [...Float32Array.from({ length }, noise(seed, 1))];
const put = (values) => store(arena, values);
const read = (address, count) => [...arena.floats.subarray(address / 4, address / 4 + count)];
const sum = (values) => values.reduce((total, value) => total + value, 0);
function expectClose(actual, expected, tolerance = 1e-5) {
  const [got, wanted] = [actual.flat(), expected.flat()];
  expect(got).toHaveLength(wanted.length);
  expect(peak(got.map((value, index) => value - wanted[index]))).toBeLessThan(tolerance);
}

// A complex number is a pair.
const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];
const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const scaled = (a, factor) => times(a, [factor, 0]);
const conjugate = ([re, im]) => [re, -im];
const unit = (a) => scaled(a, 1 / Math.hypot(...a));
const total = (values) => values.reduce(plus);
const spectrumOf = (samples, bin) =>
  total(
    samples.map((sample, index) => {
      const angle = (-2 * Math.PI * bin * index) / samples.length;
      return [sample * Math.cos(angle), sample * Math.sin(angle)];
    }),
  );

/** Ten rows of random numbers in the kernels' memory. */
function table(bins, seed) {
  const address = put(floats(10 * bins, seed));
  const real = (row) => read(address + 4 * row * bins, bins);
  const setReal = (row, values) => arena.floats.set(values, address / 4 + row * bins);
  return {
    address,
    real,
    setReal,
    complex: (row) => real(row).map((re, bin) => [re, real(row + 1)[bin]]),
    setComplex: (row, values) =>
      setReal(
        row,
        [0, 1].flatMap((part) => values.map((value) => value[part])),
      ),
  };
}

test('extractBounded and insertChannel move one channel, and multiply multiplies', () => {
  const [frames, plane, gains] = [put([9, 1, 9, NaN, 9, -3e38, 9, -2, 9, Infinity]), put(range(6)), floats(8, 1)];
  kernels.extractBounded(frames + 4, plane, 5, 2);
  expect(read(plane, 6)).toEqual([1, 0, 0, -2, 0, 5]);
  kernels.insertChannel(plane, put([3, 1, 1, 0.5]), frames, 4, 3);
  expect(read(frames, 10).filter((_, index) => index % 3 === 0)).toEqual([3, 0, 0, -1]);

  const target = put(range(8));
  kernels.multiply(target, put(gains), target, 8);
  expectClose(
    read(target, 8),
    gains.map((gain, index) => gain * index),
  );
});

test.each([1, 8, 21])('decimate filters, and keeps %i of every second result', (count) => {
  const [samples, taps, target] = [floats(2 * count + 4, 1), floats(6, 2), put(range(count))];
  kernels.decimate(put(samples), target, count, put(taps), 6);
  expectClose(
    read(target, count),
    range(count).map((at) => sum(taps.map((tap, index) => tap * samples[2 * at + index]))),
  );
});

test('separate gives the spectra of two real signals, less what has been taken', () => {
  const [signals, channel] = [[floats(32, 1), floats(32, 2)], table(24, 3)];
  const both = range(32).map((bin) => plus(spectrumOf(signals[0], bin), times([0, 1], spectrumOf(signals[1], bin))));
  const [re, im] = [0, 1].map((part) => put([...both.map((value) => value[part]), NaN]));
  kernels.separate(re, im, 32, channel.address, 24);
  for (const [index, name] of ['frame', 'due'].entries()) {
    const taken = channel.complex(ChannelRow[`${name}Taken`]);
    const expected = taken.map((value, bin) => plus(scaled(spectrumOf(signals[index], bin), 2), scaled(value, -1)));
    expectClose(channel.complex(ChannelRow[name]), expected);
  }
});

test('measure adds a channel to the sums', () => {
  const [channel, shared, before] = [table(16, 1), table(16, 2), table(16, 2)];
  const [frame, due] = [ChannelRow.frame, ChannelRow.due].map(channel.complex);
  kernels.measure(channel.address, shared.address, 16);
  const [lag, timing] = [SharedRow.lag, SharedRow.timing].map(before.complex);
  expectClose(
    shared.real(SharedRow.power),
    before.real(SharedRow.power).map((old, bin) => old + Math.hypot(...frame[bin]) ** 2),
  );
  expectClose(
    shared.complex(SharedRow.lag),
    lag.map((old, bin) => plus(old, times(due[bin], conjugate(frame[bin])))),
  );
  expectClose(
    shared.complex(SharedRow.timing).slice(0, -1),
    range(15).map((bin) => plus(timing[bin], times(frame[bin], conjugate(frame[bin + 1])))),
  );
});

test('rotate adds the bins that are taken', () => {
  const [channel, shared, oldChannel, oldShared] = [1, 2, 1, 2].map((seed) => table(16, seed));
  const taken = range(16).map((bin) => Number(bin % 3 > 0));
  shared.setReal(SharedRow.taken, taken);
  kernels.rotate(channel.address, shared.address, 16);
  const added = (row, values) => oldChannel.complex(row).map((old, bin) => plus(old, scaled(values[bin], taken[bin])));
  const [frame, rotation] = [channel.complex(ChannelRow.frame), shared.complex(SharedRow.rotation)];
  const input = added(ChannelRow.frameTaken, frame);
  const output = added(
    ChannelRow.output,
    frame.map((value, bin) => times(value, rotation[bin])),
  );
  expectClose(channel.complex(ChannelRow.frameTaken), input);
  expectClose(channel.complex(ChannelRow.dueTaken), added(ChannelRow.dueTaken, channel.complex(ChannelRow.due)));
  expectClose(channel.complex(ChannelRow.output), output);
  expectClose(
    shared.complex(SharedRow.turn),
    oldShared.complex(SharedRow.turn).map((old, bin) => plus(old, times(output[bin], conjugate(input[bin])))),
  );
});

test('shorten gives the spectrum under a window of half the length', () => {
  const [long, short, taps] = [table(48, 1), table(40, 2), shorteningTaps()];
  const windowed = (size, signal) => {
    const window = analysisWindow(size);
    return range(size)
      .map((index) => (index + size / 2) % size)
      .map((at) => window[at] * signal(at - size / 2));
  };
  const rows = [ChannelRow.frameTaken, ChannelRow.dueTaken, ChannelRow.output];
  const spectrum = (row, size, bins) => {
    const samples = windowed(size, (frame) => Math.sin(0.03 * row * frame + 1) + Math.sin(0.5 * frame + row));
    return range(bins).map((bin) => spectrumOf(samples, bin));
  };
  for (const row of rows) long.setComplex(row, spectrum(row, 256, 48));
  kernels.shorten(long.address, 48, short.address, 40, put(taps), taps.length, put(range(256).fill(NaN)));
  for (const row of rows) expectClose(short.complex(row), spectrum(row, 128, 40), 2e-3);
});

test.each([0, 1, 22, 48])('shorten filters across %i bins that are in use, and clears the rest', (used) => {
  const [long, short, taps] = [table(48, 1), table(40, 2), shorteningTaps()];
  const spectrum = long.complex(ChannelRow.output).fill([0, 0], used);
  long.setComplex(ChannelRow.output, spectrum);
  kernels.shorten(long.address, 48, short.address, 40, put(taps), taps.length, put(range(256).fill(NaN)));
  const at = (bin) =>
    bin === 0 ? [spectrum[0][0], 0] : bin < 0 ? conjugate(spectrum[-bin]) : (spectrum[bin] ?? [0, 0]);
  const filtered = (bin) => total(taps.map((tap, index) => scaled(at(bin + index + 1 - taps.length / 2), tap)));
  expectClose(
    short.complex(ChannelRow.output),
    range(40).map((bin) => filtered(2 * bin)),
  );
});

test('keepRotations follows the output, and the shorter window where a bin was left to it', () => {
  const [shared, shorter] = [table(16, 1), table(16, 2)];
  const [taken, power] = [range(16).map((bin) => bin % 2), shared.real(SharedRow.power).map(Math.abs).fill(0, 0, 1)];
  const turn = shared.complex(SharedRow.turn).fill([0, 0], 0, 1).fill([1e30, 1e30], 1, 2).fill([0, 1e-30], 3, 4);
  shared.setReal(SharedRow.taken, taken);
  shared.setReal(SharedRow.power, power);
  shared.setComplex(SharedRow.turn, turn);
  kernels.keepRotations(shared.address, 16, shorter.address, 16);
  const coarse = shorter.complex(SharedRow.rotation);
  const inherited = (bin) =>
    scaled(plus(coarse[bin >> 1], coarse[(bin + 1) >> 1]), ((1 - taken[bin]) * power[bin]) / 2);
  expectClose(
    shared.complex(SharedRow.rotation),
    turn.map((own, bin) => (bin === 0 ? [1, 0] : unit(plus(own, inherited(bin))))),
  );
});

/** A table with random peaks, some far above the rest. A region is all the bins that climb to the same peak. */
function peaks(seed) {
  const shared = table(256, seed);
  const power = floats(256, seed + 1).map((value) => Math.fround(10 ** (value > 0.8 ? 20 * value - 15 : value)));
  shared.setReal(SharedRow.power, power);
  shared.setComplex(
    SharedRow.lag,
    shared.complex(SharedRow.lag).map((value, bin) => scaled(value, 1.5 * power[bin])),
  );
  shared.setComplex(
    SharedRow.timing,
    shared.complex(SharedRow.timing).map((value) => plus(value, [0.7, 0])),
  );
  shared.setReal(
    SharedRow.taken,
    shared.real(SharedRow.taken).map((value) => Number(value > 0)),
  );
  const peakOf = (bin) => {
    const higher = (power[bin - 1] ?? 0) > (power[bin + 1] ?? 0) ? bin - 1 : bin + 1;
    return power[higher] > power[bin] ? peakOf(higher) : bin;
  };
  const [lag, timing, rotation] = [SharedRow.lag, SharedRow.timing, SharedRow.rotation].map(shared.complex);
  const [tops, wasTaken] = [range(256).map(peakOf), shared.real(SharedRow.taken)];
  const regions = tops.map((top) => {
    const bins = range(256).filter((bin) => tops[bin] === top);
    return {
      top,
      kept: wasTaken[top] === 1,
      isLast: top === tops[255],
      continuity: Math.hypot(...total(bins.map((bin) => lag[bin]))) / sum(bins.map((bin) => power[bin])),
      timing: total(bins.map((bin) => timing[bin])),
      inPhase: top === 0 ? [1, 0] : unit(total(bins.map((bin) => times(lag[bin], rotation[bin])))),
    };
  });
  return { shared, power, rotation, regions };
}

test.each([false, true])('lockAll gives each region one rotation, with onAttack %s', (onAttack) => {
  const { shared, regions } = peaks(1);
  kernels.lockAll(shared.address, 256, onAttack);
  expectClose(
    shared.complex(SharedRow.rotation),
    regions.map(({ continuity, inPhase }) => (onAttack && continuity < 0.8 ? [1, 0] : inPhase)),
  );
  expect(shared.real(SharedRow.taken)).toEqual(range(256).fill(1));
});

test.each([1, 2, 3])('lockSteady takes the regions that stand out and are centred in time (seed %i)', (seed) => {
  const { shared, power, rotation, regions } = peaks(seed);
  const floorFrom = (bin) =>
    Math.min(...[0, 4, 8].map((offset) => sum(power.slice(bin + offset, bin + offset + 4)) / 4));
  const steady = regions.map(({ top, kept, isLast, timing }) => {
    const around = Math.max(top < 15 ? 0 : floorFrom(top - 15), top + 15 < 256 ? floorFrom(top + 4) : Infinity);
    const standsOut = top < 6 || power[top] > (kept ? 300 : 3000) * around;
    return !isLast && standsOut && Math.abs(timing[1]) < (kept ? 0.95 : 0.6) * timing[0];
  });
  kernels.lockSteady(shared.address, 256, 6);
  expect(new Set(steady.slice(20)).size).toBe(2);
  expect(shared.real(SharedRow.taken)).toEqual(steady.map(Number));
  expectClose(
    shared.complex(SharedRow.rotation),
    regions.map(({ inPhase }, bin) => (steady[bin] ? inPhase : rotation[bin])),
  );
});
