// Codebooks: a Huffman code for some entries, and in most a vector of floats for each.

import { check, cursor, isFaulty, isPastEnd, peek, readBits, readIndex, seek, widthOf } from './bits';
import { allocate, allocatedBytes, create, itemAt, setItem } from './heap';
import { buildHuffman, entryIn, Huffman, lengthIn, slotOf } from './huffman';

const SYNC = 0x564342;
/** A few bytes of header can ask for gigabytes of tables. Those of real encoders take about 1 MB. */
const MOST_BYTES: u64 = 32 << 20;
// How the vectors are given.
const NO_VECTORS = 0;
const LATTICE = 1;
const LISTED = 2;

@unmanaged export class Codebook extends Huffman {
  dimensions: i32;
  /** The floats of each entry in turn, or 0 if it has none. */
  vectors: usize;
}

const CODEBOOKS = memory.data(4 * 256, 4);
let count = 0;

function readLengths(lengths: usize, entries: i32): void {
  const isOrdered = readBits(1);
  if (isOrdered) {
    for (let entry = 0, length = readBits(5) + 1; entry < entries && check(length <= 32); length++) {
      const run = readIndex(widthOf(entries - entry), entries - entry + 1);
      memory.fill(lengths + entry, <u8>length, run);
      entry += run;
    }
    return;
  }
  const isSparse = readBits(1);
  for (let entry = 0; entry < entries; entry++) if (!isSparse || readBits(1)) store<u8>(lengths + entry, readBits(5) + 1);
}

function readFloat(): f32 {
  const mantissa = readBits(21), exponent = readBits(10), isNegative = readBits(1);
  return <f32>NativeMath.scalbn(isNegative ? -mantissa : mantissa, exponent - 788);
}

/** How many points lie along each side of the largest cube that has no more than `entries`. */
function latticeSide(entries: i32, dimensions: i32): i32 {
  const side = Math.round(Math.pow(entries, 1.0 / dimensions));
  return <i32>side - <i32>(Math.pow(side, dimensions) > entries + 0.5);
}

function readVectors(book: Codebook, lengths: usize, entries: i32, isLattice: bool): void {
  const least = readFloat(), step = readFloat(), bits = readBits(4) + 1, accumulates = readBits(1);
  const dimensions = book.dimensions, values = cursor;
  const valueCount = isLattice ? latticeSide(entries, dimensions) : entries * dimensions;
  seek(values + valueCount * bits);
  if (!check(!isPastEnd())) return;
  book.vectors = allocate(4 * entries * dimensions);
  for (let entry = 0; entry < entries; entry++) {
    if (load<u8>(lengths + entry) == 0) continue;
    let base: f32 = 0;
    for (let at = entry * dimensions, digits = entry; at < (entry + 1) * dimensions; at++, digits /= valueCount) {
      const index = isLattice ? digits % valueCount : at;
      const value = <f32>(<i32>peek(values + index * bits) & ((1 << bits) - 1)) * step + least + base;
      store<f32>(book.vectors + 4 * at, value);
      if (accumulates) base = value;
    }
  }
}

function readCodebook(book: Codebook): void {
  check(readBits(24) == SYNC);
  book.dimensions = readBits(16);
  const entries = readBits(24);
  // An entry takes its length, a node of the tree, and its vector.
  if (!check(book.dimensions > 0 && <u64>entries * (9 + 4 * book.dimensions) + allocatedBytes() <= MOST_BYTES)) return;
  const lengths = allocate(entries);
  readLengths(lengths, entries);
  buildHuffman(book, lengths, entries);
  const kind = readIndex(4, LISTED + 1);
  if (kind != NO_VECTORS) readVectors(book, lengths, entries, kind == LATTICE);
}

export function readCodebooks(): void {
  count = readBits(8) + 1;
  for (let index = 0; index < count && !isFaulty; index++) {
    setItem(CODEBOOKS, index, create<Codebook>());
    readCodebook(codebookAt(index));
  }
}

/** An index that is out of range is a fault of the header. */
export function codebookAt(index: i32): Codebook {
  return itemAt<Codebook>(CODEBOOKS, check(index < count) ? index : 0);
}

/** Reads the number of a codebook that must have vectors. */
export function readVectorBook(): Codebook {
  const book = codebookAt(readBits(8));
  check(book.vectors != 0);
  return book;
}

/** Once it is past the end of the packet, it gives 0. */
@inline export function readEntry(book: Codebook): i32 {
  if (isPastEnd()) return 0;
  const bits = peek(cursor), slot = slotOf(book.table, book.mask, bits, bits);
  seek(cursor + lengthIn(slot));
  return entryIn(slot);
}

/** Reads an entry, and returns the address of its vector. */
@inline export function readVector(book: Codebook): usize {
  return book.vectors + 4 * book.dimensions * readEntry(book);
}
