import type { CallbackResult } from '../components/component.js';
import { Filter } from '../components/element-kinds.js';
import type { MediaBuffer } from '../values/buffer.js';
import { FlushRequest, MarkReached, PlaybackMark, type StreamEvent } from '../values/event.js';
import { anyFormat } from '../values/format.js';
import type { InputPad, OutputPad } from '../values/pads.js';
import { SharedMarks } from './shared-marks.js';

/**
 * Sends everything from its input to every output. With no outputs, it discards its input.
 * An output that is linked late gets the latest format, and buffers from that moment on.
 * A `PlaybackMark` is answered once every output has answered it.
 */
export class Tee extends Filter {
  readonly input = this.inputPad({ accepts: anyFormat() });
  /** The slowest of these sets the pace. */
  readonly output = this.outputPad({ accepts: anyFormat(), availability: 'onRequest' });
  /** These never slow the Tee down, and overflow if they fall too far behind. */
  readonly pushOutput = this.outputPad({ accepts: anyFormat(), availability: 'onRequest', flowControl: 'push' });
  readonly #marks = new SharedMarks<OutputPad>((reached) => {
    if (this.playback === 'playing') this.input.sendEvent(MarkReached(reached));
  });

  override handlePadAdded(pad: OutputPad): void {
    const { streamFormat, ended } = this.input;
    if (streamFormat) pad.sendFormat(streamFormat);
    if (ended) pad.end();
    this.#marks.restart(pad);
  }

  override handlePadRemoved(pad: OutputPad): void {
    this.#marks.remove(pad);
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): CallbackResult {
    if (pad.direction === 'input') {
      if (PlaybackMark.is(event)) this.#marks.onMark(event);
    } else if (MarkReached.is(event)) return this.#marks.onAnswer(pad, event);
    else if (FlushRequest.is(event)) {
      pad.flush();
      return this.#marks.restart(pad);
    }
    return super.handleEvent(pad, event);
  }

  override handleFlush(pad: InputPad): CallbackResult {
    this.#marks.onFlush();
    return super.handleFlush(pad);
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer<unknown>): void {
    this.broadcast({ kind: 'buffer', buffer });
  }
}
