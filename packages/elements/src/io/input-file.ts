import { type FileHandle, open } from 'node:fs/promises';
import { fileError, withFileErrors } from './file-errors.js';

/** Enough for a read that is expected to find the end. */
const LEAST_READ_BYTES = 4096;

/** A file, pipe or device that is open for reading. */
export class InputFile {
  /** Undefined unless it is a regular file, which alone can be read from anywhere. */
  readonly size: number | undefined;
  position = 0;
  readonly #path: string;
  readonly #handle: FileHandle;

  private constructor(path: string, handle: FileHandle, size: number | undefined) {
    this.#path = path;
    this.#handle = handle;
    this.size = size;
  }

  static open(path: string): Promise<InputFile> {
    return withFileErrors('read', path, async () => {
      const handle = await open(path);
      try {
        const stats = await handle.stat();
        if (stats.isDirectory()) throw fileError('read', path, 'EISDIR');
        return new InputFile(path, handle, stats.isFile() ? stats.size : undefined);
      } catch (error) {
        await handle.close();
        throw error;
      }
    });
  }

  /** Up to `most` of the next bytes, or undefined at the end. */
  async read(most: number): Promise<Uint8Array | undefined> {
    const bytes = await this.readAt(this.position, most);
    this.position += bytes.length;
    return bytes.length > 0 ? bytes : undefined;
  }

  /**
   * Up to `most` bytes, in memory of their own, or in `spare` if they fill it. Only a regular file heeds `position`,
   * and it gives fewer only at its end.
   */
  readAt(position: number, most: number, spare?: Uint8Array): Promise<Uint8Array> {
    return withFileErrors('read', this.#path, async () => {
      const length = Math.min(most, Math.max((this.size ?? Infinity) - position, LEAST_READ_BYTES));
      const bytes = spare?.length === length ? spare : new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
      const from = this.size === undefined ? null : Math.min(position, Number.MAX_SAFE_INTEGER);
      const { bytesRead } = await this.#handle.read(bytes, 0, length, from);
      // A short read is copied, so that it neither pins a large allocation nor exposes what was in it before.
      return bytesRead === length ? bytes : bytes.slice(0, bytesRead);
    });
  }

  /** Fills the chunks from a regular file in one read. Returns those that it filled, the last of which may be short. */
  fill(position: number, chunks: Uint8Array[]): Promise<Uint8Array[]> {
    return withFileErrors('read', this.#path, async () => {
      let { bytesRead: left } = await this.#handle.readv(chunks, position);
      return chunks.flatMap((chunk) => {
        const filled = left >= chunk.length ? chunk : chunk.slice(0, left);
        left -= filled.length;
        return filled.length > 0 ? [filled] : [];
      });
    });
  }

  close(): Promise<void> {
    return this.#handle.close();
  }
}
