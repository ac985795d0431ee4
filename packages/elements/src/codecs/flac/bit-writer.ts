/** Writes bits, the highest first, into a buffer that its owner has made large enough. */
export class BitWriter {
  readonly #bytes: Uint8Array;
  #length = 0;
  /** The bits that do not fill a byte yet, in the low end. */
  #pending = 0;
  #pendingBits = 0;

  constructor(capacity: number) {
    this.#bytes = new Uint8Array(capacity);
  }

  /** The whole bytes so far. */
  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  /** The low `bits` bits of `value`, up to 25 of them. */
  write(value: number, bits: number): void {
    const pending = (this.#pending << bits) | (value & ((1 << bits) - 1));
    let count = this.#pendingBits + bits;
    for (; count >= 8; count -= 8) this.#bytes[this.#length++] = pending >>> (count - 8);
    this.#pending = pending;
    this.#pendingBits = count;
  }

  /** Rice codes: the high bits as that many zeros and a one, and then the low `parameter` bits. */
  writeRice(values: Uint32Array, parameter: number): void {
    const marker = 1 << parameter;
    for (let index = 0; index < values.length; index++) {
      let zeros = values[index] >>> parameter;
      while (zeros + parameter > 24) {
        const run = Math.min(zeros, 24);
        this.write(0, run);
        zeros -= run;
      }
      this.write(marker | (values[index] & (marker - 1)), zeros + parameter + 1);
    }
  }

  padToByte(): void {
    this.write(0, -this.#pendingBits & 7);
  }

  clear(): void {
    this.#length = this.#pendingBits = 0;
  }
}
