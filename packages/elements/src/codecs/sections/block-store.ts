/** Cuts a stream into numbered blocks of one size, and keeps copies of them until they are discarded. */
export class BlockStore {
  readonly #blockBytes: number;
  readonly #blocks: Uint8Array[] = [];
  readonly #spare: Uint8Array[] = [];
  /** The number of the first that is kept. */
  #first = 0;
  #partial: Uint8Array;
  #filled = 0;

  constructor(blockBytes: number) {
    this.#blockBytes = blockBytes;
    this.#partial = new Uint8Array(blockBytes);
  }

  /** How many whole blocks the stream has had. */
  get count(): number {
    return this.#first + this.#blocks.length;
  }

  add(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) {
      const part = bytes.subarray(at, at + this.#blockBytes - this.#filled);
      this.#partial.set(part, this.#filled);
      this.#filled += part.length;
      at += part.length;
      if (this.#filled < this.#blockBytes) return;
      this.#blocks.push(this.#partial);
      this.#partial = this.#spare.pop() ?? new Uint8Array(this.#blockBytes);
      this.#filled = 0;
    }
  }

  /** Completes one more block with silence. */
  pad(): void {
    this.add(new Uint8Array(this.#blockBytes - this.#filled));
  }

  slice(from: number, to: number): Uint8Array[] {
    return this.#blocks.slice(from - this.#first, to - this.#first);
  }

  /** Their memory is used again. */
  discardBefore(number: number): void {
    for (const block of this.#blocks.splice(0, number - this.#first)) this.#spare.push(block);
    this.#first = Math.max(this.#first, number);
  }
}
