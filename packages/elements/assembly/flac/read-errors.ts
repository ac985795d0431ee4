// Reads a subframe's prediction errors. They are Rice codes: the high bits as that many zeros and a one, and then the
// low `parameter` bits as they are.

import { isPastEnd, moveTo, position, readSigned, readUnary, readUnsigned, WORD_BITS, wordAt } from './bit-reader';
import { ERRORS } from './layout';

/**
 * Takes `group` codes at a time, and only then checks that they all lay within one word. Returns where
 * it stopped, which is at the first group that did not, or where less than a group is left. `group` is a constant.
 */
@inline function readGroups(at: usize, end: usize, parameter: u32, group: u32): usize {
  const step: u32 = 1 << parameter;
  const mask = step - 1;
  const least = parameter + 1;
  let bit = position;
  end -= 4 * group;
  if (at > end) return at;
  // The window holds the next 64 bits. It is refilled from a load that does not wait for the group's length.
  let window = (wordAt(bit) & 0xffffffff00000000) | (wordAt(bit + 32) >> 32);
  do {
    // Rotating a code out of the high end leaves its low bits in the low end.
    const following = wordAt(bit + 64);
    let word = window;
    let zeros = <u32>clz(word);
    let length = zeros + least;
    let total = length;
    word = rotl(word, length);
    store<u32>(at, zeros * step + (<u32>word & mask));

    zeros = <u32>clz(word);
    length = zeros + least;
    total += length;
    word = rotl(word, length);
    store<u32>(at, zeros * step + (<u32>word & mask), 4);

    if (group == 4) {
      zeros = <u32>clz(word);
      length = zeros + least;
      total += length;
      word = rotl(word, length);
      store<u32>(at, zeros * step + (<u32>word & mask), 8);

      zeros = <u32>clz(word);
      length = zeros + least;
      total += length;
      word = rotl(word, length);
      store<u32>(at, zeros * step + (<u32>word & mask), 12);
    }
    if (total > WORD_BITS) break;
    window = (window << total) | (following >> -total);
    bit += total;
    at += 4 * group;
  } while (at <= end);
  moveTo(bit);
  return at;
}

function readFours(at: usize, end: usize, parameter: u32): usize {
  return readGroups(at, end, parameter, 4);
}

function readTwos(at: usize, end: usize, parameter: u32): usize {
  return readGroups(at, end, parameter, 2);
}

/** Up to this parameter, four codes nearly always fit in a word. */
const HIGHEST_FOR_FOURS: u32 = 10;

function readRice(at: usize, end: usize, parameter: u32): void {
  while (!isPastEnd()) {
    at = parameter <= HIGHEST_FOR_FOURS ? readFours(at, end, parameter) : readTwos(at, end, parameter);
    if (at == end) return;
    const high = readUnary();
    store<u32>(at, (high << parameter) | readUnsigned(parameter));
    at += 4;
  }
}

/** A partition may hold plain numbers instead. */
function readPlain(at: usize, end: usize): void {
  for (const bits = readUnsigned(5); at < end; at += 4) {
    const error = <i32>readSigned(bits);
    store<i32>(at, (error << 1) ^ (error >> 31));
  }
}

/** Fills `ERRORS` from `order` to `frames`. Returns false if the bits break the format's rules or run out. */
export function readErrors(frames: i32, order: i32): bool {
  const parameterBits = 4 + readUnsigned(2);
  const partitionOrder = <i32>readUnsigned(4);
  const size = frames >> partitionOrder;
  if (parameterBits > 5 || size << partitionOrder != frames || size < order) return false;
  for (let start = order, end = size; end <= frames; start = end, end += size) {
    const parameter = readUnsigned(parameterBits);
    if (parameter == (1 << parameterBits) - 1) readPlain(ERRORS + 4 * start, ERRORS + 4 * end);
    else readRice(ERRORS + 4 * start, ERRORS + 4 * end, parameter);
    if (isPastEnd()) return false;
  }
  return true;
}
