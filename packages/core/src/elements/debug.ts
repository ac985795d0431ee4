import type { Component } from '../components/component.js';
import { Filter, Sink } from '../components/element-kinds.js';
import type { MediaBuffer } from '../values/buffer.js';
import type { EndOfStreamDetails } from '../values/callbacks.js';
import type { StreamEvent } from '../values/event.js';
import { anyFormat, type StreamFormat } from '../values/format.js';
import { hasMethods, option, readOptions } from '../values/options.js';
import type { InputPad, OutputPad } from '../values/pads.js';

/** Functions that watch a stream. The stream does not wait for an async one, but its rejection is a crash. */
export interface DebugOptions<Payload = Uint8Array> {
  /** Sees each format, before the buffers that it describes. */
  readonly handleStreamFormat?: (format: StreamFormat) => unknown;
  /** Is called before the first buffer. */
  readonly handleStartOfStream?: () => unknown;
  /** Sees each buffer, and must not write to its payload. */
  readonly handleBuffer?: (buffer: MediaBuffer<Payload>) => unknown;
  /** Sees the events of both directions. */
  readonly handleEvent?: (event: StreamEvent) => unknown;
  /** Sees the end, and its reason. */
  readonly handleEndOfStream?: (details: EndOfStreamDetails) => unknown;
}

type Watcher = (seen?: unknown) => unknown;
type Watchers = Readonly<Record<string, Watcher | undefined>>;

const watcher = option.callback<Watcher>().optional();
const rules = {
  handleStreamFormat: watcher,
  handleStartOfStream: watcher,
  handleBuffer: watcher,
  handleEvent: watcher,
  handleEndOfStream: watcher,
};

/** Makes a rejection the owner's failure, which would otherwise be the host's. */
function guarded(owner: Component, watchers: Watchers): Watchers {
  const guard = (name: string, watch: Watcher) => (seen?: unknown) => {
    const result = watch(seen);
    if (hasMethods(result, 'then')) owner.runInBackground(name, async () => await result, { kind: 'companion' });
  };
  return Object.fromEntries(Object.entries(watchers).map(([name, watch]) => [name, watch && guard(name, watch)]));
}

/** Shows a stream to the given functions, and passes it on unchanged. */
export class DebugFilter<Payload = Uint8Array> extends Filter {
  readonly input = this.inputPad({ accepts: anyFormat() });
  readonly output = this.outputPad({ accepts: anyFormat() });
  readonly #watch: DebugOptions<Payload>;

  constructor(options?: DebugOptions<Payload>) {
    super();
    this.#watch = guarded(this, readOptions('DebugFilter', options, rules));
  }

  override handleStreamFormat(pad: InputPad, format: StreamFormat): void {
    this.#watch.handleStreamFormat?.(format);
    super.handleStreamFormat(pad, format);
  }

  override handleStartOfStream(): void {
    this.#watch.handleStartOfStream?.();
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer<Payload>): void {
    this.#watch.handleBuffer?.(buffer);
    this.output.send(buffer);
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    this.#watch.handleEvent?.(event);
    super.handleEvent(pad, event);
  }

  override handleEndOfStream(pad: InputPad, details: EndOfStreamDetails): void {
    this.#watch.handleEndOfStream?.(details);
    super.handleEndOfStream(pad);
  }
}

/** Shows a stream to the given functions, and discards it. */
export class DebugSink<Payload = Uint8Array> extends Sink {
  readonly input = this.inputPad({ accepts: anyFormat() });
  readonly #watch: DebugOptions<Payload>;

  constructor(options?: DebugOptions<Payload>) {
    super();
    this.#watch = guarded(this, readOptions('DebugSink', options, rules));
  }

  override handleStreamFormat(_pad: InputPad, format: StreamFormat): void {
    this.#watch.handleStreamFormat?.(format);
  }

  override handleStartOfStream(): void {
    this.#watch.handleStartOfStream?.();
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer<Payload>): void {
    this.#watch.handleBuffer?.(buffer);
  }

  override handleEvent(_pad: InputPad, event: StreamEvent): void {
    this.#watch.handleEvent?.(event);
  }

  override handleEndOfStream(_pad: InputPad, details: EndOfStreamDetails): void {
    this.#watch.handleEndOfStream?.(details);
  }
}

/** Takes any stream as fast as it comes, and discards it. */
export class FakeSink extends Sink {
  readonly input = this.inputPad({ accepts: anyFormat() });

  override handleBuffer(): void {}
}
