// Builds the tables that decode a Huffman code with one look at the next bits, or two for a long code.
//
// The signs of the values that are not zero follow their code. An entry's length counts them in, so the decoder can
// move on at once. The last bits that it moved over then choose among ready-made values with all possible signs.

import {
  PAIR_CODES, PAIR_LENGTHS, PAIR_TABLE_COUNT, PAIR_TABLE_NUMBERS, PAIR_TABLE_SIDES, QUAD_CODES, QUAD_LENGTHS,
} from './huffman-codes';

/** How many bits the first look takes. */
export const PAIR_BITS = 10;
export const QUAD_BITS = 6;

// An entry has a length in its low byte, and above that an offset into `SIGNED_PAIRS` or `SIGNED_QUADS`, or a flag.
/** The code is longer. The entry has the number of further bits, and the offset in `LOOKUPS` of the table for them. */
export const LONGER: u32 = 1 << 31;
/** A value is 15, and more of it follows. The entry has the length of the code alone, and x and y in four bits each. */
export const ESCAPE: u32 = 1 << 30;

const FIRST_BYTES = 4 << PAIR_BITS;
/** The tables for the first look, and then those for the second, which come to less than 8 KiB. */
export const LOOKUPS = memory.data(PAIR_TABLE_COUNT * FIRST_BYTES + 8192, 16);
let lookupBytes = PAIR_TABLE_COUNT * FIRST_BYTES;
const LOOKUP_BY_NUMBER = memory.data(32 * 4, 4);
export const QUAD_LOOKUPS = memory.data(2 * (4 << QUAD_BITS), 16);

const MOST_MAGNITUDE = 15 + 8191;
/** Each magnitude to the power of 4/3, as a float. */
export const POWERS = memory.data(4 * (MOST_MAGNITUDE + 1), 16);
/** Two such floats for each x, y and last two bits, and four for each four magnitudes and last four bits. */
export const SIGNED_PAIRS = memory.data(256 * 4 * 8, 16);
export const SIGNED_QUADS = memory.data(16 * 16 * 16, 16);

/** The table for the first look. It is 0 for table 0, which has only zeros, and for 4 and 14, which do not exist. */
@inline export function pairLookup(table: i32): usize {
  return load<u32>(LOOKUP_BY_NUMBER + 4 * (table < 16 ? table : table & 24));
}

/** Sets every entry of a table for `bits` bits that starts with the code. */
function enter(lookup: usize, bits: i32, code: i32, length: i32, entry: u32): void {
  const spare = bits - length;
  for (let index = code << spare; index < (code + 1) << spare; index++) store<u32>(lookup + 4 * index, entry);
}

/** Gives each start of a long code a table that is wide enough for the longest code with that start. */
function linkLongCodes(lookup: usize, first: i32, count: i32): void {
  for (let index = first; index < first + count; index++) {
    const further = <i32>load<u8>(PAIR_LENGTHS + index) - PAIR_BITS;
    if (further <= 0) continue;
    const link = lookup + 4 * (<i32>load<u16>(PAIR_CODES + 2 * index) >> further);
    store<u32>(link, max(load<u32>(link), <u32>further));
  }
  for (let link = lookup; link < lookup + FIRST_BYTES; link += 4) {
    const further = load<u32>(link);
    if (further == 0) continue;
    store<u32>(link, LONGER | (lookupBytes << 8) | further);
    lookupBytes += 4 << further;
  }
}

function enterPair(lookup: usize, code: i32, length: i32, entry: u32): void {
  const further = length - PAIR_BITS;
  if (further <= 0) return enter(lookup, PAIR_BITS, code, length, entry);
  const link = load<u32>(lookup + 4 * (code >> further));
  enter(LOOKUPS + ((link & ~LONGER) >> 8), link & 0xff, code & ((1 << further) - 1), further, entry);
}

function buildPairLookups(): void {
  for (let table = 0, index = 0; table < PAIR_TABLE_COUNT; table++) {
    const number = <i32>load<u8>(PAIR_TABLE_NUMBERS + table);
    const side = <i32>load<u8>(PAIR_TABLE_SIDES + table);
    const lookup = LOOKUPS + table * FIRST_BYTES;
    store<u32>(LOOKUP_BY_NUMBER + 4 * number, lookup);
    linkLongCodes(lookup, index, side * side);
    for (let x = 0; x < side; x++) {
      for (let y = 0; y < side; y++, index++) {
        const length = <i32>load<u8>(PAIR_LENGTHS + index);
        const pair = 16 * x + y;
        const plain = ((32 * pair) << 8) | (length + min(x, 1) + min(y, 1));
        const entry = number >= 16 && max(x, y) == 15 ? ESCAPE | (pair << 8) | length : plain;
        enterPair(lookup, load<u16>(PAIR_CODES + 2 * index), length, entry);
      }
    }
  }
}

function buildQuadLookups(): void {
  for (let index = 0; index < 32; index++) {
    const quad = index & 15;
    const length = <i32>load<u8>(QUAD_LENGTHS + index);
    const entry = ((256 * quad) << 8) | (length + popcnt(quad));
    enter(QUAD_LOOKUPS + (index >> 4) * (4 << QUAD_BITS), QUAD_BITS, load<u8>(QUAD_CODES + index), length, entry);
  }
}

/** Lists all runs of `count` magnitudes of so many bits, each with every value of the stream's last `count` bits. */
function buildSigned(target: usize, count: i32, bits: i32): void {
  for (let index = 0; index < 1 << (count * bits + count); index++, target += 4 * count) {
    let signs = index;
    for (let place = count - 1, magnitudes = index >> count; place >= 0; place--, magnitudes >>= bits) {
      const power = load<f32>(POWERS + 4 * (magnitudes & ((1 << bits) - 1)));
      store<f32>(target + 4 * place, power != 0 && signs & 1 ? -power : power);
      if (power != 0) signs >>= 1;
    }
  }
}

for (let value = 0; value <= MOST_MAGNITUDE; value++) store<f32>(POWERS + 4 * value, <f32>(value * Math.cbrt(value)));
buildPairLookups();
buildQuadLookups();
buildSigned(SIGNED_PAIRS, 2, 4);
buildSigned(SIGNED_QUADS, 4, 1);
