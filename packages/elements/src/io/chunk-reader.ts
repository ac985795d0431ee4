import type { InputFile } from './input-file.js';

/** Each read wakes another thread, so chunks of this many bytes in all are read at once. */
const READ_BYTES = 2 ** 19;
const MOST_CHUNKS = 16;
/** With more files than this being read, none is read ahead, as that takes 1 MiB for each. */
const MOST_READING_AHEAD = 16;
/** A reader that takes no more than this many chunks, to look at a header or after a seek, causes no further reads. */
const CHUNKS_BEFORE_READING_AHEAD = 2;

let openReaders = 0;

/** Reads a file from start to end in chunks. It reads ahead in a regular file, beside the work on what it has read. */
export class ChunkReader {
  readonly #file: InputFile;
  readonly #chunkBytes: number;
  readonly #allocate: (length: number) => Uint8Array;
  #ready: Uint8Array[] = [];
  #ahead: Promise<Uint8Array[]> | undefined;
  /** Where the chunks that are ready end. */
  #position = 0;
  #chunksInOrder = 0;

  constructor(file: InputFile, chunkBytes: number, allocate: (length: number) => Uint8Array) {
    this.#file = file;
    this.#chunkBytes = chunkBytes;
    this.#allocate = allocate;
    openReaders++;
  }

  /** Undefined at the end. */
  async next(): Promise<Uint8Array | undefined> {
    if (this.#ready.length === 0) {
      this.#ready = await (this.#ahead ?? this.#readOne());
      for (const { length } of this.#ready) this.#position += length;
      this.#chunksInOrder += this.#ready.length;
      this.#ahead = this.#readAhead();
      // A failure is thrown when those bytes are asked for.
      this.#ahead?.catch(() => {});
    }
    return this.#ready.shift();
  }

  /** It must not be called while `next` is waiting. */
  seek(position: number): void {
    [this.#position, this.#ready, this.#ahead, this.#chunksInOrder] = [position, [], undefined, 0];
  }

  /** The file is left open. */
  close(): void {
    openReaders--;
  }

  /** How many whole chunks are left of a regular file, as long as it was when it was opened. */
  get #wholeChunks(): number {
    return Math.floor(((this.#file.size ?? 0) - this.#position) / this.#chunkBytes);
  }

  async #readOne(): Promise<Uint8Array[]> {
    const spare = this.#wholeChunks > 0 ? this.#allocate(this.#chunkBytes) : undefined;
    const chunk = await this.#file.readAt(this.#position, this.#chunkBytes, spare);
    return chunk.length > 0 ? [chunk] : [];
  }

  #readAhead(): Promise<Uint8Array[]> | undefined {
    const length = Math.min(this.#wholeChunks, Math.floor(READ_BYTES / this.#chunkBytes), MOST_CHUNKS);
    const isWorthIt = this.#chunksInOrder > CHUNKS_BEFORE_READING_AHEAD && openReaders <= MOST_READING_AHEAD;
    if (length < 1 || !isWorthIt) return undefined;
    const chunks = Array.from({ length }, () => this.#allocate(this.#chunkBytes));
    return this.#file.fill(this.#position, chunks);
  }
}
