import { PadHandle } from '../graph/handles.js';
import { labelOf } from '../graph/port.js';
import type { MediaBuffer } from '../values/buffer.js';
import { ActionError } from '../values/errors.js';
import type { StreamEvent } from '../values/event.js';
import type { StreamFormat } from '../values/format.js';
import type { StreamItem } from '../values/item.js';
import { option, readOptions } from '../values/options.js';
import type { InputPad } from '../values/pads.js';
import type { Time } from '../values/time.js';
import { isPlainObject, show } from '../values/wording.js';
import { Lane, type PauseBoundary } from './timestamp-lane.js';

/** Options of a {@link TimestampQueue}. */
export interface TimestampQueueOptions {
  /**
   * `'synchronizeOnArrival'`, the default, lines a pad's first buffer up with the buffer popped last.
   * `'explicitOffsets'` takes timestamps as they are, less the `timestampOffset` given to `registerPad`.
   */
  readonly synchronizationStrategy?: 'synchronizeOnArrival' | 'explicitOffsets';
  /** By default `{ buffers: 1000 }`. */
  readonly pauseDemandBoundary?: PauseBoundary;
  /** Needed by `popChunked`. */
  readonly chunkDuration?: Time;
}

/** An item, and the pad that it came from. */
export interface PadItem<Pad, Payload> {
  readonly pad: Pad;
  readonly item: StreamItem<Payload>;
}

/** What to do to keep the queue bounded: `pad[action]()`. */
export interface DemandSuggestion<Pad> {
  readonly pad: Pad;
  readonly action: 'pauseAutoDemand' | 'resumeAutoDemand';
}

/** Items that have left a {@link TimestampQueue}. */
export interface PoppedItems<Pad, Payload> {
  readonly items: PadItem<Pad, Payload>[];
  readonly suggestions: DemandSuggestion<Pad>[];
}

/** Chunks that have left a {@link TimestampQueue}. A gap in the timestamps makes empty ones. */
export interface PoppedChunks<Pad, Payload> {
  readonly chunks: PadItem<Pad, Payload>[][];
  readonly suggestions: DemandSuggestion<Pad>[];
}

function isBoundary(value: unknown): boolean {
  const [[unit, amount] = [], ...others] = isPlainObject(value) ? Object.entries(value) : [];
  const type = unit === 'time' ? 'bigint' : (unit === 'buffers' || unit === 'bytes') && 'number';
  return others.length === 0 && typeof amount === type && Number(amount) > 0;
}

const rules = {
  synchronizationStrategy: option.oneOf(['synchronizeOnArrival', 'explicitOffsets']).default('synchronizeOnArrival'),
  pauseDemandBoundary: option
    .custom<PauseBoundary>('{ buffers }, { bytes } or { time }, above 0', isBoundary)
    .default({ buffers: 1000 }),
  chunkDuration: option.time({ min: 1n }).optional(),
};

const misuse = (problem: string, fix: string) => new ActionError('TIMESTAMP_QUEUE_MISUSE', { problem, fix });

/**
 * Merges the streams of several pads by timestamp, for muxers and the like. Each pad's order is kept, and equal
 * times leave in order of arrival. A pad is ordered by `dts` if its first buffer has one, and otherwise by `pts`.
 */
export class TimestampQueue<Pad = InputPad, Payload = Uint8Array> {
  readonly #lanes = new Map<Pad, Lane<Payload>>();
  readonly #explicitOffsets: boolean;
  readonly #boundary: PauseBoundary;
  readonly #chunkDuration: Time | undefined;
  #arrivals = 0;
  /** The queue time of the buffer popped last. */
  #present: Time = 0n;
  #chunkStart: Time | undefined;
  #closed = false;

  constructor(options?: TimestampQueueOptions) {
    const { synchronizationStrategy, pauseDemandBoundary, chunkDuration } = readOptions(
      'TimestampQueue',
      options,
      rules,
    );
    this.#explicitOffsets = synchronizationStrategy === 'explicitOffsets';
    this.#boundary = pauseDemandBoundary;
    this.#chunkDuration = chunkDuration;
  }

  /** Announces a pad. Unless `waitOnBuffers` is false, no buffer leaves until the pad has pushed one or has ended. */
  registerPad(pad: Pad, options?: { readonly waitOnBuffers?: boolean; readonly timestampOffset?: Time }): void {
    const { waitOnBuffers, timestampOffset } = readOptions('registerPad', options, {
      waitOnBuffers: option.boolean().default(true),
      timestampOffset: option.time().optional(),
    });
    if (timestampOffset !== undefined && !this.#explicitOffsets) {
      throw misuse('A timestampOffset has no effect here.', "Use synchronizationStrategy: 'explicitOffsets'.");
    }
    const lane = this.#laneOf(pad);
    if (lane.latest !== undefined)
      throw misuse('A pad was registered after its first buffer.', 'Register it in handlePadAdded.');
    lane.awaited = waitOnBuffers;
    lane.offset = timestampOffset ?? lane.offset;
  }

  /** Returns the suggestion to pause the pad, if this buffer takes it to the boundary. */
  pushBuffer(pad: Pad, buffer: MediaBuffer<Payload>): DemandSuggestion<Pad>[] {
    return this.#suggest([[pad, this.#pushBuffer(pad, buffer)]]);
  }

