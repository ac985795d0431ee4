import type { PipelineEvent, PipelineStats } from '@drumhead/core';
import { SinkRecord } from './elements/intake.js';

const MOST_RECORDS = 500_000;
const MOST_KEPT_BYTES = 2 ** 30;
/** Buffers that no testing sink keeps cost only time. */
const MOST_MOVED_BUFFERS = 10_000_000;

const busiest = ({ links }: PipelineStats) => links.reduce((most, link) => Math.max(most, link.movedBuffers), 0);

/** Measures one run towards idleness, to tell an endless stream before it has filled the memory. */
export class Flood {
  /** What there has been too much of, once there has. */
  excess: string | undefined;
  #records = 0;
  #keptBytes = 0;
  #movedBefore: number | undefined;

  note(event: PipelineEvent): void {
    if (++this.#records > MOST_RECORDS) this.excess ??= `${MOST_RECORDS} buffers and events were recorded`;
    if (event.type !== 'notification' || !(event.notification instanceof SinkRecord)) return;
    const { entry } = event.notification;
    if (entry.kind !== 'buffer' || !ArrayBuffer.isView(entry.buffer.payload)) return;
    this.#keptBytes += entry.buffer.payload.byteLength;
    if (this.#keptBytes > MOST_KEPT_BYTES) this.excess ??= '1 GiB of payloads was recorded';
  }

  noteLinks(stats: PipelineStats): void {
    const moved = busiest(stats);
    this.#movedBefore ??= moved;
    if (moved - this.#movedBefore > MOST_MOVED_BUFFERS) this.excess ??= `${MOST_MOVED_BUFFERS} buffers crossed a link`;
  }
}
