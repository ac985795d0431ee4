import { type MediaBuffer, sizeOf } from '../values/buffer.js';
import { Deque } from '../values/deque.js';
import { ActionError } from '../values/errors.js';
import type { StreamItem } from '../values/item.js';
import { Time } from '../values/time.js';

/** How much one pad may have queued before a {@link TimestampQueue} suggests pausing it. */
export type PauseBoundary = { readonly buffers: number } | { readonly bytes: number } | { readonly time: Time };

interface Entry<Payload> {
  readonly item: StreamItem<Payload>;
  /** Its place in the order of arrival, across all lanes. */
  readonly arrival: number;
}

/** What a `TimestampQueue` holds for one pad. */
export class Lane<Payload> {
  readonly entries = new Deque<Entry<Payload>>();
  /** The queue times of the buffers among the entries. */
  readonly times = new Deque<Time>();
  readonly #label: string;
  offset: Time | undefined;
  /** The queue time of the last buffer pushed. */
  latest: Time | undefined;
  /** Whether no buffer may leave the queue while this lane has none. */
  awaited = false;
  paused = false;
  #orderedBy: 'dts' | 'pts' | undefined;
  #bytes = 0;

  constructor(label: string) {
    this.#label = label;
  }

  /** Without an offset of its own, the lane starts at `present`. */
  pushBuffer(buffer: MediaBuffer<Payload>, arrival: number, present: Time): Time {
    const orderedBy = this.#orderedBy ?? (buffer.dts === undefined ? 'pts' : 'dts');
    const timestamp = buffer[orderedBy];
    if (timestamp === undefined) {
      const problem = `A buffer from ${this.#label} has no ${this.#orderedBy ?? 'timestamp'} to be ordered by.`;
      throw new ActionError('MISSING_TIMESTAMP', { problem, fix: 'Stamp every buffer upstream.' });
    }
    this.#orderedBy = orderedBy;
    this.offset ??= timestamp - present;
    const time = timestamp - this.offset;
    if (this.latest !== undefined && time < this.latest) {
      const problem = `The ${orderedBy} of ${this.#label} went back by ${Time.pretty(this.latest - time)}.`;
      throw new ActionError('TIMESTAMP_BACKWARDS', { problem, fix: "Push each pad's buffers in order." });
    }
    this.entries.push({ item: { kind: 'buffer', buffer }, arrival });
    this.times.push(time);
    this.#bytes += sizeOf(buffer.payload);
    this.latest = time;
    this.awaited = true;
    return time;
  }

  shift(): StreamItem<Payload> {
    const { item } = this.entries.shift();
    if (item.kind === 'buffer') {
      this.times.shift();
      this.#bytes -= sizeOf(item.buffer.payload);
    }
    return item;
  }

  get startsWithControl(): boolean {
    return this.entries.length > 0 && this.entries.at(0).item.kind !== 'buffer';
  }

  /** For two lanes that start with buffers. */
  precedes(other: Lane<Payload>): boolean {
    const [mine, theirs] = [this.times.at(0), other.times.at(0)];
    return mine === theirs ? this.entries.at(0).arrival < other.entries.at(0).arrival : mine < theirs;
  }

  reaches(boundary: PauseBoundary): boolean {
    const { times } = this;
    if ('buffers' in boundary) return times.length >= boundary.buffers;
    if ('bytes' in boundary) return this.#bytes >= boundary.bytes;
    return times.length > 0 && times.at(times.length - 1) - times.at(0) >= boundary.time;
  }
}