  /** Queues a format, which keeps its place among the pad's buffers. */
  pushStreamFormat(pad: Pad, format: StreamFormat): void {
    this.#push(pad, { kind: 'format', format });
  }

  /** Queues an event, which keeps its place among the pad's buffers. */
  pushEvent(pad: Pad, event: StreamEvent): void {
    this.#push(pad, { kind: 'event', event });
  }

  /** Queues the end of a stream. The other pads no longer wait for this one. */
  pushEndOfStream(pad: Pad): void {
    this.#push(pad, { kind: 'end' }).awaited = false;
  }

  /** Takes items until a pad that may yet send an earlier buffer has none queued. */
  popAvailableItems(): PoppedItems<Pad, Payload> {
    const lanes = [...this.#lanes];
    const items = this.#pop(() => lanes.every(([, lane]) => !lane.awaited || lane.times.length > 0));
    return { items, suggestions: this.#suggest(lanes) };
  }

  /** Takes every chunk that is complete. Chunks last `chunkDuration`, counted from the first buffer. */
  popChunked(): PoppedChunks<Pad, Payload> {
    const duration = this.#chunkDuration;
    if (duration === undefined) throw misuse('popChunked needs to know how long a chunk is.', 'Pass chunkDuration.');
    const lanes = [...this.#lanes];
    const chunks: PadItem<Pad, Payload>[][] = [];
    while (this.#chunkStart !== undefined && lanes.some(([, lane]) => lane.entries.length > 0)) {
      const end = this.#chunkStart + duration;
      if (lanes.some(([, { awaited, latest }]) => awaited && (latest === undefined || latest < end))) break;
      chunks.push(this.#pop((time) => time < end));
      this.#chunkStart = end;
    }
    return { chunks, suggestions: this.#suggest(lanes) };
  }

  /** Both steps in one, so that a pad is not paused only to be resumed. */
  pushBufferAndPopAvailableItems(pad: Pad, buffer: MediaBuffer<Payload>): PoppedItems<Pad, Payload> {
    this.#pushBuffer(pad, buffer);
    return this.popAvailableItems();
  }

  /** Both steps in one, so that a pad is not paused only to be resumed. */
  pushBufferAndPopChunked(pad: Pad, buffer: MediaBuffer<Payload>): PoppedChunks<Pad, Payload> {
    this.#pushBuffer(pad, buffer);
    return this.popChunked();
  }

  /** Takes everything that is left, in order. Nothing can be pushed afterwards. */
  flushAndClose(): PoppedItems<Pad, Payload> {
    const lanes = [...this.#lanes];
    this.#closed = true;
    return { items: this.#pop(() => true), suggestions: this.#suggest(lanes) };
  }

  /** Each pad that was registered or pushed to, until its end has been popped. */
  pads(): Pad[] {
    return [...this.#lanes.keys()];
  }

  /** Whether this is one of {@link pads}. */
  hasPad(pad: Pad): boolean {
    return this.#lanes.has(pad);
  }

  #laneOf(pad: Pad): Lane<Payload> {
    if (this.#closed) throw misuse('The queue was used after flushAndClose.', 'Make a new one.');
    let lane = this.#lanes.get(pad);
    if (!lane) {
      lane = new Lane(`pad ${pad instanceof PadHandle ? labelOf(pad.name, pad.id) : show(pad)}`);
      if (this.#explicitOffsets) lane.offset = 0n;
      this.#lanes.set(pad, lane);
    }
    return lane;
  }

  #pushBuffer(pad: Pad, buffer: MediaBuffer<Payload>): Lane<Payload> {
    const lane = this.#laneOf(pad);
    const time = lane.pushBuffer(buffer, this.#arrivals++, this.#present);
    this.#chunkStart ??= time;
    return lane;
  }

  #push(pad: Pad, item: StreamItem<Payload>): Lane<Payload> {
    const lane = this.#laneOf(pad);
    lane.entries.push({ item, arrival: this.#arrivals++ });
    return lane;
  }

  /** Takes buffers while `mayLeave` allows the earliest, and every other item that has no buffer ahead of it. */
  #pop(mayLeave: (time: Time) => boolean): PadItem<Pad, Payload>[] {
    const items: PadItem<Pad, Payload>[] = [];
    for (;;) {
      let earliest: [Pad, Lane<Payload>] | undefined;
      for (const [pad, lane] of this.#lanes) {
        while (lane.startsWithControl) {
          const item = lane.shift();
          items.push({ pad, item });
          if (item.kind === 'end') this.#lanes.delete(pad);
        }
        if (lane.times.length > 0 && (!earliest || lane.precedes(earliest[1]))) earliest = [pad, lane];
      }
      if (!earliest || !mayLeave(earliest[1].times.at(0))) return items;
      const [pad, lane] = earliest;
      this.#present = lane.times.at(0);
      items.push({ pad, item: lane.shift() });
    }
  }

  #suggest(lanes: readonly (readonly [Pad, Lane<Payload>])[]): DemandSuggestion<Pad>[] {
    return lanes.flatMap(([pad, lane]) => {
      if (lane.paused === lane.reaches(this.#boundary)) return [];
      lane.paused = !lane.paused;
      return { pad, action: lane.paused ? 'pauseAutoDemand' : 'resumeAutoDemand' };
    });
  }
}
