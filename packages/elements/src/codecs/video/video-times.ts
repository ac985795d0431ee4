// Matroska, and Mediabunny too, tell only when each picture is shown. MP4 also needs to know when it is decoded, which
// for B-frames is in another order. The decoding times are the same times sorted, and made just early enough that no
// picture is shown before it is decoded.

import type { Edit } from '../mux/muxer.js';
import { openingOf } from './streams.js';

/** The times of all packets of a video stream, in its ticks. */
export class VideoTimes {
  /** When the first picture is shown. */
  readonly start: number;
  /** When the last one has been shown. */
  readonly end: number;
  /** The times at which pictures are shown, from the earliest. */
  readonly #sorted: Float64Array;
  readonly #lead: number;

  /** `shown` is in the order of decoding, and is not empty. `end` may be unknown, and is then the last of them. */
  constructor(shown: readonly number[], end: number) {
    const sorted = Float64Array.from(shown).sort();
    const last = sorted[sorted.length - 1];
    this.#sorted = sorted;
    this.#lead = shown.reduce((most, pts, index) => Math.max(most, sorted[index] - pts), 0);
    this.start = sorted[0];
    this.end = end > last ? end : last + Math.max(last - (sorted.at(-2) ?? last), 1);
  }

  get count(): number {
    return this.#sorted.length;
  }

  /** When a packet is decoded. One past the last gives the time at which that one is over. */
  dtsOf(index: number): number {
    return (this.#sorted[index] ?? this.end) - this.#lead;
  }

  /**
   * The edits that show the pictures as the source does. `stated` is the source's own edit list, of which Mediabunny
   * has applied the opening to all times.
   */
  edits(stated: readonly Edit[], timescale: number): Edit[] {
    const opening = openingOf(stated);
    const moved = Math.round(opening.waitSeconds * timescale) - opening.from;
    const edits = stated.some(({ from }) => from !== undefined) ? stated : [...stated, { from: 0, seconds: 0 }];
    return edits.flatMap(({ from: statedFrom, seconds: statedSeconds }) => {
      if (statedFrom === undefined) return [{ from: undefined, seconds: statedSeconds }];
      const from = statedFrom + moved;
      const seconds = statedSeconds || Math.max(this.end - from, 0) / timescale;
      if (from >= this.start) return [{ from, seconds }];
      const wait = Math.min((this.start - from) / timescale, seconds);
      return [
        { from: undefined, seconds: wait },
        { from: this.start, seconds: seconds - wait },
      ];
    });
  }
}
