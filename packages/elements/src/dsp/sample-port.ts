import { type Address, Kind } from './kernels.js';
import type { Arena, Block } from './memory.js';
import type { SampleLayout } from './sample-format.js';

/** Carries samples of any format into kernel memory, and out of it. */
export class SamplePort {
  /** How many samples have been too large for the integers that they were written as. */
  clamped = 0;
  readonly #arena: Arena;
  readonly #raw: Block;
  readonly #doubles: Block;

  constructor(arena: Arena) {
    this.#arena = arena;
    this.#raw = arena.block();
    this.#doubles = arena.block();
  }

  /** Copies bytes in as signed little-endian samples. The address is good until the next call. */
  load(bytes: Uint8Array, layout: SampleLayout): Address {
    const { kernels } = this.#arena;
    const address = this.#raw.reserve(bytes.length);
    this.#arena.bytes.set(bytes, address);
    if (layout.bigEndian) kernels.swapBytes(address, bytes.length / layout.bytes, layout.bytes);
    if (layout.unsigned) kernels.flipSign(address, bytes.length / layout.bytes, layout.bytes);
    return address;
  }

  /** Widens samples that are in kernel memory. The address is good until the next call. */
  widen(source: Address, count: number, kind: Kind): Address {
    const address = this.#doubles.reserve(8 * count);
    this.#arena.kernels.decodeDoubles(source, address, count, kind);
    return address;
  }

  /** With `lend`, the result is a view of kernel memory, which is good until anything else is done. */
  storeDoubles(source: Address, count: number, layout: SampleLayout, lend = false): Uint8Array {
    if (layout.kind === Kind.f64 && !layout.bigEndian) return this.#bytesAt(source, 8 * count, lend);
    const { kernels } = this.#arena;
    const address = this.#raw.reserve(count * layout.bytes);
    kernels.encodeDoubles(source, address, count, layout.kind);
    return this.#inLayout(address, count, layout, lend);
  }

  /** Adds to `clamped` the doubles that `layout` cannot hold. Exactly +1 is near enough not to count. */
  countClamped(source: Address, count: number, layout: SampleLayout): void {
    if (!layout.float) this.clamped += this.#arena.kernels.countOutside(source, count, -1, 1);
  }

  storeFloats(source: Address, count: number, layout: SampleLayout, lend = false): Uint8Array {
    if (layout.kind === Kind.f32 && !layout.bigEndian) return this.#bytesAt(source, 4 * count, lend);
    if (layout.kind === Kind.s16) {
      // If the floats were loaded here, this block does not have to grow, and they are converted in place.
      const address = this.#raw.reserve(2 * count);
      this.clamped += this.#arena.kernels.floatsToS16(source, address, count);
      return this.#inLayout(address, count, layout, lend);
    }
    const doubles = this.widen(source, count, Kind.f32);
    this.countClamped(doubles, count, layout);
    return this.storeDoubles(doubles, count, layout, lend);
  }

  /** Gives signed little-endian samples the layout's own sign and order. */
  #inLayout(address: Address, count: number, layout: SampleLayout, lend: boolean): Uint8Array {
    const { kernels } = this.#arena;
    if (layout.unsigned) kernels.flipSign(address, count, layout.bytes);
    if (layout.bigEndian) kernels.swapBytes(address, count, layout.bytes);
    return this.#bytesAt(address, count * layout.bytes, lend);
  }

  #bytesAt(address: Address, length: number, lend: boolean): Uint8Array {
    const view = this.#arena.bytes.subarray(address, address + length);
    return lend ? view : view.slice();
  }
}
