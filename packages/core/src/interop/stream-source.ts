import { elementActorOf } from '../components/element.js';
import { Source } from '../components/element-kinds.js';
import { hostTimeMs } from '../scheduling/event-loop.js';
import type { MediaBuffer } from '../values/buffer.js';
import { formatOf, formatRule, type RemoteStream, type StreamFormat } from '../values/format.js';
import { option, readOptions } from '../values/options.js';
import type { OutputPad } from '../values/pads.js';
import type { PayloadType } from '../values/payload-types.js';
import { bufferMaker, type ItemKind, itemsRule } from './items.js';
import { isNodeStream, isStream, type Reader, readerOf, type Stream } from './readers.js';

/** What a {@link StreamSource} can read. */
export type StreamOf<Item> = AsyncIterable<Item> | Iterable<Item> | ReadableStream<Item>;

/** Options of a {@link StreamSource}. */
export interface StreamSourceOptions<Format, Payload = unknown> {
  /** A Node `Readable`, a web `ReadableStream`, or any iterable. It yields payloads, or whole buffers. */
  readonly stream: StreamOf<Payload | MediaBuffer<Payload>> | StreamOf<unknown>;
  /** Which of the two it yields. By default `'auto'`. */
  readonly items?: ItemKind | undefined;
  /** By default `{ type: 'remoteStream' }`: bytes to be decoded. */
  readonly streamFormat?: Format;
}

/** How long it reads on from a stream that always has something, before the rest of the pipeline gets a turn. */
const MOST_READING_MS = 1;

/**
 * Reads a stream or an iterable, only as fast as the pipeline takes it. Its error crashes the source. If the source
 * ends first, the stream is destroyed or cancelled, or the iterator is returned. A Duplex that has been read to its
 * end stays open for writing.
 */
export class StreamSource<Format extends StreamFormat = RemoteStream, Payload = unknown> extends Source {
  readonly output: OutputPad<Format, undefined, never> & PayloadType<Payload>;
  readonly #stream: Stream;
  readonly #format: Format;
  readonly #toBuffer: (item: unknown) => MediaBuffer<unknown>;
  #reader: Reader | undefined;
  #opened = false;
  #reading = false;

  constructor(
    options: StreamSourceOptions<Format> & { readonly items: 'payloads'; readonly stream: StreamOf<Payload> },
  );
  constructor(options: StreamSourceOptions<Format, Payload>);
  constructor(options: StreamSourceOptions<Format>) {
    super();
    const { stream, streamFormat, items } = readOptions('StreamSource', options, {
      stream: option.custom<Stream>('a Readable, a ReadableStream, or an iterable such as [bytes]', isStream),
      items: itemsRule,
      streamFormat: formatRule.default({ type: 'remoteStream' }),
    });
    this.#stream = stream;
    this.#toBuffer = bufferMaker(this, items);
    this.#format = streamFormat as Format;
    this.output = this.outputPad({
      accepts: formatOf<Format>(streamFormat.type),
      flowControl: 'manual',
    }) as typeof this.output;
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
    if (reader.isSynchronous) this.#readOne(reader);
    else {
      this.#reading = true;
      this.runInBackground('Reading the stream', () => this.#readSome(reader));
    }
  }

  #readOne(reader: Reader): void {
    try {
      if (this.#send(reader.next() as IteratorResult<unknown>)) this.output.redemand();
    } catch (error) {
      elementActorOf(this).fail(error, 'Reading the stream');
    }
  }

  async #readSome(reader: Reader): Promise<void> {
    const deadline = hostTimeMs() + MOST_READING_MS;
    try {
      while (this.#send(await reader.next()) && hostTimeMs() < deadline);
    } finally {
      this.#reading = false;
    }
    this.output.redemand();
  }

  /** Returns whether to read on. */
  #send({ done, value }: IteratorResult<unknown>): boolean {
    if (done) this.output.end();
    return !done && this.output.send(this.#toBuffer(value));
  }
}
