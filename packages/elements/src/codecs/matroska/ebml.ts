// A Matroska or WebM file is a tree of EBML elements. Each starts with its id and its size, both of variable length.

import { viewOf } from '../byte-reader.js';

export interface ElementHeader {
  readonly id: number;
  readonly headerBytes: number;
  /** It is Infinity where a live writer could not know it. */
  readonly bodyBytes: number;
}

/** How many bytes a number of variable length takes, by its first. It is over 8 for one that is not valid. */
export const vintBytes = (first: number): number => Math.clz32(first) - 23;

/** The number at `at`, without the bit that marks its length. */
export function vintAt(bytes: Uint8Array, at: number): number {
  const length = vintBytes(bytes[at]);
  let value = bytes[at] & (0xff >> length);
  for (let index = 1; index < length; index++) value = 256 * value + bytes[at + index];
  return value;
}

/** The header at `at`, or else whether the bytes are `'invalid'` or only `'incomplete'`. */
export function elementHeaderAt(bytes: Uint8Array, at: number): ElementHeader | 'invalid' | 'incomplete' {
  if (at >= bytes.length) return 'incomplete';
  const sizeAt = at + vintBytes(bytes[at]);
  if (sizeAt > at + 4 || bytes[sizeAt] === 0) return 'invalid';
  const sizeBytes = vintBytes(bytes[sizeAt] ?? 0x80);
  if (sizeAt + sizeBytes > bytes.length) return 'incomplete';
  let id = 0;
  for (let index = at; index < sizeAt; index++) id = 256 * id + bytes[index];
  const size = vintAt(bytes, sizeAt);
  const isUnknown = bytes[sizeAt + sizeBytes - 1] === 0xff && size >= 128 ** sizeBytes - 1;
  return { id, headerBytes: sizeAt + sizeBytes - at, bodyBytes: isUnknown ? Infinity : size };
}

/** The bodies of an element's children that have this id. */
export function findElements(parent: Uint8Array | undefined, id: number): Uint8Array[] {
  const bodies: Uint8Array[] = [];
  for (let at = 0; parent; ) {
    const header = elementHeaderAt(parent, at);
    if (typeof header === 'string') break;
    const start = at + header.headerBytes;
    at = start + header.bodyBytes;
    if (header.id === id) bodies.push(parent.subarray(start, at));
  }
  return bodies;
}

/** The body of the first element that a path of ids leads to. */
export const findElement = (parent: Uint8Array | undefined, ...path: number[]): Uint8Array | undefined =>
  path.reduce((body, id) => findElements(body, id)[0], parent);

export const unsignedIn = (body: Uint8Array | undefined): number | undefined =>
  body?.subarray(0, 8).reduce((value, byte) => 256 * value + byte, 0);

export const signedIn = (body: Uint8Array | undefined): number | undefined =>
  body?.subarray(0, 8).reduce((value, byte) => 256 * value + byte, body[0] >= 128 ? -1 : 0);

export const floatIn = (body: Uint8Array | undefined): number | undefined =>
  body?.length === 4 ? viewOf(body).getFloat32(0) : body?.length === 8 ? viewOf(body).getFloat64(0) : undefined;

export const textIn = (body: Uint8Array | undefined): string | undefined =>
  body && new TextDecoder().decode(body).split('\0', 1)[0];
