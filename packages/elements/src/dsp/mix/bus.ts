import { FrameQueue } from '../frame-queue.js';
import { type Address, Kind } from '../kernels.js';
import { Arena } from '../memory.js';
import type { PcmFormat } from '../process.js';
import { layoutOf } from '../sample-format.js';
import { SamplePort } from '../sample-port.js';
import type { Clipper, Totals } from './clipper.js';
import { Compressor } from './compressor.js';
import { IntegerSums } from './integer-sums.js';
import { Limiter } from './limiter.js';
import { RunScaler } from './run-scaler.js';

/**
 * What a mixer does where the sum leaves the range of its format. Except with `'compress'`, a sum that never does is
 * left exact.
 * - `'limit'`: turns the whole mix down smoothly, looking 5 ms ahead.
 * - `'clamp'`: cuts off what is over.
 * - `'scale'`: scales down each half-wave that is over.
 * - `'compress'`: bends every total above 0.6 logarithmically, so that none leaves the range.
 * - `'none'`: keeps it, which only floats can.
 */
export type Clipping = 'limit' | 'clamp' | 'scale' | 'compress' | 'none';

export const CLIPPINGS: readonly Clipping[] = ['limit', 'clamp', 'scale', 'compress', 'none'];

/** Where tracks are added up, as doubles, which hold any sum of integer samples exactly. */
export class Bus {
  readonly arena = new Arena();
  readonly port = new SamplePort(this.arena);
  readonly integers = new IntegerSums(this.arena);
  readonly format: PcmFormat;
  readonly #scratch = { mix: this.arena.block(), track: this.arena.block() };
  readonly #totals: Totals;
  readonly #clipping: Clipping;
  readonly #clipper: Clipper | undefined;

  /** `reach` is the largest total that the tracks can make. */
  constructor(format: PcmFormat, clipping: Clipping, reach = 2) {
    const { arena } = this;
    const { channels, sampleRate, sampleFormat } = format;
    this.format = format;
    this.#clipping = clipping;
    this.#totals = {
      arena,
      queue: new FrameQueue(arena, 8 * channels),
      channels,
      sampleRate,
      layout: layoutOf(sampleFormat),
    };
    if (clipping === 'limit') this.#clipper = new Limiter(this.#totals);
    if (clipping === 'scale') this.#clipper = new RunScaler(this.#totals);
    if (clipping === 'compress') this.#clipper = new Compressor(this.#totals, reach);
  }

  /** How many frames have been begun. */
  get position(): number {
    return this.#totals.queue.end;
  }

  /** Starts a block of silence for tracks to add to, and returns its address. */
  begin(frames: number): Address {
    return this.#totals.queue.appendSilence(frames);
  }

  /** The samples of that many frames. They are good until any block grows. */
  samplesAt(address: Address, frames: number): Float64Array {
    return this.arena.doubles.subarray(address / 8, address / 8 + frames * this.format.channels);
  }

  /** Silence in which to work on one track by itself. It is good until the next call by the same `user`. */
  aside(frames: number, user: 'mix' | 'track' = 'mix'): Address {
    const address = this.#scratch[user].reserve(8 * frames * this.format.channels);
    this.samplesAt(address, frames).fill(0);
    return address;
  }

  add(source: Address, totals: Address, frames: number): void {
    this.arena.kernels.accumulate(source, totals, frames * this.format.channels, Kind.f64, 1, 1);
  }

  /** Takes what is ready after a block. It may be nothing. With `lend`, it must be copied at once. */
  take(lend = false): Uint8Array {
    return this.#takeUpTo(this.#clipper?.settle() ?? this.position, lend);
  }

  takeRest(): Uint8Array {
    this.#clipper?.finish();
    return this.#takeUpTo(this.position);
  }

  /** Drops what the clipping was holding back. */
  discard(): void {
    this.takeRest();
  }

  close(): void {
    this.arena.close();
  }

  #takeUpTo(end: number, lend = false): Uint8Array {
    const { queue, channels, layout } = this.#totals;
    const address = queue.addressOf(queue.start);
    const count = Math.max(end - queue.start, 0) * channels;
    if (this.#clipping === 'clamp') this.port.clamped += this.arena.kernels.countOutside(address, count, -1, 1);
    // Integers are clamped as they are stored.
    if (layout.float && this.#clipping !== 'none') this.arena.kernels.clampDoubles(address, count, -1, 1);
    queue.discardBefore(end);
    return this.port.storeDoubles(address, count, layout, lend);
  }
}
