// Huffman codes. A table gives a short code by the next bits. For a longer one it points to a tree, which is walked a
// bit at a time. A slot of either is `entry << 6 | length`, or the negated address of a node, which is a pair of slots.

import { check } from './bits';
import { allocate } from './heap';

const TABLE_BITS = 10;
const LONGEST_CODE = 32;
/** For each length, the code of that length which is still free, if there is one. */
const FREE_CODES = memory.data(4 * (LONGEST_CODE + 1));

@unmanaged export class Huffman {
  table: usize;
  /** Picks the bits that index the table. */
  mask: u32;
  /** How many entries have a code. If none has, every reading gives entry 0 and takes no bits. */
  codeCount: i32;
}

@inline export function lengthIn(slot: i32): u32 {
  return slot & 63;
}

@inline export function entryIn(slot: i32): i32 {
  return slot >> 6;
}

/** The slot of the code that `bits` start with. `firstBits` need only be the same as far as the table reaches. */
@inline export function slotOf(table: usize, mask: u32, firstBits: u64, bits: u64): i32 {
  let slot = load<i32>(table + ((<u32>firstBits & mask) << 2));
  if (slot < 0) {
    bits >>= TABLE_BITS;
    do {
      slot = load<i32>(((<i32>bits & 1) << 2) - slot);
      bits >>= 1;
    } while (slot < 0);
  }
  return slot;
}

/** Where the next node goes, while a code is built. */
let nextNode: usize = 0;

function insert(huffman: Huffman, code: u32, length: i32, entry: i32): void {
  const slot = (entry << 6) | length;
  if (length <= TABLE_BITS) {
    for (let index = code; index <= huffman.mask; index += 1 << length) store<i32>(huffman.table + 4 * index, slot);
    return;
  }
  let place = huffman.table + 4 * (code & huffman.mask);
  for (let bit = TABLE_BITS; bit < length; bit++) {
    if (load<i32>(place) == 0) {
      store<i32>(place, -<i32>nextNode);
      nextNode += 8;
    }
    place = 4 * ((code >> bit) & 1) - load<i32>(place);
  }
  store<i32>(place, slot);
}

/** `lengths` has a byte for each entry, which is 0 if it has no code. The codes must use up all sequences of bits. */
export function buildHuffman(huffman: Huffman, lengths: usize, entries: i32): void {
  let longest = 0;
  for (let entry = 0; entry < entries; entry++) {
    const length = <i32>load<u8>(lengths + entry);
    if (length > 0) huffman.codeCount++;
    longest = max(longest, length);
  }
  // A lone code is the exception: any bits stand for it.
  const isLone = huffman.codeCount == 1;
  huffman.mask = isLone ? 0 : (1 << min(longest, TABLE_BITS)) - 1;
  huffman.table = allocate(4 * (huffman.mask + 1));
  if (longest > TABLE_BITS) nextNode = allocate(8 * (huffman.codeCount + LONGEST_CODE));

  // Each entry takes the first code of its length that is free. That starts with the longest free one that is no
  // longer.
  let freeLengths: u64 = 1;
  store<u32>(FREE_CODES, 0);
  for (let entry = 0; entry < entries; entry++) {
    const length = <i32>load<u8>(lengths + entry);
    if (length == 0) continue;
    if (isLone) return store<i32>(huffman.table, (entry << 6) | length);
    const start = 63 - <i32>clz(freeLengths & ((<u64>2 << length) - 1));
    if (!check(start >= 0)) return;
    const code = load<u32>(FREE_CODES + 4 * start);
    freeLengths ^= (<u64>2 << length) - (<u64>1 << start);
    for (let longer = start + 1; longer <= length; longer++) {
      store<u32>(FREE_CODES + 4 * longer, code | (1 << (longer - 1)));
    }
    insert(huffman, code, length, entry);
  }
  check(huffman.codeCount == 0 || freeLengths == 0);
}
