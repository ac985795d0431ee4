// A fragmented file has no index of the whole. Each `moof` box lists the samples of the `mdat` box that follows it.

import type { Decoding } from '../decoding.js';
import type { SampleCoding } from '../sample-data.js';
import { checkRows, findBox, findBoxes, uint } from './boxes.js';
import { piecesOf, type Sample, type SampleFilter } from './sample-table.js';

/** The flags that say which fields a track's header in a fragment has, and a run of its samples. */
const Header = { base: 1, description: 2, duration: 8, size: 0x10, baseIsMoof: 0x2_0000 } as const;
const Run = { offset: 1, firstFlags: 4, duration: 0x100, size: 0x200, flags: 0x400, timeOffset: 0x800 } as const;

/** Reads the fields of a box in turn, of which its flags say whether each is there. */
class OptionalFields {
  at = 8;
  readonly flags: number;
  readonly #body: Uint8Array | undefined;

  constructor(body: Uint8Array | undefined) {
    this.#body = body;
    this.flags = uint(body, 1, 3);
  }

  next(flag: number, width = 4): number | undefined {
    if (!(this.flags & flag)) return undefined;
    this.at += width;
    return uint(this.#body, this.at - width, width);
  }
}

/** Finds one track's samples in the fragments of a movie, which it must be given in their order. */
export class Fragments {
  /** When the next sample is due. */
  time: number;
  readonly #file: Decoding;
  readonly #trackId: number;
  readonly #blocks: SampleCoding | undefined;
  /** The `trex` box of each track. */
  readonly #defaults: Map<number, Uint8Array>;

  /** `time` is where the samples of the movie's own index end. */
  constructor(file: Decoding, moov: Uint8Array, trackId: number, time: number, blocks: SampleCoding | undefined) {
    this.#file = file;
    this.#trackId = trackId;
    this.#blocks = blocks;
    this.#defaults = new Map(findBoxes(findBox(moov, 'mvex'), 'trex').map((trex) => [uint(trex, 4), trex]));
    this.time = time;
  }

  /** `start` is the position of the box's header, and `origin` that of its file, which may follow another. */
  *samplesIn(moof: Uint8Array, start: number, origin: number, isDealtWith: SampleFilter): Generator<Sample> {
    // A track's data may start where that of the one before it ends, so the other tracks are walked too.
    let position = start;
    for (const traf of findBoxes(moof, 'traf')) {
      const [tfhd, tfdt] = [findBox(traf, 'tfhd'), findBox(traf, 'tfdt')];
      const [header, defaults] = [new OptionalFields(tfhd), this.#defaults.get(uint(tfhd, 4))];
      const stated = header.next(Header.base, 8);
      const base = stated !== undefined ? origin + stated : header.flags & Header.baseIsMoof ? start : position;
      header.next(Header.description);
      const duration = header.next(Header.duration) ?? uint(defaults, 12);
      const bytes = header.next(Header.size) ?? uint(defaults, 16);
      const isOurs = uint(tfhd, 4) === this.#trackId;
      if (isOurs && tfdt) this.time = uint(tfdt, 4, tfdt[0] === 1 ? 8 : 4);
      position = base;
      for (const trun of findBoxes(traf, 'trun'))
        position = yield* this.#samplesOfRun(trun, { base, position, duration, bytes }, isOurs && isDealtWith);
    }
  }

  /** Returns where the run's data ends. `isDealtWith` is false for a run of another track. */
  *#samplesOfRun(
    trun: Uint8Array,
    usual: Omit<Sample, 'time'> & { readonly base: number },
    isDealtWith: SampleFilter | false,
  ): Generator<Sample, number> {
    const [fields, count] = [new OptionalFields(trun), uint(trun, 4)];
    const offset = fields.next(Run.offset);
    fields.next(Run.firstFlags);
    let position = offset === undefined ? usual.position : usual.base + (offset | 0);
    const columns = [Run.duration, Run.size, Run.flags, Run.timeOffset].filter((flag) => fields.flags & flag);
    checkRows(this.#file, 'trun', count, 4 * columns.length, trun.length - fields.at);

    if (columns.length === 0) {
      // Nothing but the data itself limits the count of such a run.
      const end = position + count * usual.bytes;
      if (!isDealtWith || usual.bytes === 0) return end;
      if (this.#blocks && usual.duration === 1) {
        yield* piecesOf(this.#blocks, position, this.time, count);
        this.time += count;
        return end;
      }
    }
    for (let index = 0; index < count; index++) {
      const duration = fields.next(Run.duration) ?? usual.duration;
      const bytes = fields.next(Run.size) ?? usual.bytes;
      fields.next(Run.flags);
      fields.next(Run.timeOffset);
      if (isDealtWith) {
        if (!isDealtWith(position, bytes, this.time, duration)) yield { position, bytes, time: this.time, duration };
        this.time += duration;
      }
      position += bytes;
    }
    return position;
  }
}
