import { readOptions } from '@drumhead/core';
import { type RawAudio, toRawAudio } from '../audio/raw-audio.js';
import { convert } from '../dsp/converter.js';
import { SimpleEffect } from '../dsp/effects/effect-process.js';
import { Fader } from '../dsp/effects/fader.js';
import { type Emit, inSeries, type Process } from '../dsp/process.js';
import { inputRules } from '../mix/options.js';
import { checked, Effect } from './effect.js';

/** Options of a {@link Pan}. */
export interface PanOptions {
  /** From -1 (left) to 1 (right), and 0 by default. */
  readonly pan?: number | undefined;
}

/** Moves the sound to one side, by turning the other down. Mono becomes stereo. */
export class Pan extends Effect {
  #pan: number;

  constructor(options?: PanOptions) {
    super();
    this.#pan = readOptions('Pan', options, { pan: inputRules.pan }).pan;
  }

  /** From -1 (left) to 1 (right). */
  get pan(): number {
    return this.#pan;
  }

  set pan(value: number) {
    this.#pan = checked(this, 'pan', inputRules.pan, value);
  }

  /** @internal */
  protected override outputFormat(input: RawAudio): RawAudio {
    return input.channels > 1
      ? input
      : toRawAudio({ ...input, channels: 2, channelMask: undefined }, input.totalFrames);
  }

  /** @internal */
  protected createProcess(input: RawAudio, emit: Emit): Process {
    const format = this.outputFormat(input);
    let pan = this.#pan;
    const fader = new Fader(format, 1, pan);
    const panning = new SimpleEffect(format, emit, (samples) => {
      if (pan !== this.#pan) fader.setPan(this.#pan);
      pan = this.#pan;
      fader.apply(samples);
    });
    return inSeries((next) => convert(input, format, next), panning);
  }
}
