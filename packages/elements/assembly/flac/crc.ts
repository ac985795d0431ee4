// The checksums of a frame and of its header. Both take the highest bit first and start from zero.

import { REVERSED_END } from './layout';

@inline function shiftOutByte(value: u32, polynomial: u32, bits: u32): u32 {
  for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ (value >> (bits - 1) ? polynomial : 0);
  return value;
}

export function crc8(at: usize, end: usize): u32 {
  let crc: u32 = 0;
  for (; at < end; at++) crc = shiftOutByte(crc ^ load<u8>(at), 0x107, 8);
  return crc;
}

const TABLE = memory.data(2 * 256, 2);
for (let byte: u32 = 0; byte < 256; byte++) store<u16>(TABLE + 2 * byte, shiftOutByte(byte << 8, 0x18005, 16));

function crc16ByBytes(at: usize, end: usize, crc: u32): u32 {
  for (; at < end; at++) crc = ((crc << 8) & 0xffff) ^ load<u16>(TABLE + 2 * ((crc >> 8) ^ load<u8>(at)));
  return crc;
}

/** Sixteen vectors. */
const SPAN: usize = 256;

/**
 * The polynomial is P(x) = x^16 + x^15 + x^2 + 1. Squaring is linear over bits, so P(x^128) is a multiple of it, and
 * dividing by that first keeps the checksum. That division works on whole vectors: each is added to those that lie 1,
 * 14 and 16 after it. Only the remainder, of 16 vectors, and the odd bytes after it are then taken a byte at a time.
 */
export function crc16(at: usize, end: usize, soFar: u32): u32 {
  if (end - at < 2 * SPAN) return crc16ByBytes(at, end, soFar);
  const whole = (end - at) & ~15;
  const remainder = REVERSED_END - SPAN;
  let quotient = REVERSED_END - whole;
  memory.fill(quotient - SPAN, 0, SPAN);
  // The checksum so far is added to the first two bytes.
  let last = i32x4(<i32>((soFar >> 8) | ((soFar & 255) << 8)), 0, 0, 0);
  for (; quotient < remainder; quotient += 16, at += 16) {
    last = v128.xor(last, withEarlier(at, quotient));
    v128.store(quotient, last);
  }
  for (let lag = 0; lag < 16; lag++, quotient += 16, at += 16) {
    // What is left is no part of the quotient, so it is not added to later vectors.
    v128.store(quotient, lag < 14 ? v128.xor(last, withEarlier(at, quotient)) : withOldest(at, quotient));
    last = i32x4.splat(0);
  }
  return crc16ByBytes(at, end, crc16ByBytes(remainder, REVERSED_END, 0));
}

@inline function withOldest(at: usize, quotient: usize): v128 {
  return v128.xor(v128.load(at), v128.load(quotient - SPAN));
}

@inline function withEarlier(at: usize, quotient: usize): v128 {
  return v128.xor(withOldest(at, quotient), v128.load(quotient - SPAN, 32));
}
