// Decodes a block's Huffman codes: three regions of pairs, and then quadruples until its bits run out. Each value comes
// out as a float, with its sign, and raised to the power of 4/3.

import { highest, peek, seek, tell } from './bits';
import { LINBITS } from './huffman-codes';
import {
  ESCAPE, LONGER, LOOKUPS, PAIR_BITS, POWERS, pairLookup, QUAD_BITS, QUAD_LOOKUPS, SIGNED_PAIRS, SIGNED_QUADS,
} from './huffman-lookup';
import { Block } from './side-info';
import { GRANULE_BYTES } from './state';

/** Reads the rest of a value whose code gave `magnitude`, and its sign. Returns how many of the bits that took. */
@inline function readEscaped(bits: u64, magnitude: u32, linbits: u32, target: usize): u32 {
  const extra = linbits & -u32(magnitude == 15);
  const signs = u32(magnitude != 0);
  const sign = (<u32>((bits << <u64>extra) >> 63) & signs) << 31;
  store<u32>(target, load<u32>(4 * (magnitude + highest(bits, extra)), POWERS) | sign);
  return extra + signs;
}

@inline function storePair(target: usize, entry: u32, lastBits: u64): void {
  store<u64>(target, load<u64>((entry >> 8) + 8 * (<u32>lastBits & 3), SIGNED_PAIRS));
}

@inline function firstLook(lookup: usize, bits: u64): u32 {
  return load<u32>(lookup + 4 * <usize>(bits >> (64 - PAIR_BITS)));
}

/** Reads a pair whose first `entry` has a flag. Returns how many of the bits that took. */
@inline function readRarePair(bits: u64, entry: u32, linbits: u32, target: usize): u32 {
  if (entry & LONGER) {
    entry = load<u32>(((entry & ~LONGER) >> 8) + 4 * highest(bits << PAIR_BITS, entry & 0xff), LOOKUPS);
  }
  let length = entry & 0xff;
  if (entry & ESCAPE) {
    length += readEscaped(bits << <u64>length, (entry >> 12) & 15, linbits, target);
    length += readEscaped(bits << <u64>length, (entry >> 8) & 15, linbits, target + 4);
  } else {
    storePair(target, entry, rotl<u64>(bits, length));
  }
  return length;
}

/** Fills the floats from `target` to `end`. */
function readPairs(table: i32, target: usize, end: usize): void {
  const lookup = pairLookup(table);
  if (!lookup) return memory.fill(target, 0, end - target);
  const linbits = <u32>load<u8>(LINBITS + (table & 15));
  let position = tell();
  while (target < end) {
    let entry = firstLook(lookup, peek(position));
    // The common pairs have a loop of their own, which fits in the registers. Each look uses what is left of the last
    // load, so that it need not wait for a new one.
    while (entry < ESCAPE) {
      const ahead = rotl<u64>(peek(position), entry);
      storePair(target, entry, ahead);
      position += entry & 0xff;
      target += 8;
      if (target == end) return seek(position);
      entry = firstLook(lookup, ahead);
    }
    position += readRarePair(peek(position), entry, linbits, target);
    target += 8;
  }
  seek(position);
}

/** Reads quadruples up to the bit `limit`, and returns their end. One that an encoder has cut off does not count. */
function readQuads(table: i32, target: usize, end: usize, limit: u32): usize {
  const lookup = QUAD_LOOKUPS + table * (4 << QUAD_BITS);
  let position = tell();
  let ahead = peek(position);
  for (; target + 16 <= end; target += 16) {
    const entry = load<u32>(lookup + 4 * <usize>(ahead >> (64 - QUAD_BITS)));
    ahead = rotl<u64>(peek(position), entry);
    position += entry & 0xff;
    if (position > limit) break;
    v128.store(target, v128.load((entry >> 8) + 16 * (<u32>ahead & 15), SIGNED_QUADS));
  }
  return target;
}

/**
 * Reads from the bit reader's position up to `limit`, and sets the block's `lines`. What follows those in `values` is
 * left over from before. Returns false if the bits ran out before the pairs did.
 */
export function readValues(block: Block, values: usize, limit: u32): bool {
  const end = values + 4 * block.pairsEnd;
  const second = min(values + 4 * block.region1, end), third = min(values + 4 * block.region2, end);
  readPairs(block.tableSelect(0), values, second);
  readPairs(block.tableSelect(1), second, third);
  readPairs(block.tableSelect(2), third, end);
  if (tell() > limit) return false;
  block.lines = <i32>((readQuads(block.quadTable, end, values + GRANULE_BYTES, limit) - values) >> 2);
  return true;
}
