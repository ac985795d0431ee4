import { Player, probe } from '@drumhead/elements';
import { type Failure, failureOf, quoted } from '../errors.js';
import type { Asset } from './assets.js';

/** What a client asks of a record. */
export interface SoundEvent {
  readonly recordId: string;
  readonly evtId: string;
  /** A number is a type that we do not know. */
  readonly type: 'UNSPECIFIED' | 'PLAY' | 'PAUSE' | 'RESUME' | 'STOP' | 'SEEK' | 'VOLUME' | 'OTHER' | number;
  readonly assetUrl: string;
  readonly loop: boolean;
  readonly volumeDeltaDb: number;
  readonly seekPositionSec: number;
}

/** One playing of an asset. Its player takes controls from the start, also while the asset is being fetched. */
export class Sound {
  readonly evtId: string;
  readonly assetUrl: string;
  readonly player: Player;
  readonly #asset: Asset;
  readonly #controller = new AbortController();
  #loading: Promise<unknown> = Promise.resolve();

  constructor({ evtId, assetUrl, loop }: SoundEvent, asset: Asset) {
    this.evtId = evtId;
    this.assetUrl = assetUrl;
    this.player = new Player({ file: asset.path, loop });
    this.#asset = asset;
  }

  get stopped(): boolean {
    return this.#controller.signal.aborted || this.player.state === 'ended';
  }

  /** Rejects if the asset cannot be had, or is not audio. */
  load(): Promise<unknown> {
    this.#loading = this.#asset.fetch(this.#controller.signal).then(() => probe(this.#asset.path));
    return this.#loading;
  }

  stop(): void {
    this.#controller.abort();
    this.player.stop();
  }

  /** Clients know the asset by their own name for it, and are not to learn our paths. */
  failure(error: unknown): Failure {
    const { code, message } = failureOf(error);
    return { code, message: message.replaceAll(`"${this.#asset.path}"`, () => quoted(this.#asset.name)) };
  }

  async release(): Promise<void> {
    this.#controller.abort();
    await this.#loading.catch(() => {});
    await this.#asset.release();
  }
}
