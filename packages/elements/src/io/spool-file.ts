import { type FileHandle, open, rm, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { FileError } from '../errors.js';
import { spoolPath } from './spool-files.js';

/** Linux's number for tmpfs, whose files are held in memory. */
const TMPFS = 0x01021994;
const MOST_TMPFS_BYTES = 2 ** 26;

/** How much a spool may take: half of what is free, so that there is room for the output too. */
async function roomIn(folder: string): Promise<number> {
  const { type, bsize, bavail } = await statfs(folder);
  return Math.min((bsize * bavail) / 2, type === TMPFS ? MOST_TMPFS_BYTES : Infinity);
}

/**
 * Saves bytes that could also be made again, to spare that work. So it never fails to write: with no room, or no
 * temporary folder, it gives up what it has. Its file is unlinked at once, and so goes however the process ends.
 */
export class SpoolFile {
  /** How many bytes it has been given. */
  size = 0;
  #handle: FileHandle | undefined;
  #room = 0;

  /** It does not start on bytes that are known not to fit. */
  static async open(expectedBytes = 0): Promise<SpoolFile> {
    const spool = new SpoolFile();
    await spool.#open(expectedBytes).catch(() => spool.close());
    return spool;
  }

  /** Whether it holds all that it has been given. */
  get isWhole(): boolean {
    return this.#handle !== undefined;
  }

  /** The bytes must stay as they are until it resolves. */
  async append(bytes: Uint8Array): Promise<void> {
    const position = this.size;
    this.size += bytes.length;
    const writing = this.size <= this.#room ? this.#handle?.write(bytes, 0, bytes.length, position) : undefined;
    const result = await writing?.catch(() => undefined);
    if (result?.bytesWritten !== bytes.length) await this.close();
  }

  /** Fills `target`. */
  async read(target: Uint8Array, position: number): Promise<void> {
    let cause: unknown;
    const result = await this.#handle?.read(target, 0, target.length, position).catch((error) => {
      cause = error;
    });
    if (result?.bytesRead === target.length) return;
    const problem = 'Audio that was saved in the temporary folder cannot be read back.';
    throw new FileError('FILE_FAILED', { problem, fix: 'Set TMPDIR to another folder.', cause });
  }

  async close(): Promise<void> {
    const handle = this.#handle;
    this.#handle = undefined;
    await handle?.close().catch(() => {});
  }

  async #open(expectedBytes: number): Promise<void> {
    const path = await spoolPath();
    this.#room = await roomIn(dirname(path));
    if (expectedBytes > this.#room) return;
    this.#handle = await open(path, 'wx+', 0o600);
    await rm(path);
  }
}
