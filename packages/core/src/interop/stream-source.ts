import { Source } from '../components/element-kinds.js';
import { toBuffer } from '../values/buffer.js';
import { formatOf, formatRule, type RemoteStream, type StreamFormat } from '../values/format.js';
import { hasMethods, option, readOptions } from '../values/options.js';
import type { OutputPad } from '../values/pads.js';

/** Options of a {@link StreamSource}. */
export interface StreamSourceOptions<Format> {
  /** A Node `Readable`, a web `ReadableStream`, or any iterable. It yields payloads, or whole buffers. */
  readonly stream: AsyncIterable<unknown> | Iterable<unknown> | ReadableStream<unknown>;
  /** By default `{ type: 'remoteStream' }`: bytes to be decoded. */
  readonly streamFormat?: Format;
}

type Stream = StreamSourceOptions<unknown>['stream'];

interface Reader {
  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>>;
  /** Lets go of the stream, whether or not it has been read to its end. */
  close(reading: boolean, reason: unknown): unknown;
}

const isStream = (value: unknown) =>
  !ArrayBuffer.isView(value) &&
  ['getReader', Symbol.asyncIterator, Symbol.iterator].some((key) => hasMethods(value, key));

/**
 * Reads a stream or an iterable, only as fast as the pipeline takes it. Its error crashes the source. If the source
 * ends first, the stream is destroyed or cancelled, or the iterator is returned. A Duplex that has been read to its
 * end stays open for writing.
 */
export class StreamSource<Format extends StreamFormat = RemoteStream> extends Source {
  readonly output: OutputPad<Format, undefined, never>;
  readonly #stream: Stream;
  readonly #format: Format;
  #reader: Reader | undefined;
  #opened = false;
  #reading = false;

  constructor(options: StreamSourceOptions<Format>) {
    super();
    const { stream, streamFormat } = readOptions('StreamSource', options, {
      stream: option.custom<Stream>('a Readable, a ReadableStream, or an iterable such as [bytes]', isStream),
      streamFormat: formatRule.default({ type: 'remoteStream' }),
    });
    this.#stream = stream;
    this.#format = streamFormat as Format;
    this.output = this.outputPad({ accepts: formatOf<Format>(streamFormat.type), flowControl: 'manual' });
    // A Node stream that fails with no listener ends the process. Reading it later still throws the error.
    if (isNodeStream(stream)) stream.on('error', () => {});
    // Not left to handleInit, which a sibling's crash may forestall.
    this.resourceGuard.register(() =>
      (this.#opened ? this.#reader : readerOf(stream))?.close(this.#reading, this.signal.reason),
    );
  }

  override handleInit(): void {
    this.#opened = true;
    this.#reader = readerOf(this.#stream);
  }

  override handlePlaying(): void {
    this.output.sendFormat(this.#format);
  }

  override handleDemand(): void {
    const reader = this.#reader;
    if (this.#reading || !reader) return;
    this.#reading = true;
    this.runInBackground('Reading the stream', async () => {
      try {
        while (this.output.room > 0) {
          const { done, value } = await reader.next();
          if (done) return this.output.end();
          this.output.send(toBuffer(value));
        }
      } finally {
        this.#reading = false;
      }
    });
  }
}

interface NodeStream {
  on(event: 'error', listener: () => void): unknown;
  destroy(): unknown;
  iterator?(options: { destroyOnReturn: boolean }): AsyncIterator<unknown>;
}

function isNodeStream(stream: object): stream is NodeStream {
  return hasMethods(stream, 'on', 'destroy');
}

function readerOf(stream: Stream): Reader {
  if ('getReader' in stream) {
    const reader = stream.getReader();
    // Cancelling a stream that has failed rejects with the error that we have already reported.
    return { next: () => reader.read(), close: (_, reason) => reader.cancel(reason).catch(() => {}) };
  }
  if (isNodeStream(stream)) return nodeReader(stream);
  const iterator = iteratorOf(stream);
  return {
    next: () => iterator.next(),
    // A generator returns only after its pending `next`, which may be never, so that case is not waited for.
    close: (reading) => (reading ? void Promise.resolve(iterator.return?.()).catch(() => {}) : iterator.return?.()),
  };
}

function iteratorOf(stream: AsyncIterable<unknown> | Iterable<unknown>): AsyncIterator<unknown> | Iterator<unknown> {
  return Symbol.asyncIterator in stream ? stream[Symbol.asyncIterator]() : stream[Symbol.iterator]();
}

function nodeReader(stream: NodeStream & (AsyncIterable<unknown> | Iterable<unknown>)): Reader {
  // Node's usual iterator destroys the stream at its end, and with it the writing side of a Duplex.
  const iterator = stream.iterator?.({ destroyOnReturn: false }) ?? iteratorOf(stream);
  let state: 'open' | 'ended' | 'destroyed' = 'open';
  return {
    async next() {
      try {
        const result = await iterator.next();
        if (result.done) state = 'ended';
        return result;
      } catch (error) {
        if (state === 'destroyed') return { done: true, value: undefined };
        throw error;
      }
    },
    close() {
      if (state === 'ended' && hasMethods(stream, 'write')) return;
      state = 'destroyed';
      stream.destroy();
    },
  };
}
