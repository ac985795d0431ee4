/** The Fourier transform of real samples, by a complex transform of half the size. */
export class RealFft {
  /** The last result, for the bins below half the sample rate. The next transform overwrites it. */
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
  readonly #cosines: Float64Array;
  readonly #sines: Float64Array;
  readonly #reversed: Uint16Array;

  /** `size` is a power of two. */
  constructor(size: number) {
    const half = size / 2;
    this.real = new Float64Array(half);
    this.imaginary = new Float64Array(half);
    this.#cosines = Float64Array.from({ length: half }, (_, at) => Math.cos((2 * Math.PI * at) / size));
    this.#sines = Float64Array.from({ length: half }, (_, at) => -Math.sin((2 * Math.PI * at) / size));
    this.#reversed = new Uint16Array(half);
    for (let at = 1; at < half; at++) this.#reversed[at] = (this.#reversed[at >> 1] >> 1) | (at & 1 ? half >> 1 : 0);
  }

  transform(samples: Float64Array): void {
    const { real, imaginary } = this;
    const reversed = this.#reversed;
    for (let at = 0; at < real.length; at++) {
      real[reversed[at]] = samples[2 * at];
      imaginary[reversed[at]] = samples[2 * at + 1];
    }
    this.#butterflies();
    this.#separate();
  }

  #butterflies(): void {
    const { real, imaginary } = this;
    const half = real.length;
    for (let span = 1, stride = half; span < half; span *= 2, stride >>= 1) {
      for (let offset = 0; offset < span; offset++) {
        const cosine = this.#cosines[offset * stride];
        const sine = this.#sines[offset * stride];
        for (let low = offset; low < half; low += 2 * span) {
          const high = low + span;
          const x = cosine * real[high] - sine * imaginary[high];
          const y = cosine * imaginary[high] + sine * real[high];
          real[high] = real[low] - x;
          imaginary[high] = imaginary[low] - y;
          real[low] += x;
          imaginary[low] += y;
        }
      }
    }
  }

  /** The even samples went in as real parts and the odd as imaginary parts. This joins their two spectra. */
  #separate(): void {
    const { real, imaginary } = this;
    real[0] += imaginary[0];
    imaginary[0] = 0;
    for (let low = 1, high = real.length - 1; low <= high; low++, high--) {
      const evenReal = (real[low] + real[high]) / 2;
      const evenImaginary = (imaginary[low] - imaginary[high]) / 2;
      const oddReal = (imaginary[low] + imaginary[high]) / 2;
      const oddImaginary = (real[high] - real[low]) / 2;
      const x = this.#cosines[low] * oddReal - this.#sines[low] * oddImaginary;
      const y = this.#cosines[low] * oddImaginary + this.#sines[low] * oddReal;
      real[low] = evenReal + x;
      imaginary[low] = evenImaginary + y;
      real[high] = evenReal - x;
      imaginary[high] = y - evenImaginary;
    }
  }
}
