import { windowOf } from '../windows.js';
import { RealFft } from './fft.js';

export const SAMPLE_RATE = 8000;
/** 48 ms, which is long enough to tell apart the harmonics of a low voice. */
export const WINDOW_FRAMES = 384;
export const FFT_SIZE = 512;

/** Only 125 to 3,625 Hz is looked at, in bands of 250 Hz. So a telephone line and a studio give the same answers. */
export const FIRST_BIN = 8;
export const BAND_BINS = 16;
export const BANDS = 14;
export const END_BIN = FIRST_BIN + BANDS * BAND_BINS;

/** The envelope at a bin is the mean of the magnitudes this far to each side. */
const ENVELOPE_BINS = 10;
/** The bins below this hold any offset from zero, and rumble. */
const LOWEST_USEFUL_BIN = 4;

/** The spectrum of one window. It keeps nothing from one to the next, so all streams can share one. */
export class Spectrum {
  readonly magnitudes = new Float64Array(FFT_SIZE / 2);
  readonly envelope = new Float64Array(FFT_SIZE / 2);
  /** The mean square of the samples, band by band. */
  readonly bandPowers = new Float64Array(BANDS);
  highestEnvelope = 0;
  readonly #fft = new RealFft(FFT_SIZE);
  readonly #taper = windowOf('hann', WINDOW_FRAMES);
  /** Makes up for the taper, whose mean square is 3/8, and for the half of the spectrum that is left out. */
  readonly #scale = 2 / ((3 / 8) * WINDOW_FRAMES * FFT_SIZE);
  readonly #tapered = new Float64Array(FFT_SIZE);
  readonly #sums = new Float64Array(FFT_SIZE / 2 + 1);

  analyse(window: Float32Array): void {
    const { magnitudes, envelope, bandPowers } = this;
    const { real, imaginary } = this.#fft;
    const sums = this.#sums;
    for (let at = 0; at < WINDOW_FRAMES; at++) this.#tapered[at] = window[at] * this.#taper[at];
    this.#fft.transform(this.#tapered);
    bandPowers.fill(0);
    for (let bin = 0; bin < magnitudes.length; bin++) {
      // The small addition keeps the logarithms of silence finite.
      const power = this.#scale * (real[bin] * real[bin] + imaginary[bin] * imaginary[bin]) + 1e-20;
      magnitudes[bin] = Math.sqrt(power);
      sums[bin + 1] = sums[bin] + magnitudes[bin];
      if (bin >= FIRST_BIN && bin < END_BIN) bandPowers[bandOf(bin)] += power;
    }
    let highest = 0;
    for (let bin = FIRST_BIN; bin < END_BIN; bin++) {
      const from = Math.max(bin - ENVELOPE_BINS, LOWEST_USEFUL_BIN);
      const to = bin + ENVELOPE_BINS + 1;
      envelope[bin] = (sums[to] - sums[from]) / (to - from);
      if (envelope[bin] > highest) highest = envelope[bin];
    }
    this.highestEnvelope = highest;
  }
}

export const bandOf = (bin: number): number => ((bin - FIRST_BIN) / BAND_BINS) | 0;
