// Adds the vectors of one partition of a residue to a spectrum. Most of a packet's bits are read here.

import { add } from '../lanes';
import { cursor, isPastEnd, limit, peek, seek } from './bits';
import { Codebook, readVector } from './codebook';
import { entryIn, lengthIn, slotOf } from './huffman';

/** The loop for one number of `dimensions`, which is a constant where this is inlined. */
@inline function addVectorsOf(dimensions: i32, book: Codebook, target: usize, size: i32): void {
  const table = book.table, mask = book.mask, vectors = book.vectors, end = target + 4 * size, last = limit;
  let position = cursor, firstBits = peek(position);
  do {
    // The table is indexed with what is left of the last load, so that a code need not wait for two loads in a row.
    const bits = peek(position), slot = slotOf(table, mask, firstBits, bits);
    firstBits = bits >> <u64>lengthIn(slot);
    position += lengthIn(slot);
    if (position > last) break;
    const vector = vectors + 4 * dimensions * entryIn(slot);
    if (dimensions == 1) store<f32>(target, load<f32>(target) + load<f32>(vector));
    if (dimensions == 2) v128.store64_lane(target, add(v128.load64_zero(target), v128.load64_zero(vector)), 0);
    if (dimensions >= 4) v128.store(target, add(v128.load(target), v128.load(vector)));
    if (dimensions == 8) v128.store(target, add(v128.load(target, 16), v128.load(vector, 16)), 16);
    target += 4 * dimensions;
  } while (target < end);
  seek(position);
}

/** Reads a vector, and adds its first `count` values to floats that lie `step` bytes apart. */
function addVector(book: Codebook, target: usize, count: i32, step: i32): void {
  const vector = readVector(book);
  if (isPastEnd()) return;
  for (let index = 0; index < count; index++, target += step) {
    store<f32>(target, load<f32>(target) + load<f32>(vector + 4 * index));
  }
}

/** For residues 1 and 2, whose vectors follow each other. The reader must not be past the end. */
export function addInOrder(book: Codebook, target: usize, size: i32): void {
  const dimensions = book.dimensions, fits = (size & (dimensions - 1)) == 0;
  if (fits && dimensions == 2) addVectorsOf(2, book, target, size);
  else if (fits && dimensions == 4) addVectorsOf(4, book, target, size);
  else if (fits && dimensions == 8) addVectorsOf(8, book, target, size);
  else if (dimensions == 1) addVectorsOf(1, book, target, size);
  else for (let at = 0; at < size; at += dimensions) addVector(book, target + 4 * at, min(dimensions, size - at), 4);
}

/** For residue 0, in which each vector is spread over the whole partition. */
export function addSpread(book: Codebook, target: usize, size: i32): void {
  const count = size / book.dimensions;
  for (let at = 0; at < count; at++) addVector(book, target + 4 * at, book.dimensions, 4 * count);
}
