// A receiver may keep a payload for ever, so each payload is normally new memory. For bulk audio that is slow: the
// system has to map and clear the pages, and the garbage collector has to free them. So a receiver may say that it has
// finished with a payload, and the link then lets its sender fill the same memory again.
//
// Only the receiver of the link that a payload was made for can give it back. If that receiver sends it on without
// saying so, nobody can, and it is left to the garbage collector.

/** Below this size, new memory costs less than the bookkeeping. */
const LEAST_BYTES = 4096;

interface Loan {
  readonly owner: PayloadMemory;
  /** How many of its bytes each link's receiver has yet to give back. They may come back in parts. */
  readonly held: Map<PayloadMemory, number>;
}

const loans = new WeakMap<ArrayBufferLike, Loan>();

/** Rounds up by at most a quarter, so that the memory also fits later payloads that are a little longer. */
function capacityFor(length: number): number {
  const step = 2 ** (Math.floor(Math.log2(length)) - 2);
  return Math.ceil(length / step) * step;
}

/** The memory for the payloads of one link. */
export class PayloadMemory {
  /** Undefined until the receiver has shown that it gives payloads back. */
  #spare: ArrayBufferLike[] | undefined;
  #isClosed = false;

  allocate(length: number): Uint8Array {
    if (!this.#spare || length < LEAST_BYTES) return new Uint8Array(length);
    const spare = this.#spare.pop();
    const memory = spare && spare.byteLength >= length ? spare : new ArrayBuffer(capacityFor(length));
    loans.set(memory, { owner: this, held: new Map<PayloadMemory, number>().set(this, length) });
    return new Uint8Array(memory, 0, length);
  }

  recycle(payload: Uint8Array): void {
    const loan = this.#release(payload);
    if (!loan || loan.held.size > 0) return;
    loans.delete(payload.buffer);
    loan.owner.#spare?.push(payload.buffer);
  }

  /** Lets the receiver of the next link give a payload back instead. */
  handOver(payload: Uint8Array, next: PayloadMemory): void {
    const held = next.#spare && this.#release(payload)?.held;
    held?.set(next, (held.get(next) ?? 0) + payload.length);
  }

  /** Frees what is spare, once nothing more will be sent. */
  close(): void {
    this.#isClosed = true;
    this.#spare = undefined;
  }

  /** Takes the bytes off what this link's receiver holds. Undefined if they were not lent to it. */
  #release({ buffer, length }: Uint8Array): Loan | undefined {
    if (!this.#isClosed) this.#spare ??= [];
    const loan = loans.get(buffer);
    const left = (loan?.held.get(this) ?? 0) - length;
    if (!loan || length === 0 || left < 0) return undefined;
    if (left > 0) loan.held.set(this, left);
    else loan.held.delete(this);
    return loan;
  }
}
