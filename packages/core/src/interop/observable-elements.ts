import type { Observable, Subscribable, Subscriber } from 'rxjs';
import { Sink, Source } from '../components/element-kinds.js';
import type { MediaBuffer } from '../values/buffer.js';
import type { EndOfStreamDetails } from '../values/callbacks.js';
import { anyFormat, formatOf, formatRule, type RemoteStream, type StreamFormat } from '../values/format.js';
import { createObservable } from '../values/observable.js';
import { hasMethods, option, readOptions } from '../values/options.js';
import type { InputPad, OutputPad } from '../values/pads.js';
import { bufferMaker, type ItemKind, itemsRule } from './items.js';

/** Options of an {@link ObservableSource}. */
export interface ObservableSourceOptions<Format> {
  /** It emits payloads, or whole buffers. */
  readonly observable: Subscribable<unknown>;
  /** Which of the two it emits. By default `'auto'`. */
  readonly items?: ItemKind | undefined;
  /** By default `{ type: 'remoteStream' }`. */
  readonly streamFormat?: Format;
}

/**
 * Pushes what an Observable emits, from when it starts playing. An Observable cannot be slowed down, so a burst meets
 * the link's `toiletCapacity` and `onOverflow`. Its error crashes the source.
 */
export class ObservableSource<Format extends StreamFormat = RemoteStream> extends Source {
  readonly output: OutputPad<Format, undefined, never>;
  readonly #observable: Subscribable<unknown>;
  readonly #format: Format;
  readonly #toBuffer: (item: unknown) => MediaBuffer<unknown>;

  constructor(options: ObservableSourceOptions<Format>) {
    super();
    const { observable, streamFormat, items } = readOptions('ObservableSource', options, {
      observable: option.custom<Subscribable<unknown>>('an Observable', (value) => hasMethods(value, 'subscribe')),
      items: itemsRule,
      streamFormat: formatRule.default({ type: 'remoteStream' }),
    });
    this.#observable = observable;
    this.#toBuffer = bufferMaker(this, items);
    this.#format = streamFormat as Format;
    this.output = this.outputPad({ accepts: formatOf<Format>(streamFormat.type), flowControl: 'push' });
  }

  override handlePlaying(): void {
    this.output.sendFormat(this.#format);
    const subscription = this.#observable.subscribe({
      next: (value) => this.output.send(this.#toBuffer(value)),
      error: (error) => this.crash(error),
      complete: () => this.output.end(),
    });
    this.resourceGuard.register(() => subscription.unsubscribe());
  }
}

/** Emits its buffers to subscribers, as fast as they come. To set the pace, use an {@link IterableSink}. */
export class ObservableSink<Payload = Uint8Array> extends Sink {
  readonly input = this.inputPad({ accepts: anyFormat() });
  readonly #subscribers = new Set<Subscriber<MediaBuffer<Payload>>>();
  #finish: ((subscriber: Subscriber<MediaBuffer<Payload>>) => void) | undefined;

  /**
   * The buffers from the moment of subscribing. It completes at a real end, and fails with a crash, or with an
   * `AbortError` if the sink is terminated first.
   */
  readonly buffers$: Observable<MediaBuffer<Payload>> = createObservable((subscriber) => {
    if (this.#finish) return this.#finish(subscriber);
    this.#subscribers.add(subscriber);
    return () => void this.#subscribers.delete(subscriber);
  });

  constructor() {
    super();
    // Not left to handleInit, which a sibling's crash may forestall.
    this.resourceGuard.register(() => this.#close((subscriber) => subscriber.error(this.signal.reason)));
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer<Payload>): void {
    for (const subscriber of this.#subscribers) subscriber.next(buffer);
  }

  override handleEndOfStream(_pad: InputPad, { reason }: EndOfStreamDetails): void {
    if (reason === 'ended') this.#close((subscriber) => subscriber.complete());
  }

  #close(finish: (subscriber: Subscriber<MediaBuffer<Payload>>) => void): void {
    this.#finish ??= finish;
    for (const subscriber of this.#subscribers) this.#finish(subscriber);
  }
}
