/** Doubles that wait their turn, kept in the pieces that they came in. */
export class SampleQueue {
  length = 0;
  readonly #pieces: Float64Array[] = [];

  push(samples: Float64Array): void {
    this.#pieces.push(samples);
    this.length += samples.length;
  }

  /** A copy of up to `count` samples, which stay. */
  peek(count: number): Float64Array {
    const samples = this.take(count);
    if (samples.length > 0) this.#pieces.unshift(samples);
    this.length += samples.length;
    return samples.slice();
  }

  /** Removes and returns up to `count` samples. */
  take(count: number): Float64Array {
    const taken = new Float64Array(Math.min(Math.max(count, 0), this.length));
    for (let at = 0; at < taken.length; ) {
      const part = this.#pieces[0].subarray(0, taken.length - at);
      taken.set(part, at);
      at += part.length;
      if (part.length === this.#pieces[0].length) this.#pieces.shift();
      else this.#pieces[0] = this.#pieces[0].subarray(part.length);
    }
    this.length -= taken.length;
    return taken;
  }
}
