import type { Address } from '../kernels.js';
import { gainOf } from '../level.js';
import { Limiter, type LimiterSettings } from '../mix/limiter.js';
import type { Emit, PcmFormat } from '../process.js';
import type { Dips } from './dips.js';
import { EffectProcess } from './effect-process.js';

/** A steady gain, and what keeps the peaks down after it. */
export interface LimitedGain {
  readonly gainDb: number;
  readonly limiter?: (LimiterSettings & { readonly ceilingDb: number }) | undefined;
  readonly dips?: Dips | undefined;
}

/** Applies a gain, then limits, and then applies the dips. */
export class GainProcess extends EffectProcess {
  /** Is shown the finished frames, as doubles in kernel memory, before they are emitted. */
  onSettled: ((samples: Address, frames: number) => void) | undefined;
  readonly #gain = this.arena.block().reserve(8);
  readonly #limiters: readonly Limiter[];
  readonly #dips: Dips | undefined;

  constructor(format: PcmFormat, emit: Emit, { gainDb, limiter, dips }: LimitedGain) {
    super(format, emit);
    const { arena, queue, layout } = this;
    arena.doubles[this.#gain / 8] = gainOf(gainDb);
    this.#dips = dips?.isEmpty ? undefined : dips;
    // A limiter of true peaks holds each reduction for longer, which costs loudness. So it gets only what is left over.
    const stages = !limiter ? [] : limiter.truePeak ? [{ ...limiter, truePeak: false }, limiter] : [limiter];
    this.#limiters = stages.map((settings) => {
      const stage = new Limiter({ ...format, arena, queue, layout }, settings);
      stage.ceiling = gainOf(settings.ceilingDb);
      return stage;
    });
  }

  protected apply(samples: Float64Array): number {
    // As one long frame, all the samples get the one gain.
    this.arena.kernels.scaleFrames(samples.byteOffset, 1, samples.length, this.#gain);
    const settled = this.#limiters.reduce((end, limiter) => limiter.settle(end), this.queue.end);
    this.#settleUpTo(settled);
    return settled;
  }

  protected override applyToRest(): void {
    for (const limiter of this.#limiters) {
      limiter.settle();
      limiter.finish();
    }
    this.#settleUpTo(this.queue.end);
  }

  #settleUpTo(end: number): void {
    const { arena, queue } = this;
    if (end <= queue.start) return;
    const samples = arena.doubles.subarray(queue.addressOf(queue.start) / 8, queue.addressOf(end) / 8);
    this.#dips?.apply(samples, queue.start, this.format);
    this.onSettled?.(samples.byteOffset, end - queue.start);
  }
}
