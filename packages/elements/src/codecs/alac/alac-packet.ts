// Apple Lossless. A packet is a row of elements, each of one channel or a pair. A channel is the errors of a linear
// predictor, in a Rice code. Both adapt as they go, so every step must round exactly as the encoder did.

import { BitReader } from '../bit-reader.js';

export interface AlacConfig {
  /** How many frames a packet has, unless it says otherwise. */
  readonly packetFrames: number;
  readonly bits: number;
  readonly channels: number;
  readonly sampleRate: number;
  /** How fast the Rice code's running mean follows the errors, where it starts, and the largest parameter. */
  readonly meanWeight: number;
  readonly firstMean: number;
  readonly mostRiceBits: number;
}

interface Predictor {
  /** Whether the errors are themselves stored as differences. */
  readonly twoStages: boolean;
  readonly shift: number;
  readonly meanWeight: number;
  readonly coefficients: Int16Array;
}

const Element = { single: 0, pair: 1, lfe: 3 } as const;
/** What may follow the last channel: data, filling, or the end. ALAC has no checksum, so only this shows most damage. */
const CLOSING_ELEMENTS = [4, 6, 7];
/** A predictor of this order only takes the last sample. */
const DIFFERENCES = 31;
/** After this many ones, a number is stored plainly. */
const ESCAPE_ONES = 9;

const log2 = (value: number) => 31 - Math.clz32(value | 1);

/** How many frames a packet holds. It is 0 for one that cannot be valid. */
export function alacFrames(packet: Uint8Array, { packetFrames }: AlacConfig): number {
  if (!(packet[2] & 0x10)) return packetFrames;
  const frames =
    ((packet[2] << 31) | (packet[3] << 23) | (packet[4] << 15) | (packet[5] << 7) | (packet[6] >> 1)) >>> 0;
  return frames <= packetFrames ? frames : 0;
}

function readNumber(reader: BitReader, riceBits: number, plainBits: number): number {
  const ones = Math.clz32(~(reader.peek(ESCAPE_ONES) << (32 - ESCAPE_ONES)));
  reader.skip(Math.min(ones + 1, ESCAPE_ONES));
  if (ones === ESCAPE_ONES) return reader.unsigned(plainBits);
  // The divisor is one less than a power of two, so a remainder of 0 takes a bit less than the others.
  const rest = reader.peek(riceBits);
  reader.skip(rest > 1 ? riceBits : riceBits - 1);
  return (ones << riceBits) - ones + Math.max(rest - 1, 0);
}

function readErrors(reader: BitReader, errors: Int32Array, bits: number, weight: number, config: AlacConfig): void {
  let mean = config.firstMean;
  let afterZeros = 0;
  for (let index = 0; index < errors.length; index++) {
    const folded = readNumber(reader, Math.min(log2((mean >>> 9) + 3), config.mostRiceBits), bits) + afterZeros;
    errors[index] = (folded >>> 1) ^ -(folded & 1);
    mean = folded > 0xffff ? 0xffff : mean + folded * weight - ((mean * weight) >>> 9);
    afterZeros = 0;
    if (mean >= 128 || index + 1 === errors.length) continue;
    // In near silence, a count of zeros follows. The error after them cannot be zero, and is stored less one.
    const zeros = readNumber(reader, Math.min(7 - log2(mean) + ((mean + 16) >> 6), config.mostRiceBits), 16);
    index += zeros;
    afterZeros = zeros < 0xffff ? 1 : 0;
    mean = 0;
  }
}

function addUp(samples: Int32Array, end: number, spareBits: number): void {
  for (let index = 1; index < end; index++)
    samples[index] = ((samples[index] + samples[index - 1]) << spareBits) >> spareBits;
}

