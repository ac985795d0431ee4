import { bandOf, END_BIN, FFT_SIZE, FIRST_BIN, type Spectrum } from './spectrum.js';

/** A peak counts once its band has this many times the lowest power of its background. */
const LEAST_RATIO = 2;
/** A peak this many times above the envelope weighs as much as any higher one. */
const FULL_PROMINENCE = 2.5;
/** A partial is followed from the window before last. It may have moved by this share of its frequency, and a bin. */
const WIDEST_MOVE = 0.05;
/** A partial that moves by less than this, about 1 Hz, holds a note. */
const STEADY_BINS = 0.08;
/** A move by this share of the frequency counts as a whole glide. */
const FULL_GLIDE = 0.015;

/** Follows the peaks of a spectrum from window to window, and tells those that move from those that hold a note. */
export class Partials {
  /** The weights of the partials that are not steady, each shared between the two bins that it lies between. */
  readonly moving = new Float64Array(FFT_SIZE);
  /** The sum of the weights of all partials, and of their squares. */
  weight = 0;
  squaredWeight = 0;
  /** The weight of those that are steady. */
  steadyWeight = 0;
  /** The weight of those that rise, less that of those that fall. */
  risingWeight = 0;
  /** For each of the last three windows, newest first, the exact place of the peak in each bin, or 0. */
  readonly #places = [0, 1, 2].map(() => new Float32Array(FFT_SIZE / 2));

  /** `ratios` is the power of each band over that of its background. */
  follow({ magnitudes, envelope, highestEnvelope }: Spectrum, ratios: Float64Array): void {
    const places = (this.#places.pop() as Float32Array<ArrayBuffer>).fill(0);
    this.#places.unshift(places);
    this.moving.fill(0);
    this.weight = this.squaredWeight = this.steadyWeight = this.risingWeight = 0;
    for (let bin = FIRST_BIN; bin < END_BIN; bin++) {
      const peak = magnitudes[bin];
      if (peak <= envelope[bin] || peak <= magnitudes[bin - 1] || peak < magnitudes[bin + 1]) continue;
      // The top of the parabola through the logarithms of three bins.
      const rise = Math.log(peak / magnitudes[bin - 1]);
      const fall = Math.log(peak / magnitudes[bin + 1]);
      places[bin] = bin + (0.5 * (rise - fall)) / (rise + fall);
      const audibility = 1 - LEAST_RATIO / ratios[bandOf(bin)];
      if (audibility <= 0) continue;
      const prominence = Math.min(peak / envelope[bin], FULL_PROMINENCE) - 1;
      const loudness = Math.min(1.3 * Math.sqrt(peak / highestEnvelope), 1);
      this.#add(places[bin], audibility * prominence * loudness);
    }
  }

  #add(place: number, weight: number): void {
    const move = this.#moveTo(place);
    const steadiness = move === undefined ? 0 : Math.max(1 - (move / STEADY_BINS) ** 2, 0);
    this.weight += weight;
    this.squaredWeight += weight * weight;
    this.steadyWeight += weight * steadiness;
    if (move !== undefined) this.risingWeight += weight * Math.max(-1, Math.min(move / place / FULL_GLIDE, 1));
    const bin = Math.floor(place);
    this.moving[bin] += weight * (1 - steadiness) * (bin + 1 - place);
    this.moving[bin + 1] += weight * (1 - steadiness) * (place - bin);
  }

  /** How far the nearest earlier peak is from this place, in bins. Undefined if the partial is new. */
  #moveTo(place: number): number | undefined {
    const earlier = this.#places[2];
    const bin = Math.round(place);
    const reach = Math.ceil(place * WIDEST_MOVE + 1);
    let move = Infinity;
    for (let at = bin - reach; at <= bin + reach; at++)
      if (earlier[at] > 0 && Math.abs(place - earlier[at]) < Math.abs(move)) move = place - earlier[at];
    return move === Infinity ? undefined : move;
  }
}
