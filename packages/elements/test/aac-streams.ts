// Makes up AAC-LC packets at random, and writes them as ADTS. They use every tool of the profile, including those that no
// encoder at hand writes, such as pulses. What they hold is returned as plain data too.

import { range } from '../../core/test/support.js';
import { join } from './files.js';
import { standardTable } from './mp3-streams.js';
import { random } from './signals.js';

export const [ONLY_LONG, LONG_START, EIGHT_SHORT, LONG_STOP] = range(4);
export const [NOISE, OPPOSITE_INTENSITY, INTENSITY] = [13, 14, 15];
const [SINGLE, PAIR, LOW_FREQUENCY, DATA, FILL, END] = [0, 1, 3, 4, 6, 7];
const LAYOUTS = [
  [SINGLE],
  [PAIR],
  [SINGLE, PAIR],
  [SINGLE, PAIR, SINGLE],
  [SINGLE, PAIR, PAIR],
  [SINGLE, PAIR, PAIR, LOW_FREQUENCY],
  [SINGLE, PAIR, PAIR, PAIR, LOW_FREQUENCY],
];
/** The largest magnitude in each book, and the books that code their signs apart. */
const LARGEST = [0, 1, 1, 2, 2, 4, 4, 7, 7, 12, 12, 16];
const UNSIGNED = [3, 4, 7, 8, 9, 10, 11];

const [EDGES, FIRST_EDGES, BAND_COUNTS, SHAPED_BANDS] = [
  'BAND_EDGES',
  'FIRST_EDGES',
  'BAND_COUNTS',
  'SHAPED_BANDS',
].map((name) => standardTable('aac/bands', name));

/** A number as binary digits. */
export const bits = (value, width) => (value & (2 ** width - 1)).toString(2).padStart(width, '0');

/** For each book, the code of each symbol. */
const CODES = (() => {
  const [counts, symbols] = ['CODE_COUNTS', 'SYMBOLS'].map((name) => standardTable('aac/huffman-codes', name));
  return range(12).map((book) => {
    const codes = [];
    for (let [length, code] = [1, 0]; length <= 19; length++, code *= 2)
      for (const symbol of symbols.splice(0, counts[19 * book + length - 1])) codes[symbol] = bits(code++, length);
    return codes;
  });
})();

function codeOf(book, values) {
  const largest = LARGEST[book];
  if (!UNSIGNED.includes(book))
    return CODES[book][values.reduce((sum, value) => sum * (2 * largest + 1) + value + largest, 0)];
  const sizes = values.map(Math.abs);
  const escapes = sizes.filter((size) => size >= 16).map((size) => size.toString(2).slice(1));
  return [
    CODES[book][sizes.reduce((sum, size) => sum * (largest + 1) + Math.min(size, 16), 0)],
    values.filter(Boolean).map((value) => Number(value < 0)),
    escapes.map((digits) => `${'1'.repeat(digits.length - 4)}0${digits}`),
  ];
}

function makeWindows(below, rateIndex, sequence, mostBands) {
  const isShort = sequence === EIGHT_SHORT;
  const row = rateIndex + (isShort ? 13 : 0);
  const edges = EDGES.slice(FIRST_EDGES[row], FIRST_EDGES[row] + BAND_COUNTS[row] + 1);
  const [shape, bands, joins] = [
    below(2),
    Math.min(BAND_COUNTS[row] - below(2), mostBands),
    range(isShort ? 7 : 0).map(() => below(2)),
  ];
  const groups = [[0]];
  for (const [index, joined] of joins.entries()) joined ? groups.at(-1).push(index + 1) : groups.push([index + 1]);
  const fields = [0, bits(sequence, 2), shape, isShort ? [bits(bands, 4), joins] : [bits(bands, 6), 0]];
  return { sequence, isShort, shape, edges, bands, groups, shapedBands: SHAPED_BANDS[row], fields };
}

function makeFilters(below, { isShort }) {
  const windows = range(isShort ? 8 : 1).map(() => {
    const resolution = 3 + below(2);
    return range(below(isShort ? 2 : 4)).map(() => ({
      resolution,
      bands: below(isShort ? 16 : 30),
      runsDown: below(2),
      isCompressed: below(2),
      angles: range(below(isShort ? 8 : 13)).map(() => below(4) - 2),
    }));
  });
  const filterFields = ({ resolution, bands, runsDown, isCompressed, angles }) => [
    [bits(bands, isShort ? 4 : 6), bits(angles.length, isShort ? 3 : 5)],
    angles.length > 0 ? [runsDown, isCompressed, angles.map((angle) => bits(angle, resolution - isCompressed))] : [],
  ];
  const fields = windows.map((filters) => [
    bits(filters.length, isShort ? 1 : 2),
    filters.length > 0 ? [filters[0].resolution - 3, filters.map(filterFields)] : [],
  ]);
  return { windows, fields };
}

