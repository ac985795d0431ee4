// Writes a subframe's prediction errors as Rice codes, in partitions that each have a parameter of their own.

import { opaque } from '../samples';
import { latest, MOST_BITS, resume, storeBits, write, writeUnary, written } from './bit-writer';
import { ERRORS } from './layout';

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

/** The best parameter for errors that fall off geometrically. It steps up as their mean passes each power of two. */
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

/** Chooses the partitions for `ERRORS`, in which those of the first samples are zero. Returns about how many bits they take. */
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

/** Writes four codes at a time. Returns where it stopped: at two that are too long together, or where fewer are left. */
function writeFours(at: usize, end: usize, parameter: i32): usize {
  const marker = i32x4.splat(1 << parameter);
  const mask = i32x4.splat((1 << parameter) - 1);
  const least = i32x4.splat(parameter + 1);
  const most = i32x4.splat(<i32>opaque(64));
  let bits = written, word = latest;
  for (; at + 16 <= end; at += 16) {
    const errors = v128.load(at);
    const lengths = i32x4.add(i32x4.min_u(i32x4.shr_u(errors, parameter), most), least);
    const codes = v128.or(v128.and(errors, mask), marker);
    const l0 = i32x4.extract_lane(lengths, 0), l1 = i32x4.extract_lane(lengths, 1);
    const l2 = i32x4.extract_lane(lengths, 2), l3 = i32x4.extract_lane(lengths, 3);
    const first = (<u64><u32>i32x4.extract_lane(codes, 0) << l1) | <u32>i32x4.extract_lane(codes, 1);
    const second = (<u64><u32>i32x4.extract_lane(codes, 2) << l3) | <u32>i32x4.extract_lane(codes, 3);
    const firstBits: u32 = l0 + l1, secondBits: u32 = l2 + l3;
    if (firstBits + secondBits <= MOST_BITS) {
      word = (((word << firstBits) | first) << secondBits) | second;
      storeBits(bits, word, firstBits + secondBits);
    } else {
      if (max(firstBits, secondBits) > MOST_BITS) break;
      word = (word << firstBits) | first;
      storeBits(bits, word, firstBits);
      word = (word << secondBits) | second;
      storeBits(bits + firstBits, word, secondBits);
    }
    bits += firstBits + secondBits;
  }
  resume(bits, word);
  return at;
}

function writeRice(at: usize, end: usize, parameter: i32): void {
  for (; (at = writeFours(at, end, parameter)) < end; at += 4) {
    const error = load<u32>(at);
    writeUnary(error >> parameter);
    if (parameter > 0) write(error, parameter);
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
