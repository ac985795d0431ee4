/** Sizes are rounded up to this, so that the memory also fits a later piece that is a little longer. */
const STEP_BYTES = 1024;
const MOST_SPARE_BYTES = 2 ** 17;

/**
 * Copies short runs of frames into memory that it uses again. A live mix makes thousands of them each second, and with
 * new memory for each, the garbage collector would go through the whole heap several times a second.
 */
export class PiecePool {
  readonly #spare: ArrayBufferLike[] = [];
  #spareBytes = 0;

  copy(bytes: Uint8Array): Uint8Array {
    const spare = this.#spare.pop();
    this.#spareBytes -= spare?.byteLength ?? 0;
    const fits = spare && spare.byteLength >= bytes.length;
    const memory = fits ? spare : new ArrayBuffer(Math.ceil(bytes.length / STEP_BYTES) * STEP_BYTES);
    const copy = new Uint8Array(memory, 0, bytes.length);
    copy.set(bytes);
    return copy;
  }

  /** Takes back a copy that nobody reads any more. */
  release({ buffer }: Uint8Array): void {
    if (this.#spareBytes + buffer.byteLength > MOST_SPARE_BYTES) return;
    this.#spare.push(buffer);
    this.#spareBytes += buffer.byteLength;
  }
}
