import { type FilterBank, GROUP_FRAMES } from './filter-bank.js';
import { FrameQueue } from './frame-queue.js';
import type { Address } from './kernels.js';
import type { Arena } from './memory.js';
import { SincTable, tapsFor } from './sinc-table.js';

/** Each output frame is `step / period` input frames long. */
export interface Ratio {
  readonly step: number;
  readonly period: number;
}

export function ratioOf(fromRate: number, toRate: number): Ratio {
  let [common, rest] = [fromRate, toRate];
  while (rest !== 0) [common, rest] = [rest, common % rest];
  return { step: fromRate / common, period: toRate / common };
}

/**
 * Band-limited resampling of floats, with no delay: output frame 0 lies on input frame 0. Beyond its ends the input
 * is taken to keep its first and last values, so that neither end is faded. Positions are exact fractions.
 */
export class Resampler {
  readonly #arena: Arena;
  readonly #output: FrameQueue;
  readonly #planes: FrameQueue[];
  /** How far the longest filter that it may need reaches to each side. */
  readonly #reach: number;
  readonly #period: number;
  #step: number;
  /** Undefined while it has had nothing to do but copy. */
  #table: SincTable | undefined;
  /** The quicker way, for a ratio of small numbers that has never changed. */
  #bank: FilterBank | undefined;
  /** Where the next output frame lies in the input: `position + phase / period`. */
  #position = 0;
  #phase = 0;
  #received = 0;

  /** `longestStep` bounds what `setStep` may be given. */
  constructor(arena: Arena, channels: number, { step, period }: Ratio, output: FrameQueue, longestStep = step) {
    this.#arena = arena;
    this.#output = output;
    this.#period = period;
    this.#step = step;
    this.#reach = tapsFor(longestStep / period) / 2;
    this.#planes = Array.from({ length: channels }, () => new FrameQueue(arena, 4, -this.#reach));
    this.setStep(step);
    if (this.#table?.rows === period) this.#bank = this.#table.bankFor(step);
  }

  /** How many input frames it needs beyond the one that it is at. */
  get latencyFrames(): number {
    return (this.#table?.taps ?? 0) / 2;
  }

  /** How long the output would be, as a fraction, if the input ended now. */
  get exactLength(): number {
    return this.#output.end + ((this.#received - this.#position) * this.#period - this.#phase) / this.#step;
  }

  /** Changes the ratio from the next output frame on. `filterRatio` is the one to filter for, if not the same. */
  setStep(step: number, filterRatio = step / this.#period): void {
    const previous = this.#table;
    this.#step = step;
    this.#bank = undefined;
    // Copying passes on only what is written from now on, so it cannot take over from a filter that holds frames.
    const copies = step === this.#period && this.#phase === 0 && this.#position === this.#received;
    this.#table = copies ? undefined : SincTable.acquire(filterRatio, this.#period);
    previous?.release();
  }

  write(source: Address, frames: number): void {
    const planes = this.#planes;
    if (frames === 0) return;
    planes.forEach((plane, channel) => {
      if (this.#received === 0) this.#extend(plane, source + 4 * channel);
      this.#arena.kernels.extractChannel(source + 4 * channel, plane.append(frames), frames, planes.length);
    });
    this.#received += frames;
    if (this.#table) {
      const span = (this.#received - this.latencyFrames - this.#position) * this.#period - this.#phase;
      this.#produce(this.#table, Math.ceil(span / this.#step), this.#bank);
    } else {
      this.#output.appendCopy(source, frames);
      this.#advanceTo(this.#received);
    }
  }

  /** Writes the rest, up to a whole output of `length` frames. */
  finish(length = Math.round(this.exactLength)): void {
    if (!this.#table || this.#received === 0) return;
    for (const plane of this.#planes) this.#extend(plane, plane.addressOf(plane.end - 1));
    if (this.#bank) this.#produce(this.#table, length - this.#output.end, this.#bank);
    this.#produce(this.#table, length - this.#output.end);
  }

  close(): void {
    this.#table?.release();
    this.#table = undefined;
  }

  #extend(plane: FrameQueue, sample: Address): void {
    const value = this.#arena.floats[sample / 4];
    const first = plane.append(this.#reach) / 4;
    this.#arena.floats.fill(value, first, first + this.#reach);
  }

  /** A bank makes only whole groups, so that a frame is made in the same way however the input was cut. */
  #produce({ address, taps, rows }: SincTable, most: number, bank?: FilterBank): void {
    const [planes, first, { kernels }] = [this.#planes, this.#output.end, this.#arena];
    const frames = bank && most > 0 ? bank.boundaryBefore(first + most) - first : most;
    if (frames <= 0) return;
    const channels = planes.length;
    const output = this.#output.append(frames, GROUP_FRAMES);
    const inputOf = (channel: number) =>
      planes[Math.min(channel, channels - 1)].addressOf(this.#position - taps / 2 + 1);
    for (let channel = 0; channel < channels; channel += 2) {
      const [a, b, target] = [inputOf(channel), inputOf(channel + 1), output + 4 * channel];
      if (bank) kernels.resampleGroups(a, b, target, frames, channels, bank.groupAt(first));
      else kernels.resample(a, b, target, frames, channels, address, taps, rows, this.#phase, this.#step, this.#period);
    }
    const travelled = this.#phase + frames * this.#step;
    this.#phase = travelled % this.#period;
    this.#advanceTo(this.#position + Math.floor(travelled / this.#period));
  }

  #advanceTo(position: number): void {
    this.#position = position;
    for (const plane of this.#planes) plane.discardBefore(position - this.#reach);
  }
}
