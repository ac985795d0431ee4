/** Bytes that wait their turn. They are kept as they came, and copied only when they leave. */
export class ByteQueue {
  length = 0;
  readonly #pieces: Uint8Array[] = [];

  push(bytes: Uint8Array): void {
    this.#pieces.push(bytes);
    this.length += bytes.length;
  }

  /** Fills `target` with the next bytes, which stay. There must be enough of them. */
  peek(target: Uint8Array): void {
    for (let [at, index] = [0, 0]; at < target.length; index++) {
      const piece = this.#pieces[index];
      target.set(piece.length > target.length - at ? piece.subarray(0, target.length - at) : piece, at);
      at += piece.length;
    }
  }

  /** The same, and removes them. */
  take(target: Uint8Array): void {
    const pieces = this.#pieces;
    let left = target.length;
    this.peek(target);
    this.length -= left;
    for (; pieces.length > 0 && pieces[0].length <= left; pieces.shift()) left -= pieces[0].length;
    if (left > 0) pieces[0] = pieces[0].subarray(left);
  }
}
