import { box, fullBox, int32, integers, tableBox } from './mp4-boxes.js';

/** What MP4 calls a sample: one packet of a track. Its times are in the ticks of the track. */
export interface Sample {
  readonly data: Uint8Array;
  readonly duration: number;
  /** How long after it is decoded it is shown. */
  readonly delay: number;
  readonly key: boolean;
}

/** Counts a value into a table whose rows are a count and a value. */
function addToRuns(runs: number[], value: number): void {
  if (runs.at(-1) === value) runs[runs.length - 2]++;
  else runs.push(1, value);
}

/** The index of one track. It keeps a few numbers for each sample, and none of their data. */
export class SampleTable {
  /** The durations of all samples together. */
  duration = 0;
  bytes = 0;
  readonly #sizes: number[] = [];
  readonly #durations: number[] = [];
  readonly #delays: number[] = [];
  /** The numbers of the key frames, from 1. It is undefined for as long as every sample is one. */
  #keys: number[] | undefined;
  readonly #chunkOffsets: number[] = [];
  /** Rows of a chunk's number, how many samples it and the following ones have, and the number of their description. */
  readonly #chunkSizes: number[] = [];

  get count(): number {
    return this.#sizes.length;
  }

  /** Adds samples that lie one after another, from `offset` in the file's media data. */
  addChunk(samples: readonly Sample[], offset: number): void {
    const number = this.#chunkOffsets.push(offset);
    if (this.#chunkSizes.at(-2) !== samples.length) this.#chunkSizes.push(number, samples.length, 1);
    for (const { data, duration, delay, key } of samples) {
      if (!key) this.#keys ??= this.#sizes.map((_, index) => index + 1);
      this.#sizes.push(data.length);
      if (key) this.#keys?.push(this.count);
      addToRuns(this.#durations, duration);
      addToRuns(this.#delays, delay);
      this.duration += duration;
      this.bytes += data.length;
    }
  }

  /** The `stbl` box, for media data that begins at byte `dataStart` of the file. `wide` offsets reach past 4 GiB. */
  toBox(descriptions: Uint8Array, dataStart: number, wide: boolean, ...more: Uint8Array[]): Uint8Array {
    const offsets = this.#chunkOffsets.map((offset) => dataStart + offset);
    const reordered = this.#delays.length > 2 || this.#delays[1] > 0;
    return box(
      'stbl',
      descriptions,
      tableBox('stts', 2, this.#durations),
      ...(reordered ? [tableBox('ctts', 2, this.#delays)] : []),
      ...(this.#keys ? [tableBox('stss', 1, this.#keys)] : []),
      tableBox('stsc', 3, this.#chunkSizes),
      fullBox('stsz', 0, 0, int32(0, this.count), integers(this.#sizes)),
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
