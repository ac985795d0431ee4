import { viewOf } from '../byte-reader.js';
import { box, boxPieces, fullBox, int32, integers, type Pieces } from './mp4-boxes.js';

/** What MP4 calls a sample: one packet of a track. Its times are in the ticks of the track. */
export interface Sample {
  readonly data: Uint8Array;
  readonly duration: number;
  /** How long after it is decoded it is shown. */
  readonly delay: number;
  readonly key: boolean;
}

/** The cells of a table, kept as the file stores them: in 32 bits each. */
class Cells {
  length = 0;
  #view: DataView = new DataView(new ArrayBuffer(64));

  get bytes(): Uint8Array {
    return new Uint8Array(this.#view.buffer, 0, 4 * this.length);
  }

  /** Counts back from the end, where 1 is the last. */
  fromEnd(count: number): number | undefined {
    return count > this.length ? undefined : this.#view.getUint32(4 * (this.length - count));
  }

  push(...values: number[]): void {
    if (4 * (this.length + values.length) > this.#view.byteLength) {
      const larger = new Uint8Array(2 * this.#view.byteLength);
      larger.set(this.bytes);
      this.#view = viewOf(larger);
    }
    for (const value of values) this.#view.setUint32(4 * this.length++, value);
  }

  /** Counts a value into a table whose rows are a count and a value. */
  addToRuns(value: number): void {
    const count = this.fromEnd(1) === value ? (this.fromEnd(2) ?? 0) : 0;
    if (count > 0) this.length -= 2;
    this.push(count + 1, value);
  }

  /** A box with a count of rows, and the rows one after another. */
  toBox(type: string, columns: number): Pieces {
    return boxPieces(type, int32(0, this.length / columns), this.bytes);
  }
}

/** The index of one track. It keeps a few numbers for each sample, and none of their data. */
export class SampleTable {
  /** The durations of all samples together. */
  duration = 0;
  bytes = 0;
  readonly #sizes = new Cells();
  readonly #durations = new Cells();
  readonly #delays = new Cells();
  /** The numbers of the key frames, from 1. It is undefined for as long as every sample is one. */
  #keys: Cells | undefined;
  readonly #chunkOffsets: number[] = [];
  /** Rows of a chunk's number, how many samples it and the following ones have, and the number of their description. */
  readonly #chunkSizes = new Cells();

  get count(): number {
    return this.#sizes.length;
  }

  /** Adds samples that lie one after another, from `offset` in the file's media data. */
  addChunk(samples: readonly Sample[], offset: number): void {
    const number = this.#chunkOffsets.push(offset);
    if (this.#chunkSizes.fromEnd(2) !== samples.length) this.#chunkSizes.push(number, samples.length, 1);
    for (const { data, duration, delay, key } of samples) {
      if (!key && !this.#keys) {
        this.#keys = new Cells();
        while (this.#keys.length < this.count) this.#keys.push(this.#keys.length + 1);
      }
      this.#sizes.push(data.length);
      if (key) this.#keys?.push(this.count);
      this.#durations.addToRuns(duration);
      this.#delays.addToRuns(delay);
      this.duration += duration;
      this.bytes += data.length;
    }
  }

  /** The `stbl` box, for media data that begins at byte `dataStart` of the file. `wide` offsets reach past 4 GiB. */
  toBox(descriptions: Uint8Array, dataStart: number, wide: boolean, ...more: Uint8Array[]): Pieces {
    const offsets = this.#chunkOffsets.map((offset) => dataStart + offset);
    const reordered = this.#delays.length > 2 || Boolean(this.#delays.fromEnd(1));
    return boxPieces(
      'stbl',
      descriptions,
      this.#durations.toBox('stts', 2),
      reordered ? this.#delays.toBox('ctts', 2) : [],
      this.#keys?.toBox('stss', 1) ?? [],
      this.#chunkSizes.toBox('stsc', 3),
      boxPieces('stsz', int32(0, 0, this.count), this.#sizes.bytes),
      fullBox(wide ? 'co64' : 'stco', 0, 0, int32(offsets.length), integers(offsets, wide)),
      ...more,
    );
  }
}

const [DATA_OFFSET, DURATIONS, SIZES, FLAGS, DELAYS] = [0x1, 0x100, 0x200, 0x400, 0x800];
const [KEY_FRAME, OTHER_FRAME] = [0x2000000, 0x1010000];
const OFFSETS_FROM_FRAGMENT = 0x20000;

/** The index of one track's part of a fragment. Its samples are decoded from `time`, and lie `offset` bytes into it. */
export function trackFragment(id: number, samples: readonly Sample[], time: number, offset: number): Uint8Array {
  const plain = samples.every(({ key, delay }) => key && delay === 0);
  const rows = samples.flatMap(({ data, duration, delay, key }) =>
    plain ? [duration, data.length] : [duration, data.length, key ? KEY_FRAME : OTHER_FRAME, delay],
  );
  const columns = DURATIONS | SIZES | (plain ? 0 : FLAGS | DELAYS);
  return box(
    'traf',
    fullBox('tfhd', 0, OFFSETS_FROM_FRAGMENT, int32(id)),
    fullBox('tfdt', 1, 0, integers([time], true)),
    fullBox('trun', 0, DATA_OFFSET | columns, int32(samples.length, offset), integers(rows)),
  );
}

/** What a track's samples are like where a fragment does not say. */
export const trackDefaults = (id: number): Uint8Array => fullBox('trex', 0, 0, int32(id, 1, 0, 0, KEY_FRAME));
