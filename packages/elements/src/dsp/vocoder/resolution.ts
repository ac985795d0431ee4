import type { Address } from '../kernels.js';
import type { Arena } from '../memory.js';
import { Fft } from './fft.js';
import { ChannelRow, SharedRow, store, type VocoderKernels, vocoderKernels } from './kernels.js';
import type { Octaves } from './octaves.js';
import { analysisWindow } from './window.js';

/** What a window of one length sees of a frame, and the rotations that it carries from frame to frame. */
export class Resolution {
  readonly fft: Fft;
  readonly bins: number;
  /** A table of `SharedRow`. */
  readonly shared: Address;
  /** A table of `ChannelRow` for each channel. */
  readonly channels: readonly Address[];
  readonly #arena: Arena;
  readonly #kernels: VocoderKernels;
  readonly #window: Address;
  readonly #octave: number;

  /** It reads `size` samples of the input with its rate halved `octave` times, and works on the lowest `bins`. */
  constructor(arena: Arena, channels: number, size: number, octave: number, bins: number) {
    const table = (rows: number) => store(arena, new Float32Array(rows * bins));
    this.fft = new Fft(arena, size);
    this.bins = bins;
    this.shared = table(SharedRow.count);
    this.channels = Array.from({ length: channels }, () => table(ChannelRow.count));
    this.#arena = arena;
    this.#kernels = vocoderKernels(arena);
    this.#window = store(arena, analysisWindow(size));
    this.#octave = octave;
    this.#fill(this.shared, SharedRow.rotation, SharedRow.rotation + 1, 1);
  }

  /** The address of a row of one of its tables. */
  rowOf(table: Address, row: number): Address {
    return table + 4 * row * this.bins;
  }

  /** For the longest window, before which nothing has been taken. */
  clearTaken(): void {
    for (const table of this.channels) this.#fill(table, ChannelRow.frameTaken, ChannelRow.count, 0);
  }

  /** Analyses the input around two positions. One transform serves both, since both are real. */
  analyse(input: Octaves, position: number, due: number): void {
    const { fft, bins, shared } = this;
    this.#fill(shared, SharedRow.power, SharedRow.rotation, 0);
    this.channels.forEach((table, channel) => {
      this.#cut(input.addressOf(channel, this.#octave, position), fft.re);
      this.#cut(input.addressOf(channel, this.#octave, due), fft.im);
      fft.forward();
      this.#kernels.separate(fft.re, fft.im, fft.size, table, bins);
      this.#kernels.measure(table, shared, bins);
    });
  }

  /** Applies the window, and puts its middle first, so that phases are those at the middle. */
  #cut(middle: Address, target: Address): void {
    const half = this.fft.size / 2;
    this.#kernels.multiply(middle, this.#window + 4 * half, target, half);
    this.#kernels.multiply(middle - 4 * half, this.#window, target + 4 * half, half);
  }

  #fill(table: Address, firstRow: number, endRow: number, value: number): void {
    this.#arena.floats.fill(value, this.rowOf(table, firstRow) / 4, this.rowOf(table, endRow) / 4);
  }
}
