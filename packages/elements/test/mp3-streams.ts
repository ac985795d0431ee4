// Makes up layer III frames at random, and writes them as a stream. They use every feature of the format, including
// those that no encoder at hand writes, such as intensity stereo and mixed blocks.

import { readFileSync } from 'node:fs';
import { random } from './signals.js';

/** One of the standard's tables, as the kernels list it. That they list it correctly is for ffmpeg to judge. */
export function standardTable(file, name) {
  const source = readFileSync(new URL(`../assembly/${file}.ts`, import.meta.url), 'utf8').replace(/\/\/.*/g, '');
  const [, list] = source.match(new RegExp(`${name} = memory.data<\\w+>\\(\\[([^\\]]*)`));
  return list.match(/-?[\d.]+/g).map(Number);
}

export const RATES = [44_100, 48_000, 32_000, 22_050, 24_000, 16_000, 11_025, 12_000, 8000];
export const [NORMAL, START, SHORT, STOP] = [0, 1, 2, 3];
export const range = (length) => Array.from({ length }, (_, index) => index);

const [NUMBERS, SIDES, LENGTHS, CODES, LINBITS, QUAD_LENGTHS, QUAD_CODES] = [
  ...['PAIR_TABLE_NUMBERS', 'PAIR_TABLE_SIDES', 'PAIR_LENGTHS', 'PAIR_CODES'],
  ...['LINBITS', 'QUAD_LENGTHS', 'QUAD_CODES'],
].map((name) => standardTable('mp3/huffman-codes', name));
const [LONG_WIDTHS, SHORT_WIDTHS] = ['LONG_WIDTHS', 'SHORT_WIDTHS'].map((name) => standardTable('mp3/bands', name));
const [LOWER_BITS, UPPER_BITS, GROUP_SIZES] = ['LOWER_BITS', 'UPPER_BITS', 'GROUP_SIZES'].map((name) =>
  standardTable('mp3/scale-factors', name),
);
const TABLES = range(32).filter((table) => table !== 4 && table !== 14);

/** Bits are strings of 0 and 1. */
const bits = (value, count) => (count > 0 ? Number(value).toString(2).padStart(count, '0') : '');
const bytesOf = (text) => Buffer.from(text.match(/.{8}/g).map((byte) => Number.parseInt(byte, 2)));
const signOf = (value) => (value === 0 ? '' : value < 0 ? '1' : '0');
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** The bands of a block in the order of the stream. A short one has a `window`, and `first` is its first frequency. */
function bandsOf(rate, type, mixed) {
  const [longCount, firstShort] = type !== SHORT ? [22, 13] : mixed ? [rate < 3 ? 8 : 6, 3] : [0, 0];
  const short = SHORT_WIDTHS.slice(13 * rate, 13 * rate + 13);
  const bands = [
    ...LONG_WIDTHS.slice(22 * rate, 22 * rate + longCount).map((width) => ({ width })),
    ...range(13)
      .slice(firstShort)
      .flatMap((band) => range(3).map((window) => ({ width: short[band], window, first: sum(short.slice(0, band)) }))),
  ];
  return bands.map((band, index) => ({ ...band, start: sum(bands.slice(0, index).map(({ width }) => width)) }));
}

/** How `scalefac_compress` divides the scale factors into groups, and the bits of each group. */
function groupsOf(isMpeg1, isIntensity, packed) {
  const half = packed >> 1;
  const over = (value, divisor) => Math.floor(value / divisor);
  if (isMpeg1) return [6, [LOWER_BITS[packed], LOWER_BITS[packed], UPPER_BITS[packed], UPPER_BITS[packed]]];
  if (isIntensity && half < 180) return [3, [over(half, 36), over(half % 36, 6), half % 6, 0]];
  if (isIntensity && half < 244) return [4, [(half - 180) >> 4, ((half - 180) % 16) >> 2, (half - 180) % 4, 0]];
  if (isIntensity) return [5, [over(half - 244, 3), (half - 244) % 3, 0, 0]];
  if (packed < 400) return [0, [over(packed >> 4, 5), (packed >> 4) % 5, (packed % 16) >> 2, packed % 4]];
  if (packed < 500) return [1, [over((packed - 400) >> 2, 5), ((packed - 400) >> 2) % 5, (packed - 400) % 4, 0]];
  return [2, [over(packed - 500, 3), (packed - 500) % 3, 0, 0]];
}

