// The bytes of a file reach a decoder over its link, until its parser first jumps or reads elsewhere. From then on the
// decoder reads the source's file itself, and the link only tells it when the source has been stopped.

import { EndOfSegment, type RemoteStream, type StreamEvent } from '@drumhead/core';
import type { SharedFile } from '../io/random-access.js';
import { type ByteSource, sourceOver } from './byte-reader.js';
import type { SeekIndex } from './checkpoints.js';

const PIECE_BYTES = 2 ** 17;

type Item = Uint8Array | StreamEvent;

const isBytes = (item: Item): item is Uint8Array => item instanceof Uint8Array;

/** What an inlet needs of its decoder. */
export interface InletLink {
  /** Asks the link for one more buffer. */
  demand(): void;
  until(condition: () => boolean): Promise<void>;
  passOn(event: StreamEvent): void;
  recycle(payload: Uint8Array): void;
}

/** The bytes of one file that comes to a decoder. It must be closed. */
export class Inlet implements ByteSource {
  readonly format: RemoteStream;
  /** Whether it may turn out to have no bytes. */
  readonly optional: boolean;
  readonly access: ByteSource['access'];
  /** Only a file's bytes are lent. They come in large pieces, which are worth the copy that the decoder then makes. */
  readonly lend: ByteSource['lend'];
  readonly index: SeekIndex = {};
  /** What has become of the stream on the link. */
  state: 'open' | 'ended' | 'abandoned' = 'open';
  readonly #link: InletLink;
  /** What has come and has not been read, in order. */
  #items: Item[] = [];
  /** What is left to recycle of each piece that has been lent, the oldest first. */
  #lent: Uint8Array[][] = [];
  #file: SharedFile | undefined;
  /** How many bytes the parser has been given from the link. */
  #given = 0;
  #direct: ReturnType<typeof sourceOver> | undefined;

  constructor(link: InletLink, format: RemoteStream, optional: boolean, file?: SharedFile) {
    this.#link = link;
    this.format = format;
    this.optional = optional;
    this.#file = file;
    this.lend = file && (() => this.#lend());
    this.access = file && {
      size: file.size,
      readAt: (position, length, spare) => this.#takeOver(file).readAt(position, length, spare),
      jump: (position) => this.#takeOver(file).jump(position),
    };
  }

  /** Whether it reads the file itself. */
  get isDirect(): boolean {
    return this.#direct !== undefined;
  }

  /** Whether no more of it is wanted. */
  get abandoned(): boolean {
    return this.state === 'abandoned' || (this.state === 'ended' && this.isDirect && !this.#file?.hasSentAll());
  }

  push(item: Item): void {
    if (this.#direct && isBytes(item)) this.#link.demand();
    else this.#items.push(item);
  }

  flush(): void {
    this.state = 'abandoned';
    this.#items = [];
  }

  /** Goes back to the start of the file. A parser that is waiting for the link is told that the file has ended. */
  rewind(): void {
    this.access?.jump(0);
  }

  next(): Promise<Uint8Array | undefined> {
    this.#lent = [];
    return this.#nextBytes();
  }

  /** Whether these bytes lie in the piece that it lent last. If so, they are now the caller's, to send on or recycle. */
  surrender(bytes: Uint8Array): boolean {
    const parts = this.#lent.at(-1) ?? [];
    const rest = parts.at(-1);
    if (rest?.buffer !== bytes.buffer) return false;
    const start = bytes.byteOffset - rest.byteOffset;
    parts.splice(-1, 1, rest.subarray(0, start), rest.subarray(start + bytes.length));
    return true;
  }

  async #lend(): Promise<Uint8Array | undefined> {
    if (this.#lent.length > 1) for (const part of this.#lent.shift() ?? []) this.#link.recycle(part);
    const bytes = await this.#nextBytes();
    if (bytes) this.#lent.push([bytes]);
    return bytes;
  }

  async #nextBytes(): Promise<Uint8Array | undefined> {
    if (this.#direct) return this.abandoned ? undefined : this.#direct.next();
    for (;;) {
      const item = await this.#nextItem();
      // The item is gone if a flush has come in the meantime.
      if (!item || this.#items.shift() !== item) return undefined;
      if (isBytes(item)) {
        this.#given += item.length;
        return item;
      }
      this.#link.passOn(item);
    }
  }

  async endsSegment(): Promise<boolean> {
    while (!this.#direct) {
      const item = await this.#nextItem();
      if (!item || isBytes(item) || this.#items[0] !== item) return false;
      if (EndOfSegment.is(item)) return true;
      this.#items.shift();
      this.#link.passOn(item);
    }
    return false;
  }

  /** Discards the rest of the file, waits for the end of its stream, and passes on the events that are left. */
  async drain(): Promise<void> {
    while (!this.#direct && (await this.next()));
    await this.close();
    await this.#link.until(() => this.state !== 'open');
    for (const item of this.#items) if (!isBytes(item)) this.#link.passOn(item);
  }

  async close(): Promise<void> {
    const file = this.#file;
    this.#file = undefined;
    await file?.release();
  }

  /** Waits for the next item, and leaves it in place. Events at the end of a file wait until all of it is decoded. */
  async #nextItem(): Promise<Item | undefined> {
    if (this.#items.length === 0 && this.state === 'open') this.#link.demand();
    await this.#link.until(() => this.#items.length > 0 || this.state !== 'open' || this.isDirect);
    if (this.isDirect) return undefined;
    return this.state === 'open' || (this.state === 'ended' && this.#items.some(isBytes)) ? this.#items[0] : undefined;
  }

  #takeOver(file: SharedFile): NonNullable<ByteSource['access']> {
    if (!this.#direct) {
      this.#direct = sourceOver(file, PIECE_BYTES);
      this.#direct.access.jump(this.#given);
      this.#items = this.#items.filter((item) => !isBytes(item));
      // After a flush, the source's stream belongs to the next inlet.
      if (this.state === 'open') {
        file.takeOver();
        this.#link.demand();
      }
    }
    return this.#direct.access;
  }
}
