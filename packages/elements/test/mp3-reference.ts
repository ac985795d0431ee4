// Each step of layer III decoding as the standard's formula has it, in doubles and with no thought of speed. It starts
// from what `makeMp3` put into a stream, so the kernels agree with it only if they also read every bit correctly.

import { NORMAL, range, SHORT, START, STOP, standardTable } from './mp3-streams.js';

const { PI, cos, sin } = Math;
const PREEMPHASIS = standardTable('mp3/bands', 'PREEMPHASIS');
const TANGENTS = standardTable('mp3/alias', 'TANGENTS');
const HALF_WINDOW = standardTable('mp3/synthesis-window', 'HALF_WINDOW');
const WINDOW = range(512).map((i) => (HALF_WINDOW[Math.min(i, 512 - i)] / 65_536) * (i > 256 && i % 64 ? -1 : 1));

const dot = (a, b) => a.reduce((sum, value, index) => sum + value * b[index], 0);
const linesOf = ({ start, width }) => range(width).map((line) => start + line);

function requantize({ bands, values, globalGain, subblockGains, scale, factors, preflag }) {
  return bands.flatMap((band, index) => {
    const isLong = band.window === undefined;
    const factor = (factors[index] ?? 0) + (isLong ? preflag * PREEMPHASIS[index] : 0);
    const exponent =
      (globalGain - 210) / 4 - (isLong ? 0 : 2 * subblockGains[band.window]) - (scale ? 1 : 0.5) * factor;
    return linesOf(band).map(
      (line) => Math.sign(values[line] ?? 0) * Math.abs(values[line] ?? 0) ** (4 / 3) * 2 ** exponent,
    );
  });
}

/** The left and right gains of a band, if it has intensity stereo. */
function intensityGains({ isMpeg1, blocks: [, { bands, values, factors, factorBits, compress }] }, index) {
  const { window } = bands[index];
  const above = bands.slice(index).filter((band) => window === undefined || band.window === window);
  if (above.some((band) => linesOf(band).some((line) => values[line]))) return undefined;
  const source = index < factors.length ? index : index - (window === undefined ? 1 : 3);
  const position = factors[source];
  if (isMpeg1) {
    const ratio = Math.tan((position * PI) / 12);
    return position < 7 ? [ratio / (1 + ratio), 1 / (1 + ratio)] : undefined;
  }
  if (position > 0 && position === 2 ** factorBits[source] - 1) return undefined;
  const step = compress & 1 ? 2 ** -0.5 : 2 ** -0.25;
  return position % 2 ? [step ** ((position + 1) / 2), 1] : [1, step ** (position / 2)];
}

function undoJointStereo(granule, [left, right]) {
  for (const [index, band] of granule.blocks[1].bands.entries()) {
    const gains = granule.intensity && intensityGains(granule, index);
    for (const line of linesOf(band)) {
      const [a, b] = [left[line], right[line]];
      if (gains) [left[line], right[line]] = [a * gains[0], a * gains[1]];
      else if (granule.midSide) [left[line], right[line]] = [(a + b) / Math.SQRT2, (a - b) / Math.SQRT2];
    }
  }
}

function reorder({ bands }, spectrum) {
  const ordered = [...spectrum];
  for (const { start, width, window, first } of bands.filter((band) => band.window !== undefined))
    for (const line of range(width)) ordered[3 * (first + line) + window] = spectrum[start + line];
  return ordered;
}

function reduceAliases({ type, mixed }, spectrum) {
  for (const boundary of range(type === SHORT ? Number(mixed) : 31)) {
    for (const [index, tangent] of TANGENTS.entries()) {
      const [below, above, length] = [18 * boundary + 17 - index, 18 * boundary + 18 + index, Math.hypot(1, tangent)];
      const [a, b] = [spectrum[below], spectrum[above]];
      [spectrum[below], spectrum[above]] = [(a - b * tangent) / length, (b + a * tangent) / length];
    }
  }
  return spectrum;
}

const imdctOf = (n) =>
  range(n).map((i) => range(n / 2).map((k) => cos((PI / 2 / n) * (2 * i + 1 + n / 2) * (2 * k + 1))));
const [LONG_IMDCT, SHORT_IMDCT] = [imdctOf(36), imdctOf(12)];
const [longSine, shortSine] = [36, 12].map((n) => (i) => sin((PI / n) * (i + 0.5)));
const WINDOWS = {
  [NORMAL]: longSine,
  [START]: (i) => (i < 18 ? longSine(i) : i < 24 ? 1 : i < 30 ? shortSine(i - 18) : 0),
  [STOP]: (i) => (i < 6 ? 0 : i < 12 ? shortSine(i - 6) : i < 18 ? 1 : longSine(i)),
};

/** The 36 windowed samples of one subband. */
function imdct(type, lines) {
  if (type !== SHORT) return LONG_IMDCT.map((row, i) => WINDOWS[type](i) * dot(row, lines));
  const samples = Array(36).fill(0);
  for (const window of range(3)) {
    const own = lines.filter((_, line) => line % 3 === window);
    for (const [i, row] of SHORT_IMDCT.entries()) samples[6 + 6 * window + i] += shortSine(i) * dot(row, own);
  }
  return samples;
}

/** 18 slots of 32 subbands. */
function toSubbands({ type, mixed }, spectrum, overlaps) {
  const subbands = range(32).map((subband) => {
    const samples = imdct(mixed && subband < 2 ? NORMAL : type, spectrum.slice(18 * subband, 18 * subband + 18));
    const earlier = overlaps[subband];
    overlaps[subband] = samples.slice(18);
    return range(18).map((slot) => (samples[slot] + (earlier?.[slot] ?? 0)) * (slot % 2 && subband % 2 ? -1 : 1));
  });
  return range(18).map((slot) => subbands.map((samples) => samples[slot]));
}

const MATRIX = range(64).map((i) => range(32).map((k) => cos(((16 + i) * (2 * k + 1) * PI) / 64)));

function synthesize(slot, history) {
  history.unshift(MATRIX.map((row) => dot(row, slot)));
  history.splice(16);
  return range(32).map((j) => history.reduce((sum, v, age) => sum + WINDOW[32 * age + j] * v[j + 32 * (age % 2)], 0));
}

/** The interleaved samples of a stream's granules. */
export function decodePlainly(granules) {
  const states = granules[0].blocks.map(() => ({ overlaps: [], history: [] }));
  const samples = granules.flatMap((granule) => {
    const spectra = granule.blocks.map(requantize);
    if (spectra.length === 2) undoJointStereo(granule, spectra);
    const planes = granule.blocks.map((block, channel) => {
      const { overlaps, history } = states[channel];
      const spectrum = reduceAliases(block, reorder(block, spectra[channel]));
      return toSubbands(block, spectrum, overlaps).flatMap((slot) => synthesize(slot, history));
    });
    return range(576).flatMap((frame) => planes.map((plane) => plane[frame]));
  });
  return Float64Array.from(samples);
}
