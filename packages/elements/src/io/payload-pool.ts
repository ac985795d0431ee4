// A payload is never written again once it has been sent, since any receiver may keep it. But `render` knows all its
// receivers, and that the last of them writes a file. There, using the memory again saves a tenth of the time.

import { FileSink, type FileSinkOptions } from './file-sink.js';

/** Memory of one size for payloads, which is used again once they have been released. */
export class PayloadPool {
  readonly #spare: Uint8Array[] = [];
  readonly #lent = new WeakSet<Uint8Array>();

  take(size: number): Uint8Array {
    return this.#spare.pop() ?? new Uint8Array(size);
  }

  /** Marks a payload that lies in memory from `take`. */
  lend(payload: Uint8Array): void {
    this.#lent.add(payload);
  }

  /** Does nothing unless this very payload was lent. */
  release(payload: Uint8Array): void {
    if (this.#lent.delete(payload)) this.#spare.push(new Uint8Array(payload.buffer));
  }
}

/** Releases each payload to a pool once it is in the file. */
export class PooledFileSink extends FileSink {
  readonly #pool: PayloadPool;

  constructor(options: FileSinkOptions, pool: PayloadPool) {
    super(options);
    this.#pool = pool;
  }

  /** @internal */
  protected override handleWritten(payloads: readonly Uint8Array[]): void {
    for (const payload of payloads) this.#pool.release(payload);
  }
}
