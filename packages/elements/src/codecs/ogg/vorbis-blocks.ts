// How long a Vorbis packet lasts depends on whether its mode has short blocks or long ones. The modes end the setup
// header, after codebooks that are a labour to parse, so they are read backwards from its last bit.

const BLOCK_SIZES_OFFSET = 28;
/** One bit for the block size, 32 that are zero, and 8 for the mapping. */
const MODE_BITS = 41;
const MOST_MODES = 64;

/** The block size of each mode. It is empty if the header does not end in modes. */
export function blockSizesOf(identity: Uint8Array, setup: Uint8Array): number[] {
  const bit = (at: number) => (setup[at >> 3] >> (at & 7)) & 1;
  const field = (at: number, width: number): number => (width === 0 ? 0 : bit(at) + 2 * field(at + 1, width - 1));
  let framing = 8 * setup.length - 1;
  while (framing > 0 && !bit(framing)) framing--;

  const sizes: number[] = [];
  let count = 0;
  for (let at = framing - MODE_BITS; at >= 6 && sizes.length < MOST_MODES; at -= MODE_BITS) {
    if (field(at + 1, 32) !== 0 || field(at + 33, 8) > 63) break;
    sizes.unshift(2 ** ((identity[BLOCK_SIZES_OFFSET] >> (4 * bit(at))) & 15));
    // The modes follow their number. The end of one mode can look like a small number too, so the largest wins.
    if (field(at - 6, 6) + 1 === sizes.length) count = sizes.length;
  }
  return sizes.slice(sizes.length - count);
}

/** The size of a packet's block. Undefined if it holds no audio. */
export function blockSizeOf(packet: Uint8Array, sizes: readonly number[]): number | undefined {
  if (packet.length === 0 || packet[0] & 1) return undefined;
  const modeBits = 32 - Math.clz32(sizes.length - 1);
  return sizes[(packet[0] >> 1) & ((1 << modeBits) - 1)];
}
