// Writes a subframe's prediction errors as Rice codes, in partitions that each have a parameter of their own.

import { latest, MOST_BITS, resume, storeBits, write, writeUnary, written } from './bit-writer';
import { CODES, ERRORS, LENGTHS } from './layout';

const HIGHEST_PARTITION_ORDER = 5;
const LEAST_PARTITION = 64;
/** The highest parameters that fit in 4 bits and in 5. All ones would mean plain numbers. */
const HIGHEST_NARROW = 14;
const HIGHEST_WIDE = 30;

/** The sums of the errors, as a binary tree: the `2 ** order` partitions of an order start at index `2 ** order`. */
const SUMS = memory.data(8 * (2 << HIGHEST_PARTITION_ORDER), 8);

@inline function sumAt(index: i32): u64 {
  return load<u64>(SUMS + 8 * index);
}

function sumErrors(at: usize, end: usize): u64 {
  // The lanes of `whole` hold two errors each, and so count the higher one 2 ** 32 times too often.
  let whole = i64x2.splat(0), higher = whole;
  for (; at + 16 <= end; at += 16) {
    const errors = v128.load(at);
    whole = i64x2.add(whole, errors);
    higher = i64x2.add(higher, i64x2.shr_u(errors, 32));
  }
  const lanes = i64x2.add(i64x2.sub(whole, i64x2.shl(higher, 32)), higher);
  let sum = i64x2.extract_lane(lanes, 0) + i64x2.extract_lane(lanes, 1);
  for (; at < end; at += 4) sum += load<u32>(at);
  return sum;
}

/**
 * The best parameter for errors that fall off geometrically. It steps up where their mean, plus a half, is
 * a little over a power of two.
 */
function parameterFor(sum: u64, count: i32): i32 {
  const mean = <u32>(<f64>(sum + (count >> 1)) / <f64>count * 0.97);
  return min(31 - <i32>clz(mean | 1), HIGHEST_WIDE);
}

/** Shifting out low bits takes up to a half from each error, on average. */
function estimateBits(sum: u64, count: i32): u64 {
  const parameter = parameterFor(sum, count);
  return 4 + count * (parameter + 1) + ((sum + (count >> 1)) >> parameter) - (count >> 1);
}

/** The order of the partitions that `planErrors` found best. */
let partitionOrder = 0;

/** Chooses the partitions for `ERRORS`, in which the first samples have zeros. Returns about how many bits they take. */
export function planErrors(frames: i32): u64 {
  let order = min(<i32>ctz(frames), HIGHEST_PARTITION_ORDER);
  while (order > 0 && frames >> order < LEAST_PARTITION) order--;
  const parts = 1 << order;
  const partBytes = 4 * (frames >> order);
  for (let part = 0; part < parts; part++) {
    store<u64>(SUMS + 8 * (parts + part), sumErrors(ERRORS + part * partBytes, ERRORS + (part + 1) * partBytes));
  }
  for (let index = parts - 1; index > 0; index--) store<u64>(SUMS + 8 * index, sumAt(2 * index) + sumAt(2 * index + 1));

  let least = u64.MAX_VALUE;
  for (; order >= 0; order--) {
    let bits: u64 = 0;
    for (let index = 1 << order; index < 2 << order; index++) bits += estimateBits(sumAt(index), frames >> order);
    if (bits >= least) continue;
    least = bits;
    partitionOrder = order;
  }
  return least;
}

/** The mean of the errors that were last planned. */
export function meanError(frames: i32): f64 {
  return <f64>sumAt(1) / frames;
}

/** Fills `CODES` from the errors of a partition. A code is without its zeros, and a length is with them. */
function makeCodes(start: usize, end: usize, parameter: i32): void {
  const marker = i32x4.splat(1 << parameter);
  const mask = i32x4.splat((1 << parameter) - 1);
  const least = i32x4.splat(parameter + 1);
  let at = start, target = CODES;
  do {
    const errors = v128.load(at);
    v128.store(target, v128.or(v128.and(errors, mask), marker));
    v128.store(target, i32x4.add(i32x4.shr_u(errors, parameter), least), LENGTHS - CODES);
    at += 16;
    target += 16;
  } while (at < end);
}

/** Writes as many codes as it can, four at a time or else two. Returns where it stopped. */
function writeShortCodes(code: usize, end: usize): usize {
  let bits = written, word = latest;
  while (code + 16 <= end) {
    const l0: u64 = load<u32>(code, LENGTHS - CODES), l1: u64 = load<u32>(code, LENGTHS - CODES + 4);
    const l2: u64 = load<u32>(code, LENGTHS - CODES + 8), l3: u64 = load<u32>(code, LENGTHS - CODES + 12);
    let total = l0 + l1;
    if (total > MOST_BITS) break;
    word = (((word << l0) | load<u32>(code)) << l1) | load<u32>(code, 4);
    if (total + l2 + l3 <= MOST_BITS) {
      word = (((word << l2) | load<u32>(code, 8)) << l3) | load<u32>(code, 12);
      total += l2 + l3;
      code += 8;
    }
    code += 8;
    storeBits(bits, word, <u32>total);
    bits += <u32>total;
  }
  resume(bits, word);
  return code;
}

function writeRice(start: usize, end: usize, parameter: i32): void {
  makeCodes(start, end, parameter);
  const last = CODES + (end - start);
  for (let code = CODES; (code = writeShortCodes(code, last)) < last; code += 4) {
    writeUnary(load<u32>(code, LENGTHS - CODES) - parameter - 1);
    if (parameter > 0) write(load<u32>(code), parameter);
  }
}

/** Writes `ERRORS` from `first` to `frames`, as `planErrors` has just planned. */
export function writeErrors(first: i32, frames: i32): void {
  const parts = 1 << partitionOrder;
  const size = frames >> partitionOrder;
  let isWide = false;
  for (let part = 0; part < parts; part++) if (parameterFor(sumAt(parts + part), size) > HIGHEST_NARROW) isWide = true;
  write(u32(isWide), 2);
  write(partitionOrder, 4);
  for (let part = 0; part < parts; part++) {
    const parameter = parameterFor(sumAt(parts + part), size);
    write(parameter, isWide ? 5 : 4);
    writeRice(ERRORS + 4 * max(part * size, first), ERRORS + 4 * (part + 1) * size, parameter);
  }
}
