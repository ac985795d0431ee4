import { type ChannelLayout, channelWeights } from './channels.js';
import type { Address, Kind } from './kernels.js';
import type { Arena, Block } from './memory.js';
import type { SamplePort } from './sample-port.js';

/** Adds frames of one channel layout to totals of another, with a gain and a pan. */
export class Remixer {
  readonly #arena: Arena;
  readonly #from: number;
  readonly #to: number;
  /** Set when each channel goes to its own place, and the gains alternate at most. That needs no matrix. */
  readonly #gains: readonly [even: number, odd: number] | undefined;
  readonly #matrix: Block;

  constructor(arena: Arena, from: ChannelLayout, to: ChannelLayout, gain = 1, pan = 0) {
    this.#arena = arena;
    this.#from = from.channels;
    this.#to = to.channels;
    this.#matrix = arena.block();
    const weights = channelWeights(from, to, gain, pan);
    const gains = [weights[0], weights[to.channels === 2 ? 3 : 0]] as const;
    const diagonal = (weight: number, index: number) =>
      weight === (index % (to.channels + 1) === 0 ? gains[index & 1] : 0);
    if (from.channels === to.channels && weights.every(diagonal)) {
      this.#gains = gains;
    } else {
      const address = this.#matrix.reserve(weights.byteLength);
      arena.doubles.set(weights, address / 8);
    }
  }

  /** Whether it would only copy. */
  get neutral(): boolean {
    return this.#gains?.every((gain) => gain === 1) ?? false;
  }

  add(port: SamplePort, source: Address, kind: Kind, totals: Address, frames: number): void {
    const { kernels } = this.#arena;
    const count = frames * this.#from;
    if (this.#gains) kernels.accumulate(source, totals, count, kind, this.#gains[0], this.#gains[1]);
    else
      kernels.accumulateRemixed(
        port.widen(source, count, kind),
        totals,
        frames,
        this.#from,
        this.#to,
        this.#matrix.address,
      );
  }
}
