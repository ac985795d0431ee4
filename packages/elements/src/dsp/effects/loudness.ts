// Integrated loudness by ITU-R BS.1770: the mean power of the K-weighted signal over those blocks of 400 ms that are
// above -70 LUFS, and no more than 10 LU below the mean of such blocks. Blocks are tallied by level, so that memory
// does not grow with the length.

import { type ChannelLayout, loudnessWeights } from '../channels.js';

const FLOOR_LUFS = -70;
const RELATIVE_GATE_LU = -10;
const BINS_PER_LU = 50;

const lufsOf = (power: number) => -0.691 + 10 * Math.log10(power);

/** The standard's two filters as [b0, b1, b2, a1, a2], derived for any rate from their analogue prototypes. */
function kWeighting(sampleRate: number): [shelf: number[], highPass: number[]] {
  const poles = (frequencyHz: number, q: number) => {
    const k = Math.tan(Math.PI * Math.min(frequencyHz / sampleRate, 0.49));
    const a0 = 1 + k / q + k * k;
    return { k, a0, damped: k / q, a: [(2 * (k * k - 1)) / a0, (1 - k / q + k * k) / a0] };
  };
  const { k, a0, damped, a } = poles(1681.974450955533, 0.7071752369554196);
  const high = 10 ** (3.999843853973347 / 20);
  const band = high ** 0.4996667741545416 * damped;
  const zeros = [high + band + k * k, 2 * (k * k - high), high - band + k * k].map((value) => value / a0);
  return [
    [...zeros, ...a],
    [1, -2, 1, ...poles(38.13547087602444, 0.5003270373238773).a],
  ];
}

export class Loudness {
  /** For each bin of level: the sum of the blocks' powers, and their count. */
  readonly #bins = new Map<number, { power: number; count: number }>();
  #filters = kWeighting(48_000);
  #weights: number[] = [];
  #state = new Float64Array(0);
  /** A block is the last four steps of 100 ms. */
  #stepFrames = 1;
  #steps: number[] = [];
  #frames = 0;
  #energy = 0;

  /** In LUFS. It is -Infinity for silence, and for less than one block. */
  get integrated(): number {
    const meanAbove = (gate: number) => {
      const bins = [...this.#bins.values()].filter(({ power, count }) => lufsOf(power / count) >= gate);
      const total = (key: 'power' | 'count') => bins.reduce((sum, bin) => sum + bin[key], 0);
      return lufsOf(total('power') / (total('count') || 1));
    };
    return meanAbove(meanAbove(FLOOR_LUFS) + RELATIVE_GATE_LU);
  }

  setFormat(layout: ChannelLayout, sampleRate: number): void {
    this.#filters = kWeighting(sampleRate);
    this.#weights = loudnessWeights(layout);
    this.#state = new Float64Array(4 * layout.channels);
    this.#stepFrames = Math.max(Math.round(sampleRate / 10), 1);
    this.#frames = this.#energy = 0;
  }

  add(samples: Float64Array): void {
    const channels = this.#weights.length;
    for (let rest = samples; rest.length > 0; ) {
      const part = rest.subarray(0, (this.#stepFrames - this.#frames) * channels);
      for (const [channel, weight] of this.#weights.entries())
        this.#energy += weight * this.#filteredEnergy(part, channel);
      this.#frames += part.length / channels;
      rest = rest.subarray(part.length);
      if (this.#frames === this.#stepFrames) this.#endStep();
    }
  }

  #filteredEnergy(samples: Float64Array, channel: number): number {
    const [[b0, b1, b2, a1, a2], [, , , c1, c2]] = this.#filters;
    const stride = this.#weights.length;
    let [s1, s2, t1, t2] = this.#state.subarray(4 * channel);
    let energy = 0;
    for (let at = channel; at < samples.length; at += stride) {
      const shelved = b0 * samples[at] + s1;
      s1 = b1 * samples[at] - a1 * shelved + s2;
      s2 = b2 * samples[at] - a2 * shelved;
      const weighted = shelved + t1;
      t1 = -2 * shelved - c1 * weighted + t2;
      t2 = shelved - c2 * weighted;
      energy += weighted * weighted;
    }
    this.#state.set(
      [s1, s2, t1, t2].map((value) => (Math.abs(value) > 1e-30 ? value : 0)),
      4 * channel,
    );
    return energy;
  }

  #endStep(): void {
    this.#steps = [...this.#steps.slice(-3), this.#energy / this.#stepFrames];
    this.#frames = this.#energy = 0;
    const power = this.#steps.reduce((sum, step) => sum + step) / 4;
    if (this.#steps.length < 4 || !(lufsOf(power) > FLOOR_LUFS)) return;
    const key = Math.round(BINS_PER_LU * lufsOf(power));
    const bin = this.#bins.get(key) ?? { power: 0, count: 0 };
    this.#bins.set(key, { power: bin.power + power, count: bin.count + 1 });
  }
}
