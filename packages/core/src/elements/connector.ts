import { holdInput } from '../components/element.js';
import { Filter } from '../components/element-kinds.js';
import type { Release } from '../scheduling/gate.js';
import { type MediaBuffer, sizeOf } from '../values/buffer.js';
import { OverflowError } from '../values/errors.js';
import type { StreamEvent } from '../values/event.js';
import { anyFormat, type StreamFormat } from '../values/format.js';
import type { StreamItem } from '../values/item.js';
import { option, readOptions } from '../values/options.js';
import type { InputPad, OutputPad } from '../values/pads.js';
import type { PadName } from '../values/reports.js';

/** Options of a {@link Connector}. Both are false by default. */
export interface ConnectorOptions {
  readonly notifyOnStreamFormat?: boolean;
  readonly notifyOnEvent?: boolean;
}

/** What a {@link Connector} tells its parent, as soon as it arrives. */
export type ConnectorNotification =
  | { readonly type: 'streamFormat'; readonly pad: PadName; readonly format: StreamFormat }
  | { readonly type: 'event'; readonly pad: PadName; readonly event: StreamEvent };

/** At these, an input that pulls is held back, and one that pushes overflows. */
const MOST_STORED_ITEMS = 10_000;
const MOST_STORED_BYTES = 64 * 2 ** 20;

/**
 * Joins an input and an output that are linked, and replaced, at different times. While one side is missing it stores
 * what comes from the other, and stops asking for more. A new output first gets the latest format.
 * To swap what lies between two of them without loss, remove it with `{ drain: true, keepOpen: true }`.
 */
export class Connector extends Filter {
  readonly input = this.inputPad({ accepts: anyFormat(), availability: 'onRequest', maxInstances: 1 });
  readonly output = this.outputPad({ accepts: anyFormat(), availability: 'onRequest', maxInstances: 1 });
  readonly #options: Required<ConnectorOptions>;
  readonly #stored: StreamItem<unknown>[] = [];
  readonly #storedUpstream: StreamEvent[] = [];
  #storedBytes = 0;
  #input: InputPad | undefined;
  #output: OutputPad | undefined;
  #ended = false;
  #releaseInput: Release | undefined;

  constructor(options?: ConnectorOptions) {
    super();
    const flag = option.boolean().default(false);
    this.#options = readOptions('Connector', options, { notifyOnStreamFormat: flag, notifyOnEvent: flag });
  }

  override handlePadAdded(pad: InputPad | OutputPad): void {
    if (pad.direction === 'input') {
      this.#input = pad;
      for (const event of this.#storedUpstream.splice(0)) pad.sendEvent(event);
      return;
    }
    this.#output = pad;
    this.#storedBytes = 0;
    for (const item of this.#stored.splice(0)) pad.sendItem(item);
    this.#release();
    if (this.playback === 'playing') this.#input?.resumeAutoDemand();
  }

  override handlePadRemoved(pad: InputPad | OutputPad): void {
    if (pad.direction === 'input') {
      this.#input = undefined;
      this.#release();
      return;
    }
    this.#output = undefined;
    if (pad.streamFormat) this.#stored.push({ kind: 'format', format: pad.streamFormat });
    if (pad.ended) this.#stored.push({ kind: 'end' });
  }

  override handleStreamFormat({ name, id }: InputPad, format: StreamFormat): void {
    if (this.#options.notifyOnStreamFormat) this.notifyParent({ type: 'streamFormat', pad: { name, id }, format });
    this.#forward({ kind: 'format', format });
  }

  override handleBuffer(pad: InputPad, buffer: MediaBuffer<unknown>): void {
    if (!this.#output) pad.pauseAutoDemand();
    this.#forward({ kind: 'buffer', buffer });
  }

  override handleEvent({ name, id, direction }: InputPad | OutputPad, event: StreamEvent): void {
    if (this.#options.notifyOnEvent) this.notifyParent({ type: 'event', pad: { name, id }, event });
    if (direction === 'input') this.#forward({ kind: 'event', event });
    else if (this.#input) this.#input.sendEvent(event);
    else if (this.#storedUpstream.push(event) > MOST_STORED_ITEMS) throw this.#overflow(this.#storedUpstream);
  }

  override handleFlush(): void {
    this.#stored.push(...this.#stored.splice(0).filter(({ kind }) => kind === 'format' || kind === 'end'));
    this.#storedBytes = 0;
    this.#release();
    this.#output?.flush();
  }

  override handleEndOfStream(): void {
    if (!this.inputsEnded) return;
    this.#forward({ kind: 'end' });
    this.#ended = true;
  }

  override handleStopRequest(): void {
    this.handleEndOfStream();
  }

  #forward(item: StreamItem<unknown>): void {
    if (this.#ended && item.kind !== 'event') {
      if (item.kind === 'format')
        this.warn('INPUT_AFTER_END', 'An input came after the stream had ended, and is discarded.');
    } else if (this.#output) {
      this.#output.sendItem(item);
    } else {
      this.#store(item);
    }
  }

  #store(item: StreamItem<unknown>): void {
    if (item.kind === 'buffer') this.#storedBytes += sizeOf(item.buffer.payload);
    if (this.#stored.push(item) <= MOST_STORED_ITEMS && this.#storedBytes <= MOST_STORED_BYTES) return;
    if (this.#input?.mode === 'pull') this.#releaseInput ??= holdInput(this, this.#input, 'noOutput');
    else if (item.kind !== 'end') throw this.#overflow(this.#stored);
  }

  #release(): void {
    this.#releaseInput?.();
    this.#releaseInput = undefined;
  }

  #overflow(store: readonly unknown[]): OverflowError {
    return new OverflowError('CONNECTOR_OVERFLOW', {
      problem: `It has stored ${store.length} items and ${this.#storedBytes} bytes, and its other side is still not linked.`,
      fix: 'Link it sooner, or use a Tee, which discards what nobody takes.',
    });
  }
}
