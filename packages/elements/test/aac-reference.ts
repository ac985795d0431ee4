// AAC-LC by the formulas of its standard, slowly and in doubles, from the data that `aac-streams.ts` makes.

import { range } from '../../core/test/support.js';
import { INTENSITY, LONG_START, LONG_STOP, NOISE } from './aac-streams.js';
import { inverseMdct } from './vorbis-reference.js';

function spectrumOf({ bands, pulses }, nextNoise) {
  const spectrum = new Float64Array(1024);
  for (const { book, step, lines, values, windowCount } of bands) {
    if (book === 0 || book > NOISE) continue;
    const sized = (value, at) => {
      const grown = pulses.reduce(
        (sum, { line, amount }) => (line === lines[at] ? sum + (sum > 0 ? amount : -amount) : sum),
        value,
      );
      return Math.sign(grown) * Math.abs(grown) ** (4 / 3);
    };
    const noise = () => {
      const drawn = range(lines.length / windowCount).map(nextNoise);
      return drawn.map((value) => value / Math.hypot(...drawn));
    };
    const plain = book === NOISE ? range(windowCount).flatMap(noise) : values.map(sized);
    for (const [at, line] of lines.entries()) spectrum[line] = plain[at] * 2 ** (step / 4);
  }
  return spectrum;
}

function undoStereo({ channels, marks }, [left, right]) {
  for (const [index, { book, step, lines }] of channels[1].bands.entries()) {
    const isMidSide = marks[index] && Math.max(book, channels[0].bands[index].book) < NOISE;
    const scale = (book === INTENSITY ? 1 : -1) * (marks[index] ? -1 : 1) * 0.5 ** (step / 4);
    for (const line of lines) {
      if (book > NOISE) right[line] = scale * left[line];
      else if (isMidSide) [left[line], right[line]] = [left[line] + right[line], left[line] - right[line]];
    }
  }
}

function shapeNoise({ windows: { edges, bands, shapedBands }, filters }, spectrum) {
  for (const [window, list] of filters.entries()) {
    let top = edges.length - 1;
    for (const filter of list) {
      const bottom = Math.max(top - filter.bands, 0);
      const [start, end] = [bottom, top].map((band) => 128 * window + edges[Math.min(band, bands, shapedBands)]);
      top = bottom;
      const taps = filter.angles.reduce((lower, angle) => {
        const reflection = Math.sin((Math.PI * angle) / (2 ** filter.resolution - (angle >= 0 ? 1 : -1)));
        return [...lower.map((tap, at) => tap + reflection * lower.at(-1 - at)), reflection];
      }, []);
      const lines = range(end - start).map((at) => (filter.runsDown ? end - 1 - at : start + at));
      for (const [at, line] of lines.entries())
        for (const [back, tap] of taps.slice(0, at).entries()) spectrum[line] -= tap * spectrum[lines[at - 1 - back]];
    }
  }
}

const bessel = (x) => range(50).reduceRight((sum, index) => 1 + sum * (x / (2 * index + 2)) ** 2, 1);

/** The rising halves of the sine window and of the Kaiser-Bessel-derived one. */
function slopesOf(lines, alpha) {
  const sums = [];
  for (const at of range(lines + 1))
    sums.push((sums.at(-1) ?? 0) + bessel(Math.PI * alpha * Math.sqrt(1 - ((2 * at) / lines - 1) ** 2)));
  return [(at) => Math.sin((Math.PI * (at + 0.5)) / (2 * lines)), (at) => Math.sqrt(sums[at] / sums[lines])].map(
    (slope) => range(lines).map(slope),
  );
}
const [LONG, SHORT] = [slopesOf(1024, 4), slopesOf(128, 6)];
const padded = (slope) => [...Array(448).fill(0), ...slope, ...Array(448).fill(1)];

/** Calls `add` with the place and the value of each sample in the channel's blocks. */
function synthesize({ sequence, isShort, shape }, lastShape, spectrum, add) {
  function addBlock(start, lines, rising, falling) {
    const window = [...rising, ...falling.toReversed()];
    for (const [at, value] of inverseMdct(lines).entries())
      add(start + at, (value * window[at]) / lines.length / 32_768);
  }
  const rising = sequence === LONG_STOP ? padded(SHORT[lastShape]) : LONG[lastShape];
  if (!isShort) return addBlock(0, spectrum, rising, sequence === LONG_START ? padded(SHORT[shape]) : LONG[shape]);
  for (const at of range(8))
    addBlock(448 + 128 * at, spectrum.subarray(128 * at, 128 * at + 128), SHORT[at ? shape : lastShape], SHORT[shape]);
}

/** For mono and stereo. */
export function decodePlainly({ packets }) {
  const count = packets[0].elements[0].channels.length;
  const [samples, lastShapes] = [new Float64Array(1024 * packets.length * count), [0, 0]];
  let state = 0x1f2e_3d4c;
  const nextNoise = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0;
    return state;
  };
  for (const [
    index,
    {
      elements: [element],
    },
  ] of packets.entries()) {
    const spectra = element.channels.map((channel) => spectrumOf(channel, nextNoise));
    if (count === 2) undoStereo(element, spectra);
    for (const [which, channel] of element.channels.entries()) {
      shapeNoise(channel, spectra[which]);
      synthesize(channel.windows, lastShapes[which], spectra[which], (at, value) => {
        samples[(1024 * index + at) * count + which] += value;
      });
      lastShapes[which] = channel.windows.shape;
    }
  }
  return samples;
}
