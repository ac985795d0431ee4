// A transport stream puts a start code before each unit of H.264 or H.265, where MP4 puts the unit's length.

import { joinBytes } from '../../dsp/bytes.js';
import { unsigned } from '../byte-reader.js';

/** The position after the next start code, which is two zeros and a one, or -1. */
function afterStartCode(bytes: Uint8Array, from: number): number {
  let at = bytes.indexOf(1, from + 2);
  while (at >= 0 && (bytes[at - 1] !== 0 || bytes[at - 2] !== 0)) at = bytes.indexOf(1, at + 1);
  return at < 0 ? at : at + 1;
}

/** The same units, each behind its length in four bytes. */
export function withLengths(packet: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = [];
  for (let start = afterStartCode(packet, 0); start >= 0; ) {
    const next = afterStartCode(packet, start);
    let end = next < 0 ? packet.length : next - 3;
    // No unit ends in a zero, so any there are belong to the start code or are padding.
    while (end > start && packet[end - 1] === 0) end--;
    if (end > start) parts.push(unsigned(end - start, 4, 'be'), packet.subarray(start, end));
    start = next;
  }
  return joinBytes(parts);
}