/** `below` gives a whole number under its argument. These return values, and their bits. */
function makePair(table, below) {
  if (table === 0) return [[0, 0], ''];
  const which = NUMBERS.indexOf(table < 16 ? table : table & 24);
  const [side, linbits] = [SIDES[which], table < 16 ? 0 : LINBITS[table - 16]];
  const [x, y] = [below(side), below(side)];
  const index = sum(SIDES.slice(0, which).map((earlier) => earlier ** 2)) + x * side + y;
  const parts = [x, y].map((base) => {
    const extra = base === 15 ? below(2 ** linbits) : 0;
    const value = (base + extra) * (below(2) ? -1 : 1);
    return [value, bits(extra, base === 15 ? linbits : 0) + signOf(value)];
  });
  return [parts.map(([value]) => value), bits(CODES[index], LENGTHS[index]) + parts.map(([, text]) => text).join('')];
}

function makeQuad(table, below) {
  const values = range(4).map(() => below(3) - 1);
  const index = 16 * table + values.reduce((quad, value) => 2 * quad + Math.abs(value), 0);
  return [values, bits(QUAD_CODES[index], QUAD_LENGTHS[index]) + values.map(signOf).join('')];
}

/** `kept` are the factors of the first granule that `scfsi` takes over. */
function makeScaleFactors({ isMpeg1, isIntensity, type, mixed, scfsi, kept, allowsTopPosition }, below) {
  const compress = below(isMpeg1 ? 16 : 512);
  const [division, widths] = groupsOf(isMpeg1, isIntensity, compress);
  const sizes = GROUP_SIZES.slice(12 * division + 4 * (type !== SHORT ? 0 : mixed ? 2 : 1)).slice(0, 4);
  const groups = sizes.flatMap((size, group) => Array(size).fill(group));
  const isKept = (group) => scfsi & (8 >> group);
  const avoidsTop = isIntensity && !isMpeg1 && !allowsTopPosition;
  const limitOf = (width) => (avoidsTop ? Math.min(2 ** width - 1, 16) : 2 ** width);
  const factors = groups.map((group, band) => (isKept(group) ? kept[band] : below(limitOf(widths[group]))));
  const text = groups.map((group, band) => (isKept(group) ? '' : bits(factors[band], widths[group]))).join('');
  const preflag = isMpeg1 ? below(2) : Number(division === 2);
  return { compress, factors, factorBits: groups.map((group) => widths[group]), preflag, text };
}

function makeBlock(settings, below) {
  const { rate, isMpeg1, type, mixed, mostBits, mostLines } = settings;
  const { text: factorText, ...scaling } = makeScaleFactors(settings, below);
  const tables = range(type === NORMAL ? 3 : 2).map(() => TABLES[below(TABLES.length)]);
  const [counts, quadTable, scale, subblockGains] = [
    [below(16), below(8)],
    below(2),
    below(2),
    range(3).map(() => below(8)),
  ];
  const endOf = (kind, count) => bandsOf(rate, kind, false)[count]?.start ?? 576;
  const regionEnds =
    type === NORMAL
      ? [endOf(NORMAL, counts[0] + 1), endOf(NORMAL, counts[0] + counts[1] + 2)]
      : [endOf(type, type === SHORT ? 9 : 8), 576];

  const values = [];
  let text = factorText;
  const addUpTo = (end, make) => {
    for (let [more, code] = make(); values.length + more.length <= end; [more, code] = make()) {
      if (text.length + code.length > mostBits) return;
      values.push(...more);
      text += code;
    }
  };
  addUpTo(below(mostLines + 1), () =>
    makePair(tables[regionEnds.filter((end) => end <= values.length).length] ?? 0, below),
  );
  const pairs = values.length / 2;
  addUpTo(below(2) ? mostLines : below(mostLines), () => makeQuad(quadTable, below));

  const globalGain = 200 - Math.ceil((16 / 3) * Math.log2(Math.max(1, ...values.map(Math.abs))));
  const windows =
    type === NORMAL
      ? ['0', ...tables.map((table) => bits(table, 5)), bits(counts[0], 4), bits(counts[1], 3)]
      : [
          '1',
          bits(type, 2),
          bits(mixed, 1),
          ...tables.map((table) => bits(table, 5)),
          ...subblockGains.map((gain) => bits(gain, 3)),
        ];
  const sideInfo = [
    ...[bits(text.length, 12), bits(pairs, 9), bits(globalGain, 8), bits(scaling.compress, isMpeg1 ? 4 : 9)],
    ...[...windows, bits(scaling.preflag, isMpeg1 ? 1 : 0), bits(scale, 1), bits(quadTable, 1)],
  ].join('');
  const bands = bandsOf(rate, type, mixed);
  return { ...scaling, type, mixed, bands, values, globalGain, scale, subblockGains, sideInfo, text };
}

