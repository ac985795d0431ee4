import { applyGains } from '../effects/curves.js';
import { DuckEnvelope, type DuckTiming, duckGain, USUAL_DUCK_TIMING } from '../effects/duck-envelope.js';
import { Ramp, SMOOTHING_SECONDS } from '../effects/ramp.js';
import { gainOf } from '../level.js';

const fullGainOf = (duckDb: number) => gainOf(-Math.abs(duckDb));

/** The gain of a sound while it is fully ducked. The sign of `duckDb` makes no difference. */
export class DuckedGain extends Ramp {
  constructor(duckDb: number) {
    super(fullGainOf(duckDb));
  }

  change(duckDb: number, sampleRate: number): void {
    this.moveTo(fullGainOf(duckDb), SMOOTHING_SECONDS * sampleRate);
  }
}

/** Follows one block of a side chain, and then turns down any number of sounds in that block. */
export class Ducking {
  readonly #envelope: DuckEnvelope;
  #depths: Float64Array = new Float64Array(0);

  constructor(sampleRate: number) {
    this.#envelope = new DuckEnvelope(USUAL_DUCK_TIMING, sampleRate);
  }

  /** The side chain is silent where it has no more samples. */
  follow(sideChain: ArrayLike<number>, channels: number, frames: number, timing: DuckTiming = USUAL_DUCK_TIMING): void {
    this.#envelope.timing = timing;
    this.#depths = this.#envelope.follow(sideChain, channels, frames);
  }

  /** The samples start `lead` frames into the block. `gainAt` is a further gain for each of their frames. */
  apply(samples: Float64Array, channels: number, gain: DuckedGain, lead = 0, gainAt?: (frame: number) => number): void {
    const depths = this.#depths;
    applyGains(samples, channels, (frame) => (gainAt?.(frame) ?? 1) * duckGain(gain.next(), depths[lead + frame]));
  }
}
