import { type OptionsOf, option, readOptions, Time } from '@drumhead/core';
import type { RawAudio } from '../audio/raw-audio.js';
import { Compression, type CompressionSettings } from '../dsp/dynamics/compression.js';
import { SimpleEffect } from '../dsp/effects/effect-process.js';
import type { Emit, Process } from '../dsp/process.js';
import { checked, Effect } from './effect.js';

/** Options of a {@link Compressor}. */
export interface CompressorOptions {
  /** The peak level above which it acts, from -120 to 0. By default -18. */
  readonly thresholdDb?: number | undefined;
  /** How many decibels over the threshold come out as one, from 1 to `Infinity`. By default 4. */
  readonly ratio?: number | undefined;
  /** The width of the range around the threshold in which the ratio sets in, from 0 to 60. By default 6. */
  readonly kneeDb?: number | undefined;
  /** How long it takes to make 63% of a reduction, up to 10 s. By default 10 ms. */
  readonly attack?: Time | undefined;
  /** How long it takes to undo 63% of one, up to 10 s. By default 100 ms. */
  readonly release?: Time | undefined;
  /** A gain that is added afterwards, from -60 to 60. By default 0. */
  readonly makeupDb?: number | undefined;
}

const spanRule = option.time({ min: 0n, max: Time.seconds(10) });
const rules = {
  thresholdDb: option.number({ min: -120, max: 0 }).default(-18),
  ratio: option.number({ min: 1, max: Infinity }).default(4),
  kneeDb: option.number({ min: 0, max: 60 }).default(6),
  attack: spanRule.default(Time.milliseconds(10)),
  release: spanRule.default(Time.milliseconds(100)),
  makeupDb: option.number({ min: -60, max: 60 }).default(0),
};

/** Turns down what is over a threshold, by the same amount in all channels. It holds nothing back. */
export class Compressor extends Effect {
  #options: OptionsOf<typeof rules>;
  #compression: Compression | undefined;

  constructor(options?: CompressorOptions) {
    super();
    this.#options = readOptions('Compressor', options, rules);
  }

  /** How far it has the level turned down now, without the make-up gain. It is 0 or more. */
  get reductionDb(): number {
    return this.#compression?.reductionDb ?? 0;
  }

  get thresholdDb(): number {
    return this.#options.thresholdDb;
  }

  set thresholdDb(value: number) {
    this.#change('thresholdDb', value);
  }

  get ratio(): number {
    return this.#options.ratio;
  }

  set ratio(value: number) {
    this.#change('ratio', value);
  }

  get kneeDb(): number {
    return this.#options.kneeDb;
  }

  set kneeDb(value: number) {
    this.#change('kneeDb', value);
  }

  get attack(): Time {
    return this.#options.attack;
  }

  set attack(value: Time) {
    this.#change('attack', value);
  }

  get release(): Time {
    return this.#options.release;
  }

  set release(value: Time) {
    this.#change('release', value);
  }

  get makeupDb(): number {
    return this.#options.makeupDb;
  }

  set makeupDb(value: number) {
    this.#change('makeupDb', value);
  }

  get #settings(): CompressionSettings {
    const { attack, release, ...levels } = this.#options;
    return { ...levels, attackSeconds: Time.asSeconds(attack), releaseSeconds: Time.asSeconds(release) };
  }

  #change(key: keyof typeof rules, value: unknown): void {
    this.#options = { ...this.#options, [key]: checked<unknown>(this, key, rules[key], value) };
    this.#compression?.glideTo(this.#settings);
  }

  /** @internal */
  protected createProcess(format: RawAudio, emit: Emit): Process {
    const compression = new Compression(this.#settings, format);
    this.#compression = compression;
    return new SimpleEffect(format, emit, (samples) => compression.apply(samples));
  }
}
