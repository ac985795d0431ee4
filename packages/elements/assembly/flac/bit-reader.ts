// Reads a frame's bits, the highest first. Reading past the end gives bits that mean nothing, and is safe for as far
// as the layout's `OVERRUN`. So callers ask `isPastEnd` after each run of samples, and not after each sample.

import { REVERSED_END } from './layout';
import { copyReversed } from '../reverse';

/** How many bits of a `wordAt` can be relied on. */
export const WORD_BITS: u32 = 57;

/** Both count bits from the start of the frame. */
export let position: u32 = 0;
let end: u32 = 0;

export function startReading(frame: usize, length: u32, firstByte: u32): void {
  const whole = (length + 15) & ~15;
  copyReversed(frame + whole, REVERSED_END - whole, whole);
  position = 8 * firstByte;
  end = 8 * length;
}

@inline export function moveTo(bit: u32): void {
  position = bit;
}

@inline export function isPastEnd(): bool {
  return position > end;
}

/** The bits from this one on, in the high end. */
@inline export function wordAt(bit: u32): u64 {
  return load<u64>(REVERSED_END - 8 - (bit >> 3)) << (bit & 7);
}

/** From 0 to 32 bits. */
export function readUnsigned(bits: u32): u32 {
  const word = wordAt(position);
  position += bits;
  return <u32>((word >> 32) >> (32 - bits));
}

/** From 0 to 33 bits. */
export function readSigned(bits: u32): i64 {
  const word = <i64>wordAt(position);
  position += bits;
  return bits == 0 ? 0 : word >> (64 - bits);
}

/** Counts zeros, and passes the one that ends them. It stops once it is past the end. */
export function readUnary(): u32 {
  const start = position;
  while (!isPastEnd()) {
    const zeros = <u32>clz(wordAt(position));
    position += min(zeros + 1, WORD_BITS);
    if (zeros < WORD_BITS) return position - start - 1;
  }
  return 0;
}
