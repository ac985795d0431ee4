import { EventEmitter, once } from 'node:events';
import { open, rm } from 'node:fs/promises';
import { DrumheadError } from '@drumhead/core';
import { refusal } from '../../errors.js';
import type { Reply, Version } from '../../http/get.js';

const CHUNK_BYTES = 2 ** 17;

/**
 * One reply on its way into a file, which can be read meanwhile. If it turns out to be too long to store, the rest stays
 * with the server until the one reading that gets that far asks for it.
 */
export class Download {
  readonly path: string;
  readonly version: Version | undefined;
  /** Resolves when it stops storing, for whatever reason. */
  readonly stored: Promise<void>;
  state: 'arriving' | 'whole' | 'tooLong' | 'failed' = 'arriving';
  storedBytes = 0;
  readonly #reply: Reply;
  readonly #changes = new EventEmitter().setMaxListeners(0);
  /** The chunk that did not fit, until a reading takes it. */
  #overflow: Uint8Array | undefined;
  #failure: unknown;

  constructor(reply: Reply, path: string, mostBytes: number) {
    this.path = path;
    this.version = reply.version;
    this.#reply = reply;
    this.stored = this.#store(mostBytes)
      .catch((error) => this.#fail(error))
      .then(() => void this.#changes.emit('change'));
  }

  /** Whether a reading that starts now could get all of it. */
  get isReadable(): boolean {
    return this.state !== 'tooLong' || this.#overflow !== undefined;
  }

  /** Its bytes from the start. */
  async *read(signal: AbortSignal): AsyncGenerator<Uint8Array> {
    yield* this.#readStored(signal);
    if (this.state === 'failed') throw this.#failure;
    if (this.state === 'whole') return;
    const first = this.#overflow;
    if (!first) throw refusal('FETCH_FAILED', 'The stream cannot be read twice, as it is too long to be stored.');
    this.#overflow = undefined;
    const close = () => this.#reply.close();
    signal.addEventListener('abort', close);
    try {
      for (let chunk: Uint8Array | undefined = first; chunk; chunk = await this.#reply.next()) yield chunk;
    } finally {
      signal.removeEventListener('abort', close);
      close();
    }
  }

  /** Stops the transfer, and deletes the file. */
  async discard(): Promise<void> {
    this.#reply.close();
    await this.stored;
    await rm(this.path, { force: true });
  }

  async #store(mostBytes: number): Promise<void> {
    const file = await open(this.path, 'wx', 0o600);
    try {
      for (let chunk = await this.#reply.next(); chunk; chunk = await this.#reply.next()) {
        if (this.storedBytes + chunk.length > mostBytes) {
          [this.state, this.#overflow] = ['tooLong', chunk];
          return;
        }
        await file.appendFile(chunk);
        this.storedBytes += chunk.length;
        this.#changes.emit('change');
      }
      this.state = 'whole';
    } finally {
      await file.close();
    }
  }

  #fail(error: unknown): void {
    const { code } = Object(error);
    this.#reply.close();
    this.state = 'failed';
    this.#failure =
      error instanceof DrumheadError
        ? error
        : refusal(code === 'ENOSPC' ? 'DISK_FULL' : 'FILE_FAILED', `The stream cannot be stored (${code}).`);
  }

  async *#readStored(signal: AbortSignal): AsyncGenerator<Uint8Array> {
    let position = 0;
    const hasMore = async () => {
      while (position === this.storedBytes && this.state === 'arriving')
        await once(this.#changes, 'change', { signal });
      return position < this.storedBytes;
    };
    if (!(await hasMore())) return;
    const file = await open(this.path);
    try {
      do {
        const chunk = new Uint8Array(Math.min(this.storedBytes - position, CHUNK_BYTES));
        const { bytesRead } = await file.read(chunk, 0, chunk.length, position);
        if (bytesRead < chunk.length) throw refusal('FILE_FAILED', 'The stream has lost a part of its stored copy.');
        position += bytesRead;
        yield chunk;
      } while (await hasMore());
    } finally {
      await file.close();
    }
  }
}
