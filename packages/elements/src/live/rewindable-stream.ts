import { bytesOf } from '../audio/frame-input.js';

/** Lets a stream of bytes be read again from its start, until it has grown too long to keep. */
export class RewindableStream implements AsyncIterable<Uint8Array> {
  readonly #source: AsyncIterator<Uint8Array>;
  readonly #chunks: Uint8Array[] = [];
  /** How many chunks have been let go. */
  #forgotten = 0;
  #room: number;
  #reading: Promise<boolean> | undefined;

  constructor(stream: AsyncIterable<Uint8Array>, mostBytes: number) {
    this.#source = stream[Symbol.asyncIterator]();
    this.#room = mostBytes;
  }

  get whole(): boolean {
    return this.#forgotten === 0;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    for (let index = 0; index < this.#forgotten + this.#chunks.length || (await this.#more()); index++) {
      if (index < this.#forgotten) return;
      yield this.#chunks[index - this.#forgotten];
    }
  }

  /** Readers share one read, as one that was left behind by a seek may still be waiting for it. */
  #more(): Promise<boolean> {
    this.#reading ??= this.#source.next().then(({ done, value }) => {
      if (done) return false;
      if (this.#room < 0) this.#forgotten += this.#chunks.splice(0).length;
      this.#chunks.push(bytesOf(value));
      this.#room -= bytesOf(value).length;
      this.#reading = undefined;
      return true;
    });
    return this.#reading;
  }

  /** Not awaited: it queues behind a read that may never end. */
  close(): void {
    this.#source.return?.().catch(() => {});
  }
}
