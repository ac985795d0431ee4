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

  get moving(): boolean {
    return this.#gain.moving || this.#gate.moving || this.#pans[0].moving;
  }

  /** Where the level and the mute together stand now. */
  get gain(): number {
    return this.#gain.value * this.#gate.value;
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
    if (this.moving) {
      for (let at = 0; at < samples.length; ) {
        const level = gain.next() * gate.next();
        for (const pan of pans) samples[at++] *= level * pan.next();
      }
      return;
    }
    for (const [channel, pan] of pans.entries()) {
      const level = this.gain * pan.value;
      if (level !== 1) scale(samples, channel, pans.length, level);
    }
  }
}

function scale(samples: Float64Array, first: number, stride: number, gain: number): void {
  for (let at = first; at < samples.length; at += stride) samples[at] *= gain;
}
