import { defineEvent } from '@drumhead/core';
import { InputFile } from './input-file.js';

/** The bytes from `start` up to `end`. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** A new form for a finished file: the bytes of `head`, and then these ranges of what was written, in rising order. */
export interface Rebuilding {
  readonly head: Uint8Array;
  readonly ranges: readonly ByteRange[];
}

/** Sent downstream after the last bytes of a file. What was written is valid without it, so a sink may ignore it. */
export const RebuildFile = defineEvent<Rebuilding>('rebuildFile');

const PIECE_BYTES = 2 ** 20;

/** The new form of the file at `path`, a few payloads at a time. */
export async function* rebuilt(path: string, { head, ranges }: Rebuilding): AsyncGenerator<Uint8Array[]> {
  yield [head];
  const file = await InputFile.open(path);
  try {
    for (let next = 0; next < ranges.length; ) {
      const start = file.position;
      const piece = await file.read(PIECE_BYTES);
      if (!piece) throw new Error('The file is shorter than what was written to it.');
      const kept: Uint8Array[] = [];
      for (; next < ranges.length && ranges[next].start <= file.position; next++) {
        kept.push(piece.subarray(Math.max(ranges[next].start - start, 0), ranges[next].end - start));
        if (ranges[next].end > file.position) break;
      }
      yield kept;
    }
  } finally {
    await file.close();
  }
}
