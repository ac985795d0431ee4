// All kernels share one WebAssembly memory, since each memory reserves gigabytes of address space and a thousand
// elements could not have one each. A memory never shrinks, so freed blocks are kept for reuse, and the whole
// instance is dropped when its last arena closes.

import { type Address, instantiateKernels, type Kernels } from './kernels.js';

const PAGE_BYTES = 65_536;
/** Room at the end of every block for kernels that work in whole vectors. */
const SLACK_BYTES = 64;
/** The module keeps a few words of its own at the bottom. */
const FIRST_ADDRESS = 2048;

class Heap {
  readonly kernels = instantiateKernels();
  bytes = new Uint8Array(this.kernels.memory.buffer);
  floats = new Float32Array(this.bytes.buffer);
  doubles = new Float64Array(this.bytes.buffer);
  arenas = 0;
  usedBytes = 0;
  /** Sizes are powers of two, so any freed block suits the next request of its size. */
  readonly #free = new Map<number, Address[]>();
  #top = FIRST_ADDRESS;

  allocate(size: number): Address {
    const address = this.#free.get(size)?.pop() ?? this.#extend(size + SLACK_BYTES);
    this.usedBytes += size;
    return address;
  }

  release(address: Address, size: number): void {
    const list = this.#free.get(size) ?? [];
    this.#free.set(size, list);
    list.push(address);
    this.usedBytes -= size;
  }

  #extend(size: number): Address {
    const address = this.#top;
    const shortfall = address + size - this.bytes.length;
    if (shortfall > 0) {
      const { memory } = this.kernels;
      memory.grow(Math.ceil(Math.max(shortfall, this.bytes.length / 4) / PAGE_BYTES));
      this.bytes = new Uint8Array(memory.buffer);
      this.floats = new Float32Array(memory.buffer);
      this.doubles = new Float64Array(memory.buffer);
    }
    this.#top += size;
    return address;
  }
}

let shared: Heap | undefined;

/** The bytes of WebAssembly memory that are in use, and that are held in all. Both are 0 when no element needs any. */
export function kernelMemory(): { readonly usedBytes: number; readonly heldBytes: number } {
  return { usedBytes: shared?.usedBytes ?? 0, heldBytes: shared?.bytes.length ?? 0 };
}

/** A piece of kernel memory that grows on request. Growing moves it. */
export class Block {
  address: Address = 0;
  capacity = 0;
  readonly #heap: Heap;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  /** Makes room for `size` bytes, keeping what is there, and returns the address. */
  reserve(size: number): Address {
    if (size <= this.capacity) return this.address;
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(size, 64)));
    const address = this.#heap.allocate(capacity);
    this.#heap.bytes.copyWithin(address, this.address, this.address + this.capacity);
    this.free();
    this.address = address;
    this.capacity = capacity;
    return address;
  }

  free(): void {
    if (this.capacity > 0) this.#heap.release(this.address, this.capacity);
    this.capacity = 0;
  }
}

/**
 * One owner's blocks, which are given back together. The views cover the whole memory and are replaced when it grows,
 * so none may be kept across a `reserve`, or across a call to code that might make one.
 */
export class Arena {
  readonly kernels: Kernels;
  readonly #heap: Heap;
  #blocks: Block[] | undefined = [];

  constructor() {
    shared ??= new Heap();
    this.#heap = shared;
    this.kernels = shared.kernels;
    shared.arenas++;
  }

  get bytes(): Uint8Array {
    return this.#heap.bytes;
  }

  get floats(): Float32Array {
    return this.#heap.floats;
  }

  get doubles(): Float64Array {
    return this.#heap.doubles;
  }

  block(): Block {
    const block = new Block(this.#heap);
    this.#blocks?.push(block);
    return block;
  }

  close(): void {
    if (!this.#blocks) return;
    for (const block of this.#blocks) block.free();
    this.#blocks = undefined;
    if (--this.#heap.arenas === 0) shared = undefined;
  }
}