function checksum(text) {
  let crc = 0xffff;
  for (const bit of text) crc = ((crc << 1) & 0xffff) ^ (crc >> 15 === Number(bit) ? 0 : 0x8005);
  return bits(crc, 16);
}

/**
 * Returns the stream's `bytes`, each of its `frames`, and what each of its `granules` holds. `types` are the block types
 * of one granule after another, over and over. With `freeBytes` it is in free format, and else at the highest bit rate.
 */
export function makeMp3({
  sampleRate = 44_100,
  channels = 2,
  midSide = false,
  intensity = false,
  types = [NORMAL, NORMAL, START, SHORT, SHORT, STOP, NORMAL],
  mixed = false,
  hasChecksum = false,
  allowsTopPosition = false,
  freeBytes = undefined,
  frameCount = 7,
  seed = 1,
} = {}) {
  const next = random(seed);
  const below = (limit) => Math.floor(next() * limit);
  const rate = RATES.indexOf(sampleRate);
  const isMpeg1 = rate < 3;
  const [granuleCount, reach] = isMpeg1 ? [2, 511] : [1, 255];
  const sideBytes = 4 + 2 * Number(hasChecksum) + (isMpeg1 ? [17, 32] : [9, 17])[channels - 1];
  const frameBytes = freeBytes ?? Math.floor((isMpeg1 ? 144 * 320_000 : 72 * 160_000) / sampleRate);
  const granules = [];
  let [mainData, roomBytes] = ['', 0];
  const heads = range(frameCount).map(() => {
    mainData = mainData.padEnd(8 * Math.max(Math.ceil(mainData.length / 8), roomBytes - below(reach + 1)), '1');
    const [begin, padding] = [roomBytes - mainData.length / 8, below(2)];
    const ownBytes = frameBytes + padding - sideBytes;
    roomBytes += ownBytes;
    const mostBits = Math.min(Math.floor((8 * (begin + ownBytes)) / granuleCount / channels), 4095);
    const frameTypes = range(granuleCount).map((granule) => types[(granules.length + granule) % types.length]);
    const scfsis = range(channels).map(() => (frameTypes.includes(SHORT) ? 0 : below(16)));
    const blocks = frameTypes.flatMap((type, granule) => {
      const own = range(channels).map((channel) => {
        const isIntensity = intensity && channel === 1;
        const scfsi = granule === 1 ? scfsis[channel] : 0;
        const kept = granules.at(-1)?.blocks[channel].factors;
        const mostLines = isIntensity ? [20, 100, 300][below(3)] : 576;
        const shape = { type, mixed: mixed && type !== NORMAL, mostBits, mostLines };
        return makeBlock({ ...shape, rate, isMpeg1, isIntensity, scfsi, kept, allowsTopPosition }, below);
      });
      granules.push({ isMpeg1, midSide, intensity, blocks: own });
      return own;
    });
    mainData += blocks.map(({ text }) => text).join('');

    const mode = channels === 1 ? 3 : Number(midSide || intensity);
    const start = `11111111111${bits([3, 2, 0][Math.floor(rate / 3)], 2)}01${bits(!hasChecksum, 1)}`;
    const rest = `${bits(freeBytes ? 0 : 14, 4)}${bits(rate % 3, 2)}${padding}0${bits(mode, 2)}${+midSide}${+intensity}0000`;
    const sideInfo = [
      bits(begin, isMpeg1 ? 9 : 8),
      bits(0, isMpeg1 ? [5, 3][channels - 1] : channels),
      ...scfsis.map((scfsi) => bits(scfsi, isMpeg1 ? 4 : 0)),
      ...blocks.map((block) => block.sideInfo),
    ].join('');
    const head = bytesOf(start + rest + (hasChecksum ? checksum(rest + sideInfo) : '') + sideInfo);
    return { head, from: roomBytes - ownBytes, to: roomBytes };
  });
  const data = bytesOf(mainData.padEnd(8 * roomBytes, '1'));
  const frames = heads.map(({ head, from, to }) => Buffer.concat([head, data.subarray(from, to)]));
  return { bytes: Buffer.concat(frames), frames, granules };
}
