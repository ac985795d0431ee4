// The default model. A voice stands out from the background, has partials at the multiples of one pitch, and never
// holds that pitch still. Noise and drums fail the second test; hum, telephone tones and most notes fail the third.
// Bowed strings and singing pass all three. The weights were set by trial: run bench/voice.mjs after changing any.

import { Background } from './background.js';
import { Harmonics } from './harmonics.js';
import { Partials } from './partials.js';
import type { Scorer, Scores, WindowLayout } from './scorer.js';
import { BANDS, SAMPLE_RATE, Spectrum, WINDOW_FRAMES } from './spectrum.js';
import { SteadyLevel } from './steady-level.js';

const HOP_FRAMES = 128;
const hopsIn = (seconds: number): number => Math.round((seconds * SAMPLE_RATE) / HOP_FRAMES);

/** No background counts as quieter than this in any band, which is -64 dBFS in all. */
const QUIETEST_POWER = 3e-8;
/** Steady noise lies up to this far above its own lowest level. */
const NOISE_SPREAD_DB = 5.5;
/** Added to the weight of all partials, so that a few faint ones make no large share of it. */
const BASE_WEIGHT = 0.8;
/** For this long after a voice, less evidence will do: the ends of phrases are weak and rough. */
const RECENT_HOPS = hopsIn(0.64);
/** This long after a voice, what is heard is taken to be the room. */
const ROOM_HOPS = hopsIn(0.48);
/** A call is mostly pauses. After this many hops of one, it analyses one hop in `IDLE_STRIDE` until the level changes. */
const IDLE_HOPS = 8;
const IDLE_STRIDE = 4;
const NOTHING: Scores = { voice: 0, sound: 0 };

const logistic = (evidence: number): number => 1 / (1 + Math.exp(-evidence));

let spectrum: Spectrum | undefined;

export class SpectralScorer implements Scorer {
  readonly layout: WindowLayout = {
    sampleRate: SAMPLE_RATE,
    windowFrames: WINDOW_FRAMES,
    hopFrames: HOP_FRAMES,
    hopOffsetFrames: (WINDOW_FRAMES - HOP_FRAMES) / 2,
  };
  readonly #background = new Background(BANDS, hopsIn(2.5));
  readonly #ratios = new Float64Array(BANDS);
  readonly #partials = new Partials();
  readonly #harmonics = new Harmonics();
  /** How much the partials rise together, or fall if it is negative. */
  #glide = 0;
  /** The share of steady partials in the last second or so. It is high while music plays. */
  #usualSteadiness = 0;
  /** How far above the background the room usually is. It is high for one that comes and goes, such as music. */
  #usualLevelDb = 0;
  #hopsSinceVoice = Infinity;
  readonly #level = new SteadyLevel();
  /** For how long the level has been steady, with nothing above the background. */
  #idleHops = 0;

  score(window: Float32Array): Scores {
    this.#hopsSinceVoice++;
    this.#idleHops = this.#level.add(window, WINDOW_FRAMES - HOP_FRAMES) ? this.#idleHops + 1 : 0;
    return this.#idleHops > IDLE_HOPS && this.#idleHops % IDLE_STRIDE > 0 ? NOTHING : this.#analyse(window);
  }

  #analyse(window: Float32Array): Scores {
    spectrum ??= new Spectrum();
    spectrum.analyse(window);
    const levelDb = this.#levelDbOf(spectrum.bandPowers);
    const partials = this.#partials;
    partials.follow(spectrum, this.#ratios);
    this.#harmonics.follow(partials);

    const weight = partials.weight + BASE_WEIGHT;
    const steadiness = partials.steadyWeight / weight;
    this.#glide += 0.5 * (partials.risingWeight / weight - this.#glide);
    this.#usualSteadiness += 0.02 * (steadiness - this.#usualSteadiness);
    const voice = this.#voiceEvidence(levelDb, this.#harmonics.fittingWeight / weight);

    if (voice > 0) this.#hopsSinceVoice = 0;
    if (levelDb > NOISE_SPREAD_DB) this.#idleHops = 0;
    if (this.#hopsSinceVoice > ROOM_HOPS) this.#usualLevelDb += 0.015 * (Math.min(levelDb, 25) - this.#usualLevelDb);
    const standsOut = (levelDb - Math.max(NOISE_SPREAD_DB, this.#usualLevelDb + 1)) / 2;
    return { voice: logistic(voice), sound: logistic(Math.min(standsOut, 10 * (0.55 - steadiness))) };
  }

  /** How far the three bands that stand out most are above their background. */
  #levelDbOf(powers: Float64Array): number {
    this.#background.add(powers);
    const { levels } = this.#background;
    let first = 1;
    let second = 1;
    let third = 1;
    for (let band = 0; band < BANDS; band++) {
      const ratio = powers[band] / (levels[band] + QUIETEST_POWER);
      this.#ratios[band] = ratio;
      third = Math.max(third, Math.min(second, ratio));
      second = Math.max(second, Math.min(first, ratio));
      first = Math.max(first, ratio);
    }
    return (10 * Math.log10(first * second * third)) / 3;
  }

  /** Positive for a voice. It is the weakest of three kinds of evidence, so that none can make up for another. */
  #voiceEvidence(levelDb: number, fittingShare: number): number {
    const { strength } = this.#harmonics;
    const isRecent = this.#hopsSinceVoice < RECENT_HOPS;
    const allowance = isRecent ? Math.max(0, Math.min((levelDb - this.#usualLevelDb) / 6, 1)) : 0;
    const moves = strength + 4 * fittingShare + 8 * Math.abs(this.#glide) - 25 * this.#usualSteadiness - 4.3;
    // The background hides some partials of a faint voice. A loud sound has to show more, or a burst of noise would pass.
    const hasPitch = 4 * (strength - (isRecent ? 1.5 : 1.6 + Math.min(levelDb, 32) / 40));
    return Math.min(moves + allowance, hasPitch, (levelDb - NOISE_SPREAD_DB) / 2);
  }
}
