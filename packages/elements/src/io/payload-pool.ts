// A payload is never written again once it has been sent, since any receiver may keep it. But `render` knows all its
// receivers, and that the last of them is a FileSink. There, using the memory again saves a tenth of the time.

const lenders = new WeakMap<Uint8Array, Uint8Array[]>();

/** Memory of one size, which comes back when a FileSink has written it. */
export class PayloadPool {
  readonly #spare: Uint8Array[] = [];

  take(size: number): Uint8Array {
    return this.#spare.pop() ?? new Uint8Array(size);
  }

  /** Marks a payload that lies in memory from `take`. */
  lend(payload: Uint8Array): void {
    lenders.set(payload, this.#spare);
  }
}

/** Does nothing unless this very payload was lent. */
export function giveBack(payload: Uint8Array): void {
  lenders.get(payload)?.push(new Uint8Array(payload.buffer));
  lenders.delete(payload);
}