function makeChannel(below, windows, { statesWindows, books }) {
  const { isShort, edges, groups } = windows;
  const [lengthBits, gain] = [isShort ? 3 : 5, 120 + below(10)];
  const [sections, scales, codes, bands] = [[], [], [], []];
  const last = { coded: gain - 100, noise: gain - 90, intensity: 0 };
  const valueIn = (book) =>
    (below(2) ? 1 : -1) * (book === 11 && below(30) === 0 ? 16 + below(2 ** below(13)) : below(LARGEST[book] + 1));

  function addBand(group, band, book) {
    const kind = book < NOISE ? 'coded' : book === NOISE ? 'noise' : 'intensity';
    const step = { coded: 35 - below(below(9) ? 12 : 60), noise: 30 + below(10), intensity: below(12) - 4 }[kind];
    const change = Math.min(Math.max(step - last[kind], -60), 60);
    const isFirstNoise = book === NOISE && !bands.some((other) => other.book === NOISE);
    if (book > 0) scales.push(isFirstNoise ? bits(change + 256, 9) : CODES[0][change + 60]);
    if (book > 0) last[kind] += change;
    const lines = group.flatMap((window) =>
      range(edges[band + 1] - edges[band]).map((at) => 128 * window + edges[band] + at),
    );
    const values = lines.map(() => (book > 0 && book < NOISE ? valueIn(book) : 0));
    const size = book < 5 ? 4 : 2;
    for (let at = 0; book > 0 && book < NOISE && at < lines.length; at += size)
      codes.push(codeOf(book, values.slice(at, at + size)));
    bands.push({ book, step: last[kind], lines, values, windowCount: group.length });
  }
  for (const group of groups) {
    for (let band = 0; band < windows.bands; ) {
      const book = books[below(books.length)];
      const [length, most] = [Math.min(1 + below(below(8) ? 3 : 40), windows.bands - band), 2 ** lengthBits - 1];
      sections.push(bits(book, 4), '1'.repeat(lengthBits * Math.floor(length / most)), bits(length % most, lengthBits));
      for (const end = band + length; band < end; band++) addBand(group, band, book);
    }
  }

  const [pulseBand, steps] = [below(8), range(isShort ? 0 : below(5)).map(() => [below(9), below(16)])];
  let line = edges[pulseBand];
  const pulses = steps.map(([offset, amount]) => {
    line += offset;
    return { line, amount };
  });
  const pulseFields = steps.map(([offset, amount]) => bits(offset, 5) + bits(amount, 4));
  const filters = below(3) ? makeFilters(below, windows) : undefined;
  const fields = [
    [bits(gain, 8), statesWindows ? windows.fields : [], sections, scales],
    steps.length > 0 ? [1, bits(steps.length - 1, 2), bits(pulseBand, 6), pulseFields] : 0,
    [filters ? [1, filters.fields] : 0, 0, codes],
  ];
  return { windows, bands, pulses, filters: filters?.windows ?? [], fields };
}

function makeElement(below, kind, tag, nextWindows, books) {
  const [windows, isShared] = [nextWindows(), kind === PAIR && below(4) > 0];
  const channels = range(kind === PAIR ? 2 : 1).map((index) =>
    makeChannel(below, isShared || index === 0 ? windows : nextWindows(), {
      statesWindows: !isShared,
      books: isShared && index === 1 ? [...books, OPPOSITE_INTENSITY, INTENSITY] : books,
    }),
  );
  const marking = isShared ? below(3) : 0;
  const marks = channels[0].bands.map(() => (marking === 1 ? below(2) : marking / 2));
  const pairFields = isShared ? [1, windows.fields, bits(marking, 2), marking === 1 ? marks : []] : 0;
  return {
    channels,
    marks,
    fields: [bits(kind, 3), bits(tag, 4), kind === PAIR ? pairFields : [], channels.map(({ fields }) => fields)],
  };
}

/** An ADTS frame of these binary digits, which may lie in lists within lists. */
export function adtsFrame(fields, { rateIndex = 4, layout = 2, hasChecksum = false } = {}) {
  const pack = (list) =>
    Buffer.from(
      list
        .flat(Infinity)
        .join('')
        .match(/.{1,8}/g)
        .map((octet) => Number.parseInt(octet.padEnd(8, '0'), 2)),
    );
  const body = pack([hasChecksum ? bits(0, 16) : [], fields, bits(END, 3)]);
  const format = [bits(1, 2), bits(rateIndex, 4), 0, bits(layout, 3), '0000'];
  return join(pack([bits(0xfff0 + !hasChecksum, 16), format, bits(7 + body.length, 13), bits(0x7ff, 11), '00']), body);
}

const SEQUENCES = [ONLY_LONG, LONG_START, EIGHT_SHORT, EIGHT_SHORT, LONG_STOP, ONLY_LONG];

export function makeAac({ seed = 1, sequences = SEQUENCES, hasNoise = true, ...format } = {}) {
  const next = random(seed);
  const below = (limit) => Math.floor(next() * limit);
  const { rateIndex = 4, layout = 2 } = format;
  const [kinds, books] = [LAYOUTS[layout - 1], [...range(12), 11, hasNoise ? NOISE : 0]];
  // With more bands, many channels would not fit in a frame.
  const mostBands = (sequence) => (layout < 4 ? 64 : sequence === EIGHT_SHORT ? 8 : 24);
  const packets = sequences.map((sequence) => {
    const nextWindows = () => makeWindows(below, rateIndex, sequence, mostBands(sequence));
    const tagOf = (index) => kinds.slice(0, index).filter((kind) => kind === kinds[index]).length;
    const elements = kinds.map((kind, index) => makeElement(below, kind, tagOf(index), nextWindows, books));
    const [dataBytes, fillBytes] = [below(300), below(30)];
    const data = [
      bits(DATA, 3),
      '00001',
      bits(Math.min(dataBytes, 255), 8),
      dataBytes >= 255 ? bits(dataBytes - 255, 8) : [],
    ];
    const fill = [bits(FILL, 3), bits(Math.min(fillBytes, 15), 4), fillBytes >= 15 ? bits(fillBytes - 14, 8) : []];
    // The data starts on a whole byte, which takes one more bit.
    const fields = [
      fill,
      '0'.repeat(8 * fillBytes),
      data,
      '0',
      '1'.repeat(8 * dataBytes),
      elements.map(({ fields }) => fields),
    ];
    return { elements, fields };
  });
  const frames = packets.map(({ fields }) => adtsFrame(fields, format));
  return { packets, frames, bytes: join(frames) };
}
