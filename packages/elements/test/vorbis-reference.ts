// Vorbis by the formulas of its specification, slowly and in doubles, for the setups that `vorbis-streams.ts` makes.

import { range } from '../../core/test/support.js';
import { inWavOrder } from '../src/codecs/ogg/logical-stream.js';
import { widthOf } from './vorbis-streams.js';

const END = Symbol('the end of the packet');

/** What `read` gives, or undefined if it meets the end of the packet. */
function unlessEnded(read) {
  try {
    return read();
  } catch (error) {
    if (error !== END) throw error;
  }
}

/** Each entry takes the first code of its length that overlaps no earlier one. A code covers a span of fractions. */
function codesOf({ lengths }) {
  const [codes, spans] = [new Map(), []];
  for (const [entry, length] of lengths.entries()) {
    if (length === 0) continue;
    const width = 2 ** -length;
    let start = 0;
    for (const [from, to] of spans) if (from < start + width && to > start) start = Math.ceil(to / width) * width;
    spans.push([start, start + width]);
    spans.sort(([a], [b]) => a - b);
    codes.set((1 + start) / width, entry);
  }
  return codes;
}

function readerOf(packet, books) {
  let at = 0;
  const bit = () => {
    if (at >= 8 * packet.length) throw END;
    return (packet[at >> 3] >> (at++ & 7)) & 1;
  };
  const bits = (count) => range(count).reduce((sum, place) => sum + bit() * 2 ** place, 0);
  function entry(index) {
    const book = books[index];
    book.codes ??= codesOf(book);
    for (let code = 2 + bit(); ; code = 2 * code + bit()) {
      if (book.codes.has(code) || book.codes.size === 1) return book.codes.get(code) ?? [...book.codes.values()][0];
    }
  }
  function vector(index) {
    const [{ dimensions, values, isLattice, accumulates, least, step }, chosen] = [books[index], entry(index)];
    let last = 0;
    return range(dimensions).map((place) => {
      const at = isLattice ? Math.floor(chosen / values.length ** place) % values.length : chosen * dimensions + place;
      last = (values[at] * step + least) / 256 + (accumulates ? last : 0);
      return last;
    });
  }
  return { bits, entry, vector };
}

function floor0({ order, rate, barkBands, amplitudeBits, amplitudeOffset, books }, reader, lines) {
  const amplitude = reader.bits(amplitudeBits) / (2 ** amplitudeBits - 1);
  const book = amplitude > 0 ? books[reader.bits(widthOf(books.length))] : undefined;
  if (book === undefined) return undefined;
  const angles = [];
  while (angles.length < order) angles.push(...reader.vector(book).map((value) => value + (angles.at(-1) ?? 0)));
  const bark = (hz) => 13.1 * Math.atan(0.00074 * hz) + 2.24 * Math.atan(1.85e-8 * hz ** 2) + 0.0001 * hz;
  return range(lines).map((line) => {
    const band = Math.min(Math.floor((bark((rate * line) / (2 * lines)) * barkBands) / bark(rate / 2)), barkBands - 1);
    const cosine = Math.cos((Math.PI * band) / barkBands);
    const product = (parity) =>
      range(order).reduce((all, at) => (at % 2 === parity ? all * 4 * (Math.cos(angles[at]) - cosine) ** 2 : all), 1);
    const [p, q] = order % 2 ? [1 - cosine ** 2, 1 / 4] : [(1 - cosine) / 2, (1 + cosine) / 2];
    return Math.exp(0.11512925 * amplitudeOffset * (amplitude / Math.sqrt(p * product(1) + q * product(0)) - 1));
  });
}

function floor1({ classes, partitions, multiplier, xs }, reader, lines) {
  if (!reader.bits(1)) return undefined;
  const top = [256, 128, 86, 64][multiplier - 1];
  const ys = range(2).map(() => Math.min(reader.bits(widthOf(top - 1)), top - 1));
  const codes = partitions.flatMap((index) => {
    const { pointCount, choiceBits, masterBook, books } = classes[index];
    const choices = choiceBits ? reader.entry(masterBook) : 0;
    const chosen = range(pointCount).map((point) => books[(choices >> (point * choiceBits)) % books.length]);
    return chosen.map((book) => (book < 0 ? 0 : reader.entry(book)));
  });
  const around = (points, x) => {
    const sorted = points.toSorted((a, b) => xs[a] - xs[b]);
    return [sorted.findLast((point) => xs[point] <= x), sorted.find((point) => xs[point] > x)];
  };
  const between = ([low, high], x, scale) =>
    scale * ys[low] + Math.trunc((scale * (ys[high] - ys[low]) * (x - xs[low])) / (xs[high] - xs[low]));
  const corners = new Set([0, 1]);
  for (const code of codes) {
    const [point, neighbours] = [ys.length, around(range(ys.length), xs[ys.length])];
    const predicted = between(neighbours, xs[point], 1);
    if (code > 0) for (const corner of [point, ...neighbours]) corners.add(corner);
    if (code < 2 * Math.min(predicted, top - predicted)) ys.push(predicted + (code % 2 ? -(code + 1) / 2 : code / 2));
    else ys.push(top - predicted > predicted ? code : top - 1 - code);
  }
  const ends = [...corners].sort((a, b) => xs[a] - xs[b]);
  return range(lines).map((x) => 1.0649863e-7 ** (1 - between(around(ends, x), x, multiplier) / 255));
}

