import type { CallbackResult } from '../components/component.js';
import { Filter } from '../components/element-kinds.js';
import type { MediaBuffer } from '../values/buffer.js';
import type { EndOfStreamDetails, StreamFormatDetails } from '../values/callbacks.js';
import { NewInputEvent } from '../values/event.js';
import { anyFormat, formatsDiffer, type StreamFormat } from '../values/format.js';
import { option, readOptions } from '../values/options.js';
import type { InputPad } from '../values/pads.js';

/** Options of a {@link Funnel}. */
export interface FunnelOptions {
  /**
   * When the output ends: once all inputs have (`'onLastPad'`, the default), once any has (`'onFirstPad'`), or only
   * when the pipeline is stopped (`'never'`). What arrives after that is discarded.
   */
  readonly endOfStream?: 'onLastPad' | 'onFirstPad' | 'never';
}

/**
 * Forwards whatever comes to any of its inputs, in the order it comes, and without looking at timestamps.
 * Where the inputs differ in format, each buffer is preceded by its own.
 * An input that joins while it plays is announced downstream with a {@link NewInputEvent}.
 */
export class Funnel extends Filter {
  readonly input = this.inputPad({ accepts: anyFormat(), availability: 'onRequest' });
  readonly output = this.outputPad({ accepts: anyFormat() });
  #endOfStream: NonNullable<FunnelOptions['endOfStream']>;

  constructor(options?: FunnelOptions) {
    super();
    this.#endOfStream = readOptions('Funnel', options, {
      endOfStream: option.oneOf(['onLastPad', 'onFirstPad', 'never']).default('onLastPad'),
    }).endOfStream;
  }

  override handlePadAdded(pad: InputPad): void {
    if (this.playback !== 'playing') return;
    if (!this.output.ended) this.output.sendEvent(NewInputEvent());
    else this.warn('INPUT_AFTER_END', `Input ${pad.id} was linked after the output had ended, and is discarded.`);
  }

  override handleStreamFormat(_pad: InputPad, format: StreamFormat, _details?: StreamFormatDetails): CallbackResult {
    this.broadcast({ kind: 'format', format });
  }

  override handleBuffer({ streamFormat }: InputPad, buffer: MediaBuffer<unknown>): void {
    const { output } = this;
    if (output.ended) return;
    if (streamFormat && output.streamFormat && formatsDiffer(streamFormat, output.streamFormat))
      output.sendFormat(streamFormat);
    output.send(buffer);
  }

  /** What is queued downstream may belong to the other inputs, so a flush goes on only if there are none. */
  override handleFlush(): void {
    if (this.input.size === 1) this.output.flush();
  }

  override handleEndOfStream(_pad: InputPad, { reason }: EndOfStreamDetails): void {
    const first = this.#endOfStream === 'onFirstPad' && reason === 'ended';
    if (first || (this.#endOfStream !== 'never' && this.inputsEnded)) this.broadcast({ kind: 'end' });
  }

  override handleStopRequest(): void {
    this.#endOfStream = 'onLastPad';
    if (this.inputsEnded) this.broadcast({ kind: 'end' });
  }
}
