// Writes a frame's bits, the highest first. They go back to front, and are turned round at the end: see `reverse.ts`.

import { REVERSED_END } from './layout';
import { copyReversed } from '../reverse';

/** The most that can be written at once, beside the 7 bits that may be waiting. */
export const MOST_BITS: u32 = 56;

/** How many bits have been written. */
export let written: u32 = 0;
/** The latest of them, in the low end. */
export let latest: u64 = 0;

/** Goes on from an earlier state, or from one that a loop has kept in its own variables. */
@inline export function resume(bits: u32, word: u64): void {
  written = bits;
  latest = word;
}

/** Stores the `added` low bits of `word` after the first `bits`. Its higher bits must be those that went before. */
@inline export function storeBits(bits: u32, word: u64, added: u32): void {
  store<u64>(REVERSED_END - 8 - (bits >> 3), word << (64 - (bits & 7) - added));
}

/** The low `bits` bits of `value`, from 1 to 32 of them. */
export function write(value: u32, bits: u32): void {
  latest = (latest << bits) | (<u64>value & ((<u64>1 << bits) - 1));
  storeBits(written, latest, bits);
  written += bits;
}

export function writeUnary(zeros: u32): void {
  for (; zeros >= 32; zeros -= 32) write(0, 32);
  write(1, zeros + 1);
}

/** Fills the last byte with zeros, copies all that has been written to `target`, and returns its end there. */
export function copyWritten(target: usize): usize {
  if (written & 7) write(0, -written & 7);
  copyReversed(REVERSED_END, target, written >> 3);
  return target + (written >> 3);
}
