// Speech services put a WAV header on every chunk, often with placeholders for its sizes. The only sign that such a
// file has ended is then the header of the next.

import { ByteReader, latin1 } from '../byte-reader.js';

/** A signature with its size, and the id of a first chunk. Samples hardly ever look like that much. */
const HEADER = /^(RIFF|RIFX|RF64|BW64)....WAVE[\w ]{4}/s;
const HEADER_BYTES = 16;
const EXAMPLES = ['RIFF', 'RIFX', 'RF64', 'BW64'].map((id) => `${id}sizeWAVEfmt `);
const FIRST_LETTERS = EXAMPLES.map((example) => example.charCodeAt(0));

/** Where the first whole header starts in these bytes, or -1. */
export function findWav(bytes: Uint8Array): number {
  const searchable = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = searchable.indexOf('WAVE', 8); at >= 0; at = searchable.indexOf('WAVE', at + 1)) {
    if (HEADER.test(latin1(bytes, at - 8, HEADER_BYTES))) return at - 8;
  }
  return -1;
}

/** Where the bytes end in what may be the start of a header, or else their length. */
function startOfDoubt(bytes: Uint8Array): number {
  for (let at = Math.max(bytes.length - HEADER_BYTES + 1, 0); at < bytes.length; at++) {
    if (!FIRST_LETTERS.includes(bytes[at])) continue;
    const start = latin1(bytes, at);
    if (EXAMPLES.some((example) => HEADER.test(start + example.slice(start.length)))) return at;
  }
  return bytes.length;
}

export async function startsWav(reader: ByteReader): Promise<boolean> {
  return findWav(await reader.peek(HEADER_BYTES)) === 0;
}

/** Reads on up to the next WAV header, or to the end. It holds back only bytes that may be the start of one. */
export function untilNextWav(reader: ByteReader): ByteReader {
  const next = async () => {
    for (let wanted = 1; ; ) {
      const held = await reader.lookAhead(wanted);
      const header = findWav(held);
      if (header === 0 || held.length === 0) return undefined;
      const certain = header > 0 ? header : startOfDoubt(held);
      if (certain > 0) return reader.consume(certain);
      if (held.length < wanted || (await reader.segmentEndsAt(held.length))) return reader.consume(held.length);
      wanted = held.length + 1;
    }
  };
  return new ByteReader({ next });
}
