import type { Address } from '../kernels.js';
import type { Arena } from '../memory.js';
import type { PcmFormat } from '../process.js';

/** The doubles that the kernel keeps for each pair of channels, and the places of the first channel's among them. */
const STATE_LENGTH = 8;
const [ENERGY, PEAK, CROSSINGS] = [0, 2, 4];

/** The peak, the RMS and the zero crossings of a stream, through any changes of its format. */
export class SampleTally {
  #state = new Float64Array(0);
  #channels = 0;
  #samples = 0;
  readonly #framesByRate = new Map<number, number>();

  get peak(): number {
    return Math.max(0, ...this.#eachChannel(PEAK));
  }

  get meanSquare(): number {
    return this.#eachChannel(ENERGY).reduce((sum, energy) => sum + energy, 0) / (this.#samples || 1);
  }

  /** From the zero crossings of the loudest channel. */
  get frequencyHz(): number {
    const energies = this.#eachChannel(ENERGY);
    const crossings = this.#eachChannel(CROSSINGS)[energies.indexOf(Math.max(...energies))] ?? 0;
    const seconds = [...this.#framesByRate].reduce((sum, [rate, frames]) => sum + frames / rate, 0);
    return crossings / 2 / (seconds || 1);
  }

  /** Takes one or more frames of doubles in kernel memory. `scratch` is room there for the state of two channels. */
  add(arena: Arena, scratch: Address, samples: Address, frames: number, { channels, sampleRate }: PcmFormat): void {
    if (channels > this.#channels) this.#widen(channels);
    const { doubles, kernels } = arena;
    for (let first = 0; first < channels; first += 2) {
      const state = this.#state.subarray((STATE_LENGTH * first) / 2, (STATE_LENGTH * (first + 2)) / 2);
      doubles.set(state, scratch / 8);
      kernels.tallyPair(samples + 8 * first, frames, channels, scratch);
      // After an odd number of channels, the second lane has read samples that are not its own.
      const step = first + 1 < channels ? 1 : 2;
      for (let at = 0; at < STATE_LENGTH; at += step) state[at] = doubles[scratch / 8 + at];
    }
    this.#samples += frames * channels;
    this.#framesByRate.set(sampleRate, (this.#framesByRate.get(sampleRate) ?? 0) + frames);
  }

  #widen(channels: number): void {
    const state = new Float64Array(STATE_LENGTH * Math.ceil(channels / 2));
    state.set(this.#state);
    [this.#state, this.#channels] = [state, channels];
  }

  #eachChannel(place: number): number[] {
    const figureOf = (channel: number) => this.#state[STATE_LENGTH * (channel >> 1) + (channel & 1) + place];
    return Array.from({ length: this.#channels }, (_, channel) => figureOf(channel));
  }
}

/** The size of the `scratch` that {@link SampleTally.add} needs. */
export const TALLY_SCRATCH_BYTES = 8 * STATE_LENGTH;
