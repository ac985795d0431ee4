import type { Address } from './kernels.js';
import type { Arena, Block } from './memory.js';

/** A stretch of a stream, in one piece in kernel memory. Frames are addressed by their position in the whole stream. */
export class FrameQueue {
  /** The position of the oldest frame that is kept. */
  start: number;
  /** The position after the newest frame. */
  end: number;
  readonly #arena: Arena;
  readonly #block: Block;
  readonly #frameBytes: number;
  /** The position that lies at the block's address. */
  #origin: number;

  constructor(arena: Arena, frameBytes: number, start = 0) {
    this.#arena = arena;
    this.#block = arena.block();
    this.#frameBytes = frameBytes;
    this.start = this.end = this.#origin = start;
  }

  get length(): number {
    return this.end - this.start;
  }

  /** Good until the next `append`. */
  addressOf(position: number): Address {
    return this.#block.address + (position - this.#origin) * this.#frameBytes;
  }

  /** Adds frames for the caller to fill, and returns their address. `spare` frames after them may be written too. */
  append(frames: number, spare = 0): Address {
    const block = this.#block;
    if ((this.end + frames + spare - this.#origin) * this.#frameBytes > block.capacity) {
      this.#arena.bytes.copyWithin(block.address, this.addressOf(this.start), this.addressOf(this.end));
      this.#origin = this.start;
      // With room for what is kept twice over, moving it down costs less than writing it did.
      block.reserve((2 * this.length + frames + spare) * this.#frameBytes);
    }
    this.end += frames;
    return this.addressOf(this.end - frames);
  }

  appendSilence(frames: number): Address {
    const address = this.append(frames);
    this.#arena.bytes.fill(0, address, this.addressOf(this.end));
    return address;
  }

  /** `source` must lie in another block. */
  appendCopy(source: Address, frames: number): void {
    const address = this.append(frames);
    this.#arena.bytes.copyWithin(address, source, source + frames * this.#frameBytes);
  }

  discardBefore(position: number): void {
    this.start = Math.min(Math.max(position, this.start), this.end);
  }
}
