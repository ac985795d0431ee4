/** Doubles that wait their turn, in one piece of memory that grows as needed and is used again. */
export class SampleQueue {
  length = 0;
  #memory = new Float64Array(0);
  #start = 0;

  /** Adds a copy of the samples. */
  push(samples: Float64Array): void {
    const needed = this.length + samples.length;
    if (this.#start + needed > this.#memory.length) {
      const held = this.#next(this.length);
      // With room for twice as much, moving it down costs less than writing it did.
      if (2 * needed > this.#memory.length) this.#memory = new Float64Array(3 * needed);
      this.#memory.set(held);
      this.#start = 0;
    }
    this.#memory.set(samples, this.#start + this.length);
    this.length = needed;
  }

  /** A copy of up to `count` samples, which stay. */
  peek(count: number): Float64Array {
    return this.#next(count).slice();
  }

  /** Removes and returns up to `count` samples. */
  take(count: number): Float64Array {
    return this.borrow(count).slice();
  }

  /** The same without a copy. The samples may be changed, and are good until the next `push`. */
  borrow(count: number): Float64Array {
    const samples = this.#next(count);
    this.#start += samples.length;
    this.length -= samples.length;
    return samples;
  }

  /** Discards all that it holds, and gives back its memory. */
  clear(): void {
    [this.#memory, this.#start, this.length] = [new Float64Array(0), 0, 0];
  }

  #next(count: number): Float64Array {
    return this.#memory.subarray(this.#start, this.#start + Math.min(Math.max(count, 0), this.length));
  }
}
