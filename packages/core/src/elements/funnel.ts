import { Filter } from '../components/element-kinds.js';
import type { MediaBuffer } from '../values/buffer.js';
import type { EndOfStreamDetails } from '../values/callbacks.js';
import { NewInputEvent } from '../values/event.js';
import { anyFormat } from '../values/format.js';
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

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer<unknown>): void {
    if (!this.output.ended) this.output.send(buffer);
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
