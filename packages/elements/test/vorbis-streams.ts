// Writes random Vorbis streams that use every feature of the format, most of which no encoder of today does. The setup is
// returned as plain data too. A packet is only a mode and random bits, since any bits are a sequence of valid codes.

import { range } from '../../core/test/support.js';
import { PageWriter } from '../src/codecs/ogg/pages.js';
import { join, number } from './files.js';
import { random } from './signals.js';

export const widthOf = (value) => 32 - Math.clz32(value);

/** Packs pairs of a value and its width, lowest bit first. They may lie in lists within lists. */
export function packBits(fields) {
  const numbers = fields.flat(Infinity);
  const bits = range(numbers.length / 2).flatMap((at) =>
    range(numbers[2 * at + 1]).map((bit) => (numbers[2 * at] >> bit) & 1),
  );
  const bytes = Buffer.alloc(Math.ceil(bits.length / 8));
  for (const [at, bit] of bits.entries()) bytes[at >> 3] |= bit << (at & 7);
  return bytes;
}

function makeSetup(below, { channels, sizes, floorType, residueType }) {
  const pick = (list) => list[below(list.length)];
  const shuffled = (list) =>
    list
      .map((item) => [below(1e6), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  const books = [];

  /** Adds a codebook, and returns its number. `least` and `step` count in 1/256. */
  function book(entries, dimensions = 1, values = undefined) {
    const form = pick(['ordered', 'plain', 'sparse']);
    const lengths = [0];
    while (lengths.length < (form === 'sparse' ? Math.max(entries - 3, 2) : entries)) {
      const at = below(3) ? lengths.length - 1 : below(lengths.length);
      if (lengths[at] < 24) lengths.push(++lengths[at]);
    }
    const all = range(entries).map((entry) => Math.max(lengths[entry] ?? 0, entries === 1));
    return (
      books.push({
        form,
        dimensions,
        lengths: form === 'ordered' ? all.sort((a, b) => a - b) : shuffled(all),
        ...values,
      }) - 1
    );
  }
  function vectorBook(dimensions, least, step) {
    const side = dimensions > 3 ? 2 : 4;
    const values = range(side).map((index) => 2 * index + below(2));
    return book(side ** dimensions + below(dimensions), dimensions, {
      isLattice: true,
      accumulates: below(4) === 0,
      least,
      step,
      values,
    });
  }

  function floor1(size) {
    const classes = range(3).map((choiceBits) => ({
      pointCount: 1 + below(3),
      choiceBits,
      masterBook: book(2 + below(40)),
      books: range(2 ** choiceBits).map(() => (below(5) ? book(2 + below(62)) : -1)),
    }));
    const partitions = [2, ...range(below(7)).map(() => below(3))];
    const count = partitions.reduce((sum, index) => sum + classes[index].pointCount, 0);
    const xs = [0, size / 2, ...shuffled(range(size / 2).slice(1)).slice(0, count)];
    return { type: 1, classes, partitions, multiplier: 1 + below(4), xs };
  }
  const floor0 = () => ({
    type: 0,
    order: 4 + below(4),
    rate: 44_100,
    barkBands: 16 + below(100),
    amplitudeBits: 3 + below(4),
    amplitudeOffset: 3 + below(5),
    books: range(3).map(() =>
      book(9, 2, { isLattice: true, accumulates: true, least: 80, step: 4, values: [0, 3, 7] }),
    ),
  });
  function residue(size) {
    const [type, classCount, perEntry] = [residueType ?? below(3), 2 + below(3), 1 + below(3)];
    const passBook = () => (below(4) ? -1 : vectorBook(pick([1, 2, 3, 4, 6, 8]), -512, 128));
    return {
      type,
      begin: size > 64 ? 24 * below(2) : 0,
      end: size / 2 - below(8),
      partitionSize: 24,
      classBook: book(classCount ** perEntry, perEntry),
      books: range(classCount).map(() => range(8).map(passBook)),
    };
  }
  const modes = [0, 1, 1].map((isLong) => {
    const submaps = range(channels > 2 ? 2 : 1).map(() => ({
      floor: (floorType ?? below(2)) ? floor1(sizes[isLong]) : floor0(),
      residue: residue(sizes[isLong]),
    }));
    const couplings = range(below(channels + 1) * (channels > 1)).map(() => shuffled(range(channels)).slice(0, 2));
    return { isLong, submaps, couplings, submapOf: range(channels).map((channel) => channel % submaps.length) };
  });
  return { channels, sizes, books, modes };
}

const float = (value) => [Math.abs(value), 21, 780, 10, Number(value < 0), 1];

function bookFields({ form, dimensions, lengths, values, isLattice, accumulates, least, step }) {
  const runs = () =>
    range(lengths.at(-1) - lengths[0] + 1).map((index) => [
      lengths.filter((length) => length === lengths[0] + index).length,
      widthOf(lengths.filter((length) => length >= lengths[0] + index).length),
    ]);
  const listed = () =>
    lengths.map((length) => (form === 'plain' ? [length - 1, 5] : length ? [1, 1, length - 1, 5] : [0, 1]));
  return [
    [0x56_4342, 24, dimensions, 16, lengths.length, 24],
    form === 'ordered' ? [1, 1, lengths[0] - 1, 5, runs()] : [0, 1, Number(form === 'sparse'), 1, listed()],
    values
      ? [
          isLattice ? 1 : 2,
          4,
          float(least),
          float(step),
          2,
          4,
          Number(accumulates),
          1,
          values.map((value) => [value, 3]),
        ]
      : [0, 4],
  ];
}

function floorFields({ type, ...floor }) {
  if (type === 0) {
    const { order, rate, barkBands, amplitudeBits, amplitudeOffset, books } = floor;
    const fields = [order, 8, rate, 16, barkBands, 16, amplitudeBits, 6, amplitudeOffset, 8, books.length - 1, 4];
    return [0, 16, fields, books.map((book) => [book, 8])];
  }
  const { classes, partitions, multiplier, xs } = floor;
  const classFields = ({ pointCount, choiceBits, masterBook, books }) => [
    [pointCount - 1, 3, choiceBits, 2, masterBook, choiceBits && 8],
    books.map((book) => [book + 1, 8]),
  ];
  return [
    [1, 16, partitions.length, 5, partitions.map((index) => [index, 4]), classes.map(classFields)],
    [multiplier - 1, 2, Math.log2(xs[1]), 4, xs.slice(2).map((x) => [x, Math.log2(xs[1])])],
  ];
}

function residueFields({ type, begin, end, partitionSize, classBook, books }) {
  const flags = (passes) => passes.map((book) => [Number(book >= 0), 1]);
  return [
    [type, 16, begin, 24, end, 24, partitionSize - 1, 24, books.length - 1, 6, classBook, 8],
    books.map((passes) => [flags(passes.slice(0, 3)), 1, 1, flags(passes.slice(3))]),
    books.flat().map((book) => (book >= 0 ? [book, 8] : [])),
  ];
}

export function setupHeader({ channels, books, modes }) {
  const all = modes.flatMap(({ submaps }) => submaps);
  const mappingFields = ({ submaps, couplings, submapOf }) => [
    [0, 16, submaps.length > 1 ? [1, 1, submaps.length - 1, 4] : [0, 1]],
    couplings.length > 0 ? [1, 1, couplings.length - 1, 8] : [0, 1],
    couplings.flat().map((channel) => [channel, widthOf(channels - 1)]),
    [0, 2, submaps.length > 1 ? submapOf.map((submap) => [submap, 4]) : []],
    submaps.map((submap) => [0, 8, all.indexOf(submap), 8, all.indexOf(submap), 8]),
  ];
  const fields = [
    [books.length - 1, 8, books.map(bookFields), 0, 6, 0, 16],
    [all.length - 1, 6, all.map(({ floor }) => floorFields(floor))],
    [all.length - 1, 6, all.map(({ residue }) => residueFields(residue))],
    [modes.length - 1, 6, modes.map(mappingFields)],
    [modes.length - 1, 6, modes.map(({ isLong }, index) => [isLong, 1, 0, 16, 0, 16, index, 8]), 1, 1],
  ];
  return join('\x05vorbis', packBits(fields));
}

/** An Ogg file of these packets, with nothing trimmed. */
export function oggVorbis({ channels, sizes }, header, packets) {
  const writer = new PageWriter();
  const sizesByte = Math.log2(sizes[0]) + 16 * Math.log2(sizes[1]);
  const identity = join('\x01vorbis\0\0\0\0', [[channels]], number(44_100, 4), Buffer.alloc(12), [[sizesByte, 1]]);
  const headers = [writer.write([identity], 0), writer.write([join('\x03vorbis', Buffer.alloc(8), '\x01'), header], 0)];
  const sizeOf = (packet) => sizes[packet[0] & 6 ? 1 : 0];
  let frames = -sizeOf(packets[0]) / 2;
  const pages = packets.map((packet, index) => {
    frames += (sizeOf(packets[index - 1] ?? packet) + sizeOf(packet)) / 4;
    return writer.write([packet], frames, index === packets.length - 1);
  });
  return join(headers, pages);
}

/** With `endsEarly`, packets end before all has been read from them. `edit` may change the setup before it is written. */
export function makeVorbis({ seed = 1, channels = 2, sizes = [128, 512], endsEarly = false, edit, ...types } = {}) {
  const next = random(seed);
  const below = (limit) => Math.floor(next() * limit);
  const setup = makeSetup(below, { channels, sizes, ...types });
  edit?.(setup, below);
  const modes = [0, 0, 1, 2, 0, 1, 0, 2, 1];
  const packets = modes.map((mode, index) => {
    const length = endsEarly ? 1 + below(40 * channels) : 2 * channels * sizes[1];
    const packet = Buffer.from(range(length).map(() => below(256)));
    const neighbours = Number(modes[index - 1] > 0) + 2 * Number(modes[index + 1] > 0);
    packet[0] = mode ? (packet[0] & 0xe0) | (neighbours << 3) | (mode << 1) : packet[0] & 0xf8;
    // Floor 0 can name a book that it lacks, and decoders differ on that. The first channel's never does.
    const at = 4 + 2 * Math.sign(mode) + setup.modes[mode].submaps[0].floor.amplitudeBits;
    if (at) packet[at >> 3] &= ~(1 << (at & 7));
    return packet;
  });
  const header = setupHeader(setup);
  return { setup, header, packets, bytes: oggVorbis(setup, header, packets) };
}
