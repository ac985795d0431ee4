// A frame's main data may start in the frames before it, the bit reservoir. The bit reader holds the frame's header and
// side information, then the last bytes of earlier main data, and then the frame's own.

import { above, putBytes } from './bits';
import { HELD_BYTES, RESERVOIR_BYTES, SIDE_BYTES } from './state';

/** The reader's byte at which the frame's own main data starts. */
export const OWN_DATA = SIDE_BYTES + RESERVOIR_BYTES;

/** The first of the reader's bytes that holds main data of this stream. */
@inline export function firstHeldByte(): i32 {
  return OWN_DATA - load<i32>(HELD_BYTES);
}

@inline export function appendMainData(source: usize, count: i32): void {
  putBytes(source, count, OWN_DATA);
}

/** Moves the end of the main data into the reservoir, after a frame that had `count` bytes of its own. */
export function keepMainData(count: i32): void {
  memory.copy(above(OWN_DATA), above(OWN_DATA + count), RESERVOIR_BYTES);
  store<i32>(HELD_BYTES, min(load<i32>(HELD_BYTES) + count, RESERVOIR_BYTES));
}
