// The one round of mixing. The mixers and the timeline differ only in who decides that a round is due, and how long it
// is: demand, the clock, or the clips' times.
//
// A track applies its steady gain and pan while it adds itself to the totals. One whose level moves within the round
// is first added to silence, shaped there, and then added to the totals. Those that duck come last, since the total of
// the others is their side chain. The bus clips the totals as they are taken.

import { applyGains } from '../effects/curves.js';
import type { Address } from '../kernels.js';
import type { PcmFormat } from '../process.js';
import { layoutOf } from '../sample-format.js';
import { Bus, type Clipping } from './bus.js';
import { type Combine, type CombineBlocks, rootMeanSquare } from './combine.js';
import { type DuckedGain, Ducking } from './ducking.js';

/** What one input plays in one round. */
export interface Passage {
  /** Adds the input's next frames at its steady gain and pan. */
  readonly audio: { addTo(totals: Address, frames: number): unknown };
  /** How many frames of the round come before it, and how many it lasts. By default it fills the round. */
  readonly lead?: number;
  readonly frames?: number;
  /** Applies a level that moves and differs between the channels. */
  readonly shape?: ((samples: Float64Array) => void) | undefined;
  /** A further gain for each of its frames. */
  readonly gainAt?: ((frame: number) => number) | undefined;
}

export interface MixInput {
  /** Set if it drops while the inputs that have none sound. */
  readonly duckedGain?: DuckedGain | undefined;
  /** It is called once in each round. Undefined is silence. */
  nextPassage(frames: number): Passage | undefined;
}

export interface MixSettings {
  readonly format: PcmFormat;
  readonly clipping: Clipping;
  /** By default `'sum'`. */
  readonly combine?: Combine;
  /** How many inputs `'average'` and `'rms'` divide by. */
  readonly tracks?: number;
  /** The level of the whole mix, before clipping. */
  readonly gain?: number;
  /** The largest total that the inputs can make. */
  readonly reach?: number | undefined;
}

/** What the sum of the inputs is divided by. */
export const divisorOf = ({
  combine,
  tracks = 1,
  gain = 1,
}: Pick<MixSettings, 'combine' | 'tracks' | 'gain'>): number => (combine === 'average' ? tracks : 1) / gain;

export class Mix {
  readonly bus: Bus;
  /** Whether to follow the side chain while no input ducks, for one that is yet to come. */
  expectsDucking = false;
  readonly #divisor: number;
  readonly #combine: CombineBlocks | undefined;
  readonly #isTransparent: boolean;
  #ducking: Ducking | undefined;

  constructor(settings: MixSettings) {
    const { format, clipping, combine, tracks = 1, reach } = settings;
    this.bus = new Bus(format, clipping, reach);
    this.#divisor = divisorOf(settings);
    if (typeof combine === 'function') this.#combine = combine;
    if (combine === 'rms') this.#combine = rootMeanSquare(tracks);
    const keepsSamples = clipping === 'clamp' && !layoutOf(format.sampleFormat).float;
    this.#isTransparent = keepsSamples && this.#divisor === 1 && !this.#combine;
  }

  /** Whether a lone input in the bus's format and at its own level would come out as it went in, with no delay. */
  get keepsLoneInput(): boolean {
    return this.#isTransparent && !this.expectsDucking;
  }

  /** Mixes the next frames of the inputs into the bus. A missing input stands for silence. */
  round(inputs: Iterable<MixInput | undefined>, frames: number): void {
    const totals = this.bus.begin(frames);
    if (this.#combine) this.#combineBlocks(this.#combine, inputs, totals, frames);
    else this.#sum(inputs, totals, frames);
    const divisor = this.#divisor;
    if (divisor === 1) return;
    const samples = this.bus.samplesAt(totals, frames);
    for (let at = 0; at < samples.length; at++) samples[at] /= divisor;
  }

  #sum(inputs: Iterable<MixInput | undefined>, totals: Address, frames: number): void {
    const { bus } = this;
    const ducked: MixInput[] = [];
    bus.integers.open(totals, frames * bus.format.channels);
    for (const input of inputs) {
      if (input?.duckedGain) ducked.push(input);
      else if (input) this.#add(input, totals, frames);
    }
    bus.integers.close();
    const follows = ducked.length > 0 || this.expectsDucking;
    this.#ducking = follows ? (this.#ducking ?? new Ducking(bus.format.sampleRate)) : undefined;
    this.#ducking?.follow(bus.samplesAt(totals, frames), bus.format.channels, frames);
    for (const input of ducked) this.#add(input, totals, frames);
  }

  #combineBlocks(
    combine: CombineBlocks,
    inputs: Iterable<MixInput | undefined>,
    totals: Address,
    frames: number,
  ): void {
    const samples = () => this.bus.samplesAt(totals, frames);
    const blocks = Array.from(inputs, (input) => {
      samples().fill(0);
      if (input) this.#add(input, totals, frames);
      return samples().slice();
    });
    // The user's function gets arrays of its own: it may keep them, or do something that moves the kernels' memory.
    const output = new Float64Array(frames * this.bus.format.channels);
    combine(blocks, output);
    samples().set(output);
  }

  #add(input: MixInput, totals: Address, roundFrames: number): void {
    const { bus } = this;
    const { channels } = bus.format;
    const { duckedGain } = input;
    const passage = input.nextPassage(roundFrames);
    if (!passage) return;
    const { audio, lead = 0, frames = roundFrames, shape, gainAt } = passage;
    const target = totals + 8 * lead * channels;
    if (!shape && !gainAt && !duckedGain) {
      audio.addTo(target, frames);
      return;
    }
    const address = bus.aside(frames);
    audio.addTo(address, frames);
    const samples = bus.samplesAt(address, frames);
    shape?.(samples);
    if (duckedGain) this.#ducking?.apply(samples, channels, duckedGain, lead, gainAt);
    else if (gainAt) applyGains(samples, channels, gainAt);
    bus.add(address, target, frames);
  }
}
