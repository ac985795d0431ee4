// All streams of a codec on a thread can share one instance of its kernels, since each WebAssembly memory reserves
// gigabytes of address space. The instance holds the state of the stream that used it last, and each other stream keeps
// a copy of its own.

/** A number that a module of kernels exports. */
export interface Constant {
  readonly value: number;
}

/** The memory must never grow. `STATE` is where a stream's state lies, which starts as zeros. */
export class SharedKernels<Exports extends { readonly memory: WebAssembly.Memory; readonly STATE: Constant }> {
  readonly kernels: Exports;
  /** Where the state that the instance holds belongs. */
  #owner: Uint8Array | undefined;

  constructor(kernels: Exports) {
    this.kernels = kernels;
  }

  view(address: Constant, bytes: number): Uint8Array {
    return new Uint8Array(this.kernels.memory.buffer, address.value, bytes);
  }

  switchTo(state: Uint8Array): void {
    if (state === this.#owner) return;
    this.#owner?.set(this.view(this.kernels.STATE, this.#owner.length));
    this.view(this.kernels.STATE, state.length).set(state);
    this.#owner = state;
  }

  forget(state: Uint8Array): void {
    if (state === this.#owner) this.#owner = undefined;
  }
}
