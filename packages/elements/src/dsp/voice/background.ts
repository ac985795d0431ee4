const SPANS = 6;
const SMOOTHING = 0.4;

/**
 * The level of the background in each band: the lowest that the band has been of late. Speech has a dip in every band
 * every second or so, and a fan or a hum has none.
 */
export class Background {
  /** The power of each band. It is zero until the first span is over, so that a stream may begin with a word. */
  readonly levels: Float64Array;
  readonly #smoothed: Float64Array;
  /** The lowest power in each of the last spans of time, band after band. */
  readonly #lowest: Float64Array;
  readonly #spanSteps: number;
  #steps = 0;

  /** It remembers for about `memorySteps` calls of {@link add}. */
  constructor(bands: number, memorySteps: number) {
    this.levels = new Float64Array(bands);
    this.#smoothed = new Float64Array(bands);
    this.#lowest = new Float64Array(bands * SPANS).fill(Infinity);
    this.#spanSteps = Math.round(memorySteps / SPANS);
  }

  add(powers: Float64Array): void {
    const lowest = this.#lowest;
    const steps = this.#steps++;
    const span = Math.floor(steps / this.#spanSteps) % SPANS;
    const isNewSpan = steps % this.#spanSteps === 0;
    for (let band = 0; band < powers.length; band++) {
      // The first windows begin before the stream does, and so are too quiet to count.
      const power = steps < 3 ? powers[band] : this.#smoothed[band] + SMOOTHING * (powers[band] - this.#smoothed[band]);
      this.#smoothed[band] = power;
      if (steps < 3) continue;
      const first = band * SPANS;
      if (isNewSpan || power < lowest[first + span]) lowest[first + span] = power;
      if (steps < this.#spanSteps) continue;
      let level = power;
      for (let at = first; at < first + SPANS; at++) if (lowest[at] < level) level = lowest[at];
      this.levels[band] = level;
    }
  }
}
