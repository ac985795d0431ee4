import type { RawAudio } from '../audio/raw-audio.js';
import { GainProcess, type LimitedGain } from '../dsp/effects/gain-process.js';
import type { Emit, Process } from '../dsp/process.js';
import { Effect } from '../effects/effect.js';

/** Brings a mix to the level that normalizing has chosen. */
export class GainStage extends Effect {
  readonly #gain: LimitedGain;

  constructor(gain: LimitedGain) {
    super();
    this.#gain = gain;
  }

  protected createProcess(format: RawAudio, emit: Emit): Process {
    return new GainProcess(format, emit, this.#gain);
  }
}
