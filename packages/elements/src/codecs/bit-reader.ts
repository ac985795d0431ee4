/** Reads bits, the highest first. Reading past the end throws a `RangeError`. */
export class BitReader {
  readonly #view: DataView;
  #position: number;

  constructor(bytes: Uint8Array, firstByte: number) {
    // A word is loaded whole even where only its first bit is wanted.
    const padded = new Uint8Array(bytes.length + 3);
    padded.set(bytes);
    this.#view = new DataView(padded.buffer);
    this.#position = 8 * firstByte;
  }

  /** How many bytes it has reached into. */
  get bytesRead(): number {
    return Math.ceil(this.#position / 8);
  }

  /** Up to 33 bits. */
  unsigned(bits: number): number {
    if (bits > 24) return this.unsigned(bits - 16) * 65_536 + this.unsigned(16);
    const word = this.#view.getUint32(this.#position >> 3) << (this.#position & 7);
    this.#position += bits;
    return bits === 0 ? 0 : word >>> (32 - bits);
  }

  /** The next 1 to 24 bits, which it does not pass. */
  peek(bits: number): number {
    return (this.#view.getUint32(this.#position >> 3) << (this.#position & 7)) >>> (32 - bits);
  }

  skip(bits: number): void {
    this.#position += bits;
  }

  signed(bits: number): number {
    const value = this.unsigned(bits);
    return bits > 0 && value >= 2 ** (bits - 1) ? value - 2 ** bits : value;
  }
}
