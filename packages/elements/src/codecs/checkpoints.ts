// Most formats have no exact index, so a parser finds a frame by counting the headers before it. While it counts, it
// leaves checkpoints, and a later reading of the same file jumps from one to another instead of counting again.
// A jump never passes a warning, a join or a change of format, so both readings report and describe the same.

import type { ByteReader } from './byte-reader.js';

/** Two checkpoints are at least this far apart, both in bytes and in frames. That is more than any codec's pre-roll. */
const SPACING = { bytes: 2 ** 17, frames: 2 ** 17 };

/** A place from which a parser can go on counting. */
export interface Checkpoint<State = unknown> {
  readonly position: number;
  /** How many frames come before it. */
  readonly frame: number;
  /** The earliest position from which a reader may jump to it. */
  readonly reachableFrom: number;
  /** What the parser had worked out by then, as plain data. */
  readonly state: State;
}

/** What the readings of one file with the same options have learnt. It is plain data, and can go to another thread. */
export interface SeekIndex {
  /** The file's size when it was read. If that has changed, the checkpoints are dropped. */
  size?: number | undefined;
  checkpoints?: Checkpoint[];
}

/** One reading's use of a `SeekIndex`. */
export class Checkpoints {
  readonly #reader: ByteReader;
  readonly #all: Checkpoint[];
  #reachableFrom = 0;
  #nextPosition: number;

  constructor(reader: ByteReader, index: SeekIndex | undefined) {
    const size = reader.access?.size;
    this.#reader = reader;
    this.#all = index?.size === size ? (index?.checkpoints ?? []) : [];
    if (index) [index.size, index.checkpoints] = [size, this.#all];
    this.#nextPosition = index && size !== undefined ? SPACING.bytes : Infinity;
  }

  /** Whether it is time to call {@link visit}. */
  get isDue(): boolean {
    return this.#reader.position >= this.#nextPosition;
  }

  /** How far the reader may go on before that. */
  get bytesUntilDue(): number {
    return Math.max(this.#nextPosition - this.#reader.position, 0);
  }

  /** Says that the bytes before the reader's position hold something that no reading may jump over. */
  interrupt(): void {
    this.#reachableFrom = this.#reader.position;
  }

  /**
   * For a parser that has counted `frame` frames in all that it has consumed. It leaves a checkpoint if the place is
   * new. Otherwise it may move the reader to one that is less than `mostFrames` further, and then returns that.
   */
  visit<State>(frame: number, mostFrames: number, state: State): Checkpoint<State> | undefined {
    const [all, { position }] = [this.#all, this.#reader];
    this.#nextPosition = position + SPACING.bytes;
    const last = all.at(-1) ?? { position: 0, frame: 0 };
    if (position >= last.position + SPACING.bytes && frame >= last.frame + SPACING.frames)
      all.push({ position, frame, reachableFrom: this.#reachableFrom, state });
    // It stays one checkpoint short of the target, which leaves the parser the packets for its pre-roll.
    const found = all.findLast(
      ({ reachableFrom }, index) => reachableFrom <= position && all[index + 1]?.frame <= frame + mostFrames,
    );
    if (!found || found.position <= position) return undefined;
    this.#reader.jump(found.position);
    this.#nextPosition = found.position + SPACING.bytes;
    return found as Checkpoint<State>;
  }
}
