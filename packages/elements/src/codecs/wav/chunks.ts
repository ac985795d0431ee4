import { joinBytes } from '../../dsp/bytes.js';
import { ascii, latin1, unsigned, viewOf } from '../byte-reader.js';
import type { WavChunk } from '../decoding.js';

/** Chunks as they are stored, each padded to an even length. */
export function writeChunks(chunks: readonly WavChunk[]): Uint8Array {
  return joinBytes(
    chunks.flatMap(({ id, bytes }) => [ascii(id), unsigned(bytes.length, 4), bytes, new Uint8Array(bytes.length % 2)]),
  );
}

/** The whole chunks within a LIST chunk. They share its bytes. */
export function chunksInList(list: Uint8Array): WavChunk[] {
  const chunks: WavChunk[] = [];
  for (let at = 4; at + 8 <= list.length; ) {
    const size = viewOf(list).getUint32(at + 4, true);
    if (at + 8 + size > list.length) break;
    chunks.push({ id: latin1(list, at, 4), bytes: list.subarray(at + 8, at + 8 + size) });
    at += 8 + size;
    if (size % 2 === 1 && list[at] === 0) at++;
  }
  return chunks;
}

export const listOf = (type: string, chunks: readonly WavChunk[]): WavChunk => ({
  id: 'LIST',
  bytes: joinBytes([ascii(type), writeChunks(chunks)]),
});

export const isList = ({ id, bytes }: WavChunk, type: string): boolean => id === 'LIST' && latin1(bytes, 0, 4) === type;

/** The chunks within all the lists of one type. */
export const listed = (chunks: readonly WavChunk[], type: string): WavChunk[] =>
  chunks.filter((chunk) => isList(chunk, type)).flatMap(({ bytes }) => chunksInList(bytes));
