import type { Address } from '../kernels.js';
import type { Arena } from '../memory.js';
import { type VocoderKernels, vocoderKernels } from './kernels.js';

/** Keeps arrays whose sizes are powers of two from competing for the same lines of the cache. */
const GAP_BYTES = 64;

/** An FFT of one size, with room for its points. */
export class Fft {
  readonly size: number;
  readonly re: Address;
  readonly im: Address;
  /** `16 * size` bytes, which are free for other use between transforms. */
  readonly scratch: Address;
  readonly #table: Address;
  readonly #kernels: VocoderKernels;

  constructor(arena: Arena, size: number) {
    this.size = size;
    this.re = arena.block().reserve(8 * size + 2 * GAP_BYTES);
    this.im = this.re + 4 * size + GAP_BYTES;
    this.scratch = arena.block().reserve(16 * size);
    this.#table = arena.block().reserve(8 * size);
    this.#kernels = vocoderKernels(arena);
    this.#kernels.fillFftTable(this.#table, size);
  }

  forward(): void {
    this.#kernels.fft(this.re, this.im, this.size, this.#table, this.scratch);
  }

  /** The result is `size` times too large. */
  inverse(): void {
    this.#kernels.fft(this.im, this.re, this.size, this.#table, this.scratch);
  }
}
