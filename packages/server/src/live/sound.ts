import { type Failure, quoted, refusal } from '../errors.js';
import type { Asset } from './assets.js';
import type { SoundEvent, SoundState } from './events.js';

/** A player may read this far ahead, past tags and pictures, before the main thread hears that it plays. */
const LEAST_BYTES_TO_LOAD = 2 ** 24;

/** The main thread's account of one playing of an asset. Its player is on the record's thread. */
export class Sound implements SoundState {
  readonly number: number;
  readonly evtId: string;
  readonly assetUrl: string;
  readonly asset: Asset;
  /** Resolves once the asset has turned out to be audio or the sound is gone, to its failure if it had one by then. */
  readonly loaded: Promise<Failure | undefined>;
  volumeDb = 0;
  /** Whether it has been stopped or has reached its end. Events then no longer find it. */
  over = false;
  readonly #mostBytes: number;
  #isLoaded = false;
  #settle: (failure?: Failure) => void = () => {};
  /** The file that the player was given, if any. */
  #path: string | undefined;

  constructor(number: number, { evtId, assetUrl }: SoundEvent, asset: Asset, maxAssetBytes: number) {
    this.#mostBytes = Math.max(maxAssetBytes, LEAST_BYTES_TO_LOAD);
    this.number = number;
    this.evtId = evtId;
    this.assetUrl = assetUrl;
    this.asset = asset;
    this.loaded = new Promise((resolve) => {
      this.#settle = resolve;
    });
  }

  /** Opens the asset for one reading. */
  async open(signal: AbortSignal): Promise<string | AsyncIterable<Uint8Array>> {
    const source = await this.asset.open(signal);
    if (typeof source !== 'string') return this.#isLoaded ? source : this.#untilLoaded(source);
    this.#path = source;
    return source;
  }

  /** A player saves a stream whose index comes last, as an MP4's may, so one that never plays could fill the disk. */
  async *#untilLoaded(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    let bytes = 0;
    for await (const chunk of source) {
      bytes += chunk.length;
      if (!this.#isLoaded && bytes > this.#mostBytes)
        throw refusal(
          'LIMIT_REACHED',
          `${quoted(this.asset.name)} has not begun to play after ${this.#mostBytes} bytes.`,
        );
      yield chunk;
    }
  }

  /** Clients know the asset by their own name for it, and are not to learn our paths. */
  reword({ code, message }: Failure): Failure {
    const name = () => quoted(this.asset.name);
    return { code, message: message.replaceAll(`"${this.#path}"`, name).replace(/^The stream\b/, name) };
  }

  noteLoaded(): void {
    this.#isLoaded = true;
    this.#settle();
  }

  /** It never rejects, as what is left of an asset goes with the service's folder. */
  async release(failure?: Failure): Promise<void> {
    this.#settle(failure);
    await this.asset.release().catch(() => {});
  }
}
