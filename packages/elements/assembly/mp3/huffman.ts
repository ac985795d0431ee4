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

/** Fills the floats from `target` to `end`, unless it passes the bit `limit` first. Returns how far it came. */
function readPairs(table: i32, target: usize, end: usize, limit: u32): usize {
  const lookup = pairLookup(table);
  if (!lookup) {
    for (; target < end; target += 8) store<u64>(target, 0);
    return target;
  }
  const linbits = <u32>load<u8>(LINBITS + (table & 15));
  let position = tell();
  // The next look uses what is left of the last load, so that it need not wait for a new one.
  let ahead = peek(position);
  for (; target < end; target += 8) {
    const bits = peek(position);
    let entry = load<u32>(lookup + 4 * <usize>(ahead >> (64 - PAIR_BITS)));
    if (entry >= ESCAPE) {
      if (entry & LONGER) entry = load<u32>(((entry & ~LONGER) >> 8) + 4 * highest(bits << PAIR_BITS, entry & 0xff), LOOKUPS);
      if (entry & ESCAPE) {
        let length = entry & 0xff;
        length += readEscaped(bits << <u64>length, (entry >> 12) & 15, linbits, target);
        length += readEscaped(bits << <u64>length, (entry >> 8) & 15, linbits, target + 4);
        ahead = bits << <u64>length;
        position += length;
        if (position > limit) break;
        continue;
      }
    }
    ahead = rotl<u64>(bits, entry);
    store<u64>(target, load<u64>((entry >> 8) + 8 * (<u32>ahead & 3), SIGNED_PAIRS));
    position += entry & 0xff;
    if (position > limit) break;
  }
  seek(position);
  return target;
}

/** The same for quadruples. Encoders may end in the middle of one, which then does not count. */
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
  let target = values;
  for (let region = 0; region < 3 && tell() <= limit; region++) {
    const end = min(region == 0 ? block.region1 : region == 1 ? block.region2 : block.pairsEnd, block.pairsEnd);
    target = readPairs(block.tableSelect(region), target, values + 4 * end, limit);
  }
  const isWhole = tell() <= limit;
  if (isWhole) target = readQuads(block.quadTable, target, values + GRANULE_BYTES, limit);
  block.lines = <i32>((target - values) >> 2);
  return isWhole;
}
