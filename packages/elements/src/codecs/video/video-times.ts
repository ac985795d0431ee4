// Matroska, and Mediabunny too, tell only when each picture is shown. MP4 also needs to know when it is decoded, which
// for B-frames is in another order. Where the source has no table of that, the decoding times are the same times
// sorted, and made just early enough that no picture is shown before it is decoded.

import { findBox, uint } from '../mp4/boxes.js';
import type { Edit } from '../mux/muxer.js';
import { openingOf, type Stream } from './streams.js';

/** When each sample of an MP4 track is decoded, and when the last is over. Undefined unless it lists just so many. */
function statedDecoding(trak: Uint8Array | undefined, count: number): Float64Array | undefined {
  const stts = findBox(trak, 'mdia', 'minf', 'stbl', 'stts') ?? new Uint8Array(0);
  const times = new Float64Array(count + 1);
  let index = 0;
  for (let at = 8; at + 8 <= stts.length; at += 8) {
    const [end, duration] = [index + uint(stts, at), uint(stts, at + 4)];
    if (end > count || duration >= 2 ** 31) return undefined;
    for (; index < end; index++) times[index + 1] = times[index] + duration;
  }
  return index === count ? times : undefined;
}

/** The times of all packets of a video stream, in its ticks. */
export class VideoTimes {
  /** When the first picture is shown. */
  readonly start: number;
  /** The edits that show the pictures as the source does. */
  readonly edits: readonly Edit[];
  readonly #decoded: Float64Array;

  /**
   * `shown` is in the order of decoding, and is not empty. Mediabunny has moved those times by the opening of the
   * stream's edit list. `statedEnd` is when the last picture is over, if its duration is known.
   */
  constructor(
    shown: readonly number[],
    statedEnd: number,
    timescale: number,
    mp4?: Pick<Stream, 'description' | 'edits'>,
  ) {
    const sorted = Float64Array.from(shown).sort();
    const last = sorted[sorted.length - 1];
    const end = statedEnd > last ? statedEnd : last + Math.max(last - (sorted.at(-2) ?? last), 1);
    const stated = mp4?.edits ?? [];
    const opening = openingOf(stated);
    const moved = Math.round(opening.waitSeconds * timescale) - opening.from;

    const decoded =
      statedDecoding(mp4?.description, shown.length)?.map((time) => time + moved) ??
      Float64Array.from({ length: shown.length + 1 }, (_, index) => sorted[index] ?? end);
    const lead = shown.reduce((most, pts, index) => Math.max(most, decoded[index] - pts), 0);
    this.#decoded = decoded.map((time) => time - lead);
    this.start = sorted[0];

    const edits = stated.some(({ from }) => from !== undefined) ? stated : [...stated, { from: 0, seconds: 0 }];
    this.edits = edits.flatMap((edit) => {
      if (edit.from === undefined) return [edit];
      const from = edit.from + moved;
      const seconds = edit.seconds || Math.max(end - from, 0) / timescale;
      if (from >= this.start) return [{ from, seconds }];
      const wait = Math.min((this.start - from) / timescale, seconds);
      return [
        { from: undefined, seconds: wait },
        { from: this.start, seconds: seconds - wait },
      ];
    });
  }

  /** When a packet is decoded. One past the last gives the time at which that one is over. */
  dtsOf(index: number): number {
    return this.#decoded[Math.min(index, this.#decoded.length - 1)];
  }
}
