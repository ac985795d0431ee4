import { type ChannelLayout, channelWeights } from './channels.js';
import type { Address, Kind } from './kernels.js';
import type { Arena, Block } from './memory.js';
import type { SamplePort } from './sample-port.js';

/** Adds frames of one channel layout to totals of another, with a gain and a pan. */
export class Remixer {
  readonly #arena: Arena;
  readonly #from: ChannelLayout;
  readonly #to: ChannelLayout;
  readonly #matrix: Block;
  /** Set when each channel goes to its own place, and the gains alternate at most. That needs no matrix. */
  #gains: readonly [even: number, odd: number] | undefined;

  constructor(arena: Arena, from: ChannelLayout, to: ChannelLayout, gain = 1, pan = 0) {
    this.#arena = arena;
    this.#from = from;
    this.#to = to;
    this.#matrix = arena.block();
    this.setLevel(gain, pan);
  }

  setLevel(gain: number, pan: number): void {
    const [from, to] = [this.#from, this.#to];
    const weights = channelWeights(from, to, gain, pan);
    const gains = [weights[0], weights[to.channels === 2 ? 3 : 0]] as const;
    const diagonal = (weight: number, index: number) =>
      weight === (index % (to.channels + 1) === 0 ? gains[index & 1] : 0);
    this.#gains = from.channels === to.channels && weights.every(diagonal) ? gains : undefined;
    if (this.#gains) return;
    const address = this.#matrix.reserve(weights.byteLength);
    this.#arena.doubles.set(weights, address / 8);
  }

  /** Whether it would only copy. */
  get neutral(): boolean {
    return this.#gains?.[0] === 1 && this.#gains[1] === 1;
  }

  add(port: SamplePort, source: Address, kind: Kind, totals: Address, frames: number): void {
    const { kernels } = this.#arena;
    const [from, to] = [this.#from.channels, this.#to.channels];
    const count = frames * from;
    if (this.#gains) kernels.accumulate(source, totals, count, kind, this.#gains[0], this.#gains[1]);
    else kernels.accumulateRemixed(port.widen(source, count, kind), totals, frames, from, to, this.#matrix.address);
  }
}
