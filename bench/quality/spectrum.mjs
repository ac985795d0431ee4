// Spectra for quality.mjs, which must not trust the code that it measures.

const tables = new Map();

/** One turn of a cosine and a sine, and a Nuttall window, whose side lobes are 93 dB down and fall quickly. */
function tablesFor(size) {
  if (!tables.has(size)) {
    const angles = Float64Array.from({ length: size }, (_, index) => (2 * Math.PI * index) / size);
    const terms = [0.355768, -0.487396, 0.144232, -0.012604];
    const window = angles.map((angle) => terms.reduce((sum, term, order) => sum + term * Math.cos(order * angle), 0));
    tables.set(size, { cosines: angles.map(Math.cos), sines: angles.map(Math.sin), window });
  }
  return tables.get(size);
}

/** The power in each bin for `size` samples around `centre`, by Stockham's FFT. `size` is a power of two. */
export function powerSpectrum(samples, centre, size) {
  const { cosines, sines, window } = tablesFor(size);
  const [half, first] = [size / 2, Math.round(centre - size / 2)];
  let real = window.map((weight, index) => weight * (samples[first + index] ?? 0));
  let [imaginary, nextReal, nextImaginary] = [0, 0, 0].map(() => new Float64Array(size));
  for (let stride = 1; stride < size; stride *= 2) {
    for (let from = 0; from < half; from++) {
      const angle = from & -stride;
      const to = from + angle;
      const x = real[from] - real[from + half];
      const y = imaginary[from] - imaginary[from + half];
      nextReal[to] = real[from] + real[from + half];
      nextImaginary[to] = imaginary[from] + imaginary[from + half];
      nextReal[to + stride] = x * cosines[angle] + y * sines[angle];
      nextImaginary[to + stride] = y * cosines[angle] - x * sines[angle];
    }
    [real, imaginary, nextReal, nextImaginary] = [nextReal, nextImaginary, real, imaginary];
  }
  return real.subarray(0, half).map((value, bin) => value ** 2 + imaginary[bin] ** 2);
}
