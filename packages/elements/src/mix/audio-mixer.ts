import { type InputPad, readOptions } from '@drumhead/core';
import type { PcmFormat } from '../dsp/process.js';
import { Mixer } from './mixer.js';
import {
  type AudioMixerOptions,
  checkSettings,
  type MixerSettings,
  mixerRules,
  planMix,
  statedFormat,
} from './options.js';

/**
 * Adds up any number of inputs, converting each to the output's format. Adding one never changes the level of another.
 *
 * It waits for the slowest input. One that has ended counts as silence, and the output ends with the last of them.
 * Inputs may be linked while it plays, and join at the position that the mix has reached. Unlinking one that has not
 * ended discards what is held from it.
 */
export class AudioMixer extends Mixer {
  readonly #settings: MixerSettings;
  readonly #known = new Map<InputPad, PcmFormat | undefined>();

  constructor(options?: AudioMixerOptions) {
    const settings = checkSettings(readOptions('AudioMixer', options, mixerRules));
    super(settings);
    this.#settings = settings;
  }

  /** @internal */
  protected handleInputKnown(pad: InputPad, format: PcmFormat | undefined): void {
    this.#known.set(pad, format);
    if (this.#known.size >= this.input.size || statedFormat(this.#settings)) this.#startIfAble();
  }

  /** An input that leaves before it has had a format is no longer waited for. */
  override handlePadRemoved(pad: InputPad): void {
    super.handlePadRemoved(pad);
    if (!this.#known.get(pad)) this.#known.delete(pad);
  }

  /** If every input has ended before the mix could start, mixes what they left. */
  override handleStopRequest(): void {
    if (!this.started && this.inputsEnded) this.#startIfAble();
    super.handleStopRequest();
  }

  #startIfAble(): void {
    const formats = [...this.#known.values()].filter((format) => format !== undefined);
    const undecided = !statedFormat(this.#settings) && [...this.input].some((pad) => !this.#known.has(pad));
    if (undecided || (formats.length === 0 && !this.inputsEnded)) return;
    this.#known.clear();
    this.start(planMix(formats, this.input, this.#settings));
  }
}
