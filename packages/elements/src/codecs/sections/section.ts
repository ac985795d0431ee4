import type { RemoteEncoder } from './encoder-thread.js';
import type { PacketCodec, PacketEncoder } from './packet-codec.js';

/** Enough to keep another thread busy. Each is a copy, so the rest wait here. */
const MOST_UNANSWERED = 4;

/** One encoder, on this thread or another, and the packets that it has made. All numbers count from the stream's start. */
export class Section {
  readonly first: number;
  /** The number of the next block that it takes. */
  fed: number;
  readonly #codec: PacketCodec;
  #remote: RemoteEncoder | undefined;
  #local: PacketEncoder | undefined;
  #packets: Uint8Array[] = [];
  /** The number of the first of those. */
  #kept: number;
  /** How many answers the other thread owes. */
  #unanswered = 0;

  constructor(codec: PacketCodec, first: number, remote?: RemoteEncoder) {
    this.#codec = codec;
    this.#remote = remote;
    this.first = this.fed = this.#kept = first;
  }

  /** The number of the next packet that it makes. */
  get made(): number {
    return this.#kept + this.#packets.length;
  }

  /** Whether another thread is working on it. */
  get isBusy(): boolean {
    return this.#unanswered > 0;
  }

  /** Whether it has to answer before it is fed again. */
  get isFull(): boolean {
    return this.#unanswered >= MOST_UNANSWERED;
  }

  get isRemote(): boolean {
    return this.#remote !== undefined;
  }

  /** The first block that it may still need. One on another thread may have to begin again. */
  get needsFrom(): number {
    return this.#remote ? this.first : this.fed;
  }

  /** Returns a promise if the packets come later. */
  feed(blocks: readonly Uint8Array[]): Promise<void> | undefined {
    const remote = this.#remote;
    this.fed += blocks.length;
    if (!remote) {
      this.#local ??= this.#codec.open();
      for (const block of blocks) this.#packets.push(...this.#local.encode(block));
      return undefined;
    }
    this.#unanswered++;
    return remote.encode(blocks).then((packets) => {
      if (remote !== this.#remote) return;
      this.#unanswered--;
      if (packets) this.#packets.push(...packets);
      else this.restart();
    });
  }

  slice(from: number, to: number): Uint8Array[] {
    return this.#packets.slice(from - this.#kept, to - this.#kept);
  }

  discardBefore(number: number): void {
    this.#kept += this.#packets.splice(0, number - this.#kept).length;
  }

  /** Begins again, on this thread unless it is given an encoder on another. It will make the same packets. */
  restart(remote?: RemoteEncoder): void {
    this.close();
    this.#remote = remote;
    this.#packets = [];
    this.fed = this.#kept = this.first;
  }

  close(): void {
    this.#local?.close();
    this.#remote?.close();
    this.#local = this.#remote = undefined;
    this.#unanswered = 0;
  }
}
