// The usual second-order filters, in the form of a state-variable filter. It has the same responses as the direct form,
// but its state means the same whatever the settings, so they can glide while it plays.

import { Ramp, SMOOTHING_SECONDS } from './ramp.js';

/** What a `Biquad` does. */
export type BiquadType = 'lowPass' | 'highPass' | 'lowShelf' | 'highShelf' | 'peak';

export const BIQUAD_TYPES: readonly BiquadType[] = ['lowPass', 'highPass', 'lowShelf', 'highShelf', 'peak'];

export interface BiquadShape {
  readonly type: BiquadType;
  readonly frequencyHz: number;
  readonly q: number;
  readonly gainDb: number;
}

/** The tuning and the damping, and then how much of the input, the band-pass and the low-pass make the output. */
function coefficientsOf({ type, frequencyHz, q, gainDb }: BiquadShape, sampleRate: number): number[] {
  const tuning = Math.tan(Math.PI * Math.min(frequencyHz / sampleRate, 0.499));
  const [a, k] = [10 ** (gainDb / 40), 1 / q];
  return {
    lowPass: [tuning, k, 0, 0, 1],
    highPass: [tuning, k, 1, -k, -1],
    lowShelf: [tuning / Math.sqrt(a), k, 1, k * (a - 1), a * a - 1],
    highShelf: [tuning * Math.sqrt(a), k, a * a, k * (1 - a) * a, 1 - a * a],
    peak: [tuning, k / a, 1, (k / a) * (a * a - 1), 0],
  }[type];
}

/** Below this the state is let go to zero, since arithmetic on the tiniest numbers is very slow. */
const NEGLIGIBLE = 1e-30;

export class BiquadFilter {
  readonly #channels: number;
  readonly #sampleRate: number;
  readonly #coefficients: Ramp[];
  /** Two values for each channel. */
  readonly #state: Float64Array;

  constructor(shape: BiquadShape, channels: number, sampleRate: number) {
    this.#channels = channels;
    this.#sampleRate = sampleRate;
    this.#coefficients = coefficientsOf(shape, sampleRate).map((value) => new Ramp(value));
    this.#state = new Float64Array(2 * channels);
  }

  glideTo(shape: BiquadShape): void {
    const targets = coefficientsOf(shape, this.#sampleRate);
    for (const [index, ramp] of this.#coefficients.entries())
      ramp.moveTo(targets[index], SMOOTHING_SECONDS * this.#sampleRate);
  }

  apply(samples: Float64Array): void {
    let at = 0;
    for (; at < samples.length && this.#coefficients[0].moving; at += this.#channels) {
      for (const ramp of this.#coefficients) ramp.next();
      this.#run(samples.subarray(at, at + this.#channels));
    }
    this.#run(samples.subarray(at));
  }

  #run(samples: Float64Array): void {
    const [tuning, damping, direct, bandPart, lowPart] = this.#coefficients.map(({ value }) => value);
    const scale = 1 / (1 + tuning * (tuning + damping));
    const [channels, state] = [this.#channels, this.#state];
    for (let channel = 0; channel < channels; channel++) {
      let first = state[2 * channel];
      let second = state[2 * channel + 1];
      for (let at = channel; at < samples.length; at += channels) {
        const input = Number.isFinite(samples[at]) ? samples[at] : 0;
        const band = scale * (first + tuning * (input - second));
        const low = second + tuning * band;
        first = 2 * band - first;
        second = 2 * low - second;
        if (Math.abs(first) + Math.abs(second) < NEGLIGIBLE) first = second = 0;
        samples[at] = direct * input + bandPart * band + lowPart * low;
      }
      state.set([first, second], 2 * channel);
    }
  }
}
