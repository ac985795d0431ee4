/** The audio of one item, from when it is decoded until it will never have to be sent again. */
export class Pieces {
  /** How many bytes wait to be sent. */
  unsentBytes = 0;
  /** How many bytes have been sent, and are kept in case a flush discards them. */
  keptBytes = 0;
  #unsent: Uint8Array[] = [];
  #kept: Uint8Array[] = [];

  add(frames: Uint8Array): void {
    if (frames.length > 0) this.#unsent.push(frames);
    this.unsentBytes += frames.length;
  }

  /** Removes up to `mostBytes` as one payload, which shares its memory with nothing. */
  take(mostBytes: number, keep: boolean): Uint8Array {
    const piece = new Uint8Array(Math.min(mostBytes, this.unsentBytes));
    for (let at = 0; at < piece.length; ) {
      const part = this.#unsent[0].subarray(0, piece.length - at);
      piece.set(part, at);
      at += part.length;
      if (part.length === this.#unsent[0].length) this.#unsent.shift();
      else this.#unsent[0] = this.#unsent[0].subarray(part.length);
    }
    this.unsentBytes -= piece.length;
    if (keep) {
      this.#kept.push(piece.slice());
      this.keptBytes += piece.length;
    }
    return piece;
  }

  /** Puts what is kept back in front of what waits. */
  rewind(): void {
    this.#unsent = this.#kept.concat(this.#unsent);
    this.unsentBytes += this.keptBytes;
    this.forgetSent();
  }

  forgetSent(): void {
    this.#kept = [];
    this.keptBytes = 0;
  }

  clear(): void {
    this.#unsent = [];
    this.unsentBytes = 0;
    this.forgetSent();
  }
}
