import { panGains } from '../channels.js';
import type { PcmFormat } from '../process.js';
import { Ramp, SMOOTHING_SECONDS } from './ramp.js';

/** A level, a pan and a mute, each of which moves smoothly and on its own. */
export class Fader {
  readonly #format: PcmFormat;
  readonly #gain: Ramp;
  readonly #gate: Ramp;
  readonly #pans: Ramp[];

  constructor(format: PcmFormat, gain: number, pan = 0, muted = false) {
    this.#format = format;
    this.#gain = new Ramp(gain);
    this.#gate = new Ramp(muted ? 0 : 1);
    this.#pans = panGains(format, pan).map((each) => new Ramp(each));
  }

  /** Whether it would change nothing. */
  get neutral(): boolean {
    return this.#ramps.every(({ moving, value }) => !moving && value === 1);
  }

  get #ramps(): Ramp[] {
    return [this.#gain, this.#gate, ...this.#pans];
  }

  setGain(gain: number, seconds = SMOOTHING_SECONDS): void {
    this.#gain.moveTo(gain, seconds * this.#format.sampleRate);
  }

  setMuted(muted: boolean): void {
    this.#gate.moveTo(muted ? 0 : 1, SMOOTHING_SECONDS * this.#format.sampleRate);
  }

  setPan(pan: number): void {
    for (const [channel, gain] of panGains(this.#format, pan).entries())
      this.#pans[channel].moveTo(gain, SMOOTHING_SECONDS * this.#format.sampleRate);
  }

  apply(samples: Float64Array): void {
    const [gain, gate, pans] = [this.#gain, this.#gate, this.#pans];
    if (this.#ramps.some(({ moving }) => moving)) {
      for (let at = 0; at < samples.length; ) {
        const level = gain.next() * gate.next();
        for (const pan of pans) samples[at++] *= level * pan.next();
      }
      return;
    }
    for (const [channel, pan] of pans.entries()) {
      const level = gain.value * gate.value * pan.value;
      for (let at = channel; level !== 1 && at < samples.length; at += pans.length) samples[at] *= level;
    }
  }
}
