import type { Chain, EndingOn, Spec } from '../components/chain.js';
import type { Component } from '../components/component.js';
import { Sink } from '../components/element-kinds.js';
import type { IsUnstated, SentBy } from '../components/link-checks.js';
import { Pipeline, type StartOptions } from '../components/pipeline.js';
import type { MediaBuffer } from '../values/buffer.js';
import type { EndOfStreamDetails } from '../values/callbacks.js';
import { ActionError } from '../values/errors.js';
import { anyFormat } from '../values/format.js';
import type { InputPad } from '../values/pads.js';

/**
 * Hands its buffers to one `for await` loop, which sets the pace. A crash is thrown in the loop, and so is an
 * `AbortError` if the sink is terminated before its stream ends. After a `break`, the rest is discarded.
 */
export class IterableSink<Payload = Uint8Array> extends Sink implements AsyncIterable<MediaBuffer<Payload>> {
  readonly input = this.inputPad({ accepts: anyFormat(), flowControl: 'manual', demandUnit: 'buffers' });
  #reader: 'none' | 'busy' | 'waiting' | 'left' = 'none';
  #deliver: (buffer: MediaBuffer<Payload> | undefined) => void = () => {};
  #whole = false;

  /** Yields the buffers. It can be read only once. */
  async *[Symbol.asyncIterator](): AsyncIterator<MediaBuffer<Payload>> {
    if (this.#reader !== 'none') {
      const problem = 'An IterableSink can be read only once.';
      throw new ActionError('ALREADY_READ', { problem, fix: 'For two readers, put a Tee before two sinks.' });
    }
    this.signal.addEventListener('abort', () => this.#deliver(undefined));
    try {
      for (let buffer = await this.#next(); buffer; buffer = await this.#next()) yield buffer;
      if (!this.#whole) throw this.signal.reason;
    } finally {
      this.#reader = 'left';
      this.#demand();
    }
  }

  #next(): Promise<MediaBuffer<Payload> | undefined> | undefined {
    if (this.#whole || this.signal.aborted) return undefined;
    this.#reader = 'waiting';
    this.#demand();
    return new Promise((resolve) => {
      this.#deliver = resolve;
    });
  }

  #demand(): void {
    if (this.playback !== 'playing' || this.input.ended) return;
    if (this.#reader === 'waiting') this.input.demand(1);
    if (this.#reader === 'left') this.input.demand(Infinity);
  }

  override handlePlaying(): void {
    this.#demand();
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer<Payload>): void {
    if (this.#reader === 'waiting') this.#reader = 'busy';
    this.#deliver(buffer);
  }

  override handleEndOfStream(_pad: InputPad, { reason }: EndOfStreamDetails): void {
    this.#whole = reason === 'ended';
    if (this.#whole) this.#deliver(undefined);
  }
}

/** Options of {@link iterate}. */
export interface IterateOptions extends StartOptions {
  /** The rest of the graph, such as the inputs of a mixer. */
  readonly spec?: Spec;
}

/**
 * Runs a pipeline and yields what comes out of the end of a chain. Leaving the loop terminates the pipeline.
 *
 * @example
 * for await (const { payload } of iterate(link(source).to(new Decoder()))) socket.send(payload);
 */
export function iterate<Last, Payload extends SentBy<Last, 'output'>>(
  chain: Chain<Last> & (true extends IsUnstated<SentBy<Last, 'output'>> ? never : unknown),
  options?: IterateOptions,
): AsyncGenerator<MediaBuffer<Payload>, void, undefined>;
/** The same for a chain that states no payload type. The caller may state it instead. */
export function iterate<Payload = Uint8Array>(
  chain: EndingOn<Component>,
  options?: IterateOptions,
): AsyncGenerator<MediaBuffer<Payload>, void, undefined>;
export async function* iterate<Payload>(
  chain: EndingOn<Component>,
  { spec = [], ...options }: IterateOptions = {},
): AsyncGenerator<MediaBuffer<Payload>, void, undefined> {
  const sink = new IterableSink<Payload>();
  const pipeline = new Pipeline();
  pipeline.spec([spec, (chain as Chain).to(sink)]);
  const { done } = pipeline.start(options);
  // A crash is thrown below, once the pipeline has cleaned up. Until then it must not count as unhandled.
  done.catch(() => {});
  try {
    yield* sink;
    await done;
  } finally {
    await pipeline.terminate({ force: true });
    await done;
  }
}