/** Turns errors into samples, in place. */
function predict(samples: Int32Array, { twoStages, shift, coefficients }: Predictor, bits: number): void {
  const [order, spareBits, half] = [coefficients.length, 32 - bits, (1 << shift) >> 1];
  if (twoStages) addUp(samples, samples.length, spareBits);
  if (order === 0) return;
  const warmUp = order === DIFFERENCES ? samples.length : Math.min(order + 1, samples.length);
  addUp(samples, warmUp, spareBits);
  for (let index = warmUp; index < samples.length; index++) {
    const base = samples[index - order - 1];
    let sum = half;
    for (let lag = 0; lag < order; lag++)
      sum = (sum + Math.imul(samples[index - 1 - lag] - base, coefficients[lag])) | 0;
    let error = samples[index];
    samples[index] = (((sum >> shift) + base + error) << spareBits) >> spareBits;
    // The coefficients each take a step that lessens the error, the oldest first, until it is accounted for.
    const direction = Math.sign(error);
    for (let lag = order - 1; lag >= 0 && error * direction > 0; lag--) {
      const difference = (base - samples[index - 1 - lag]) | 0;
      const step = difference > 0 ? direction : difference < 0 ? -direction : 0;
      coefficients[lag] -= step;
      error -= (Math.imul(difference, step) >> shift) * (order - lag);
    }
  }
}

function readPredictor(reader: BitReader, config: AlacConfig): Predictor {
  return {
    twoStages: reader.unsigned(4) > 0,
    shift: reader.unsigned(4),
    meanWeight: (reader.unsigned(3) * config.meanWeight) >> 2,
    coefficients: new Int16Array(reader.unsigned(5)).map(() => reader.signed(16)),
  };
}

function readInterleaved(planes: readonly Int32Array[], read: () => number): void {
  for (let index = 0; index < planes[0].length; index++) for (const plane of planes) plane[index] = read();
}

/** The lowest `noiseBits` of each sample are stored plainly, as they cannot be predicted. */
function readCompressed(reader: BitReader, planes: readonly Int32Array[], noiseBits: number, config: AlacConfig): void {
  const bits = config.bits - noiseBits + planes.length - 1;
  if (bits < 1 || bits > 32 || config.mostRiceBits < 1) throw new RangeError('The samples do not fit.');
  const [mixShift, mixWeight] = [reader.unsigned(8), reader.signed(8)];
  const predictors = planes.map(() => readPredictor(reader, config));
  const noise = noiseBits > 0 ? planes.map(({ length }) => new Int32Array(length)) : [];
  if (noiseBits > 0) readInterleaved(noise, () => reader.unsigned(noiseBits));
  planes.forEach((plane, channel) => {
    readErrors(reader, plane, bits, predictors[channel].meanWeight, config);
    predict(plane, predictors[channel], bits);
  });
  const [left, right] = planes;
  for (let index = 0; right && mixWeight !== 0 && index < left.length; index++) {
    const difference = right[index];
    right[index] = left[index] - (Math.imul(difference, mixWeight) >> mixShift);
    left[index] = right[index] + difference;
  }
  noise.forEach((low, channel) => {
    const plane = planes[channel];
    for (let index = 0; index < plane.length; index++) plane[index] = (plane[index] << noiseBits) | low[index];
  });
}

function readElement(reader: BitReader, frames: number, config: AlacConfig): Int32Array[] {
  const type = reader.unsigned(3);
  reader.skip(4);
  const [reserved, hasLength, noiseBytes, isPlain] = [12, 1, 2, 1].map((bits) => reader.unsigned(bits));
  const length = hasLength ? reader.unsigned(32) : config.packetFrames;
  if (reserved !== 0 || length !== frames || !Object.values<number>(Element).includes(type))
    throw new RangeError('No such element.');
  const planes = Array.from({ length: type === Element.pair ? 2 : 1 }, () => new Int32Array(frames));
  if (isPlain) readInterleaved(planes, () => reader.signed(config.bits));
  else readCompressed(reader, planes, 8 * noiseBytes, config);
  return planes;
}

/** The channels of a packet, in the order in which they are stored. Undefined if it breaks the format's rules. */
export function decodeAlac(packet: Uint8Array, config: AlacConfig): Int32Array[] | undefined {
  const [reader, frames] = [new BitReader(packet, 0), alacFrames(packet, config)];
  const planes: Int32Array[] = [];
  try {
    while (planes.length < config.channels) planes.push(...readElement(reader, frames, config));
    if (!CLOSING_ELEMENTS.includes(reader.unsigned(3))) return undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  return planes.length === config.channels && reader.bytesRead <= packet.length ? planes : undefined;
}
