// Loudness by ITU-R BS.1770 and EBU Tech 3341 and 3342, from the K-weighted power of each step of 10 ms.
//
// Momentary loudness is that of the last 400 ms, and short-term loudness that of the last 3 s. Every 100 ms, each is
// counted in a histogram, so memory does not grow with the length. The integrated loudness is the mean of the momentary
// powers that pass two gates. The range is the spread of the short-term ones that do.

import type { Address } from '../kernels.js';
import type { Arena } from '../memory.js';
import type { PcmFormat } from '../process.js';
import { KWeighting, lufsOf } from './k-weighting.js';

const STEPS_PER_SECOND = 100;
/** In steps: the distance between the windows that are counted, and the lengths of the two windows. */
const [HOP, MOMENTARY, SHORT_TERM] = [10, 40, 300];
const ABSOLUTE_GATE_LUFS = -70;
/** Quieter windows are counted too, down to this, since a gain may lift them over the gate. */
const LOWEST_LUFS = -140;
const INTEGRATED_GATE_LU = -10;
const RANGE_GATE_LU = -20;
const RANGE_PERCENTILES = [0.1, 0.95];
const BINS_PER_LU = 50;

/** Windows of about one level: the sum of their powers, and their count. */
interface Bin {
  power: number;
  count: number;
}

const totalOf = (bins: readonly Bin[], key: keyof Bin) => bins.reduce((sum, bin) => sum + bin[key], 0);
const meanLufs = (bins: readonly Bin[]) => lufsOf(totalOf(bins, 'power') / (totalOf(bins, 'count') || 1));
const levelOf = ({ power, count }: Bin) => lufsOf(power / count);

class Histogram {
  readonly #bins = new Map<number, Bin>();

  add(power: number): void {
    const level = lufsOf(power);
    if (!(level > LOWEST_LUFS)) return;
    const key = Math.round(BINS_PER_LU * level);
    const bin = this.#bins.get(key) ?? { power: 0, count: 0 };
    bin.power += power;
    bin.count++;
    this.#bins.set(key, bin);
  }

  /** Of the bins that pass the absolute gate at a gain, those that also pass a gate relative to their mean. */
  gated(gateLu: number, gainDb = 0): Bin[] {
    const bins = [...this.#bins.values()].filter((bin) => levelOf(bin) + gainDb > ABSOLUTE_GATE_LUFS);
    const gate = meanLufs(bins) + gateLu;
    return bins.filter((bin) => levelOf(bin) >= gate);
  }
}

/** The loudness of a stream, through any changes of its format. Levels are in LUFS, and -Infinity for silence. */
export class Loudness {
  readonly #blocks = new Histogram();
  readonly #shortTerms = new Histogram();
  /** Two rings: the latest steps' powers, and for each step the mean power of the hop that it ends. */
  readonly #stepPowers = new Float64Array(HOP);
  readonly #hopPowers = new Float64Array(SHORT_TERM);
  #steps = 0;
  /** The powers of the two windows now. What comes before the stream counts as silence. */
  momentaryPower = 0;
  shortTermPower = 0;

  /** It is -Infinity for less than 400 ms. */
  get integrated(): number {
    return this.integratedAt(0);
  }

  /** What the integrated loudness would be after a gain. */
  integratedAt(gainDb: number): number {
    return meanLufs(this.#blocks.gated(INTEGRATED_GATE_LU, gainDb)) + gainDb;
  }

  /** In LU. It is 0 for silence, and for less than 3 s. */
  get range(): number {
    const bins = this.#shortTerms.gated(RANGE_GATE_LU).sort((a, b) => levelOf(a) - levelOf(b));
    const [low, high] = RANGE_PERCENTILES.map((part) => {
      let below = Math.round(part * (totalOf(bins, 'count') - 1));
      return bins.find(({ count }) => {
        below -= count;
        return below < 0;
      });
    });
    return low && high ? levelOf(high) - levelOf(low) : 0;
  }

  addStep(power: number): void {
    const steps = ++this.#steps;
    this.#stepPowers[steps % HOP] = power;
    let sum = 0;
    for (let step = 0; step < HOP; step++) sum += this.#stepPowers[step];
    this.#hopPowers[steps % SHORT_TERM] = sum / HOP;
    this.momentaryPower = this.#powerOfLast(MOMENTARY);
    this.shortTermPower = this.#powerOfLast(SHORT_TERM);
    if (steps % HOP !== 0) return;
    if (steps >= MOMENTARY) this.#blocks.add(this.momentaryPower);
    if (steps >= SHORT_TERM) this.#shortTerms.add(this.shortTermPower);
  }

  // A running sum would be cheaper, but it would keep a trace of a loud passage for ever.
  #powerOfLast(steps: number): number {
    let sum = 0;
    for (let back = 0, at = this.#steps % SHORT_TERM; back < steps; back += HOP, at -= HOP)
      sum += this.#hopPowers[at < 0 ? at + SHORT_TERM : at];
    return (sum * HOP) / steps;
  }
}

/** Cuts frames of one format into steps, and reports the power of each. An unfinished step is not reported. */
export class LoudnessSteps {
  readonly #weighting: KWeighting;
  readonly #frameBytes: number;
  /** It need not be whole. */
  readonly #stepFrames: number;
  readonly #onStep: (power: number) => void;
  #frames = 0;
  #steps = 0;

  constructor(arena: Arena, format: PcmFormat, onStep: (power: number) => void) {
    this.#weighting = new KWeighting(arena, format);
    this.#frameBytes = 8 * format.channels;
    this.#stepFrames = format.sampleRate / STEPS_PER_SECOND;
    this.#onStep = onStep;
  }

  /** Takes frames of doubles in kernel memory. */
  add(samples: Address, frames: number): void {
    const [start, end] = [this.#frames, this.#frames + frames];
    for (;;) {
      const stepEnd = Math.round((this.#steps + 1) * this.#stepFrames);
      const until = Math.min(stepEnd, end);
      this.#weighting.add(samples + (this.#frames - start) * this.#frameBytes, until - this.#frames);
      this.#frames = until;
      if (until < stepEnd) return;
      this.#steps++;
      this.#onStep(this.#weighting.take() / this.#stepFrames);
    }
  }

  /** Starts again, as if nothing had come before. */
  reset(): void {
    this.#weighting.reset();
    this.#frames = this.#steps = 0;
  }
}
