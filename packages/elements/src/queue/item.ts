import type { Time } from '@drumhead/core';
import { quoted } from '../errors.js';
import { type ItemAudioOptions, itemAudio } from './item-audio.js';
import { type ClaimedInput, claim, type PlayInput } from './item-input.js';
import { Pieces } from './pieces.js';
import { Progress } from './progress.js';

/** How an item of a {@link PlayQueue} has ended. */
export interface PlayResult {
  /** How much of it was played, in its own time: a stretcher on the way makes no difference to this. */
  readonly played: Time;
  /** Whether it was dropped before its end, by `interrupt`, by `skip`, or by the end of the queue. */
  readonly interrupted: boolean;
}

/** An item that has been given to a {@link PlayQueue}. */
export interface QueuedItem {
  /**
   * Resolves when the item's last frame has been played, or when the item is dropped. It rejects if the item cannot be
   * read, which does no harm if nobody awaits it.
   */
  readonly finished: Promise<PlayResult>;
}

/** What an item needs of its queue in order to be read. */
export interface ItemReader extends Pick<ItemAudioOptions, 'formatFor' | 'onClamped' | 'warn'> {
  /** Whether the item should read on. */
  wantsMore(): boolean;
  /** It has more frames, or has come to its end. */
  onRead(): void;
}

type ItemDecoding = Pick<ItemAudioOptions, 'raw' | 'keepGaps' | 'track'>;

/** One entry of a queue: its input, the audio that has been read of it, and how far that has been played. */
export class Item {
  readonly finished: Promise<PlayResult>;
  /** Its name in messages. */
  readonly name: string;
  readonly pieces = new Pieces();
  progress = new Progress();
  /** It is `'waiting'` while it has more to read but is not reading, and `'read'` after a failure too. */
  state: 'waiting' | 'reading' | 'read' | 'cancelled' = 'waiting';
  failure: { readonly error: unknown } | undefined;
  /** Whether its end was sent before all of its audio, because the queue was stopped. */
  isCutShort = false;
  readonly #input: ClaimedInput;
  readonly #decoding: ItemDecoding;
  readonly #controller = new AbortController();
  #frames: ReturnType<typeof itemAudio> | undefined;
  #resolve: (result: PlayResult) => void = () => {};
  #reject: (error: unknown) => void = () => {};

  constructor(number: number, input: PlayInput, decoding: ItemDecoding) {
    this.name = typeof input === 'string' ? `Item ${number} (${quoted(input)})` : `Item ${number}`;
    this.#input = claim(input);
    this.#decoding = decoding;
    this.finished = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    this.finished.catch(() => {});
  }

  /** Reads for as long as the reader wants more. It never rejects: an error becomes the item's `failure`. */
  async read({ wantsMore, onRead, ...options }: ItemReader): Promise<void> {
    const { signal } = this.#controller;
    this.state = 'reading';
    this.#frames ??= itemAudio(this.#input.audio, { ...options, ...this.#decoding, signal });
    while (this.state === 'reading' && wantsMore()) {
      const next = await this.#frames.next().catch((error: unknown) => {
        if (!signal.aborted) this.failure = { error };
      });
      if (signal.aborted) return;
      if (next && !next.done) this.pieces.add(next.value);
      else {
        this.state = 'read';
        this.#input.release();
      }
      onRead();
    }
    if (this.state === 'reading') this.state = 'waiting';
  }

  /** Goes back to its start, since a flush has discarded all that was sent of it. */
  rewind(): void {
    this.pieces.rewind();
    this.progress = new Progress();
  }

  /** Stops reading, cancels its stream and drops its audio. Resolves once its file and its decoder are closed. */
  async cancel(): Promise<void> {
    this.state = 'cancelled';
    this.#controller.abort();
    this.#input.release();
    this.pieces.clear();
    await this.#frames?.return().catch(() => {});
  }

  settle(played: Time): void {
    if (this.failure) this.#reject(this.failure.error);
    else this.#resolve({ played, interrupted: this.isCutShort || !this.progress.complete });
  }
}
