// Floor 0 gives the outline of a spectrum as line spectral pairs. Only encoders from before 2002 write it.

import { check, isPastEnd, readBits, widthOf } from './bits';
import { Codebook, readVector, readVectorBook } from './codebook';
import { allocate, create, itemAt, setItem } from './heap';

@unmanaged export class Floor0 {
  order: i32;
  rate: i32;
  barkBands: i32;
  amplitudeBits: i32;
  amplitudeOffset: i32;
  bookCount: i32;
  books: usize;
  /** For each line of a short block and of a long one, the cosine of its band's angle. They are found on first use. */
  cosines: usize;
  knownSizes: i32;
}

/** The cosine of each coefficient, as doubles. */
const COEFFICIENTS = memory.data(8 * 255, 8);

export function readFloor0Setup(mostLines: i32): Floor0 {
  const floor = create<Floor0>();
  floor.order = readBits(8);
  floor.rate = readBits(16);
  floor.barkBands = readBits(16);
  floor.amplitudeBits = readBits(6);
  floor.amplitudeOffset = readBits(8);
  floor.bookCount = readBits(4) + 1;
  floor.books = allocate(4 * floor.bookCount);
  for (let index = 0; index < floor.bookCount; index++) setItem(floor.books, index, readVectorBook());
  floor.cosines = allocate(2 * 8 * mostLines);
  check(floor.order > 0 && floor.rate > 0 && floor.barkBands > 0 && floor.amplitudeBits <= 32);
  return floor;
}

function bark(hz: f64): f64 {
  return 13.1 * Math.atan(0.00074 * hz) + 2.24 * Math.atan(0.0000000185 * hz * hz) + 0.0001 * hz;
}

/** Sizes are powers of two, so the table for each can start at the index that equals it. */
function cosinesFor(floor: Floor0, lines: i32): usize {
  const cosines = floor.cosines + 8 * lines, top = 0.5 * floor.rate;
  if (floor.knownSizes & lines) return cosines;
  floor.knownSizes |= lines;
  for (let line = 0; line < lines; line++) {
    const band = min(Math.floor((bark((top * line) / lines) * floor.barkBands) / bark(top)), floor.barkBands - 1);
    store<f64>(cosines + 8 * line, Math.cos((Math.PI * band) / floor.barkBands));
  }
  return cosines;
}

function readCoefficients(book: Codebook, order: i32): void {
  for (let index = 0, base: f32 = 0; index < order; ) {
    const vector = readVector(book), count = min(book.dimensions, order - index);
    for (let at = 0; at < count; at++, index++) {
      store<f64>(COEFFICIENTS + 8 * index, Math.cos(base + load<f32>(vector + 4 * at)));
    }
    base += load<f32>(vector + 4 * (count - 1));
  }
}

/** The size of the filter's response, at the angle with this cosine. */
function response(order: i32, cosine: f64): f64 {
  let p = order & 1 ? 1 - cosine * cosine : (1 - cosine) / 2, q = order & 1 ? 0.25 : (1 + cosine) / 2;
  for (let index = 0; index < order; index++) {
    const gap = load<f64>(COEFFICIENTS + 8 * index) - cosine;
    if (index & 1) p *= 4 * gap * gap;
    else q *= 4 * gap * gap;
  }
  return 1 / sqrt(p + q);
}

/** Writes a factor for each line to `curve`. Returns false if the channel is silent. */
export function readFloor0(floor: Floor0, curve: usize, lines: i32): bool {
  const amplitude = <u32>readBits(floor.amplitudeBits);
  if (amplitude == 0) return false;
  const bookIndex = readBits(widthOf(floor.bookCount));
  if (bookIndex >= floor.bookCount) return false;
  readCoefficients(itemAt<Codebook>(floor.books, bookIndex), floor.order);
  if (isPastEnd()) return false;

  const cosines = cosinesFor(floor, lines), share = <f64>amplitude / <f64>((<u64>1 << floor.amplitudeBits) - 1);
  let factor: f32 = 0, lastCosine: f64 = NaN;
  for (let line = 0; line < lines; line++) {
    const cosine = load<f64>(cosines + 8 * line);
    if (cosine != lastCosine) {
      factor = <f32>Math.exp(0.11512925 * floor.amplitudeOffset * (share * response(floor.order, cosine) - 1));
    }
    lastCosine = cosine;
    store<f32>(curve + 4 * line, factor);
  }
  return true;
}
