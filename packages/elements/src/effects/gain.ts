import { option, readOptions, Time } from '@drumhead/core';
import type { RawAudio } from '../audio/raw-audio.js';
import { applyGains } from '../dsp/effects/curves.js';
import { SimpleEffect } from '../dsp/effects/effect-process.js';
import { Ramp, SMOOTHING_SECONDS } from '../dsp/effects/ramp.js';
import { gainOf } from '../dsp/level.js';
import type { Emit, Process } from '../dsp/process.js';
import { checked, Effect } from './effect.js';

/** Options of a {@link Gain}. */
export interface GainOptions {
  /** Up to 60, and 0 by default. `-Infinity` mutes. */
  readonly gainDb?: number | undefined;
}

export const levelRule = option.number({ min: -Infinity, max: 60 });

/** Changes the level. */
export class Gain extends Effect {
  readonly #gain: Ramp;
  #gainDb: number;
  /** How long the latest change is to take, until the frames come that it starts on. */
  #change: number | undefined;

  constructor(options?: GainOptions) {
    super();
    this.#gainDb = readOptions('Gain', options, { gainDb: levelRule.default(0) }).gainDb;
    this.#gain = new Ramp(gainOf(this.#gainDb));
  }

  /** The level that it is at, or is on its way to. */
  get gainDb(): number {
    return this.#gainDb;
  }

  set gainDb(value: number) {
    this.rampTo(value, this.input.started ? Time.seconds(SMOOTHING_SECONDS) : 0n);
  }

  /** Moves to another level over `duration`, in a straight line of amplitude. */
  rampTo(gainDb: number, duration: Time): void {
    const seconds = Time.asSeconds(checked(this, 'the duration', option.time({ min: 0n }), duration));
    this.#gainDb = checked(this, 'gainDb', levelRule, gainDb);
    this.#change = seconds;
  }

  /** @internal */
  protected createProcess(format: RawAudio, emit: Emit): Process {
    const gain = this.#gain;
    return new SimpleEffect(format, emit, (samples) => {
      if (this.#change !== undefined) gain.moveTo(gainOf(this.#gainDb), this.#change * format.sampleRate);
      this.#change = undefined;
      if (gain.moving || gain.value !== 1) applyGains(samples, format.channels, () => gain.next());
    });
  }
}
