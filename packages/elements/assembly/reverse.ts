// The bits of FLAC, AAC and CELT run from the highest down, but WebAssembly has only little-endian loads and no
// instruction that swaps bytes. So a frame is read and written back to front, where one load gives its next 64 bits.

/**
 * Copies the `length` bytes before `sourceEnd` to `target`, the last first. It copies whole vectors, and at least one.
 */
export function copyReversed(sourceEnd: usize, target: usize, length: usize): void {
  const end = target + length;
  do {
    sourceEnd -= 16;
    const bytes = v128.load(sourceEnd);
    v128.store(target, i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
    target += 16;
  } while (target < end);
}
