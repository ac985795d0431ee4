import { elementActorOf } from '../components/element.js';
import { Source } from '../components/element-kinds.js';
import { type MediaBuffer, sizeOf } from '../values/buffer.js';
import { OverflowError } from '../values/errors.js';
import { formatOf, formatRule, type RemoteStream, type StreamFormat } from '../values/format.js';
import { readOptions } from '../values/options.js';
import type { OutputPad } from '../values/pads.js';
import type { PayloadType } from '../values/payload-types.js';
import { bufferMaker, type ItemKind, itemsRule } from './items.js';

/** Options of a {@link PushSource}. */
export interface PushSourceOptions<Format> {
  /** By default `{ type: 'remoteStream' }`: bytes to be decoded. */
  readonly streamFormat?: Format;
  /** Whether it is given payloads or whole buffers. By default `'auto'`. */
  readonly items?: ItemKind | undefined;
}

/** Before it plays there is no link to ask, so it calls itself full at what the smallest default link holds. */
const EARLY_ROOM = { buffers: 100, bytes: 2 ** 20 };
const MOST_EARLY = { buffers: 100_000, bytes: 256 * 2 ** 20 };

const LATE_PUSH = 'It was pushed a buffer after end(), and dropped it. Call end() once, last.';

/**
 * Sends what outside code pushes to it. Its methods may be called from any listener, also before it plays.
 *
 * @example
 * socket.on('message', (bytes) => source.push(bytes)).on('close', () => source.end());
 */
export class PushSource<Payload = unknown, Format extends StreamFormat = StreamFormat> extends Source {
  readonly output: OutputPad<Format, undefined, never> & PayloadType<Payload>;
  readonly #format: Format;
  readonly #toBuffer: (item: unknown) => MediaBuffer<unknown>;
  /** What was pushed before it played. Undefined once it has. */
  #early: { readonly items: unknown[]; bytes: number } | undefined = { items: [], bytes: 0 };
  #outcome: 'open' | 'ended' | { readonly error: unknown } = 'open';
  #wasPushedLate = false;
  readonly #waiters: (() => void)[] = [];

  constructor(options?: PushSourceOptions<Format>) {
    super();
    const { streamFormat, items } = readOptions('PushSource', options, {
      streamFormat: formatRule.default({ type: 'remoteStream' } satisfies RemoteStream),
      items: itemsRule,
    });
    this.#format = streamFormat as Format;
    this.#toBuffer = bufferMaker(this, items);
    this.output = this.outputPad({
      accepts: formatOf<Format>(streamFormat.type),
      flowControl: 'push',
    }) as typeof this.output;
    this.resourceGuard.register(() => this.#onRoom());
  }

  /**
   * Sends a payload, or a whole buffer. Returns false once it is full, or takes no more. What is pushed to a full source
   * still arrives, up to the link's `toiletCapacity`; past that, the link's `onOverflow` applies.
   */
  push(item: Payload | MediaBuffer<Payload>): boolean {
    if (this.#outcome === 'ended') this.#warnOfLatePush();
    if (this.#outcome !== 'open' || this.signal.aborted) return false;
    const early = this.#early;
    if (!early) return this.output.send(this.#toBuffer(item));
    early.items.push(item);
    early.bytes += sizeOf((item as MediaBuffer<unknown> | undefined)?.payload ?? item);
    if (early.items.length > MOST_EARLY.buffers || early.bytes > MOST_EARLY.bytes) {
      const problem = `It was given ${early.items.length} buffers and ${early.bytes} bytes before it played.`;
      this.fail(
        new OverflowError('EARLY_OVERFLOW', {
          problem,
          fix: 'Start its pipeline sooner, or wait when push returns false.',
        }),
      );
    }
    return !this.#isFull;
  }

  /** Ends the stream, after all that has been pushed. Calling it again does nothing. */
  end(): void {
    if (this.#outcome !== 'open') return;
    this.#outcome = 'ended';
    if (!this.#early && !this.signal.aborted) this.output.end();
  }

  /** Crashes the source with this error. After {@link end} the stream is whole, and this does nothing. */
  fail(error: unknown): void {
    if (this.#outcome !== 'open') return;
    this.#outcome = { error };
    if (this.componentPath !== '') this.crash(error);
  }

  /** Resolves to true once {@link push} has room again, and to false if the source will take no more. */
  async whenReady(): Promise<boolean> {
    while (this.#isOpen && this.#isFull) {
      await new Promise<void>((resolve) => this.#waiters.push(resolve));
    }
    return this.#isOpen;
  }

  override handleInit(): void {
    if (typeof this.#outcome === 'object') this.crash(this.#outcome.error);
  }

  override handlePlaying(): void {
    const { items } = this.#early ?? { items: [] };
    this.#early = undefined;
    for (const { end } of elementActorOf(this).outputs) end.watchRoom(() => this.#onRoom());
    this.output.sendFormat(this.#format);
    for (const item of items) this.output.send(this.#toBuffer(item));
    if (this.#outcome === 'ended') this.output.end();
    if (this.#wasPushedLate) this.warn('SEND_AFTER_END', LATE_PUSH);
    this.#onRoom();
  }

  get #isFull(): boolean {
    const early = this.#early;
    return early ? early.items.length >= EARLY_ROOM.buffers || early.bytes >= EARLY_ROOM.bytes : this.output.room === 0;
  }

  get #isOpen(): boolean {
    const { life } = elementActorOf(this);
    return this.#outcome === 'open' && life.request === 'none' && !life.hasHalted;
  }

  #onRoom(): void {
    for (const resolve of this.#waiters.splice(0)) resolve();
  }

  #warnOfLatePush(): void {
    if (this.#wasPushedLate) return;
    this.#wasPushedLate = true;
    if (!this.#early) this.warn('SEND_AFTER_END', LATE_PUSH);
  }
}
