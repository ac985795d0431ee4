import type { ByteReader } from '../byte-reader.js';

/**
 * Passes over damage: at least one byte, and up to the next place that `matches`, which may look at `width` bytes.
 * Returns whether there is one.
 */
export async function skipTo(
  reader: ByteReader,
  width: number,
  matches: (bytes: Uint8Array, at: number) => boolean,
): Promise<boolean> {
  await reader.skip(1);
  for (let held = await reader.lookAhead(width); held.length >= width; held = await reader.lookAhead(width)) {
    let at = 0;
    while (at + width <= held.length && !matches(held, at)) at++;
    reader.consume(at);
    if (at + width <= held.length) return true;
  }
  await reader.skip(width);
  return false;
}
