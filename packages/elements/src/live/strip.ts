import { option, Time } from '@drumhead/core';
import { applyGains } from '../dsp/effects/curves.js';
import { duckGain } from '../dsp/effects/duck-envelope.js';
import { Fader } from '../dsp/effects/fader.js';
import { CUT_SECONDS, Ramp, SMOOTHING_SECONDS } from '../dsp/effects/ramp.js';
import { gainOf } from '../dsp/level.js';
import type { Treatment } from '../dsp/mix/playout.js';
import type { PcmFormat } from '../dsp/process.js';
import { type LiveInputSettings, liveInputRules } from './options.js';

type Levels = Pick<LiveInputSettings, 'gainDb' | 'pan' | 'muted' | 'duckDb'>;

const duckedGain = (duckDb = 0) => gainOf(-Math.abs(duckDb));

/** The levels of one input of a live mix, which can be set before the mix has a format and while it plays. */
export class Strip {
  readonly #label: string;
  #levels: Levels;
  #running: { readonly format: PcmFormat; readonly fader: Fader; readonly ducked: Ramp } | undefined;
  /** How many frames it has left to die away in. */
  #dying = 0;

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
    this.#running?.ducked.moveTo(duckedGain(value), SMOOTHING_SECONDS * this.#running.format.sampleRate);
  }

  /** Whether it follows the others, rather than being one of those that are followed. */
  get ducks(): boolean {
    return this.duckDb !== undefined || (this.#running?.ducked.moving ?? false);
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
    this.#running = { format, fader, ducked: new Ramp(duckedGain(this.duckDb)) };
  }

  /** Fades out over the next few frames, but no more than `most`, and returns how many those are. */
  protected dieAway(most: number): number {
    this.#dying = Math.min(Math.ceil(CUT_SECONDS * (this.#running?.format.sampleRate ?? 0)), most);
    return this.#dying;
  }

  /** Its levels for the next block. `duckDepths` has a value for each frame. */
  protected treatment(duckDepths: Float64Array | undefined): Treatment {
    if (!this.#running) return { gain: 1, pan: 0 };
    const { format, fader, ducked } = this.#running;
    const { moving } = fader;
    const steady = moving ? { gain: 1, pan: 0 } : { gain: fader.gain, pan: this.pan };
    if (!moving && !duckDepths && this.#dying === 0) return steady;
    const shape = (samples: Float64Array) => {
      const dying = this.#dying;
      if (moving) fader.apply(samples);
      if (duckDepths) applyGains(samples, format.channels, (frame) => duckGain(ducked.next(), duckDepths[frame]));
      applyGains(samples.subarray(0, dying * format.channels), format.channels, (frame) => 1 - (frame + 1) / dying);
      this.#dying = 0;
    };
    return { ...steady, shape };
  }
}
