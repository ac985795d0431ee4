/** The Fourier transform of real samples, by a complex transform of half the size. */
export class RealFft {
  /** The last result, for the bins below half the sample rate. The next transform overwrites it. */
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
  readonly #cosines: Float64Array;
  readonly #sines: Float64Array;
  readonly #reversed: Uint16Array;

  /** `size` is twice a power of four. */
  constructor(size: number) {
    const half = size / 2;
    this.real = new Float64Array(half);
    this.imaginary = new Float64Array(half);
    this.#cosines = Float64Array.from({ length: size }, (_, at) => Math.cos((2 * Math.PI * at) / size));
    this.#sines = Float64Array.from({ length: size }, (_, at) => -Math.sin((2 * Math.PI * at) / size));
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

  /** Each pass joins four transforms of `span` points into one. They lie in the order a, b, c, d. */
  #butterflies(): void {
    const { real, imaginary } = this;
    const cosines = this.#cosines;
    const sines = this.#sines;
    const half = real.length;
    for (let span = 1, stride = half >> 1; span < half; span *= 4, stride >>= 2) {
      for (let offset = 0, turn = 0; offset < span; offset++, turn += stride) {
        const bCosine = cosines[2 * turn];
        const bSine = sines[2 * turn];
        const cCosine = cosines[turn];
        const cSine = sines[turn];
        const dCosine = cosines[3 * turn];
        const dSine = sines[3 * turn];
        for (let a = offset; a < half; a += 4 * span) {
          const b = a + span;
          const c = b + span;
          const d = c + span;
          const ax = real[a];
          const ay = imaginary[a];
          const bx = bCosine * real[b] - bSine * imaginary[b];
          const by = bCosine * imaginary[b] + bSine * real[b];
          const cx = cCosine * real[c] - cSine * imaginary[c];
          const cy = cCosine * imaginary[c] + cSine * real[c];
          const dx = dCosine * real[d] - dSine * imaginary[d];
          const dy = dCosine * imaginary[d] + dSine * real[d];
          real[a] = ax + bx + (cx + dx);
          imaginary[a] = ay + by + (cy + dy);
          real[b] = ax - bx + (cy - dy);
          imaginary[b] = ay - by - (cx - dx);
          real[c] = ax + bx - (cx + dx);
          imaginary[c] = ay + by - (cy + dy);
          real[d] = ax - bx - (cy - dy);
          imaginary[d] = ay - by + (cx - dx);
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
