import { type OptionsOf, type OutputPad, option, readOptions, Source, type Time } from '@drumhead/core';
import { DoublesOutput } from '../audio/doubles-output.js';
import {
  type PartialRawAudio,
  partialRules,
  type RawAudio,
  rawAudio,
  timeToFrames,
  withChanges,
} from '../audio/raw-audio.js';
import { Ramp, SMOOTHING_SECONDS } from '../dsp/effects/ramp.js';
import { gainOf } from '../dsp/level.js';
import type { PcmFormat } from '../dsp/process.js';
import { checked } from './effect.js';
import { levelRule } from './gain.js';

/** Options of a {@link SilenceSource}. */
export interface SilenceSourceOptions {
  /** By default it never ends. */
  readonly duration?: Time | undefined;
  /** By default `f32le` mono at 48 kHz. */
  readonly streamFormat?: PartialRawAudio | undefined;
}

/** Options of a {@link ToneSource}. */
export interface ToneSourceOptions extends SilenceSourceOptions {
  /** By default 440. */
  readonly frequencyHz?: number | undefined;
  /** The level of its peaks. By default -12. */
  readonly gainDb?: number | undefined;
}

const BLOCK_SECONDS = 0.02;
const rules = { duration: option.time({ min: 0n }).optional(), streamFormat: option.object(partialRules) };

/** A source that works out its samples, in buffers of 20 ms, as fast as they are asked for. */
abstract class Generator extends Source {
  readonly output: OutputPad<RawAudio, undefined, never> = this.outputPad({
    accepts: rawAudio(),
    flowControl: 'manual',
  });
  /** @internal */
  protected readonly format: PcmFormat;
  readonly #sender = new DoublesOutput(this, this.output);
  #framesLeft: number;

  /** @internal */
  constructor({ duration, streamFormat }: OptionsOf<typeof rules>) {
    super();
    this.format = withChanges({ sampleFormat: 'f32le', sampleRate: 48_000, channels: 1 }, streamFormat);
    this.#framesLeft = duration === undefined ? Infinity : timeToFrames(duration, this.format);
  }

  /** @internal Writes the next frames over silence. */
  protected fill?(samples: Float64Array): void;

  override handlePlaying(): void {
    this.#sender.start(this.format, this.#framesLeft < Infinity ? this.#framesLeft : undefined);
  }

  override handleDemand(pad: OutputPad): void {
    const frames = Math.min(Math.ceil(BLOCK_SECONDS * this.format.sampleRate), this.#framesLeft);
    const samples = new Float64Array(frames * this.format.channels);
    this.fill?.(samples);
    this.#sender.send(samples);
    this.#framesLeft -= frames;
    if (this.#framesLeft > 0) pad.redemand();
    else this.#sender.end();
  }
}

/** Sends silence. */
export class SilenceSource extends Generator {
  constructor(options?: SilenceSourceOptions) {
    super(readOptions('SilenceSource', options, rules));
  }
}

/** Sends a sine wave, the same in every channel. Its frequency and level can be assigned while it plays. */
export class ToneSource extends Generator {
  readonly #gain: Ramp;
  #frequencyHz = 0;
  #gainDb: number;
  /** In cycles. */
  #phase = 0;

  constructor(options?: ToneSourceOptions) {
    const settings = readOptions('ToneSource', options, {
      ...rules,
      frequencyHz: option.number().default(440),
      gainDb: levelRule.default(-12),
    });
    super(settings);
    this.frequencyHz = settings.frequencyHz;
    this.#gainDb = settings.gainDb;
    this.#gain = new Ramp(gainOf(settings.gainDb));
  }

  /** Up to half the rate. */
  get frequencyHz(): number {
    return this.#frequencyHz;
  }

  set frequencyHz(value: number) {
    this.#frequencyHz = checked(this, 'frequencyHz', option.number({ min: 0, max: this.format.sampleRate / 2 }), value);
  }

  get gainDb(): number {
    return this.#gainDb;
  }

  set gainDb(value: number) {
    this.#gainDb = checked(this, 'gainDb', levelRule, value);
    this.#gain.moveTo(gainOf(value), this.output.started ? SMOOTHING_SECONDS * this.format.sampleRate : 0);
  }

  /** @internal */
  protected override fill(samples: Float64Array): void {
    const { channels, sampleRate } = this.format;
    for (let at = 0; at < samples.length; at += channels) {
      samples.fill(this.#gain.next() * Math.sin(2 * Math.PI * this.#phase), at, at + channels);
      this.#phase = (this.#phase + this.#frequencyHz / sampleRate) % 1;
    }
  }
}
