import type { CallbackResult } from '../components/component.js';
import { Filter } from '../components/element-kinds.js';
import type { MediaBuffer } from '../values/buffer.js';
import { type AcceptedFormats, anyFormat, type StreamFormat } from '../values/format.js';
import { hasMethods, option, readOptions } from '../values/options.js';
import type { InputPad, OutputPad } from '../values/pads.js';

/** What to send in place of one buffer: another, several, or nothing. */
export type Transformed = MediaBuffer<unknown> | readonly MediaBuffer<unknown>[] | undefined;

/** What a {@link FunctionFilter} does to each buffer. */
export type BufferTransform<Format, Payload> = (
  buffer: MediaBuffer<Payload>,
  format: Format,
) => Transformed | Promise<Transformed>;

/**
 * A filter made from a function. The format passes through unchanged, and an async function keeps the order.
 *
 * @example
 * new FunctionFilter((buffer) => (buffer.payload.length > 0 ? buffer : undefined))
 */
export class FunctionFilter<Payload = Uint8Array, Format extends StreamFormat = StreamFormat> extends Filter {
  readonly input: InputPad<Format, undefined, never>;
  readonly output: OutputPad<Format, undefined, never>;
  readonly #transform: BufferTransform<Format, Payload>;

  constructor(transform: BufferTransform<Format, Payload>, options?: { readonly accepts?: AcceptedFormats<Format> }) {
    super();
    const formats = option.custom<AcceptedFormats<Format>>('formats, such as rawAudio()', (value) =>
      hasMethods(value, 'matches'),
    );
    const { accepts = anyFormat() as AcceptedFormats<Format> } = readOptions('FunctionFilter', options, {
      accepts: formats.optional(),
    });
    this.#transform = option.callback<typeof transform>().check(transform, 'FunctionFilter: its first argument');
    this.input = this.inputPad({ accepts });
    this.output = this.outputPad({ accepts });
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer<Payload>): CallbackResult {
    const result = this.#transform(buffer, this.input.streamFormat as Format);
    return result instanceof Promise ? result.then((settled) => this.#send(settled)) : this.#send(result);
  }

  #send(result: Transformed): void {
    if (result !== undefined) this.output.send(result);
  }
}
