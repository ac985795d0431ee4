// Where a track's packets lie, which MP4 calls samples. The tables are walked in place, and never expanded.

import { viewOf } from '../byte-reader.js';
import type { Decoding } from '../decoding.js';
import type { SampleCoding } from '../sample-data.js';
import { checkRows, findBox, type Table, tableIn, uint } from './boxes.js';

/** One packet. Its time and duration are in the track's timescale. */
export interface Sample {
  readonly position: number;
  readonly bytes: number;
  readonly time: number;
  readonly duration: number;
}

/** Is shown each sample first, and returns true for one that it has dealt with. */
export type SampleFilter = (position: number, bytes: number, time: number, duration: number) => boolean;

/** To MP4, every frame of PCM is a sample. We take about this many bytes of them as one packet. */
const PIECE_BYTES = 2 ** 15;

/** Cuts a run of frames into packets of whole blocks. */
export function* piecesOf(blocks: SampleCoding, position: number, time: number, frames: number): Generator<Sample> {
  const blockFrames = blocks.framesIn(blocks.blockBytes);
  const pieceFrames = blockFrames * Math.ceil(PIECE_BYTES / blocks.blockBytes);
  const bytesOf = (count: number) => Math.ceil(count / blockFrames) * blocks.blockBytes;
  for (let done = 0; done < frames; done += pieceFrames) {
    const duration = Math.min(frames - done, pieceFrames);
    yield { position: position + bytesOf(done), bytes: bytesOf(duration), time: time + done, duration };
  }
}

function sizesIn(file: Decoding, stbl: Uint8Array | undefined): Table {
  const compact = findBox(stbl, 'stz2');
  const body = compact ?? findBox(stbl, 'stsz');
  const [rows, fixed] = [uint(body, 8), compact ? 0 : uint(body, 4)];
  if (fixed) return { rows, get: () => fixed };
  const width = compact ? Math.max(uint(body, 7, 1), 4) / 8 : 4;
  checkRows(file, compact ? 'stz2' : 'stsz', rows, width, (body?.length ?? 0) - 12);
  const view = body && viewOf(body);
  if (view && width === 4) return { rows, get: (row) => view.getUint32(12 + 4 * row) };
  if (width >= 1) return { rows, get: (row) => uint(body, 12 + row * width, width) };
  return { rows, get: (row) => (uint(body, 12 + (row >> 1), 1) >> (row & 1 ? 0 : 4)) & 15 };
}

/** The index of a track, from its `stbl` box. */
export class SampleTable {
  /** How long all the samples last, in the track's timescale. */
  readonly duration: number = 0;
  readonly #file: Decoding;
  readonly #blocks: SampleCoding | undefined;
  readonly #sizes: Table;
  /** Runs of samples of one duration, and runs of chunks with one number of samples. */
  readonly #durations: Table;
  readonly #chunkRuns: Table;
  readonly #offsets: Table;
  readonly #offsetBytes: number;
  readonly #origin: number;

  /** `blocks` is the track's coding, if it is PCM or the like. Offsets count from `origin`, where its file starts. */
  constructor(file: Decoding, stbl: Uint8Array | undefined, blocks?: SampleCoding, origin = 0) {
    this.#origin = origin;
    this.#file = file;
    this.#sizes = sizesIn(file, stbl);
    this.#durations = tableIn(file, stbl, 'stts', 8);
    this.#chunkRuns = tableIn(file, stbl, 'stsc', 12);
    this.#offsetBytes = findBox(stbl, 'co64') ? 8 : 4;
    this.#offsets = tableIn(file, stbl, this.#offsetBytes === 8 ? 'co64' : 'stco', this.#offsetBytes);
    for (let row = 0; row < this.#durations.rows; row++)
      this.duration += this.#durations.get(row) * this.#durations.get(row, 4);
    this.#blocks = this.#durations.get(0, 4) === 1 ? blocks : undefined;
  }

  /** How many samples it claims. */
  get count(): number {
    return this.#sizes.rows;
  }

  /** The duration of every sample but the last, which may be shorter. Undefined if they differ. */
  get usualDuration(): number | undefined {
    const durations = this.#durations;
    const [usual, last] = [durations.get(0, 4), durations.rows - 1];
    let count = 0;
    for (let row = 0; row <= last; row++) {
      const duration = durations.get(row, 4);
      const isShortEnd = row === last && durations.get(row) === 1 && duration > 0 && duration < usual;
      if (duration !== usual && !isShortEnd) return undefined;
      count += durations.get(row);
    }
    return count === this.count ? usual : undefined;
  }

  /** Which of the track's descriptions its chunks refer to, counting from 1. */
  get descriptions(): Set<number> {
    const numbers = new Set<number>();
    for (let row = 0; row < this.#chunkRuns.rows; row++) numbers.add(this.#chunkRuns.get(row, 8));
    return numbers;
  }

  /** Whether a reader that stands at `position` never has to go back. */
  liesInOrderAfter(position: number): boolean {
    for (let [chunk, last] = [0, position]; chunk < this.#offsets.rows; chunk++) {
      const offset = this.#origin + this.#offsets.get(chunk, 0, this.#offsetBytes);
      if (offset < last) return false;
      last = offset;
    }
    return true;
  }

  *samples(isDealtWith?: SampleFilter): Generator<Sample> {
    const [sizes, durations, chunkRuns] = [this.#sizes, this.#durations, this.#chunkRuns];
    let [index, time, run] = [0, 0, 0];
    let [durationRow, durationsEnd, duration] = [0, 0, 0];
    for (let chunk = 0; chunk < this.#offsets.rows; chunk++) {
      while (run + 1 < chunkRuns.rows && chunkRuns.get(run + 1) <= chunk + 1) run++;
      const end = Math.min(index + chunkRuns.get(run, 4), sizes.rows);
      let position = this.#origin + this.#offsets.get(chunk, 0, this.#offsetBytes);
      if (this.#blocks) {
        yield* piecesOf(this.#blocks, position, index, end - index);
        index = end;
      }
      for (; index < end; index++) {
        for (; index >= durationsEnd && durationRow < durations.rows; durationRow++) {
          durationsEnd += durations.get(durationRow);
          duration = durations.get(durationRow, 4);
        }
        const bytes = sizes.get(index);
        if (!isDealtWith?.(position, bytes, time, duration)) yield { position, bytes, time, duration };
        position += bytes;
        time += duration;
      }
    }
    if (index < sizes.rows)
      this.#file.warn('DAMAGED', `is damaged: its index places only ${index} of its ${sizes.rows} samples.`);
  }
}
