// A residue is the detail of some channels' spectra. It is cut into partitions, each of which has a class. In each of
// up to eight passes, the class picks the codebook whose vectors are added to the partition.

import { isPastEnd, readBits, readIndex } from './bits';
import { Codebook, codebookAt, readEntry, readVectorBook } from './codebook';
import { allocate, create, itemAt, setItem } from './heap';
import { addInOrder, addSpread } from './partition';

const MOST_PASSES = 8;
// The types. An interleaved residue codes all its channels as one.
const SPREAD = 0;
export const INTERLEAVED = 2;

/** For each class, a bit for each pass that it has a book in. */
const PASSES = memory.data(64);

@unmanaged export class Residue {
  type: i32;
  begin: i32;
  end: i32;
  partitionSize: i32;
  classCount: i32;
  /** An entry's digits are the classes of as many partitions as it has dimensions. */
  classBook: Codebook;
  passCount: i32;
  /** For each pass, the book of each class, or null. */
  books: usize;
}

export function readResidueSetup(): Residue {
  const residue = create<Residue>();
  residue.type = readIndex(16, INTERLEAVED + 1);
  residue.begin = readBits(24);
  residue.end = readBits(24);
  residue.partitionSize = readBits(24) + 1;
  residue.classCount = readBits(6) + 1;
  residue.classBook = codebookAt(readBits(8));
  residue.passCount = 1;
  residue.books = allocate(4 * MOST_PASSES * residue.classCount);
  for (let kind = 0; kind < residue.classCount; kind++) {
    const low = readBits(3);
    store<u8>(PASSES + kind, readBits(1) ? low | (readBits(5) << 3) : low);
  }
  for (let kind = 0; kind < residue.classCount; kind++) {
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      if (!((load<u8>(PASSES + kind) >> <u8>pass) & 1)) continue;
      const book = readVectorBook();
      if (book.codeCount > 0) setItem(residue.books, pass * residue.classCount + kind, book);
      residue.passCount = max(residue.passCount, pass + 1);
    }
  }
  return residue;
}

/**
 * Reads the classes of the next partitions of one vector, of which `left` remain. They are stored `step` bytes apart.
 */
@inline function readClasses(residue: Residue, classes: usize, step: i32, left: i32): void {
  let digits = <u32>readEntry(residue.classBook);
  for (let index = residue.classBook.dimensions - 1; index >= 0; index--, digits /= residue.classCount) {
    if (index < left) store<u8>(classes + index * step, digits % residue.classCount);
  }
}

/** Adds to the `count` vectors of `size` floats that are listed at `vectors`. `classes` has a byte for each float. */
export function readResidue(residue: Residue, vectors: usize, count: i32, size: i32, classes: usize): void {
  const partitionSize = residue.partitionSize, partitions = (min(residue.end, size) - residue.begin) / partitionSize;
  for (let pass = 0; pass < residue.passCount; pass++) {
    const books = residue.books + 4 * pass * residue.classCount;
    let unclassed = pass == 0 ? 0 : partitions;
    for (let partition = 0; partition < partitions; partition++) {
      const row = classes + partition * count, offset = 4 * (residue.begin + partition * partitionSize);
      if (partition == unclassed) {
        for (let index = 0; index < count; index++) readClasses(residue, row + index, count, partitions - partition);
        unclassed += residue.classBook.dimensions;
      }
      for (let index = 0; index < count; index++) {
        if (isPastEnd()) return;
        const book = itemAt<Codebook | null>(books, load<u8>(row + index));
        if (!book) continue;
        const target = itemAt<usize>(vectors, index) + offset;
        if (residue.type == SPREAD) addSpread(book, target, partitionSize);
        else addInOrder(book, target, partitionSize);
      }
    }
  }
}
