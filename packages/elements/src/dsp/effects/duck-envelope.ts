/** When a side chain counts as sounding, and how the level follows it. Times are in seconds. */
export interface DuckTiming {
  readonly thresholdDb: number;
  /** How long going down takes. */
  readonly attack: number;
  /** How long it stays down after the side chain has gone quiet, which bridges the gaps between words. */
  readonly hold: number;
  readonly release: number;
}

export const USUAL_DUCK_TIMING: DuckTiming = { thresholdDb: -45, attack: 0.03, hold: 0.35, release: 0.4 };

/** Follows a side chain: 0 when it is quiet, and 1 when it sounds. */
export class DuckEnvelope {
  timing: DuckTiming;
  readonly #sampleRate: number;
  #depth = 0;
  #holdFrames = 0;

  constructor(timing: DuckTiming, sampleRate: number) {
    this.timing = timing;
    this.#sampleRate = sampleRate;
  }

  /** The depth for each of `frames` frames. The side chain is silent where it has no more samples. */
  follow(sideChain: ArrayLike<number>, channels: number, frames: number): Float64Array {
    const { thresholdDb, attack, hold, release } = this.timing;
    const threshold = 10 ** (thresholdDb / 20);
    const [down, up] = [attack, release].map((seconds) => 1 / Math.max(seconds * this.#sampleRate, 1));
    const depths = new Float64Array(frames);
    for (let frame = 0, at = 0; frame < frames; frame++) {
      for (const end = Math.min(at + channels, sideChain.length); at < end; at++) {
        if (Math.abs(sideChain[at]) > threshold) this.#holdFrames = 1 + hold * this.#sampleRate;
      }
      this.#depth = this.#holdFrames-- > 0 ? Math.min(this.#depth + down, 1) : Math.max(this.#depth - up, 0);
      depths[frame] = this.#depth;
    }
    return depths;
  }
}

/** The gain at a depth, which moves evenly in decibels. */
export const duckGain = (fullGain: number, depth: number): number =>
  depth === 0 ? 1 : depth === 1 ? fullGain : fullGain ** depth;
