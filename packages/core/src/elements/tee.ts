import type { CallbackResult } from '../components/component.js';
import { Filter } from '../components/element-kinds.js';
import type { MediaBuffer } from '../values/buffer.js';
import { FlushRequest, type StreamEvent } from '../values/event.js';
import { anyFormat } from '../values/format.js';
import type { InputPad, OutputPad } from '../values/pads.js';

/**
 * Sends everything from its input to every output. With no outputs, it discards its input.
 * An output that is linked late gets the latest format, and buffers from that moment on.
 */
export class Tee extends Filter {
  readonly input = this.inputPad({ accepts: anyFormat() });
  /** The slowest of these sets the pace. */
  readonly output = this.outputPad({ accepts: anyFormat(), availability: 'onRequest' });
  /** These never slow the Tee down, and overflow if they fall too far behind. */
  readonly pushOutput = this.outputPad({ accepts: anyFormat(), availability: 'onRequest', flowControl: 'push' });

  override handlePadAdded(pad: OutputPad): void {
    const { streamFormat, ended } = this.input;
    if (streamFormat) pad.sendFormat(streamFormat);
    if (ended) pad.end();
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): CallbackResult {
    return pad.direction === 'output' && FlushRequest.is(event) ? pad.flush() : super.handleEvent(pad, event);
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer<unknown>): void {
    this.broadcast({ kind: 'buffer', buffer });
  }
}
