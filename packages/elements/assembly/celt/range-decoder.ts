// A frame holds range-coded symbols from its start, and raw bits from its end. It is kept in reverse, between zeros,
// so that one little-endian load gives the next bits of either.

import { copyReversed } from '../reverse';

export const MOST_FRAME_BYTES = 1275;
/** Neither reader goes more than a few bytes beyond the frame. */
const MARGIN_BYTES = 64;

export const INPUT = memory.data(16 + MOST_FRAME_BYTES, 16) + 16;
const REVERSED = memory.data(MOST_FRAME_BYTES + 2 * MARGIN_BYTES, 16) + MARGIN_BYTES;

/** Where the first 16 bits of the range pass from each eighth of an octave to the next. */
const EIGHTHS = memory.data<u16>([35733, 38967, 42495, 46340, 50535, 55109, 60097, 65535]);

export let wholeFrameBits = 0;
export let range: u32 = 0;
/** How far the coded number lies below the top of the range. */
let gap: u32 = 0;
/** The part of the range for a frequency of 1, between `locate` and `narrow`. */
let unit: u32 = 0;
/** How many bits each of the two readers has taken. */
let taken: u32 = 0;
let rawTaken: u32 = 0;
let firstWord: usize = 0;

/** Takes in whole bytes until the range has over 23 bits. */
@inline function widen(newRange: u32, newGap: u32): void {
  const count = (clz(newRange - 1) - 1) & 24, bits = ~load<u64>(firstWord - (taken >> 3)) << 7;
  range = newRange << count;
  gap = (newGap << count) | <u32>((bits >> 1) >> <u64>(63 - count));
  taken += count;
}

export function startReading(bytes: i32): void {
  copyReversed(INPUT + bytes, REVERSED, bytes);
  memory.fill(REVERSED + bytes, 0, MARGIN_BYTES);
  wholeFrameBits = 8 * bytes;
  firstWord = REVERSED + bytes - 8;
  taken = 7;
  rawTaken = 0;
  widen(128, 127 - (load<u8>(INPUT) >> 1));
}

/** How many whole bits the frame still has. */
@inline export function wholeBitsLeft(): i32 {
  return wholeFrameBits - <i32>(taken + rawTaken + clz(range) - 30);
}

@inline export function bitsUsed(): i32 {
  const zeros = clz(range), top = range >> (16 - zeros), guess = (top >> 12) - 8;
  return 8 * (taken + rawTaken + zeros - 30) - guess - <u32>(top > <u32>load<u16>(EIGHTHS + 2 * guess));
}

/** Where the next symbol lies among frequencies that add up to `total`. `narrow` must follow. */
@inline export function locate(total: u32): i32 {
  unit = range / total;
  return total - min(gap / unit + 1, total);
}

/** Takes the symbol whose frequencies run from `low` up to `high`. */
@inline export function narrow(low: u32, high: u32, total: u32): void {
  const above = unit * (total - high);
  widen(select(unit * (high - low), range - above, low > 0), gap - above);
}

/** Reads a flag whose chance is 1 in `2 ** rarity`. */
export function readFlag(rarity: i32): bool {
  const part = range >> rarity, isSet = gap < part;
  widen(select(part, range - part, isSet), select(gap, gap - part, isSet));
  return isSet;
}

/** `tails` has a byte for each symbol: the chance of all later ones, out of `2 ** bits`. */
export function readSymbol(tails: usize, bits: i32): i32 {
  let symbol = 0, top = range, bottom = (range >> bits) * load<u8>(tails);
  while (gap < bottom) {
    top = bottom;
    bottom = (range >> bits) * load<u8>(tails + ++symbol);
  }
  widen(top - bottom, gap - bottom);
  return symbol;
}

@inline export function readRaw(count: i32): i32 {
  const bits = <u32>(load<u64>(REVERSED + (rawTaken >> 3)) >> <u64>(rawTaken & 7));
  rawTaken += count;
  return bits & ((1 << count) - 1);
}

/** One of `count` numbers that are equally likely. Only its first 8 bits are range-coded. */
export function readUniform(count: u32): u32 {
  const rawBits = max(24 - <i32>clz(count - 1), 0), total = ((count - 1) >> rawBits) + 1, first = <u32>locate(total);
  narrow(first, first + 1, total);
  return min((first << rawBits) | readRaw(rawBits), count - 1);
}
