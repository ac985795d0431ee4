// True peaks are those of the wave that the samples stand for. As ITU-R BS.1770 advises, the wave is sampled four times
// as often, here by a sinc of 32 taps under a Kaiser window. Four times can still miss a crest by 0.7 dB, so a parabola
// through each three points finds the crest itself, to within 0.1 dB at any frequency that the filter passes.
//
// Most audio is far from the level of interest, and is not interpolated. The wave strays from the straight line between
// two samples by at most a fixed multiple of the largest second difference nearby, and that is cheap to find.

import { FrameQueue } from '../frame-queue.js';
import { type Address, Kind } from '../kernels.js';
import type { Arena, Block } from '../memory.js';
import { besselI0 } from '../sinc-table.js';

/** A peak depends on this many frames on each side, so it is known this many frames late. */
export const PEAK_REACH = 16;
const HISTORY_FRAMES = 2 * PEAK_REACH - 1;
const BETA = 9;
/** Between its three points, a parabola reaches at most this many times the largest of them. */
const PARABOLA_GROWTH = 1.25;

/** The weights for the point `fraction` of the way from one frame to the next, the earliest first. */
function filterAt(fraction: number): number[] {
  const weights = Array.from({ length: 2 * PEAK_REACH }, (_, tap) => {
    const distance = tap - (PEAK_REACH - 1) - fraction;
    return (Math.sin(Math.PI * distance) / distance) * besselI0(BETA * Math.sqrt(1 - (distance / PEAK_REACH) ** 2));
  });
  const sum = weights.reduce((total, weight) => total + weight);
  return weights.map((weight) => weight / sum);
}

/** How far that point can lie from the straight line, where no second difference is above 1. */
function bulgeAt(fraction: number): number {
  const line = { [PEAK_REACH - 1]: 1 - fraction, [PEAK_REACH]: fraction };
  let [slope, weight, bulge] = [0, 0, 0];
  // Summing a filter's weights twice gives the weights that it puts on second differences.
  for (const [tap, value] of filterAt(fraction).entries()) {
    slope += value - (line[tap] ?? 0);
    weight += slope;
    bulge += Math.abs(weight);
  }
  return bulge;
}

/** For each pair of frames from the middle outwards: the halfway filter, and the even and odd parts of the others. */
function design(): { readonly weights: readonly number[]; readonly bulge: number } {
  const [quarter, halfway] = [filterAt(0.25), filterAt(0.5)];
  const weights = Array.from({ length: PEAK_REACH }, (_, pair) => {
    const [early, late] = [quarter[PEAK_REACH - 1 - pair], quarter[PEAK_REACH + pair]];
    return [halfway[PEAK_REACH + pair], (early + late) / 2, (early - late) / 2];
  });
  return {
    weights: weights.flat().flatMap((weight) => [weight, weight, weight, weight]),
    bulge: PARABOLA_GROWTH * Math.max(bulgeAt(0.25), bulgeAt(0.5)),
  };
}

let designed: ReturnType<typeof design> | undefined;

/** Finds the true peaks of a stream that has silence before it. NaN and infinity count as silence. */
export class TruePeaks {
  readonly #arena: Arena;
  readonly #channels: number;
  readonly #floats: FrameQueue;
  readonly #peaks: Block;
  readonly #weights: Address;
  readonly #bulge: number;

  constructor(arena: Arena, channels: number) {
    designed ??= design();
    this.#arena = arena;
    this.#channels = channels;
    this.#floats = new FrameQueue(arena, 4 * channels);
    this.#peaks = arena.block();
    this.#bulge = designed.bulge;
    this.#weights = arena.block().reserve(4 * designed.weights.length);
    arena.floats.set(designed.weights, this.#weights / 4);
    this.#floats.appendSilence(HISTORY_FRAMES);
  }

  /**
   * Takes one or more frames of doubles, or silence for `undefined`. Returns the highest peak of as many frames,
   * {@link PEAK_REACH} frames earlier, or `floor` if that is higher.
   */
  highest(samples: Address | undefined, frames: number, floor: number): number {
    return Math.max(this.#find(samples, frames, floor, 0), floor);
  }

  /**
   * The same, but it returns a float for each sample, which is good until the next call. Peaks under `floor` may be
   * given as 0. It returns `undefined` if all are.
   *
   * Some meters, such as ffmpeg's, take a stream to follow its own mirror image. That can raise the first peaks, so
   * what they would find is reported too, with the last frame that it depends on.
   */
  each(samples: Address | undefined, frames: number, floor: number): Address | undefined {
    const peaks = this.#peaks.reserve(4 * frames * this.#channels);
    let highest = this.#find(samples, frames, floor, peaks);
    const opening = 2 * HISTORY_FRAMES - (this.#floats.end - frames);
    if (opening >= 0 && opening < frames) {
      const [mirrored, at] = [this.#mirroredOpening(), peaks / 4 + opening * this.#channels];
      this.#arena.floats[at] = Math.max(this.#arena.floats[at], mirrored);
      highest = Math.max(highest, mirrored);
    }
    return highest > floor ? peaks : undefined;
  }

  /** The highest of the first peaks, if the stream had its own mirror image before it. */
  #mirroredOpening(): number {
    const [arena, floats, frameBytes] = [this.#arena, this.#floats, 4 * this.#channels];
    const first = arena.block().reserve(3 * PEAK_REACH * frameBytes) + PEAK_REACH * frameBytes;
    for (let frame = -PEAK_REACH; frame < 2 * PEAK_REACH; frame++) {
      const source = floats.addressOf(HISTORY_FRAMES + Math.abs(frame));
      arena.bytes.copyWithin(first + frame * frameBytes, source, source + frameBytes);
    }
    return arena.kernels.findTruePeaks(first, PEAK_REACH, this.#channels, this.#weights, this.#bulge, 0, 0);
  }

  #find(samples: Address | undefined, frames: number, floor: number, peaks: Address): number {
    const [{ kernels }, floats, channels] = [this.#arena, this.#floats, this.#channels];
    floats.discardBefore(floats.end - HISTORY_FRAMES);
    if (samples === undefined) floats.appendSilence(frames);
    else kernels.decodeFloats(samples, floats.append(frames), frames * channels, Kind.f64);
    const first = floats.addressOf(floats.end - frames - PEAK_REACH);
    // The floor is lowered by more than floats can be out, so that no result depends on which runs were passed over.
    return kernels.findTruePeaks(first, frames, channels, this.#weights, this.#bulge, floor * (1 - 1e-5), peaks);
  }
}
