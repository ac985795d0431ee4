import type { CallbackResult } from '../components/component.js';
import { holdInput } from '../components/element.js';
import { Filter } from '../components/element-kinds.js';
import type { Release } from '../scheduling/gate.js';
import type { MediaBuffer } from '../values/buffer.js';
import type { StreamFormatDetails } from '../values/callbacks.js';
import { Deque } from '../values/deque.js';
import type { StreamEvent } from '../values/event.js';
import { type AcceptedFormats, anyFormat, type StreamFormat } from '../values/format.js';
import { hasMethods, option, readOptions } from '../values/options.js';
import type { InputPad, OutputPad } from '../values/pads.js';
import type { PayloadType } from '../values/payload-types.js';

/** What to send in place of one buffer: another, several, or nothing. */
export type Transformed = MediaBuffer<unknown> | readonly MediaBuffer<unknown>[] | undefined;

/** What a {@link FunctionFilter} does to each buffer. */
export type BufferTransform<Format, Payload, Result = Transformed | Promise<Transformed>> = (
  buffer: MediaBuffer<Payload>,
  format: Format,
) => Result;

/** The payload type of the buffers in what a {@link BufferTransform} returns. */
export type PayloadOfResult<Result> = Result extends PromiseLike<infer Inner> | readonly (infer Inner)[]
  ? PayloadOfResult<Inner>
  : Result extends { readonly payload: infer Payload }
    ? Payload
    : never;

/** Options of a {@link FunctionFilter}. */
export interface FunctionFilterOptions<Format extends StreamFormat> {
  /** By default, any format. */
  readonly accepts?: AcceptedFormats<Format>;
  /** How many buffers an async function may be working on at once. By default 1. */
  readonly concurrency?: number | undefined;
}

/** A call, or a format or an event that has to wait for the calls before it. */
interface Entry {
  readonly kind: 'call' | 'format' | 'event';
  /** Undefined until the call has settled. */
  send: (() => void) | undefined;
  isFlushed?: boolean;
}

/** How many formats and events may wait among the calls. */
const MOST_WAITING = 1000;

/**
 * A filter made from a function. The format passes through unchanged. The results of an async function keep the order
 * of the buffers, whatever the `concurrency`.
 *
 * @example
 * new FunctionFilter(async ({ payload }) => ({ payload: await translate(payload) }), { concurrency: 4 })
 */
export class FunctionFilter<
  Payload = Uint8Array,
  Format extends StreamFormat = StreamFormat,
  Result extends Transformed | Promise<Transformed> | CallbackResult = Transformed | Promise<Transformed>,
> extends Filter {
  readonly input: InputPad<Format, undefined, never>;
  readonly output: OutputPad<Format, undefined, never> & PayloadType<PayloadOfResult<Result>>;
  readonly #transform: BufferTransform<Format, Payload>;
  readonly #concurrency: number;
  readonly #entries = new Deque<Entry>();
  #calls = 0;
  #releaseInput: Release | undefined;

  constructor(transform: BufferTransform<Format, Payload, Result>, options?: FunctionFilterOptions<Format>) {
    super();
    const formats = option.custom<AcceptedFormats<Format>>('formats, such as rawAudio()', (value) =>
      hasMethods(value, 'matches'),
    );
    const { accepts = anyFormat() as AcceptedFormats<Format>, concurrency } = readOptions('FunctionFilter', options, {
      accepts: formats.optional(),
      concurrency: option.integer({ min: 1 }).default(1),
    });
    this.#transform = option
      .callback<BufferTransform<Format, Payload>>()
      .check(transform, 'FunctionFilter: its first argument');
    this.#concurrency = concurrency;
    this.input = this.inputPad({ accepts });
    this.output = this.outputPad({ accepts }) as typeof this.output;
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer<Payload>): CallbackResult {
    const result = this.#transform(buffer, this.input.streamFormat as Format);
    if (this.#concurrency > 1) return this.#addCall(result);
    return result instanceof Promise ? result.then((settled) => this.#send(settled)) : this.#send(result);
  }

  override handleStreamFormat(pad: InputPad, format: StreamFormat, details?: StreamFormatDetails): CallbackResult {
    this.#add({ kind: 'format', send: () => void super.handleStreamFormat(pad, format, details) });
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): CallbackResult {
    if (pad.direction === 'output' || event.async) return super.handleEvent(pad, event);
    this.#add({ kind: 'event', send: () => this.output.sendEvent(event) });
  }

  /** The calls that have begun still count against the `concurrency` until they settle, but their results are dropped. */
  override handleFlush(pad: InputPad): CallbackResult {
    for (let index = 0; index < this.#entries.length; index++) this.#entries.at(index).isFlushed = true;
    return super.handleFlush(pad);
  }

  #addCall(result: Transformed | Promise<Transformed>): void {
    if (!(result instanceof Promise)) {
      this.#add({ kind: 'call', send: () => this.#send(result) });
      return;
    }
    const entry: Entry = { kind: 'call', send: undefined };
    const settled = result.then((buffers) => {
      entry.send = () => this.#send(buffers);
      this.#sendWhatIsReady();
    });
    this.runInBackground('Calling its function', () => settled, { kind: 'stream' });
    this.#add(entry);
  }

  #add(entry: Entry): void {
    this.#entries.push(entry);
    if (entry.kind === 'call') this.#calls++;
    this.#sendWhatIsReady();
  }

  #sendWhatIsReady(): void {
    const entries = this.#entries;
    while (entries.length > 0 && entries.at(0).send) {
      const { kind, send, isFlushed } = entries.shift();
      if (kind === 'call') this.#calls--;
      if (!isFlushed || kind === 'format') send?.();
    }
    if (this.#calls >= this.#concurrency || entries.length - this.#calls >= MOST_WAITING) {
      this.#releaseInput ??= holdInput(this, this.input, 'backgroundWork');
    } else {
      this.#releaseInput?.();
      this.#releaseInput = undefined;
    }
  }

  #send(result: Transformed): void {
    if (result !== undefined) this.output.send(result);
  }
}
