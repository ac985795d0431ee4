// An MP4 or QuickTime file is a tree of boxes. Each starts with its size and four characters for its type.

import { latin1 } from '../byte-reader.js';
import type { Decoding } from '../decoding.js';

export interface Box {
  readonly type: string;
  readonly body: Uint8Array;
}

export interface BoxHeader {
  readonly type: string;
  readonly headerBytes: number;
  /** It is Infinity for a box that goes on to the end. */
  readonly bodyBytes: number;
}

/** The rows of a table, which stay where they are in their box. */
export interface Table {
  readonly rows: number;
  /** The number of `width` bytes at `offset` in a row. */
  get(row: number, offset?: number, width?: number): number;
}

/** A big-endian number. Bytes beyond the end count as zeros, so a box that is missing or cut short reads as empty. */
export function uint(bytes: Uint8Array | undefined, at: number, width = 4): number {
  let value = 0;
  for (let index = at; index < at + width; index++) value = 256 * value + (bytes?.[index] ?? 0);
  return value;
}

/** Undefined if these bytes start no box. */
export function boxHeaderIn(bytes: Uint8Array): BoxHeader | undefined {
  const size = uint(bytes, 0);
  const headerBytes = size === 1 ? 16 : 8;
  const bodyBytes = (size === 1 ? uint(bytes, 8, 8) : size || Infinity) - headerBytes;
  if (bytes.length < headerBytes || bodyBytes < 0) return undefined;
  return { type: String.fromCharCode(bytes[4], bytes[5], bytes[6], bytes[7]), headerBytes, bodyBytes };
}

export function* boxesIn(bytes: Uint8Array | undefined): Generator<Box> {
  for (let rest = bytes; rest; ) {
    const header = boxHeaderIn(rest);
    if (!header) return;
    const end = header.headerBytes + header.bodyBytes;
    yield { type: header.type, body: rest.subarray(header.headerBytes, end) };
    rest = rest.subarray(end);
  }
}

/** The bodies of all boxes of one type. */
export function findBoxes(bytes: Uint8Array | undefined, type: string): Uint8Array[] {
  const bodies: Uint8Array[] = [];
  for (const box of boxesIn(bytes)) if (box.type === type) bodies.push(box.body);
  return bodies;
}

/** The body of the first box that a path of types leads to. */
export const findBox = (bytes: Uint8Array | undefined, ...path: string[]): Uint8Array | undefined =>
  path.reduce((body, type) => findBoxes(body, type)[0], bytes);

/** Characters in a box, which may be missing. */
export const textAt = (body: Uint8Array | undefined, at: number, length: number): string =>
  body ? latin1(body, at, length) : '';

/** Refuses a table that claims more rows than its box has room for. */
export function checkRows(file: Decoding, type: string, rows: number, rowBytes: number, roomBytes: number): void {
  if (rows * rowBytes > Math.max(roomBytes, 0))
    throw file.damaged(`claims ${rows} entries for its ${type} table, which has only ${Math.max(roomBytes, 0)} bytes`);
}

/** The table in a child of `parent`, whose rows follow a version and their count. It has none if the box is missing. */
export function tableIn(file: Decoding, parent: Uint8Array | undefined, type: string, rowBytes: number): Table {
  const body = findBox(parent, type);
  const rows = uint(body, 4);
  checkRows(file, type, rows, rowBytes, (body?.length ?? 0) - 8);
  return { rows, get: (row, offset = 0, width = 4) => uint(body, 8 + row * rowBytes + offset, width) };
}
