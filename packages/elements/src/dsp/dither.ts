import type { SampleLayout } from './sample-format.js';

/** Adds noise of a triangular distribution, one step of the target format to each side. The same seed gives the same. */
export class Dither {
  readonly #scale: number;
  #state: number;

  constructor({ highest }: SampleLayout, seed: number) {
    this.#scale = (1 - highest) / 65_536;
    this.#state = seed | 0;
  }

  addTo(samples: Float64Array): void {
    let state = this.#state;
    for (let index = 0; index < samples.length; index++) {
      // A counter through an integer hash, whose two halves serve as two uniform draws.
      state = (state + 0x9e3779b9) | 0;
      let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
      bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
      bits ^= bits >>> 15;
      samples[index] += ((bits >>> 16) - (bits & 0xffff)) * this.#scale;
    }
    this.#state = state;
  }
}
