import type { PcmFormat } from '../process.js';
import { Loudness } from './loudness.js';

/** What a `Meter` has found so far. Levels are relative to full scale, and -Infinity for silence. */
export interface Measurement {
  /** The largest sample. */
  readonly peakDb: number;
  /** Over all channels. */
  readonly rmsDb: number;
  /** Integrated loudness by ITU-R BS.1770. It needs 400 ms of sound. */
  readonly loudnessLufs: number;
  /** From the zero crossings of the loudest channel. It is right for a plain tone, and a rough guide otherwise. */
  readonly frequencyHz: number;
}

/** Measures a stream, through any changes of its format. */
export class Levels {
  readonly #loudness = new Loudness();
  readonly #channels: { energy: number; crossings: number; sign: number }[] = [];
  #format: PcmFormat = { sampleFormat: 'f64le', sampleRate: 1, channels: 1 };
  #peak = 0;
  #samples = 0;
  #seconds = 0;

  get measurement(): Measurement {
    const loudest = this.#channels.reduce((best, each) => (each.energy > best.energy ? each : best), {
      energy: 0,
      crossings: 0,
    });
    return {
      peakDb: 20 * Math.log10(this.#peak),
      rmsDb: 10 * Math.log10(this.#channels.reduce((sum, { energy }) => sum + energy, 0) / (this.#samples || 1)),
      loudnessLufs: this.#loudness.integrated,
      frequencyHz: loudest.crossings / 2 / (this.#seconds || 1),
    };
  }

  setFormat(format: PcmFormat): void {
    this.#format = format;
    this.#loudness.setFormat(format, format.sampleRate);
    while (this.#channels.length < format.channels) this.#channels.push({ energy: 0, crossings: 0, sign: 0 });
  }

  /** NaN and infinity are made silence, in place. */
  add(samples: Float64Array): void {
    const { channels, sampleRate } = this.#format;
    let peak = this.#peak;
    for (const [channel, tally] of this.#channels.slice(0, channels).entries()) {
      let { energy, crossings, sign } = tally;
      for (let at = channel; at < samples.length; at += channels) {
        if (!Number.isFinite(samples[at])) samples[at] = 0;
        const sample = samples[at];
        if (sample === 0) continue;
        energy += sample * sample;
        if (Math.abs(sample) > peak) peak = Math.abs(sample);
        if (sample * sign < 0) crossings++;
        sign = sample;
      }
      Object.assign(tally, { energy, crossings, sign });
    }
    this.#peak = peak;
    this.#samples += samples.length;
    this.#seconds += samples.length / channels / sampleRate;
    this.#loudness.add(samples);
  }
}
