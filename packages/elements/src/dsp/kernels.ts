import { KERNELS_BASE64 } from './kernels.generated.js';

/** How a kernel reads or writes a sample: signed integers of 1 to 4 bytes, then floats. All are little-endian. */
export const Kind = { s8: 1, s16: 2, s24: 3, s32: 4, f32: 5, f64: 6 } as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

/** A byte offset in the kernels' memory. */
export type Address = number;

/**
 * What `assembly/` exports. A `count` is of samples. "Floats" are 32-bit and "doubles" 64-bit, both on a scale of 1.
 * Unless it says otherwise, a kernel may write up to 32 bytes past the end of its target.
 */
export interface Kernels {
  readonly memory: WebAssembly.Memory;

  /** Reverses the bytes of each sample, in place. */
  swapBytes(samples: Address, count: number, width: number): void;
  /** Turns unsigned samples into signed ones or back, in place. */
  flipSign(samples: Address, count: number, width: number): void;
  /** NaN and infinity become 0, as filters would spread them. */
  decodeFloats(source: Address, target: Address, count: number, kind: Kind): void;
  decodeDoubles(source: Address, target: Address, count: number, kind: Kind): void;
  /** Integers are rounded to the nearest, ties to even, and clamped. NaN becomes 0 in them. */
  encodeDoubles(source: Address, target: Address, count: number, kind: Kind): void;
  /** The same from floats to 16 bits, which is how lossy audio is mostly written. Returns how many are not within ±1. */
  floatsToS16(source: Address, target: Address, count: number): number;
  /** Counts the doubles that are not within the bounds, NaN among them. */
  countOutside(samples: Address, count: number, lowest: number, highest: number): number;
  /** In place, and exactly `count`. NaN becomes 0. */
  clampDoubles(samples: Address, count: number, lowest: number, highest: number): void;

  /** Adds samples to exactly `count` doubles, with one gain for the even ones and one for the odd. */
  accumulate(source: Address, totals: Address, count: number, kind: Kind, even: number, odd: number): void;
  /** Adds 16-bit samples to exactly `count` integers of 32 bits. */
  accumulateIntegers(source: Address, sums: Address, count: number): void;
  /** Adds frames of doubles to exactly as many frames of `to` channels. `weights` has a row for each source channel. */
  accumulateRemixed(source: Address, totals: Address, frames: number, from: number, to: number, weights: Address): void;

  /**
   * Adds one or more frames of doubles to the tallies of two neighbouring channels. `state` has a pair of doubles for
   * each of: the sum of squares, the largest magnitude, the zero crossings, and the last sample that was not 0.
   */
  tallyPair(samples: Address, frames: number, channels: number, state: Address): void;
  /**
   * The same for K-weighting. `filters` has the shelf's b0, b1, b2, a1 and a2, and the high-pass's a1 and a2. `state` has
   * seven pairs of doubles: the sum of the weighted squares, and then the filters' memory.
   */
  kWeightPair(samples: Address, frames: number, channels: number, filters: Address, state: Address): void;
  /**
   * The highest peak that follows any of one or more frames of floats, if that is above `floor`. It reads 15 frames
   * before them and 16 after. Unless `peaks` is 0, each sample's peak goes there, or 0 for some of those under `floor`.
   */
  findTruePeaks(
    samples: Address,
    frames: number,
    channels: number,
    weights: Address,
    bulge: number,
    floor: number,
    peaks: Address,
  ): number;

  /** Raises each frame's need to the reduction that brings its doubles within bounds. It makes NaN and infinity 0. */
  raiseNeeds(samples: Address, frames: number, channels: number, lowest: number, highest: number, needs: Address): void;
  /**
   * Replaces needs with the limiter's gains. `state` has 40 bytes, the first double of which is 0 while nothing is
   * reduced, and then the envelope's last `length` values.
   */
  needsToGains(
    needs: Address,
    frames: number,
    state: Address,
    length: number,
    holdFrames: number,
    decay: number,
    covered: number,
  ): void;
  /** Multiplies each of one or more frames of doubles by its own gain. */
  scaleFrames(samples: Address, frames: number, channels: number, gains: Address): void;

  /** Copies every `channels`th float. */
  extractChannel(source: Address, plane: Address, frames: number, channels: number): void;
  /**
   * Filters planes `a` and `b` into two neighbouring channels of exactly `frames` interleaved frames, or into one
   * channel if they are the same plane. Output `k` starts at input `(phase + k * step) / period`. `table` has
   * `rows + 1` rows of `taps` weights, for the fractions from 0 to 1.
   */
  resample(
    a: Address,
    b: Address,
    target: Address,
    frames: number,
    channels: number,
    table: Address,
    taps: number,
    rows: number,
    phase: number,
    step: number,
    period: number,
  ): void;

  /** The same by a `FilterBank`, in whole groups from `group` on. It may write up to 15 frames more. */
  resampleGroups(a: Address, b: Address, target: Address, frames: number, channels: number, group: Address): void;

  /**
   * Of the runs that start from 0 to `span` frames after `first`, the one most like that at `reference`. It looks first
   * at sums of `factor` frames, and leaves the likeness in `scratch`, which must hold `(2 * frames + span) / factor + 32`
   * frames of `channels + 2` floats.
   */
  findMatch(
    reference: Address,
    first: Address,
    frames: number,
    channels: number,
    span: number,
    factor: number,
    preferred: number,
    bias: number,
    scratch: Address,
  ): number;
  /** The normalised correlation of two runs of `count` floats, or 0 if either is silent. */
  likenessOf(a: Address, b: Address, count: number): number;
  /** Prepares the 22,528 bytes of state that `spectralChange` keeps. */
  startSpectralChange(state: Address): void;
  /**
   * Takes the next block of 256 groups of floats. It returns how far the spectrum of the last two blocks is from the one
   * that it took a block earlier, as a share of its own energy.
   */
  spectralChange(samples: Address, groupSamples: number, state: Address): number;
  /** The sum of the squared steps from each of `count` floats to the same channel in the next frame. */
  differenceEnergy(samples: Address, count: number, channels: number): number;
  /** The same for a multiple of 8. The outermost step at each end counts once, the next twice, and so on. */
  taperedDifferenceEnergy(samples: Address, count: number, channels: number): number;
  /** Fades from one run of frames to another along an S-curve. */
  crossFade(from: Address, to: Address, target: Address, frames: number, channels: number): void;
}

/** Compiles a module that the build has written as text. */
export function compileKernels(base64: string): WebAssembly.Module {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  // `Uint8Array.from` would take several milliseconds.
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new WebAssembly.Module(bytes);
}

let compiled: WebAssembly.Module | undefined;

/** A fresh instance, with a memory of its own. */
export function instantiateKernels(): Kernels {
  compiled ??= compileKernels(KERNELS_BASE64);
  return new WebAssembly.Instance(compiled).exports as unknown as Kernels;
}
