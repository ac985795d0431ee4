import type { CallbackResult } from '../components/component.js';
import { Sink } from '../components/element-kinds.js';
import type { MediaBuffer } from '../values/buffer.js';
import type { EndOfStreamDetails } from '../values/callbacks.js';
import { anyFormat } from '../values/format.js';
import { hasMethods, option, readOptions } from '../values/options.js';
import type { InputPad } from '../values/pads.js';
import { type NodeWritable, nodeWriter, type Writer, webWriter } from './writers.js';

/** Options of a {@link StreamSink}. */
export interface StreamSinkOptions {
  /** A Node `Writable` or a web `WritableStream`. */
  readonly stream: NodeWritable | WritableStream<never>;
  /** `false` leaves the stream open however the sink ends, as `process.stdout` needs. */
  readonly end?: boolean;
}

const rules = {
  stream: option.custom<StreamSinkOptions['stream']>(
    'a Writable or a WritableStream',
    (value) => hasMethods(value, 'getWriter') || hasMethods(value, 'write', 'end', 'on'),
  ),
  end: option.boolean().default(true),
};

/**
 * Writes payloads to a stream, as fast as that takes them. The stream's error crashes the sink. A real end closes the
 * stream and waits for it to finish; any other destroys or aborts it, so that its reader can tell.
 */
export class StreamSink extends Sink {
  readonly input = this.inputPad({ accepts: anyFormat() });
  readonly #writer: Writer;
  readonly #end: boolean;
  #finished = false;

  constructor(options: StreamSinkOptions) {
    super();
    const { stream, end } = readOptions('StreamSink', options, rules);
    this.#writer = 'getWriter' in stream ? webWriter(stream) : nodeWriter(stream);
    this.#end = end;
    // Not left to handleInit, which a sibling's crash may forestall.
    this.resourceGuard.register(() =>
      end && !this.#finished ? this.#writer.abort(this.signal.reason) : this.#writer.release(),
    );
  }

  override handleSetup(): void {
    this.runInBackground('Writing to the stream', () => this.#unlessAborted(this.#writer.failure));
  }

  override handleBuffer(_pad: InputPad, { payload }: MediaBuffer<unknown>): CallbackResult {
    const ready = this.#writer.write(payload);
    return ready && this.#unlessAborted(ready);
  }

  override async handleEndOfStream(_pad: InputPad, { reason }: EndOfStreamDetails): Promise<void> {
    if (reason !== 'ended') return;
    await this.#unlessAborted(this.#end ? this.#writer.close() : this.#writer.flush());
    this.#finished = true;
  }

  #unlessAborted(work: Promise<void>): Promise<void> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      const abort = () => reject(signal.reason);
      if (signal.aborted) abort();
      signal.addEventListener('abort', abort);
      work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
    });
  }
}
