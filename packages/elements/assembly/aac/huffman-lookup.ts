// The tables that decode Huffman codes. Each book has one for the next 10 bits, and one for the few codes that are
// longer.
//
// The lowest byte of a slot is how many bits to pass, with the signs that follow the code. The upper half is the symbol
// of a scale factor, or else where the magnitudes lie in `MAGNITUDES`. Between them are the bits below.

import { BOOK_COUNT, CODE_COUNTS, LONGEST_CODE, SYMBOLS } from './huffman-codes';

/** A bit for each value that has a sign after the code. */
const SIGNED_VALUES = 0xf00;
/** Set if a value is 16, which says that its magnitude follows the signs. */
export const HAS_ESCAPE = 0x1000;

export const SCALE_FACTOR_BOOK = 0;
export const LAST_QUAD_BOOK = 4;
export const ESCAPE_BOOK = 11;
export const ESCAPE = 16;
const MOST_MAGNITUDE = 8191;

const TABLE_BITS = 10;
const TABLE_BYTES = 4 << TABLE_BITS;
/** What the tables for the longer codes come to. */
const LONG_SLOTS = 4784;

/** For each book, how many values a line can take, and the least of them. */
const VALUE_COUNTS = memory.data<u8>([0, 3, 3, 3, 3, 9, 9, 8, 8, 13, 13, 17]);
const LEAST_VALUES = memory.data<i8>([0, -1, -1, 0, 0, -4, -4, 0, 0, 0, 0, 0]);

const TABLES = memory.data(BOOK_COUNT * TABLE_BYTES, 16);
const LONG_TABLES = memory.data(4 * LONG_SLOTS, 16);
/** For each book, the length of its longest code, and where the slot for a code of only zeros would lie. */
const LONGEST = memory.data(BOOK_COUNT);
const LONG_BASES = memory.data(4 * BOOK_COUNT, 4);
/** Each magnitude to the power of 4/3. */
const POWERS = memory.data(4 * (MOST_MAGNITUDE + 1), 4);
/** Those of each symbol's four lines, or two. */
const MAGNITUDES = memory.data(16 * 4 * 81 + 8 * (2 * (81 + 64 + 169) + 289) + 8, 16);
/** By `SIGNED_VALUES`, and then by the four bits that end with the signs: the sign bit of each of four floats. */
const SIGNS = memory.data(16 * 16 * 16, 16);

@inline export function tableOf(book: i32): usize {
  return TABLES + book * TABLE_BYTES;
}

/** The slot of the code that `bits` start with. `firstBits` need only be the same as far as the table reaches. */
@inline export function slotOf(book: i32, table: usize, firstBits: u64, bits: u64): u32 {
  const slot = load<u32>(table + (<u32>(firstBits >> (64 - TABLE_BITS)) << 2));
  if (slot != 0) return slot;
  return load<u32>(load<usize>(LONG_BASES + 4 * book) + (<u32>(bits >> <u64>(64 - <i32>load<u8>(LONGEST + book))) << 2));
}

@inline export function lengthIn(slot: u32): u32 {
  return slot & 63;
}

@inline export function symbolIn(slot: u32): u32 {
  return slot >> 16;
}

@inline export function magnitudesIn(slot: u32): v128 {
  return v128.load(symbolIn(slot), MAGNITUDES);
}

/** `lastBits` end with the last of the signs. */
@inline export function signsIn(slot: u32, lastBits: u32): v128 {
  return v128.load((slot & SIGNED_VALUES) | ((lastBits & 15) << 4), SIGNS);
}

@inline export function powerOf(magnitude: u32): f32 {
  return load<f32>(POWERS + 4 * magnitude);
}

let nextMagnitudes: u32 = 0;

/** The slot for a symbol of the spectrum, whose digits are its values, but for the length of the code itself. */
function describe(book: i32, symbol: i32): u32 {
  const count = <i32>load<u8>(VALUE_COUNTS + book), least = <i32>load<i8>(LEAST_VALUES + book);
  const lines = book <= LAST_QUAD_BOOK ? 4 : 2;
  let slot = nextMagnitudes << 16;
  for (let line = lines - 1; line >= 0; line--, symbol /= count) {
    const value = least + (symbol % count);
    store<f32>(MAGNITUDES + nextMagnitudes + 4 * line, copysign(powerOf(abs(value)), <f32>value));
    if (least == 0 && value != 0) slot += (0x100 << line) + 1;
    if (value == ESCAPE) slot |= HAS_ESCAPE;
  }
  nextMagnitudes += 4 * lines;
  return slot;
}

function fill(table: usize, code: i32, spareBits: i32, slot: u32): void {
  for (let index = code << spareBits; index < (code + 1) << spareBits; index++) store<u32>(table + 4 * index, slot);
}

function buildTables(): void {
  let symbols = SYMBOLS, longEnd = LONG_TABLES;
  for (let book = 0; book < BOOK_COUNT; book++) {
    const counts = CODE_COUNTS + book * LONGEST_CODE - 1;
    let longest = LONGEST_CODE, longBase: usize = 0;
    while (load<u8>(counts + longest) == 0) longest--;
    for (let length = 1, code = 0; length <= longest; length++, code <<= 1) {
      if (length == TABLE_BITS + 1) {
        longBase = longEnd - 4 * (code << (longest - length));
        longEnd = longBase + (4 << longest);
      }
      for (const end = code + load<u8>(counts + length); code < end; code++, symbols += 2) {
        const symbol = <i32>load<u16>(symbols);
        const slot = length + (book == SCALE_FACTOR_BOOK ? symbol << 16 : describe(book, symbol));
        if (length <= TABLE_BITS) fill(tableOf(book), code, TABLE_BITS - length, slot);
        else fill(longBase, code, longest - length, slot);
      }
    }
    store<u8>(LONGEST + book, longest);
    store<usize>(LONG_BASES + 4 * book, longBase);
  }
}

function buildSigns(): void {
  for (let index = 0; index < 256; index++) {
    for (let line = 3, bits = index & 15; line >= 0; line--) {
      if (!((index >> (4 + line)) & 1)) continue;
      store<u32>(SIGNS + 16 * index + 4 * line, bits << 31);
      bits >>= 1;
    }
  }
}

for (let magnitude = 0; magnitude <= MOST_MAGNITUDE; magnitude++) {
  store<f32>(POWERS + 4 * magnitude, <f32>(magnitude * Math.cbrt(magnitude)));
}
buildTables();
buildSigns();
