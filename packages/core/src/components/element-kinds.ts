import type { EndOfStreamDetails, StreamFormatDetails } from '../values/callbacks.js';
import { FlushRequest, type StreamEvent } from '../values/event.js';
import { formatsDiffer, type StreamFormat } from '../values/format.js';
import type { DrivenOutputFlow, InputPad, OutputPad } from '../values/pads.js';
import { show } from '../values/wording.js';
import type { CallbackResult } from './component.js';
import { Element, elementActorOf } from './element.js';

/** An element with outputs only. Each is `'manual'` or `'push'`. */
export abstract class Source extends Element<DrivenOutputFlow> {
  constructor() {
    super('source');
  }

  /** By default, obeys a `FlushRequest`. */
  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): CallbackResult {
    if (pad.direction === 'output' && FlushRequest.is(event)) pad.flush();
  }
}

/** An element with inputs only. A pipeline is done when all its sinks have ended. */
export abstract class Sink extends Element<never> {
  constructor() {
    super('sink');
  }
}

/** A source and a sink in one, such as a socket: what it sends does not follow from what it receives. */
export abstract class Endpoint extends Element<DrivenOutputFlow> {
  constructor() {
    super('endpoint');
  }
}

/** An element whose outputs follow from its inputs. By default it passes on everything but buffers. */
export abstract class Filter extends Element {
  #lastFormat: { readonly pad: InputPad; readonly format: StreamFormat } | undefined;
  #hasWarnedOfFormat = false;

  constructor() {
    super('filter');
  }

  /** By default, sends the format to every output. A filter whose inputs differ in format needs its own. */
  override handleStreamFormat(pad: InputPad, format: StreamFormat, _details?: StreamFormatDetails): CallbackResult {
    if (this.handleStreamFormat === Filter.prototype.handleStreamFormat) this.#warnIfAmbiguous(pad, format);
    this.broadcast({ kind: 'format', format });
  }

  #warnIfAmbiguous(pad: InputPad, format: StreamFormat): void {
    const { inputs, outputs } = elementActorOf(this);
    const last = this.#lastFormat;
    this.#lastFormat = { pad, format };
    if (
      !last ||
      last.pad === pad ||
      this.#hasWarnedOfFormat ||
      outputs.size === 0 ||
      !formatsDiffer(last.format, format)
    )
      return;
    // An input that has gone, and been replaced, is no longer a source of buffers.
    const other = [...inputs].find(({ handle }) => handle === last.pad);
    if (!other) return;
    this.#hasWarnedOfFormat = true;
    const problem = `Its input ${other.label} has the format ${show(last.format)} and another has ${show(format)}. Its outputs are labelled with whichever came last.`;
    this.warn('AMBIGUOUS_FORMAT', `${problem} Override handleStreamFormat, and send only the format of what it sends.`);
  }

  /** By default, sends the event on through every pad of the other direction. */
  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): CallbackResult {
    const { inputs, outputs } = elementActorOf(this);
    for (const port of pad.direction === 'input' ? outputs : inputs) port.sendEvent(event);
  }

  /** By default, flushes every output. */
  override handleFlush(_pad: InputPad): CallbackResult {
    for (const output of elementActorOf(this).outputs) output.flush();
  }

  /** By default, ends every output once {@link inputsEnded}. */
  override handleEndOfStream(_pad: InputPad, _details?: EndOfStreamDetails): CallbackResult {
    if (this.inputsEnded) this.broadcast({ kind: 'end' });
  }
}
