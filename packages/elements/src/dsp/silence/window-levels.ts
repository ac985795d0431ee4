import { toDoubles } from '../doubles.js';
import type { PcmFormat, Process } from '../process.js';

/** Silence is told from sound in windows of 10 ms. */
export const WINDOWS_PER_SECOND = 100;

/** Levels are whole decibels that fit in a signed byte. */
const LOWEST_DB = -128;
const HIGHEST_DB = 127;
/** A cheap recorder adds a constant to every sample. Up to this size, that does not count as sound. */
const LARGEST_OFFSET = 0.02;

export const windowFramesOf = ({ sampleRate }: Pick<PcmFormat, 'sampleRate'>): number =>
  Math.max(Math.round(sampleRate / WINDOWS_PER_SECOND), 1);

/** Measures the RMS level of the loudest channel in each window. NaN and infinity count as silence. */
export class WindowLevels {
  /** How many frames it has been given. */
  frames = 0;
  readonly #format: PcmFormat;
  readonly #windowFrames: number;
  readonly #onLevel: (levelDb: number) => void;
  /** For each channel, the sum of the window's samples, and that of their squares. */
  readonly #sums: Float64Array;
  readonly #squares: Float64Array;

  constructor(format: PcmFormat, onLevel: (levelDb: number) => void) {
    this.#format = format;
    this.#windowFrames = windowFramesOf(format);
    this.#onLevel = onLevel;
    this.#sums = new Float64Array(format.channels);
    this.#squares = new Float64Array(format.channels);
  }

  /** The process that feeds it frames of any format. */
  input(format: PcmFormat): Process {
    return toDoubles(format, this.#format, (samples) => this.#add(samples));
  }

  /** Measures the last window, if that is not full. */
  finish(): void {
    const frames = this.frames % this.#windowFrames;
    if (frames > 0) this.#endWindow(frames);
  }

  #add(samples: Float64Array): void {
    const { channels } = this.#format;
    for (let start = 0; start < samples.length; ) {
      const room = this.#windowFrames - (this.frames % this.#windowFrames);
      const end = Math.min(start + room * channels, samples.length);
      for (let channel = 0; channel < channels; channel++) {
        let sum = this.#sums[channel];
        let squares = this.#squares[channel];
        for (let at = start + channel; at < end; at += channels) {
          const sample = samples[at];
          if (!Number.isFinite(sample)) continue;
          sum += sample;
          squares += sample * sample;
        }
        this.#sums[channel] = sum;
        this.#squares[channel] = squares;
      }
      this.frames += (end - start) / channels;
      start = end;
      if (this.frames % this.#windowFrames === 0) this.#endWindow(this.#windowFrames);
    }
  }

  #endWindow(frames: number): void {
    let power = 0;
    for (let channel = 0; channel < this.#sums.length; channel++) {
      const offset = Math.min(Math.abs(this.#sums[channel] / frames), LARGEST_OFFSET);
      const own = this.#squares[channel] / frames - offset * offset;
      if (own > power) power = own;
    }
    this.#sums.fill(0);
    this.#squares.fill(0);
    this.#onLevel(Math.min(Math.max(Math.floor(10 * Math.log10(power)), LOWEST_DB), HIGHEST_DB));
  }
}
