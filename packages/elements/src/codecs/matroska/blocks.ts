// A block is the number of its track, its time within its cluster, a byte of flags, and one packet or several.

import { cutInto, xiphLaced } from '../tracks/lacing.js';
import { vintAt, vintBytes } from './ebml.js';

export interface Block {
  /** From the start of its cluster, in the file's units. */
  readonly time: number;
  readonly packets: readonly Uint8Array[];
}

/** The first size is stored, and then each as its difference from the one before. */
function ebmlLaced(bytes: Uint8Array): Uint8Array[] | undefined {
  let [at, size] = [1, 0];
  const sizes = Array.from({ length: bytes[0] }, (_, index) => {
    const length = vintBytes(bytes[at]);
    size += vintAt(bytes, at) - (index > 0 ? 2 ** (7 * length - 1) - 1 : 0);
    at += length;
    return size;
  });
  return cutInto(bytes.subarray(at), sizes);
}

function evenlyLaced(bytes: Uint8Array): Uint8Array[] | undefined {
  const size = (bytes.length - 1) / (bytes[0] + 1);
  return Number.isInteger(size) ? cutInto(bytes.subarray(1), Array(bytes[0]).fill(size)) : undefined;
}

const LACINGS = [(bytes: Uint8Array) => [bytes], xiphLaced, evenlyLaced, ebmlLaced];

/** The flags that say how a block with several packets stores them. */
export const LACING = 6;

export const timeAt = (bytes: Uint8Array, at: number): number => ((bytes[at] << 24) | (bytes[at + 1] << 16)) >> 16;

/** The block from `start` to `end`. Undefined if it is damaged. */
export function blockIn(bytes: Uint8Array, start: number, end: number): Block | undefined {
  const at = start + vintBytes(bytes[start]);
  const packets = at + 3 <= end ? LACINGS[(bytes[at + 2] & LACING) >> 1](bytes.subarray(at + 3, end)) : undefined;
  return packets && { time: timeAt(bytes, at), packets };
}