/** Each of the `vectors` is a list of the channels that are interleaved in it. */
function addResidue({ type, begin, end, partitionSize, classBook, books }, reader, vectors, perEntry) {
  const size = (vectors[0]?.length ?? 0) * (vectors[0]?.[0].length ?? 0);
  const count = Math.max(Math.floor((Math.min(end, size) - begin) / partitionSize), 0);
  const classes = vectors.map(() => []);
  function addPartition(channels, book, start) {
    for (let [at, read] = [0, 0]; at < partitionSize; read++) {
      const values = reader.vector(book);
      for (const [place, value] of values.entries()) {
        const index = start + (type === 0 ? read + (place * partitionSize) / values.length : at);
        if (at++ < partitionSize) channels[index % channels.length][Math.floor(index / channels.length)] += value;
      }
    }
  }
  for (const pass of range(8)) {
    for (const partition of range(count)) {
      for (const list of classes.filter(({ length }) => length === partition)) {
        const digits = reader.entry(classBook).toString(books.length).padStart(perEntry, '0');
        list.push(...Array.from(digits, Number));
      }
      for (const [index, channels] of vectors.entries()) {
        const book = books[classes[index][partition]][pass];
        if (book >= 0) addPartition(channels, book, begin + partition * partitionSize);
      }
    }
  }
}

function spectraOf({ sizes, books, modes }, packet) {
  const reader = readerOf(packet, books);
  const { isLong, submaps, couplings, submapOf } = modes[reader.bits(3) >> 1];
  reader.bits(2 * isLong);
  const lines = sizes[isLong] / 2;
  const curves = submapOf.map((index) =>
    unlessEnded(() => [floor0, floor1][submaps[index].floor.type](submaps[index].floor, reader, lines)),
  );
  const isCoded = curves.map(Boolean);
  for (const [a, b] of couplings) isCoded[a] = isCoded[b] = isCoded[a] || isCoded[b];
  const spectra = submapOf.map(() => new Float64Array(lines));
  for (const [index, { residue }] of submaps.entries()) {
    const own = spectra.filter((_, channel) => submapOf[channel] === index);
    const coded = own.filter((spectrum) => isCoded[spectra.indexOf(spectrum)]);
    const vectors = residue.type === 2 && coded.length > 0 ? [own] : coded.map((spectrum) => [spectrum]);
    unlessEnded(() => addResidue(residue, reader, vectors, books[residue.classBook].dimensions));
  }
  for (const [first, second] of couplings.toReversed().map((pair) => pair.map((channel) => spectra[channel]))) {
    for (const line of range(lines)) {
      const [magnitude, angle] = [first[line], second[line]];
      const other = magnitude + (magnitude > 0 ? -1 : 1) * Math.abs(angle);
      [first[line], second[line]] = angle > 0 ? [magnitude, other] : [other, magnitude];
    }
  }
  return spectra.map((spectrum, channel) => spectrum.map((value, line) => value * (curves[channel]?.[line] ?? 0)));
}

/** The inverse MDCT, with no scaling. */
export function inverseMdct(spectrum) {
  const lines = spectrum.length;
  const cosines = Float64Array.from(range(8 * lines), (index) => Math.cos((Math.PI * index) / (4 * lines)));
  return Float64Array.from(range(2 * lines), (at) => {
    let sum = 0;
    for (let line = 0; line < lines; line++)
      sum += spectrum[line] * cosines[((2 * at + 1 + lines) * (2 * line + 1)) % (8 * lines)];
    return sum;
  });
}

/** The window at a `distance` inside one of a block's two boundaries, where it overlaps another by `overlap`. */
function slope(distance, overlap) {
  const share = Math.min(Math.max(0.5 + distance / overlap, 0), 1);
  return Math.sin((Math.PI / 2) * Math.sin((Math.PI / 2) * share) ** 2);
}

export function decodePlainly({ setup, packets }) {
  const blocks = packets.map((packet) => inWavOrder(spectraOf(setup, packet)));
  const sizes = blocks.map(([spectrum]) => spectrum.length);
  const frames = sizes.reduce((sum, lines) => sum + lines) - sizes[0] / 2 - sizes.at(-1) / 2;
  const samples = new Float64Array(frames * setup.channels);
  let start = -sizes[0] / 2;
  for (const [index, lines] of sizes.entries()) {
    const [before, after] = [-1, 1].map((side) => Math.min(sizes[index + side] ?? lines, lines));
    for (const [channel, spectrum] of blocks[index].entries()) {
      for (const [at, value] of inverseMdct(spectrum).entries()) {
        const [place, frame] = [at + 0.5 - lines / 2, start + at - lines / 2];
        if (frame >= 0 && frame < frames)
          samples[frame * setup.channels + channel] += value * slope(place, before) * slope(lines - place, after);
      }
    }
    start += lines;
  }
  return samples;
}
