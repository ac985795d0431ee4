// An MP4 file is a tree of boxes, each with its size and a type of four letters. Its numbers are big-endian.

import { joinBytes } from '../../dsp/bytes.js';
import { ascii, unsigned, viewOf } from '../byte-reader.js';

export const MOST_32_BITS = 2 ** 32 - 1;

export const zeros = (count: number): Uint8Array => new Uint8Array(count);

export const int16 = (...values: number[]): Uint8Array =>
  joinBytes(values.map((value) => unsigned(value & 0xffff, 2, 'be')));

/** Signed or unsigned integers of 32 bits, or of 64 if they are `wide`. */
export function integers(values: readonly number[], wide = false): Uint8Array {
  const bytes = new Uint8Array(values.length * (wide ? 8 : 4));
  const view = viewOf(bytes);
  for (const [index, value] of values.entries()) {
    if (wide) view.setBigInt64(8 * index, BigInt(value));
    else view.setInt32(4 * index, value);
  }
  return bytes;
}

export const int32 = (...values: number[]): Uint8Array => integers(values);

/** Bytes that are not joined yet. An index takes megabytes, which each box around it would otherwise copy. */
export type Pieces = readonly Uint8Array[];

export const lengthOf = (pieces: Pieces): number => pieces.reduce((sum, { length }) => sum + length, 0);

export function boxPieces(type: string, ...contents: (Uint8Array | Pieces)[]): Pieces {
  const pieces = contents.flat();
  return [int32(8 + lengthOf(pieces)), ascii(type), ...pieces];
}

export const box = (type: string, ...contents: Uint8Array[]): Uint8Array => joinBytes(boxPieces(type, ...contents));

/** A box that begins with a version and flags. */
export const fullBox = (type: string, version: number, flags: number, ...contents: Uint8Array[]): Uint8Array =>
  box(type, int32((version << 24) | flags), ...contents);

/** What comes before `size` bytes of packets. */
export const mdatHeader = (size: number): Uint8Array =>
  joinBytes(
    size + 8 > MOST_32_BITS ? [int32(1), ascii('mdat'), integers([size + 16], true)] : [int32(size + 8), ascii('mdat')],
  );

/** `maker` is for the handler of iTunes metadata, which has one. */
export const handlerBox = (type: string, maker = '\0\0\0\0'): Uint8Array =>
  fullBox('hdlr', 0, 0, zeros(4), ascii(type), ascii(maker), zeros(9));

/** The transformation that leaves a picture as it is. */
export const identityMatrix = (): Uint8Array => int32(0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000);
