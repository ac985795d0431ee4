// Resampling moves a sound's spectral envelope along with its pitch. This finds the envelope of a frame, and filters the
// frame so that the envelope is back where it was. The envelope is drawn in straight lines through the tops of the
// partials, as in Paul's spectral envelope vocoder, so it has as much detail as the pitch allows and no more.

import type { Address } from '../kernels.js';
import type { Arena } from '../memory.js';
import { ChannelRow, store, type VocoderKernels, vocoderKernels } from './kernels.js';
import type { Resolution } from './resolution.js';

/** A peak is noise between partials if peaks on both sides rise above it more steeply than this. */
const STEEPEST_DB_PER_HZ = 0.06;
/** The envelope goes no further below its highest point than this ratio of powers, which is 80 dB. */
const FLOOR = 1e-8;
/** The largest gain, which is 30 dB. More would bring up noise where the input has nothing else. */
const MOST_GAIN = 32;

export class FormantFilter {
  readonly #arena: Arena;
  readonly #kernels: VocoderKernels;
  readonly #frame: Resolution;
  readonly #binHz: number;
  /** Each of these has a value for each bin. */
  readonly #power: Float64Array;
  /** The highest power to the right of the bin, after it has fallen at the steepest slope on its way there. */
  readonly #fromRight: Float64Array;
  /** A magnitude. */
  readonly #envelope: Float64Array;
  readonly #gains: Address;

  constructor(arena: Arena, frame: Resolution, sampleRate: number) {
    const bins = frame.fft.size / 2 + 1;
    this.#arena = arena;
    this.#kernels = vocoderKernels(arena);
    this.#frame = frame;
    this.#binHz = sampleRate / frame.fft.size;
    this.#power = new Float64Array(bins);
    this.#fromRight = new Float64Array(bins);
    this.#envelope = new Float64Array(bins);
    this.#gains = store(arena, new Float32Array(frame.bins));
  }

  /** Divides the frequencies of the envelope of the frame's output by `shift`, and keeps its power. */
  apply(shift: number): void {
    const frame = this.#frame;
    const highest = this.#measurePower();
    if (highest === 0) return;
    this.#drawEnvelope(FLOOR * highest, 10 ** ((-STEEPEST_DB_PER_HZ * this.#binHz) / shift / 10));
    this.#setGains(shift);
    for (const table of frame.channels) {
      for (let part = 0; part < 2; part++) {
        const row = frame.rowOf(table, ChannelRow.output + part);
        this.#kernels.multiply(row, this.#gains, row, frame.bins);
      }
    }
  }

  /** Sums the power over the channels, and returns the highest. */
  #measurePower(): number {
    const [{ floats }, frame, power] = [this.#arena, this.#frame, this.#power];
    let highest = 0;
    power.fill(0);
    for (const table of frame.channels) {
      const re = frame.rowOf(table, ChannelRow.output) / 4;
      for (let bin = 0, im = re + frame.bins; bin < power.length; bin++) {
        power[bin] += floats[re + bin] * floats[re + bin] + floats[im + bin] * floats[im + bin];
        if (power[bin] > highest) highest = power[bin];
      }
    }
    return highest;
  }

  /** `fall` is the ratio of powers over one bin of the steepest slope. */
  #drawEnvelope(floor: number, fall: number): void {
    const [power, fromRight, envelope] = [this.#power, this.#fromRight, this.#envelope];
    const last = power.length - 1;
    for (let bin = last - 1; bin >= 0; bin--) fromRight[bin] = fall * Math.max(fromRight[bin + 1], power[bin + 1]);
    let [previous, fromLeft] = [0, 0];
    for (let bin = 1; bin <= last; bin++) {
      const isPeak = bin < last && power[bin] > power[bin - 1] && power[bin] >= power[bin + 1];
      // Rumble below the first partial has a peak on one side only.
      const least = previous === 0 ? fromRight[bin] : Math.min(fromLeft, fromRight[bin]);
      if (bin === last || (isPeak && power[bin] >= least)) {
        const top = Math.sqrt(Math.max(power[bin], floor));
        if (previous === 0) envelope[0] = top;
        const step = (top / envelope[previous]) ** (1 / (bin - previous));
        for (; previous < bin; previous++) envelope[previous + 1] = envelope[previous] * step;
      }
      fromLeft = fall * Math.max(fromLeft, power[bin]);
    }
  }

  #setGains(shift: number): void {
    const [power, envelope] = [this.#power, this.#envelope];
    const gains = this.#arena.floats.subarray(this.#gains / 4, this.#gains / 4 + power.length);
    let [before, after] = [0, 0];
    for (let bin = 0; bin < power.length; bin++) {
      const wanted = envelope[Math.min(Math.round(bin * shift), power.length - 1)];
      gains[bin] = Math.min(wanted / envelope[bin], MOST_GAIN);
      before += power[bin];
      after += power[bin] * gains[bin] * gains[bin];
    }
    const scale = Math.sqrt(before / after);
    for (let bin = 0; bin < power.length; bin++) gains[bin] *= scale;
  }
}
