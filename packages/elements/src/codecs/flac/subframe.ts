import type { BitWriter } from './bit-writer.js';
import { findPredictor, foldedErrors, PRECISION } from './prediction.js';

const Type = { constant: 0, verbatim: 1, predicted: 32 } as const;
const HIGHEST_PARTITION_ORDER = 5;
const HIGHEST_PARAMETER = 23;

interface RicePlan {
  /** The errors are cut into `2 ** order` partitions, each with a parameter of its own. */
  readonly order: number;
  readonly parameters: number[];
  /** At least what it takes. */
  readonly bits: number;
}

function planRice(errors: Uint32Array): RicePlan {
  let order = 0;
  while (order < HIGHEST_PARTITION_ORDER && errors.length % (2 << order) === 0 && errors.length >> order > 64) order++;
  let sums = Array.from({ length: 1 << order }, (_, part) => {
    let sum = 0;
    for (
      let [index, end] = [(part * errors.length) >> order, ((part + 1) * errors.length) >> order];
      index < end;
      index++
    )
      sum += errors[index];
    return sum;
  });
  let best: RicePlan = { order, parameters: [], bits: Infinity };
  for (; order >= 0; order--) {
    const count = errors.length >> order;
    const parameters = sums.map((sum) =>
      Math.min(Math.max(Math.round(Math.log2((Math.LN2 * sum) / count)), 0), HIGHEST_PARAMETER),
    );
    const bits = parameters.reduce(
      (total, parameter, part) => total + 5 + count * (parameter + 1) + sums[part] / 2 ** parameter,
      0,
    );
    if (bits < best.bits) best = { order, parameters, bits };
    sums = sums.flatMap((sum, part, all) => (part % 2 === 0 ? [sum + all[part + 1]] : []));
  }
  return best;
}

/** Writes one channel of a frame, in never more bits than its plain samples and a header would take. */
export function writeSubframe(writer: BitWriter, original: Int32Array, fullBits: number): void {
  if (original.every((sample) => sample === original[0])) {
    writer.write(Type.constant << 1, 8);
    writer.write(original[0], fullBits);
    return;
  }
  // Low bits that are zero throughout, as in 16-bit audio stored as 24, are left out.
  let used = 0;
  for (let index = 0; index < original.length && (used & 1) === 0; index++) used |= original[index];
  const wasted = 31 - Math.clz32(used & -used);
  const samples = wasted > 0 ? original.map((sample) => sample >> wasted) : original;
  const bits = fullBits - wasted;
  const begin = (type: number, plain: Int32Array) => {
    writer.write((type << 1) | Number(wasted > 0), 8);
    writer.write(1, wasted);
    for (const sample of plain) writer.write(sample, bits);
  };

  const predictor = findPredictor(samples);
  const errors = predictor && foldedErrors(samples, predictor);
  const rice = errors && planRice(errors);
  const order = predictor?.coefficients.length ?? 0;
  if (!rice || order === 0 || rice.bits + order * (bits + PRECISION) + 15 >= samples.length * bits) {
    begin(Type.verbatim, samples);
    return;
  }

  begin(Type.predicted + order - 1, samples.subarray(0, order));
  writer.write(PRECISION - 1, 4);
  writer.write(predictor.shift, 5);
  for (const coefficient of predictor.coefficients) writer.write(coefficient, PRECISION);
  const wide = rice.parameters.some((parameter) => parameter > 14);
  writer.write(Number(wide), 2);
  writer.write(rice.order, 4);
  const count = samples.length >> rice.order;
  rice.parameters.forEach((parameter, part) => {
    writer.write(parameter, wide ? 5 : 4);
    writer.writeRice(errors.subarray(Math.max(part * count, order), (part + 1) * count), parameter);
  });
}
