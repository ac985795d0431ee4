import { type FilterBank, GROUP_FRAMES } from './filter-bank.js';
import { FrameQueue } from './frame-queue.js';
import type { Address } from './kernels.js';
import type { Arena } from './memory.js';
import { mostRowsFor, SincTable, tapsFor } from './sinc-table.js';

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
  #period = 1;
  #step = 1;
  #filterRatio = 1;
  /** Undefined while it has had nothing to do but copy. */
  #table: SincTable | undefined;
  /** The quicker way, for a ratio of small numbers that has never changed. */
  #bank: FilterBank | undefined;
  /** The output frame at which the bank takes over, which lies on an input frame. Infinite if it never does. */
  #bankStart = Infinity;
  /** Where the next output frame lies in the input: `position + phase / period`. */
  #position = 0;
  #phase = 0;
  #received = 0;

  /** `highestRatio` bounds what `setRatio` may be given. */
  constructor(
    arena: Arena,
    channels: number,
    ratio: Ratio,
    output: FrameQueue,
    highestRatio = ratio.step / ratio.period,
  ) {
    this.#arena = arena;
    this.#output = output;
    this.#reach = tapsFor(highestRatio) / 2;
    this.#planes = Array.from({ length: channels }, () => new FrameQueue(arena, 4, -this.#reach));
    this.setRatio(ratio);
  }

  /** The most input frames that it holds back. */
  get latencyFrames(): number {
    const grouping = this.#bankStart < Infinity ? Math.ceil((GROUP_FRAMES * this.#step) / this.#period) : 0;
    return (this.#table?.taps ?? 0) / 2 + grouping;
  }

  /** How long the output would be, as a fraction, if the input ended now. */
  get exactLength(): number {
    return this.#output.end + ((this.#received - this.#position) * this.#period - this.#phase) / this.#step;
  }

  /**
   * Changes the ratio from the next output frame on. Once it has had input, the period may only grow. `filterRatio` is
   * the one to filter for, if not the same. It makes no bank until it has written `bankAfter` frames.
   */
  setRatio({ step, period }: Ratio, filterRatio = step / period, bankAfter = 0): void {
    this.#phase = Math.round((this.#phase * period) / this.#period);
    this.#step = step;
    this.#period = period;
    this.#filterRatio = filterRatio;
    // Copying passes on only what is written from now on, so it cannot take over from a filter that holds frames.
    const copies = step === period && this.#phase === 0 && this.#position === this.#received;
    const banks = !copies && this.#received === 0 && period <= mostRowsFor(filterRatio);
    this.#bankStart = banks ? period * Math.ceil(bankAfter / period) : Infinity;
    if (copies) this.close();
    else this.#chooseFilter();
  }

  write(source: Address, frames: number): void {
    const planes = this.#planes;
    if (frames === 0) return;
    // While it only copies, the planes are there for a later filter, which reads no further back than its reach.
    const skipped = this.#table ? 0 : Math.max(frames - this.#reach, 0);
    planes.forEach((plane, channel) => {
      if (this.#received === 0) this.#extend(plane, source + 4 * channel);
      const [from, to] = [source + 4 * (skipped * planes.length + channel), plane.append(frames) + 4 * skipped];
      this.#arena.kernels.extractChannel(from, to, frames - skipped, planes.length);
    });
    this.#received += frames;
    if (this.#table) {
      const span = (this.#received - this.#table.taps / 2 - this.#position) * this.#period - this.#phase;
      this.#produceUpTo(this.#output.end + Math.ceil(span / this.#step));
    } else {
      this.#output.appendCopy(source, frames);
      this.#advanceTo(this.#received);
    }
  }

  /** Writes the rest, up to a whole output of `length` frames. */
  finish(length = Math.round(this.exactLength)): void {
    if (!this.#table || this.#received === 0) return;
    for (const plane of this.#planes) this.#extend(plane, plane.addressOf(plane.end - 1));
    this.#produceUpTo(length);
    this.#produce(length - this.#output.end);
  }

  close(): void {
    this.#table?.release();
    this.#table = this.#bank = undefined;
  }

  /** A bank needs a table with a row for each phase. Without one, all ratios near this one share the finest table. */
  #chooseFilter(): void {
    const previous = this.#table;
    const banks = this.#output.end === this.#bankStart;
    this.#table = SincTable.acquire(this.#filterRatio, banks ? this.#period : Infinity);
    this.#bank = banks ? this.#table.bankFor(this.#step) : undefined;
    previous?.release();
  }

  #extend(plane: FrameQueue, sample: Address): void {
    const value = this.#arena.floats[sample / 4];
    const first = plane.append(this.#reach) / 4;
    this.#arena.floats.fill(value, first, first + this.#reach);
  }

  /** A bank makes only whole groups, so that a frame is made in the same way however the input was cut. */
  #produceUpTo(end: number): void {
    const [output, start] = [this.#output, this.#bankStart];
    if (!this.#bank) {
      this.#produce(Math.min(end, start) - output.end);
      if (output.end === start) this.#chooseFilter();
    }
    if (this.#bank && end > output.end)
      this.#produce(start + this.#bank.boundaryBefore(end - start) - output.end, this.#bank);
  }

  #produce(frames: number, bank?: FilterBank): void {
    if (!this.#table || frames <= 0) return;
    const { address, taps, rows } = this.#table;
    const [planes, first, { kernels }] = [this.#planes, this.#output.end, this.#arena];
    const channels = planes.length;
    const output = this.#output.append(frames, GROUP_FRAMES);
    const inputOf = (channel: number) =>
      planes[Math.min(channel, channels - 1)].addressOf(this.#position - taps / 2 + 1);
    for (let channel = 0; channel < channels; channel += 2) {
      const [a, b, target] = [inputOf(channel), inputOf(channel + 1), output + 4 * channel];
      if (bank) kernels.resampleGroups(a, b, target, frames, channels, bank.groupAt(first - this.#bankStart));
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
