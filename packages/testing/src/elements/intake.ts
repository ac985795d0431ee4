import { type Element, type EndReason, type InputPad, type MediaBuffer, option, type StreamItem } from '@drumhead/core';

/** One thing that happened to a testing sink. */
export type SinkLogEntry<Payload = Uint8Array> =
  | Exclude<StreamItem<Payload>, { kind: 'end' }>
  | { readonly kind: 'playing' | 'start' | 'flush' }
  | { readonly kind: 'end'; readonly reason: EndReason };

/** Options of a {@link TestingSink}. */
export interface TestingSinkOptions {
  /** True, the default, demands one buffer after another. False waits for {@link makeDemand}. */
  readonly autodemand?: boolean;
}

export const sinkRules = { autodemand: option.boolean().default(true) };

/** The notification by which a testing sink's log reaches the assertions. */
export class SinkRecord {
  readonly entry: SinkLogEntry<unknown>;

  constructor(entry: SinkLogEntry<unknown>) {
    this.entry = entry;
  }
}

/** The notification that sets a testing sink's demand: `pipeline.notifyChild('sink', makeDemand(3))`. */
export function makeDemand(size: number): { readonly type: 'makeDemand'; readonly size: number } {
  return { type: 'makeDemand', size };
}

/** The receiving half of a testing sink or endpoint. */
export class Intake<Payload> {
  readonly buffers: MediaBuffer<Payload>[] = [];
  readonly log: SinkLogEntry<Payload>[] = [];
  readonly #owner: Element<unknown>;
  readonly #pad: InputPad;
  readonly #autodemand: boolean;
  #earlyDemand = 0;

  constructor(owner: Element<unknown>, pad: InputPad, autodemand: boolean) {
    this.#owner = owner;
    this.#pad = pad;
    this.#autodemand = autodemand;
  }

  note(entry: SinkLogEntry<Payload>): void {
    this.log.push(entry);
    this.#owner.notifyParent(new SinkRecord(entry));
    if (entry.kind === 'buffer') this.buffers.push(entry.buffer);
    if (entry.kind === 'playing') this.#pad.demand(this.#autodemand ? 1 : this.#earlyDemand);
    if (entry.kind === 'buffer' && this.#autodemand) this.#pad.demand(1);
  }

  hear(notification: unknown): void {
    const { type, size } = Object(notification) as ReturnType<typeof makeDemand>;
    if (type !== 'makeDemand') return;
    if (this.#owner.playback === 'playing') this.#pad.demand(size);
    else this.#earlyDemand = size;
  }
}
