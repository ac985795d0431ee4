// The bit reader. The packet is kept in reverse, so that one little-endian load gives the next bits in order.

import { copyReversed } from '../reverse';

/** The standard allows 768 bytes for each channel, and encoders go a little over. */
export const MOST_PACKET_BYTES = 8192;
/** The end is checked at least once for each channel, which cannot take this much. */
const OVERRUN_BYTES = 8192;

export const INPUT = memory.data(16 + MOST_PACKET_BYTES, 16) + 16;
const TOP = memory.data(MOST_PACKET_BYTES + OVERRUN_BYTES + 16, 16) + MOST_PACKET_BYTES + OVERRUN_BYTES;

export let cursor: u32 = 0;
let limit: u32 = 0;

export function startReading(bytes: i32): void {
  copyReversed(INPUT + bytes, TOP - bytes, bytes);
  cursor = 0;
  limit = 8 * bytes;
}

@inline export function seek(position: u32): void {
  cursor = position;
}

@inline export function isPastEnd(): bool {
  return cursor > limit;
}

/** At least 57 bits from `position` on, with the first as the highest. */
@inline export function peek(position: u32): u64 {
  return load<u64>(TOP - 8 - (position >> 3)) << <u64>(position & 7);
}

/** From 1 to 32 bits. */
@inline export function readBits(count: i32): i32 {
  const value = <i32>(peek(cursor) >> <u64>(64 - count));
  cursor += count;
  return value;
}
