import { loudnessWeights } from '../channels.js';
import type { Address } from '../kernels.js';
import type { Arena } from '../memory.js';
import type { PcmFormat } from '../process.js';

/** The loudness in LUFS of a power: a sum from {@link KWeighting.take}, divided by its frames. */
export const lufsOf = (power: number): number => -0.691 + 10 * Math.log10(power);

/** The doubles that the kernel keeps for each pair of channels. The first two are their sums. */
const STATE_LENGTH = 14;
/** Below this the filters' memory is let go to zero, since arithmetic on the tiniest numbers is very slow. */
const NEGLIGIBLE = 1e-30;

/** The shelf and the high-pass of ITU-R BS.1770, derived for any rate from their analogue prototypes. */
function filtersFor(sampleRate: number): number[] {
  const poles = (frequencyHz: number, q: number) => {
    const k = Math.tan(Math.PI * Math.min(frequencyHz / sampleRate, 0.49));
    const a0 = 1 + k / q + k * k;
    return { k, a0, damped: k / q, a: [(2 * (k * k - 1)) / a0, (1 - k / q + k * k) / a0] };
  };
  const { k, a0, damped, a } = poles(1681.974450955533, 0.7071752369554196);
  const high = 10 ** (3.999843853973347 / 20);
  const band = high ** 0.4996667741545416 * damped;
  const zeros = [high + band + k * k, 2 * (k * k - high), high - band + k * k].map((value) => value / a0);
  return [...zeros, ...a, ...poles(38.13547087602444, 0.5003270373238773).a];
}

/** Adds up the squares of K-weighted samples, with each channel at its weight. NaN and infinity count as silence. */
export class KWeighting {
  readonly #arena: Arena;
  readonly #weights: readonly number[];
  readonly #filters: Address;
  readonly #state: Address;
  readonly #stateLength: number;

  constructor(arena: Arena, format: Omit<PcmFormat, 'sampleFormat'>) {
    const filters = filtersFor(format.sampleRate);
    this.#arena = arena;
    this.#weights = loudnessWeights(format);
    this.#stateLength = STATE_LENGTH * Math.ceil(format.channels / 2);
    this.#filters = arena.block().reserve(8 * filters.length);
    this.#state = arena.block().reserve(8 * this.#stateLength);
    arena.doubles.set(filters, this.#filters / 8);
    this.reset();
  }

  /** Takes frames of doubles in kernel memory, and leaves them as they are. */
  add(samples: Address, frames: number): void {
    const channels = this.#weights.length;
    for (let first = 0; frames > 0 && first < channels; first += 2) {
      const state = this.#state + 4 * STATE_LENGTH * first;
      this.#arena.kernels.kWeightPair(samples + 8 * first, frames, channels, this.#filters, state);
    }
  }

  /** The sum since the last call, which should be at most 100 ms ago. */
  take(): number {
    const { doubles } = this.#arena;
    const start = this.#state / 8;
    let sum = 0;
    for (let channel = 0; channel < this.#weights.length; channel++) {
      const at = start + STATE_LENGTH * (channel >> 1) + (channel & 1);
      sum += this.#weights[channel] * doubles[at];
      doubles[at] = 0;
    }
    for (let at = start; at < start + this.#stateLength; at++)
      if (!(Math.abs(doubles[at]) > NEGLIGIBLE)) doubles[at] = 0;
    if (Number.isFinite(sum)) return sum;
    // Samples so large that their squares overflow count as silence too.
    this.reset();
    return 0;
  }

  /** Forgets all that it has been given. */
  reset(): void {
    this.#arena.bytes.fill(0, this.#state, this.#state + 8 * this.#stateLength);
  }
}
