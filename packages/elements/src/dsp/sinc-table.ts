// Low-pass filters for resampling: a sinc under a Kaiser window, sampled at many fractions of a frame.
// A table takes milliseconds to make and up to half a megabyte, so all who need the same one share it.

import { FilterBank } from './filter-bank.js';
import type { Address } from './kernels.js';
import { Arena } from './memory.js';

/** The filter's length in frames of the lower rate. With the two figures below, it sets the quality. */
const LENGTH = 120;
/** Gives a stop band about 108 dB down. */
const BETA = 10.9;
/** The half-gain point, as a part of the lower Nyquist frequency. The stop band then starts at that frequency. */
const CUTOFF = 0.9415;
/** Between this many rows for each frame of the lower rate, a straight line is off by less than -115 dB. */
const MOST_ROWS = 1024;
const MOST_RECENT = 32;

export function besselI0(x: number): number {
  let sum = 1;
  for (let order = 1, term = 1; term > 1e-12 * sum; order++) {
    term *= (x * x) / (4 * order * order);
    sum += term;
  }
  return sum;
}

/** How many input frames one output frame depends on, when each is `ratio` input frames long. */
export const tapsFor = (ratio: number): number => 8 * Math.ceil((LENGTH * Math.max(ratio, 1)) / 8);

/** The most rows that a table has at this ratio. */
export const mostRowsFor = (ratio: number): number => Math.ceil(MOST_ROWS / Math.max(ratio, 1));

export class SincTable {
  static readonly #inUse = new Map<string, SincTable>();
  /** Tables that are kept for a while after their last use, the oldest first. */
  static readonly #recent = new Set<SincTable>();
  static #keepers = 0;
  readonly taps: number;
  readonly rows: number;
  readonly address: Address;
  readonly #arena = new Arena();
  readonly #key: string;
  readonly #banks = new Map<number, FilterBank>();
  #users = 0;

  /** A table for positions in steps of `1 / period`. It has a row for each, if they are few enough. */
  static acquire(ratio: number, period: number): SincTable {
    const widening = Math.max(ratio, 1);
    const rows = Math.min(period, mostRowsFor(ratio));
    const key = `${widening} ${rows}`;
    const table = SincTable.#inUse.get(key) ?? new SincTable(key, widening, rows);
    SincTable.#inUse.set(key, table);
    table.#users++;
    SincTable.#recent.delete(table);
    return table;
  }

  /** Keeps recent tables from being made again for each of many short sounds. Returns a way to stop. */
  static keepRecent(): () => void {
    SincTable.#keepers++;
    return () => {
      SincTable.#keepers--;
      SincTable.#trim();
    };
  }

  static #trim(): void {
    for (const table of SincTable.#recent) {
      if (SincTable.#keepers > 0 && SincTable.#recent.size <= MOST_RECENT) return;
      SincTable.#recent.delete(table);
      SincTable.#inUse.delete(table.#key);
      table.#arena.close();
    }
  }

  private constructor(key: string, widening: number, rows: number) {
    const taps = tapsFor(widening);
    this.#key = key;
    this.taps = taps;
    this.rows = rows;
    this.address = this.#arena.block().reserve(4 * taps * (rows + 1));
    const weights = this.#arena.floats.subarray(this.address / 4);
    const cutoff = CUTOFF / widening;
    const scale = cutoff / besselI0(BETA);
    // The filter is symmetric, so the last rows are the first ones backwards.
    for (let row = 0; row <= rows / 2; row++) {
      for (let tap = 0; tap < taps; tap++) {
        const distance = tap - (taps / 2 - 1) - row / rows;
        const angle = Math.PI * cutoff * distance;
        const window = besselI0(BETA * Math.sqrt(1 - ((2 * distance) / taps) ** 2));
        const weight = scale * window * (angle === 0 ? 1 : Math.sin(angle) / angle);
        weights[row * taps + tap] = weights[(rows - row) * taps + (taps - 1 - tap)] = weight;
      }
    }
  }

  /** For a table that has a row for each position. It lasts as long as the table. */
  bankFor(step: number): FilterBank {
    const { address, taps, rows } = this;
    const bank = this.#banks.get(step) ?? new FilterBank(this.#arena, { address, taps, period: rows }, step);
    this.#banks.set(step, bank);
    return bank;
  }

  release(): void {
    if (--this.#users > 0) return;
    SincTable.#recent.add(this);
    SincTable.#trim();
  }
}
