// A feed-forward compressor. The largest sample of each frame gives the reduction that is due, in decibels. That is
// held at its peaks and let go at the pace of the release, and the result is smoothed at the pace of the attack. So a
// steady tone gets the reduction that is due to its crest, and all channels get the same.

import { Ramp, SMOOTHING_SECONDS } from '../effects/ramp.js';
import { gainOf } from '../level.js';
import type { PcmFormat } from '../process.js';

export interface CompressionSettings {
  readonly thresholdDb: number;
  readonly ratio: number;
  readonly kneeDb: number;
  readonly attackSeconds: number;
  readonly releaseSeconds: number;
  readonly makeupDb: number;
}

const NEPERS_PER_DB = Math.LN10 / 20;
/** A reduction that may be dropped at once. */
const NEGLIGIBLE_DB = 1e-6;
/** A sample beyond this, 40 dB over full scale, is a fault, and must not hold the level down for long. */
const LARGEST_SAMPLE = 100;

/** The part of an excess that is taken away. */
const slopeOf = (ratio: number) => 1 - 1 / ratio;

/** The reduction for a level that is so far over the threshold. Within the knee, the slope grows evenly from 0. */
function reductionFor(excessDb: number, slope: number, kneeDb: number): number {
  if (excessDb >= kneeDb / 2) return slope * excessDb;
  return excessDb > -kneeDb / 2 ? (slope * (excessDb + kneeDb / 2) ** 2) / (2 * kneeDb) : 0;
}

export class Compression {
  /** How far the level is turned down now. */
  reductionDb = 0;
  readonly #format: PcmFormat;
  readonly #thresholdDb: Ramp;
  readonly #slope: Ramp;
  readonly #kneeDb: Ramp;
  readonly #makeupDb: Ramp;
  #settings: CompressionSettings;
  #heldDb = 0;

  constructor(settings: CompressionSettings, format: PcmFormat) {
    this.#format = format;
    this.#settings = settings;
    this.#thresholdDb = new Ramp(settings.thresholdDb);
    this.#slope = new Ramp(slopeOf(settings.ratio));
    this.#kneeDb = new Ramp(settings.kneeDb);
    this.#makeupDb = new Ramp(settings.makeupDb);
  }

  glideTo(settings: CompressionSettings): void {
    const frames = SMOOTHING_SECONDS * this.#format.sampleRate;
    this.#settings = settings;
    this.#thresholdDb.moveTo(settings.thresholdDb, frames);
    this.#slope.moveTo(slopeOf(settings.ratio), frames);
    this.#kneeDb.moveTo(settings.kneeDb, frames);
    this.#makeupDb.moveTo(settings.makeupDb, frames);
  }

  /** Works in place. NaN and infinity are made silence. */
  apply(samples: Float64Array): void {
    const { channels, sampleRate } = this.#format;
    const { attackSeconds, releaseSeconds, thresholdDb, kneeDb } = this.#settings;
    const attack = Math.exp(-1 / (attackSeconds * sampleRate));
    const release = Math.exp(-1 / (releaseSeconds * sampleRate));
    // No reduction is due up to this peak, so most frames need no logarithm.
    const kneeStart = this.#thresholdDb.moving ? 0 : gainOf(thresholdDb - kneeDb / 2 - NEGLIGIBLE_DB);
    let heldDb = this.#heldDb;
    let reductionDb = this.reductionDb;

    for (let start = 0; start < samples.length; start += channels) {
      let peak = 0;
      for (let at = start; at < start + channels; at++) {
        if (!Number.isFinite(samples[at])) samples[at] = 0;
        peak = Math.max(peak, Math.abs(samples[at]));
      }
      const threshold = this.#thresholdDb.next();
      const slope = this.#slope.next();
      const knee = this.#kneeDb.next();
      const levelDb = peak > kneeStart ? Math.log(Math.min(peak, LARGEST_SAMPLE)) / NEPERS_PER_DB : -Infinity;
      const dueDb = reductionFor(levelDb - threshold, slope, knee);
      heldDb = Math.max(dueDb, dueDb + release * (heldDb - dueDb));
      reductionDb = heldDb + attack * (reductionDb - heldDb);
      if (heldDb < NEGLIGIBLE_DB) heldDb = 0;
      if (heldDb === 0 && reductionDb < NEGLIGIBLE_DB) reductionDb = 0;

      const gain = Math.exp(NEPERS_PER_DB * (this.#makeupDb.next() - reductionDb));
      for (let at = start; at < start + channels; at++) samples[at] *= gain;
    }
    this.#heldDb = heldDb;
    this.reductionDb = reductionDb;
  }
}
