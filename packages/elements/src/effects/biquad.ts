import { option, readOptions } from '@drumhead/core';
import type { RawAudio } from '../audio/raw-audio.js';
import { BIQUAD_TYPES, BiquadFilter, type BiquadShape, type BiquadType } from '../dsp/effects/biquad.js';
import { SimpleEffect } from '../dsp/effects/effect-process.js';
import type { Emit, Process } from '../dsp/process.js';
import { checked, Effect } from './effect.js';

/** Options of a {@link Biquad}. */
export interface BiquadOptions {
  readonly type: BiquadType;
  /** The corner, the middle of a shelf's slope, or the centre of a peak. It stops just short of half the rate. */
  readonly frequencyHz: number;
  /** How sharp it is. By default 0.707, the flattest. */
  readonly q?: number | undefined;
  /** The height of a shelf or a peak, from -60 to 60. */
  readonly gainDb?: number | undefined;
}

const rules = {
  type: option.oneOf(BIQUAD_TYPES),
  frequencyHz: option.number({ min: 1 }),
  q: option.number({ min: 0.01, max: 100 }).default(Math.SQRT1_2),
  gainDb: option.number({ min: -60, max: 60 }).default(0),
};

/** A second-order filter: low-pass, high-pass, a shelf or a peak. */
export class Biquad extends Effect {
  #shape: BiquadShape;
  #filter: BiquadFilter | undefined;

  constructor(options: BiquadOptions) {
    super();
    this.#shape = readOptions('Biquad', options, rules);
  }

  get type(): BiquadType {
    return this.#shape.type;
  }

  set type(value: BiquadType) {
    this.#change('type', value);
  }

  get frequencyHz(): number {
    return this.#shape.frequencyHz;
  }

  set frequencyHz(value: number) {
    this.#change('frequencyHz', value);
  }

  get q(): number {
    return this.#shape.q;
  }

  set q(value: number) {
    this.#change('q', value);
  }

  get gainDb(): number {
    return this.#shape.gainDb;
  }

  set gainDb(value: number) {
    this.#change('gainDb', value);
  }

  #change(key: keyof BiquadShape, value: unknown): void {
    this.#shape = { ...this.#shape, [key]: checked<unknown>(this, key, rules[key], value) };
    this.#filter?.glideTo(this.#shape);
  }

  /** @internal */
  protected createProcess(format: RawAudio, emit: Emit): Process {
    const filter = new BiquadFilter(this.#shape, format.channels, format.sampleRate);
    this.#filter = filter;
    return new SimpleEffect(format, emit, (samples) => filter.apply(samples));
  }
}
