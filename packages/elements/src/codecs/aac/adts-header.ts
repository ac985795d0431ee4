import type { ByteReader } from '../byte-reader.js';

export const ADTS_HEADER_BYTES = 7;
/** Anything may look like one header, but hardly like this many in a row. */
const PROOF_FRAMES = 4;

const hasSync = (bytes: Uint8Array, at: number) => bytes[at] === 0xff && (bytes[at + 1] & 0xf6) === 0xf0;

/** The size of the frame whose header is at `at`, or 0 if there is none. */
export function adtsBytesAt(bytes: Uint8Array, at: number): number {
  if (at + ADTS_HEADER_BYTES > bytes.length || !hasSync(bytes, at) || ((bytes[at + 2] >> 2) & 15) > 12) return 0;
  const size = ((bytes[at + 3] & 3) << 11) | (bytes[at + 4] << 3) | (bytes[at + 5] >> 5);
  return size > ADTS_HEADER_BYTES ? size : 0;
}

/** The bits of a header that give the profile, the rate, the channels, and how many packets the frame has. */
export const adtsFormatAt = (bytes: Uint8Array, at: number): number =>
  ((bytes[at + 2] & 0xfd) << 8) | (bytes[at + 3] & 0xc0) | (bytes[at + 6] & 3);

/**
 * Whether a stream starts `at` bytes ahead. If it `mayBeShort`, fewer frames count that reach to the end, or to the end
 * of a segment.
 */
export async function startsAdts(reader: ByteReader, at: number, mayBeShort: boolean): Promise<boolean> {
  if (!hasSync(await reader.lookAhead(at + 2), at)) return false;
  for (let [count, next] = [0, at]; count < PROOF_FRAMES; count++) {
    if (mayBeShort && count > 0 && (await reader.lookAhead(next)).length === next && (await reader.segmentEndsAt(next)))
      return true;
    const held = await reader.lookAhead(next + ADTS_HEADER_BYTES);
    const bytes = adtsBytesAt(held, next);
    if (bytes === 0 || adtsFormatAt(held, next) !== adtsFormatAt(held, at))
      return mayBeShort && count > 0 && (next === held.length || (count > 1 && next + ADTS_HEADER_BYTES > held.length));
    next += bytes;
  }
  return true;
}
