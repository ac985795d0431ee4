// A frame is the input around one position, with each partial rotated in phase so that it goes on from the frame before.
//
// No one window suits all music. The partials of a low chord lie 10 Hz apart, and only a long window tells them apart,
// but a long window smears all that changes. So a frame is analysed under four windows, each half as long as the one
// before. Each takes the peaks that are steady over its length. What it takes is subtracted from what the next one
// sees, and the shortest takes all that is left, so the parts add up to the input. All channels get the same rotations,
// which keeps the differences in level and phase between them.
//
// The long windows serve only the lower frequencies, and read the input at a lower rate, so each costs no more than the
// shortest.

import type { Address } from '../kernels.js';
import type { Arena } from '../memory.js';
import { FormantFilter } from './formant-filter.js';
import { ChannelRow, store, type VocoderKernels, vocoderKernels } from './kernels.js';
import { CLEAN_BAND, Octaves } from './octaves.js';
import { Resolution } from './resolution.js';
import type { Step } from './schedule.js';
import { analysisWindow, shorteningTaps } from './window.js';

const WINDOWS = 4;
/** The shortest window has the power of two of frames that is nearest to this. */
const SHORTEST_SECONDS = 0.046;
const Size = { least: 64, most: 16_384 } as const;
/** The longest window reads at a rate no lower than this, and so serves up to at least 1.3 kHz. */
const LOWEST_RATE = 4000;
/** Under the shortest window a partial below this bin overlaps its own mirror image, so the next one takes it. */
const LOWEST_BIN = 3;

/** The taps are the same for all, and are worked out on first use. */
let shortening: readonly number[] | undefined;

export class FrameMaker {
  /** How far a frame extends to each side of its position. */
  readonly reach: number;
  /** Positions must be multiples of this. */
  readonly grid: number;
  /** How far the longest window extends to each side. */
  readonly halfLongest: number;
  readonly input: Octaves;
  readonly #arena: Arena;
  readonly #kernels: VocoderKernels;
  readonly #sampleRate: number;
  /** From the shortest to the longest. */
  readonly #resolutions: Resolution[] = [];
  readonly #taps: Address;
  readonly #tapCount: number;
  /** The gains that undo the window, over the extent of a frame. */
  readonly #unwindow: Address;
  readonly #ones: Address;
  #formants: FormantFilter | undefined;

  constructor(arena: Arena, channels: number, sampleRate: number) {
    const nearest = 2 ** Math.round(Math.log2(SHORTEST_SECONDS * sampleRate));
    const size = Math.min(Math.max(nearest, Size.least), Size.most);
    const halvings = Math.min(Math.max(Math.floor(Math.log2(sampleRate / LOWEST_RATE)), 0), WINDOWS - 1);
    this.reach = size / 4;
    this.grid = 2 ** halvings;
    this.halfLongest = (size / 2) << (WINDOWS - 1);
    this.input = new Octaves(arena, channels, halvings, this.halfLongest + 2 * this.reach);
    this.#arena = arena;
    this.#kernels = vocoderKernels(arena);
    this.#sampleRate = sampleRate;

    this.#resolutions.push(new Resolution(arena, channels, size, 0, size / 2 + 8));
    for (let index = 1; index < WINDOWS; index++) {
      const octave = Math.max(index + halvings - (WINDOWS - 1), 0);
      const points = size << (index - octave);
      // What it takes must fit the next shorter window's bins with room for the filter between the two.
      const bins = Math.min(8 * Math.floor((CLEAN_BAND * points) / 16), 2 * this.#resolutions[index - 1].bins - 16);
      this.#resolutions.push(new Resolution(arena, channels, points, octave, bins));
    }
    shortening ??= shorteningTaps();
    this.#taps = store(arena, shortening);
    this.#tapCount = shortening.length;
    const middle = analysisWindow(size).subarray(size / 4, -size / 4);
    this.#unwindow = store(
      arena,
      middle.map((weight) => 1 / (weight * size)),
    );
    this.#ones = store(arena, new Float32Array(size / 2).fill(1));
  }

  /** Writes a frame that is the input as it came. Its position need not be on the grid. */
  copy(position: number, target: Address): void {
    const { length } = this.#resolutions[0].channels;
    for (let channel = 0; channel < length; channel++) {
      const first = this.input.addressOf(channel, 0, position - this.reach);
      this.#kernels.insertChannel(first, this.#ones, target + 4 * channel, 2 * this.reach, length);
    }
  }

  /** Writes `2 * reach` interleaved frames. `formantShift` is a factor by which the formants are to be moved back. */
  make({ position, due, onAttack }: Step, formantShift: number, target: Address): void {
    const [kernels, resolutions] = [this.#kernels, this.#resolutions];
    resolutions[WINDOWS - 1].clearTaken();
    for (let index = WINDOWS - 1; index >= 0; index--) {
      const { shared, bins, channels } = resolutions[index];
      resolutions[index].analyse(this.input, position, due);
      if (index === 0) kernels.lockAll(shared, bins, onAttack);
      else kernels.lockSteady(shared, bins, index === 1 ? 2 * LOWEST_BIN : 0);
      for (const table of channels) kernels.rotate(table, shared, bins);
      if (index > 0) this.#shorten(resolutions[index], resolutions[index - 1]);
    }
    // A partial may pass to another window at the next frame, and must find its rotation there.
    resolutions.forEach(({ shared, bins }, index) => {
      const shorter = resolutions[Math.max(index - 1, 0)];
      kernels.keepRotations(shared, bins, shorter.shared, shorter.bins);
    });
    if (formantShift !== 1) {
      this.#formants ??= new FormantFilter(this.#arena, resolutions[0], this.#sampleRate);
      this.#formants.apply(formantShift);
    }
    this.#synthesise(resolutions[0], target);
  }

  #shorten({ channels, bins, fft }: Resolution, shorter: Resolution): void {
    channels.forEach((table, channel) => {
      const target = shorter.channels[channel];
      this.#kernels.shorten(table, bins, target, shorter.bins, this.#taps, this.#tapCount, fft.scratch);
    });
  }

  /** The signal is the real part of the inverse transform of the positive frequencies, which are held doubled. */
  #synthesise(shortest: Resolution, target: Address): void {
    const { fft, channels } = shortest;
    const [{ floats }, { reach }, half] = [this.#arena, this, fft.size / 2];
    const copy = (row: Address, to: Address) => {
      floats.copyWithin(to / 4, row / 4, row / 4 + half + 1).fill(0, to / 4 + half + 1, to / 4 + fft.size);
      floats[to / 4] /= 2;
      floats[to / 4 + half] /= 2;
    };
    channels.forEach((table, channel) => {
      copy(shortest.rowOf(table, ChannelRow.output), fft.re);
      copy(shortest.rowOf(table, ChannelRow.output + 1), fft.im);
      fft.inverse();
      const [first, middle] = [target + 4 * channel, target + 4 * (reach * channels.length + channel)];
      this.#kernels.insertChannel(fft.re + 4 * (fft.size - reach), this.#unwindow, first, reach, channels.length);
      this.#kernels.insertChannel(fft.re, this.#unwindow + 4 * reach, middle, reach, channels.length);
    });
  }
}
