// Linear prediction: each sample is guessed from those before it, and only the error is stored.

export const HIGHEST_ORDER = 8;
/** The bits of each coefficient. */
export const PRECISION = 13;

/** The guess is the sum of `coefficients[k] * sample[n - 1 - k]`, shifted right. */
export interface Predictor {
  readonly coefficients: Int32Array;
  readonly shift: number;
}

const windows = new Map<number, Float32Array>();

/** Flat in the middle, with a cosine over the first and last quarters. Only the usual length is worth keeping. */
function windowFor(length: number): Float32Array {
  const taper = (_: unknown, index: number) =>
    Math.sin((Math.PI / 2) * Math.min((4 * Math.min(index + 1, length - index)) / length, 1)) ** 2;
  const window = windows.get(length) ?? Float32Array.from({ length }, taper);
  if (length >= 4096) windows.set(length, window);
  return window;
}

function autocorrelation(samples: Int32Array): Float64Array {
  const window = windowFor(samples.length);
  const sums = new Float64Array(HIGHEST_ORDER + 1);
  const shaped = new Float64Array(samples.length + HIGHEST_ORDER);
  for (let index = 0; index < samples.length; index++) shaped[index] = samples[index] * window[index];
  for (let lag = 0; lag <= HIGHEST_ORDER; lag += 3) {
    let [a, b, c] = [0, 0, 0];
    for (let index = 0; index < samples.length; index++) {
      a += shaped[index] * shaped[index + lag];
      b += shaped[index] * shaped[index + lag + 1];
      c += shaped[index] * shaped[index + lag + 2];
    }
    sums.set([a, b, c], lag);
  }
  return sums;
}

/** The best predictor, by the recursion of Levinson and Durbin. Undefined if there is nothing to predict from. */
export function findPredictor(samples: Int32Array): Predictor | undefined {
  if (samples.length <= 2 * HIGHEST_ORDER) return undefined;
  const sums = autocorrelation(samples);
  let weights: number[] = [];
  for (let error = sums[0]; weights.length < HIGHEST_ORDER && error > 1e-12 * sums[0]; ) {
    const order = weights.length;
    const reflection =
      weights.reduce((rest, weight, lag) => rest - weight * sums[order - lag], sums[order + 1]) / error;
    weights = [...weights.map((weight, lag, all) => weight - reflection * all[order - 1 - lag]), reflection];
    error *= 1 - reflection ** 2;
  }
  const shift = Math.min(PRECISION - 2 - Math.floor(Math.log2(Math.max(...weights.map(Math.abs)))), 15);
  if (!(shift >= 0)) return undefined;
  // Each rounding error is carried to the next coefficient, which keeps their sum right.
  let carried = 0;
  const limit = 2 ** (PRECISION - 1);
  const coefficients = Int32Array.from(weights, (weight) => {
    const exact = weight * 2 ** shift + carried;
    const rounded = Math.min(Math.max(Math.round(exact), -limit), limit - 1);
    carried = exact - rounded;
    return rounded;
  });
  return { coefficients, shift };
}

/** The errors of the guesses, folded so that 0, -1, 1, -2 become 0, 1, 2, 3. Undefined if one is too large to store. */
export function foldedErrors(samples: Int32Array, { coefficients, shift }: Predictor): Uint32Array | undefined {
  const order = coefficients.length;
  const errors = new Uint32Array(samples.length);
  const scale = 2 ** -shift;
  // The sums can pass 32 bits, so they are made as doubles.
  const [c1 = 0, c2 = 0, c3 = 0, c4 = 0, c5 = 0, c6 = 0, c7 = 0, c8 = 0] = Float64Array.from(
    coefficients,
    (each) => each * scale,
  );
  let [s1, s2, s3, s4, s5, s6, s7, s8] = new Float64Array(HIGHEST_ORDER);
  for (let index = 0; index < samples.length; index++) {
    const error =
      samples[index] - Math.floor(c1 * s1 + c2 * s2 + c3 * s3 + c4 * s4 + c5 * s5 + c6 * s6 + c7 * s7 + c8 * s8);
    if (Math.abs(error) >= 2 ** 30) return undefined;
    if (index >= order) errors[index] = (error << 1) ^ (error >> 31);
    s8 = s7;
    s7 = s6;
    s6 = s5;
    s5 = s4;
    s4 = s3;
    s3 = s2;
    s2 = s1;
    s1 = samples[index];
  }
  return errors;
}
