import { type Address, compileKernels } from '../kernels.js';
import type { Arena } from '../memory.js';
import { KERNELS_BASE64 } from './kernels.generated.js';

/**
 * The rows of a channel's table. A row has a float for each bin, and each of these spectra takes two rows: the real
 * parts, and then the imaginary parts.
 */
export const ChannelRow = {
  /** The frame, less what longer windows have taken. */
  frame: 0,
  /** The same of the frame that would be due if the input went on from the frame before without a jump. */
  due: 2,
  /** What has been taken of those two. */
  frameTaken: 4,
  dueTaken: 6,
  /** What has been taken of the frame, rotated. */
  output: 8,
  count: 10,
} as const;

/** The rows of the table that the channels share. Those before `rotation` are sums over the channels. */
export const SharedRow = {
  power: 0,
  /** Complex. Its angle is that by which `frame` lags `due`. */
  lag: 1,
  /** Complex. Its angle is the time of the bin's energy, where 0 is the middle of the window and pi its end. */
  timing: 3,
  /** Complex. Its angle is that by which `output` leads `frameTaken`. */
  turn: 5,
  /** Complex, and of length 1: what the bin is multiplied by. It lasts from frame to frame. */
  rotation: 7,
  /** 1 where this window takes the bin, and 0 where it leaves it to a shorter one. It also lasts. */
  taken: 9,
  count: 10,
} as const;

/** What `assembly/vocoder/` exports. All samples are floats, and `bins` is a multiple of 8. */
export interface VocoderKernels {
  /** Writes the `8 * size` bytes that `fft` needs for one size. */
  fillFftTable(table: Address, size: number): void;
  /** In place. `scratch` holds `16 * size` bytes. With `re` and `im` exchanged it is the inverse, times `size`. */
  fft(re: Address, im: Address, size: number, table: Address, scratch: Address): void;

  /** Copies every `channels`th sample. One that is NaN, or so large that its power could overflow, becomes 0. */
  extractBounded(source: Address, plane: Address, frames: number, channels: number): void;
  /** Writes samples times their gains to every `channels`th place. */
  insertChannel(plane: Address, gains: Address, target: Address, frames: number, channels: number): void;
  /** `count` is a multiple of 4. */
  multiply(a: Address, b: Address, target: Address, count: number): void;
  /** Result `k` is the sum of an even number of taps times the samples from `2 * k` on. It writes whole eights. */
  decimate(source: Address, target: Address, count: number, taps: Address, tapCount: number): void;

  /**
   * From the transform of one real signal plus i times another, writes twice the spectrum of each, less what has been
   * taken of it, as `frame` and `due`. It needs room for one more float after `re` and after `im`.
   */
  separate(re: Address, im: Address, size: number, channel: Address, bins: number): void;
  /** Adds a channel to `power`, `lag` and `timing`. The timing of the last bin means nothing. */
  measure(channel: Address, shared: Address, bins: number): void;
  /** Takes the peaks that are steady over the window, and sets their rotations. Below `lowBins` it asks less of them. */
  lockSteady(shared: Address, bins: number, lowBins: number): void;
  /** Takes every peak. On an attack, those that are mostly new since `due` are not rotated. */
  lockAll(shared: Address, bins: number, onAttack: boolean): void;
  /** Adds the bins that are taken to a channel's `frameTaken`, `dueTaken` and `output`, and then adds to `turn`. */
  rotate(channel: Address, shared: Address, bins: number): void;
  /**
   * Writes a channel's `frameTaken`, `dueTaken` and `output` as a window of half the length would see them. `taps` is a
   * symmetric filter across the bins, followed by one 0.
   */
  shorten(
    channel: Address,
    bins: number,
    shorter: Address,
    shorterBins: number,
    taps: Address,
    tapCount: number,
    scratch: Address,
  ): void;
  /** Sets each rotation to the one that the bin has had in effect, at this window or at the `shorter`. */
  keepRotations(shared: Address, bins: number, shorter: Address, shorterBins: number): void;
}

let compiled: WebAssembly.Module | undefined;
const instances = new WeakMap<WebAssembly.Memory, VocoderKernels>();

/** The instance that works in an arena's memory. */
export function vocoderKernels({ kernels: { memory } }: Arena): VocoderKernels {
  compiled ??= compileKernels(KERNELS_BASE64);
  const kernels =
    instances.get(memory) ??
    (new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as VocoderKernels);
  instances.set(memory, kernels);
  return kernels;
}

/** Copies floats into a new block. */
export function store(arena: Arena, floats: ArrayLike<number>): Address {
  const address = arena.block().reserve(4 * floats.length);
  arena.floats.set(floats, address / 4);
  return address;
}
