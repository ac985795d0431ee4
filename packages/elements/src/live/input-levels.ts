import { option, Time } from '@drumhead/core';
import { Fader } from '../dsp/effects/fader.js';
import { CUT_SECONDS, SMOOTHING_SECONDS } from '../dsp/effects/ramp.js';
import { gainOf } from '../dsp/level.js';
import { DuckedGain } from '../dsp/mix/ducking.js';
import type { Passage } from '../dsp/mix/mix.js';
import type { Playout } from '../dsp/mix/playout.js';
import type { PcmFormat } from '../dsp/process.js';
import { type LiveInputSettings, liveInputRules } from './options.js';

type Levels = Pick<LiveInputSettings, 'gainDb' | 'pan' | 'muted' | 'duckDb'>;

/** The levels of one input of a live mix, which can be set before the mix has a format and while it plays. */
export class InputLevels {
  readonly #label: string;
  #levels: Levels;
  #running: { readonly format: PcmFormat; readonly fader: Fader; readonly ducked: DuckedGain } | undefined;
  /** How many frames it has left to fade out in. */
  #fading = 0;

  constructor(label: string, levels: Levels) {
    this.#label = label;
    this.#levels = levels;
  }

  get gainDb(): number {
    return this.#levels.gainDb;
  }

  set gainDb(value: number) {
    this.rampTo(value, Time.seconds(SMOOTHING_SECONDS));
  }

  get pan(): number {
    return this.#levels.pan;
  }

  set pan(value: number) {
    this.#set('pan', value);
    this.#running?.fader.setPan(this.pan);
  }

  get muted(): boolean {
    return this.#levels.muted;
  }

  set muted(value: boolean) {
    this.#set('muted', value);
    this.#running?.fader.setMuted(this.muted);
  }

  get duckDb(): number | undefined {
    return this.#levels.duckDb;
  }

  set duckDb(value: number | undefined) {
    this.#set('duckDb', value);
    this.#running?.ducked.change(value ?? 0, this.#running.format.sampleRate);
  }

  /** Set if it follows the others, rather than being one of those that are followed. */
  get duckedGain(): DuckedGain | undefined {
    const ducked = this.#running?.ducked;
    return this.duckDb !== undefined || ducked?.moving ? ducked : undefined;
  }

  rampTo(gainDb: number, duration: Time): void {
    const seconds = Time.asSeconds(option.time({ min: 0n }).check(duration, `${this.#label}: the duration`));
    this.#set('gainDb', gainDb);
    this.#running?.fader.setGain(gainOf(this.gainDb), seconds);
  }

  #set(key: keyof Levels, value: unknown): void {
    this.#levels = { ...this.#levels, [key]: liveInputRules[key].check(value, `${this.#label}: ${key}`) };
  }

  protected start(format: PcmFormat): void {
    const fader = new Fader(format, gainOf(this.gainDb), this.pan, this.muted);
    this.#running = { format, fader, ducked: new DuckedGain(this.duckDb ?? 0) };
  }

  /** Fades out over the next few frames, but no more than `most`, and returns how many those are. */
  protected fadeOut(most: number): number {
    this.#fading = Math.min(Math.ceil(CUT_SECONDS * (this.#running?.format.sampleRate ?? 0)), most);
    return this.#fading;
  }

  /** The next frames of `audio` at these levels. */
  protected passageOf(audio: Playout): Passage | undefined {
    if (!this.#running) return undefined;
    const { fader } = this.#running;
    const [{ moving }, fading] = [fader, this.#fading];
    this.#fading = 0;
    if (moving) audio.setLevel(1, 0);
    else audio.setLevel(fader.gain, this.pan);
    return {
      audio,
      shape: moving ? (samples) => fader.apply(samples) : undefined,
      gainAt: fading > 0 ? (frame) => (frame < fading ? 1 - (frame + 1) / fading : 1) : undefined,
    };
  }
}
