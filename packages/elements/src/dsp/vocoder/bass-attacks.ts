import type { Arena } from '../memory.js';
import type { Octaves } from './octaves.js';

const BLOCK_SECONDS = 0.002;
/** The corner of each of the two poles of the low-pass filter. */
const CORNER_HZ = 120;
/** A low note takes this many blocks to rise, so a block is compared with the peak up to that long before it. */
const RISE_BLOCKS = 3;
/** That peak fades over this long, so that the beats of a low chord do not count. */
const MEMORY_SECONDS = 0.15;
/** How many times that peak's energy makes an attack. */
const JUMP = 5;
/** The least share of the block's energy that must be bass. */
const SHARE = 0.1;
/** -70 dB, below which nothing counts. */
const QUIET = 1e-7;

/** Finds sudden rises in the bass, such as a kick drum under a chord, which `Attacks` misses because it favours the highs. */
export class BassAttacks {
  readonly #arena: Arena;
  readonly #audio: Octaves;
  readonly #found: number[];
  /** A block, in samples of the lowest octave and in frames of the stream. */
  readonly #blockSamples: number;
  readonly #blockFrames: number;
  readonly #smoothing: number;
  readonly #fade: number;
  /** The state of both poles, for each channel. */
  readonly #poles: Float64Array;
  /** The energies of the blocks that are not yet in the peak, oldest first. */
  readonly #rising: number[] = new Array(RISE_BLOCKS).fill(0);
  #peak = 0;
  #armed = true;
  #position = 0;

  /** It adds the positions of attacks to `found`, and keeps that in order. */
  constructor(arena: Arena, audio: Octaves, sampleRate: number, found: number[]) {
    const rate = sampleRate / 2 ** audio.halvings;
    this.#arena = arena;
    this.#audio = audio;
    this.#found = found;
    this.#blockSamples = Math.ceil(BLOCK_SECONDS * rate);
    this.#blockFrames = this.#blockSamples << audio.halvings;
    this.#smoothing = 1 - Math.exp((-2 * Math.PI * CORNER_HZ) / rate);
    this.#fade = Math.exp(-BLOCK_SECONDS / MEMORY_SECONDS);
    this.#poles = new Float64Array(2 * audio.channels);
  }

  /** Looks at each whole block that ends before `end`. */
  scan(end: number): void {
    for (; this.#position + this.#blockFrames < end; this.#position += this.#blockFrames) {
      const { bass, whole } = this.#energies();
      const jumps = bass > JUMP * this.#peak + QUIET && bass > SHARE * whole;
      if (jumps && this.#armed) this.#add();
      this.#armed = !jumps;
      this.#rising.push(bass);
      this.#peak = Math.max(this.#peak * this.#fade, this.#rising.shift() ?? 0);
    }
  }

  /** Adds one at the start of the rise, unless it has been found already, and more exactly, by its highs. */
  #add(): void {
    const start = this.#position - RISE_BLOCKS * this.#blockFrames;
    const index = this.#found.findLastIndex((other) => other <= this.#position) + 1;
    if (index === 0 || this.#found[index - 1] < start) this.#found.splice(index, 0, start);
  }

  /** The mean squares of the block, after the filter and before it. */
  #energies(): { bass: number; whole: number } {
    const [{ floats }, audio, poles, smoothing] = [this.#arena, this.#audio, this.#poles, this.#smoothing];
    let [bass, whole] = [0, 0];
    for (let channel = 0; channel < audio.channels; channel++) {
      const first = audio.addressOf(channel, audio.halvings, this.#position) / 4;
      let [once, twice] = [poles[2 * channel], poles[2 * channel + 1]];
      for (let index = first; index < first + this.#blockSamples; index++) {
        once += smoothing * (floats[index] - once);
        twice += smoothing * (once - twice);
        bass += twice * twice;
        whole += floats[index] * floats[index];
      }
      // Rounding to single precision takes a dying state to 0 before it is so small that arithmetic on it is slow.
      poles[2 * channel] = Math.fround(once);
      poles[2 * channel + 1] = Math.fround(twice);
    }
    const count = this.#blockSamples * audio.channels;
    return { bass: bass / count, whole: whole / count };
  }
}
