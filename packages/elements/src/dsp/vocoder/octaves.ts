import { FrameQueue } from '../frame-queue.js';
import type { Address } from '../kernels.js';
import type { Arena } from '../memory.js';
import { windowOf } from '../windows.js';
import { store, type VocoderKernels, vocoderKernels } from './kernels.js';

/** How far the low-pass filter reaches to each side. */
const REACH = 19;
/** The part of a halved signal's band in which it is flat, and free of aliases to -74 dB. */
export const CLEAN_BAND = 0.65;

function halfBandTaps(): number[] {
  const sinc = (x: number) => (x === 0 ? 1 : Math.sin(x) / x);
  const window = windowOf('blackman', 2 * REACH + 1);
  return [...window.map((weight, tap) => 0.5 * weight * sinc((Math.PI / 2) * (tap - REACH))), 0];
}

/**
 * Each channel of a stream by itself: at its own rate, at half of that, at a quarter and so on. Beyond its ends the
 * stream is taken to keep its first and last values. Positions are those of the stream.
 */
export class Octaves {
  /** How much more of the stream it needs than the position to which it is read. */
  readonly latencyFrames: number;
  readonly channels: number;
  /** How often the rate is halved for the lowest octave. */
  readonly halvings: number;
  readonly #arena: Arena;
  readonly #kernels: VocoderKernels;
  readonly #taps: Address;
  readonly #tapCount: number;
  /** By channel, and then by how often the rate has been halved. */
  readonly #planes: FrameQueue[][];
  readonly #margin: number;

  /** It can be read to `margin` frames beyond each end, which is a multiple of `2 ** halvings`. */
  constructor(arena: Arena, channels: number, halvings: number, margin: number) {
    const taps = halfBandTaps();
    this.channels = channels;
    this.halvings = halvings;
    this.#arena = arena;
    this.#kernels = vocoderKernels(arena);
    this.#taps = store(arena, taps);
    this.#tapCount = taps.length;
    this.latencyFrames = (REACH + 1) * (2 ** halvings - 1);
    this.#margin = margin + this.latencyFrames;
    const startOf = (octave: number) => -(margin >> octave) - (REACH + 1) * (2 ** (halvings - octave) - 1);
    this.#planes = Array.from({ length: channels }, () =>
      Array.from({ length: halvings + 1 }, (_, octave) => new FrameQueue(arena, 4, startOf(octave))),
    );
  }

  /** `position` is a multiple of `2 ** octave`. */
  addressOf(channel: number, octave: number, position: number): Address {
    return this.#planes[channel][octave].addressOf(position / 2 ** octave);
  }

  /** Takes in what is new in a queue of interleaved frames. */
  follow(input: FrameQueue): void {
    const from = Math.max(this.#planes[0][0].end, 0);
    const frames = input.end - from;
    if (frames <= 0) return;
    this.#planes.forEach((octaves, channel) => {
      const [plane] = octaves;
      const lead = from - plane.end;
      const first = plane.append(lead + frames) + 4 * lead;
      this.#kernels.extractBounded(input.addressOf(from) + 4 * channel, first, frames, this.channels);
      this.#arena.floats.fill(this.#arena.floats[first / 4], first / 4 - lead, first / 4);
      this.#halve(octaves);
    });
  }

  finish(): void {
    for (const octaves of this.#planes) {
      const after = octaves[0].append(this.#margin) / 4;
      this.#arena.floats.fill(this.#arena.floats[after - 1], after, after + this.#margin);
      this.#halve(octaves);
    }
  }

  discardBefore(position: number): void {
    for (const octaves of this.#planes)
      for (const [octave, plane] of octaves.entries()) plane.discardBefore(Math.floor(position / 2 ** octave));
  }

  #halve(octaves: FrameQueue[]): void {
    for (let octave = 1; octave < octaves.length; octave++) {
      const [source, target] = [octaves[octave - 1], octaves[octave]];
      const first = 2 * target.end - REACH;
      const count = Math.floor((source.end - first - this.#tapCount) / 2) + 1;
      if (count > 0)
        this.#kernels.decimate(source.addressOf(first), target.append(count), count, this.#taps, this.#tapCount);
    }
  }
}
