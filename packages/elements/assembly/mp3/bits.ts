// The bit reader. MPEG audio is big-endian, and WebAssembly has no instruction that swaps bytes. So the bytes are kept
// in reverse, running down from `BITS_TOP`, where one little-endian load gives the next bits in order.

import { BITS_TOP } from './state';

/** Where `readBits` goes on. */
let cursor: u32 = 0;

@inline export function seek(position: u32): void {
  cursor = position;
}

@inline export function tell(): u32 {
  return cursor;
}

/** The address just above the reader's byte `index`. */
@inline export function above(index: usize): usize {
  return BITS_TOP - index;
}

/** Makes `count` bytes the reader's, from its byte `index` on. It copies whole vectors, so up to 15 more. */
export function putBytes(source: usize, count: i32, index: i32): void {
  let target = above(index);
  for (const end = source + count; source < end; source += 16) {
    const bytes = v128.load(source);
    target -= 16;
    v128.store(target, i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
  }
}

/** At least 57 bits from `position` on, with the first as the highest. */
@inline export function peek(position: u32): u64 {
  return load<u64>(BITS_TOP - 8 - (position >> 3)) << <u64>(position & 7);
}

/** The highest `count` bits, which may be none. */
@inline export function highest(bits: u64, count: u32): u32 {
  return <u32>((bits >> 1) >> <u64>(63 - count));
}

@inline export function readBits(count: u32): i32 {
  const value = highest(peek(cursor), count);
  cursor += count;
  return value;
}
