// FLAC frames carry their own numbers, so a long file need not be read to find one. But files may be joined, which
// starts the numbers again, so bisecting the whole file could land in the wrong part. The search moves forward in
// strides instead, each much shorter than what lies behind it, and so sees a restart as a number that has gone back.
// It halves its stride wherever a step fails, which bisects towards the target, a join, a change of format or the end.

import type { RandomAccess } from '../../io/random-access.js';
import type { ByteReader } from '../byte-reader.js';

/** A file of up to this size is read through, so that every checksum in it is checked. */
const MOST_CHECKED_BYTES = 16 * 2 ** 20;
/** So much is read in order at the start, and between two searches. */
const RUN_UP_BYTES = 2 ** 18;
const LEAST_STRIDE_BYTES = RUN_UP_BYTES / 4;
const MOST_STRIDE_BYTES = 2 ** 22;

/** A place from which reading can go on, and the number that the stream gives to the next audio frame there. */
export interface Landmark {
  readonly position: number;
  readonly frame: number;
}

/** Finds the first landmark near `position` that is in the same format as the stream so far. */
export type LandmarkFinder<Found> = (access: RandomAccess, position: number) => Promise<Found | undefined>;

/** Moves a reader ahead in one FLAC stream, in either container. */
export class Jumps {
  readonly #reader: ByteReader;
  readonly #totalFrames: number;
  #runStart: number;

  /** `totalFrames` is 0 if it is not known. */
  constructor(reader: ByteReader, totalFrames: number) {
    this.#reader = reader;
    this.#totalFrames = totalFrames;
    this.#runStart = reader.position;
  }

  get isDue(): boolean {
    const { access, position } = this.#reader;
    return (access?.size ?? 0) > MOST_CHECKED_BYTES && position - this.#runStart >= RUN_UP_BYTES;
  }

  /** Moves from `frame` to a landmark that is up to `most` frames further, and returns it if there is one. */
  async jump<Found extends Landmark>(frame: number, most: number, find: LandmarkFinder<Found>) {
    const { access, position: start } = this.#reader;
    const last = Math.min(frame + most, frame < this.#totalFrames ? this.#totalFrames : Infinity);
    let found: Found | undefined;
    for (let longest = MOST_STRIDE_BYTES; access && longest >= LEAST_STRIDE_BYTES; ) {
      const here = found ?? { position: start, frame };
      const stride = Math.min(Math.floor((RUN_UP_BYTES + here.position - start) / 4), longest);
      const next = await find(access, here.position + stride);
      if (next && next.frame > here.frame && next.frame <= last) found = next;
      else longest = stride >> 1;
    }
    if (found) this.#reader.jump(found.position);
    this.#runStart = this.#reader.position;
    return found;
  }
}
