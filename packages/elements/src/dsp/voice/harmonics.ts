import { RealFft } from './fft.js';
import type { Partials } from './partials.js';
import { FFT_SIZE } from './spectrum.js';

/** The periods of a voice, in frames: from about 500 Hz down to 68 Hz. */
const SHORTEST_PERIOD = 16;
const LONGEST_PERIOD = 117;
/** From one window to the next, the period may change by this share. */
const WIDEST_CHANGE = 0.03;
/** How much of the evidence for a period comes from the windows before. */
const MEMORY = 0.6;

let fft: RealFft | undefined;

/** Measures how well the moving partials of a stream fit the multiples of one pitch. */
export class Harmonics {
  /** The weight of the partials that fit the best pitch of this window, less that of those that do not. */
  fittingWeight = 0;
  /** The fit along the best course of pitch, in standard deviations of what chance gives. Noise reaches about 2. */
  strength = 0;
  #courses = new Float64Array(LONGEST_PERIOD + 1);
  #spare = new Float64Array(LONGEST_PERIOD + 1);

  follow({ moving, weight, squaredWeight }: Partials): void {
    const [before, courses] = [this.#courses, this.#spare];
    this.fittingWeight = this.strength = 0;
    if (weight === 0) return void before.fill(0);
    // Peaks that are evenly spaced in a spectrum give one peak in its transform, at their period.
    fft ??= new RealFft(FFT_SIZE);
    fft.transform(moving);
    const fits = fft.real;
    // The addition keeps one or two faint partials from counting as a good fit.
    const deviation = Math.sqrt(squaredWeight / 2 + 0.2);
    for (let period = SHORTEST_PERIOD; period <= LONGEST_PERIOD; period++) {
      const reach = Math.ceil(period * WIDEST_CHANGE);
      let best = 0;
      for (let at = period - reach; at <= Math.min(period + reach, LONGEST_PERIOD); at++)
        if (before[at] > best) best = before[at];
      courses[period] = MEMORY * best + ((1 - MEMORY) * fits[period]) / deviation;
      if (courses[period] > this.strength) this.strength = courses[period];
      if (fits[period] > this.fittingWeight) this.fittingWeight = fits[period];
    }
    [this.#courses, this.#spare] = [courses, before];
  }
}
