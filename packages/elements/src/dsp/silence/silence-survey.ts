import type { PcmFormat, Process } from '../process.js';
import { type CountedCut, type CutRules, cutIn } from './cuts.js';
import { type Pause, PauseFinder } from './pause-finder.js';
import { WindowLevels } from './window-levels.js';

/** The range of a threshold that is chosen to suit a recording. */
const LOWEST_THRESHOLD_DB = -70;
const HIGHEST_THRESHOLD_DB = -40;
const ABOVE_NOISE_DB = 13;
const BELOW_SOUND_DB = 15;
/** The noise is the level that this part of the windows stay under. */
const NOISE_SHARE = 0.05;
/** Windows under this level were added by an editor or a noise gate, and say nothing of the room. */
const DIGITAL_SILENCE_DB = -85;
/** A recording that never reaches this level holds nothing but noise. */
const FAINTEST_SOUND_DB = -55;

/** Finds the pauses of a whole recording. It keeps one byte for each window, so that it can choose a threshold. */
export class SilenceSurvey {
  readonly format: PcmFormat;
  readonly #meter: WindowLevels;
  #levels = new Int8Array(256);
  #windows = 0;

  constructor(format: PcmFormat) {
    this.format = format;
    this.#meter = new WindowLevels(format, (levelDb) => this.#add(levelDb));
  }

  /** The process that feeds it frames of any format. */
  input(format: PcmFormat): Process {
    return this.#meter.input(format);
  }

  /** Ends the survey, and returns the threshold that it has gone by and the pauses under that. */
  finish(givenThresholdDb: number | undefined): { thresholdDb: number; pauses: Pause[] } {
    this.#meter.finish();
    const levels = this.#levels.subarray(0, this.#windows);
    const thresholdDb = givenThresholdDb ?? thresholdFor(levels);
    const pauses: Pause[] = [];
    const finder = new PauseFinder(this.format, thresholdDb, (pause) => pauses.push(pause));
    for (const level of levels) finder.add(level);
    finder.finish(this.#meter.frames);
    return { thresholdDb, pauses };
  }

  #add(levelDb: number): void {
    if (this.#windows === this.#levels.length) {
      const full = this.#levels;
      this.#levels = new Int8Array(2 * full.length);
      this.#levels.set(full);
    }
    this.#levels[this.#windows++] = levelDb;
  }
}

/** A little above the recording's noise, and well under its sound, however quiet that is. */
function thresholdFor(levels: Int8Array): number {
  const sorted = levels.toSorted();
  if (!(sorted[sorted.length - 1] >= FAINTEST_SOUND_DB)) return FAINTEST_SOUND_DB;
  const heard = sorted.subarray(sorted.findIndex((level) => level >= DIGITAL_SILENCE_DB));
  const noiseDb = heard[Math.floor(NOISE_SHARE * heard.length)];
  const soundDb = 10 * Math.log10(heard.reduce((sum, level) => sum + 10 ** (level / 10), 0) / heard.length);
  const suitedDb = Math.min(noiseDb + ABOVE_NOISE_DB, Math.round(soundDb) - BELOW_SOUND_DB);
  return Math.min(Math.max(suitedDb, LOWEST_THRESHOLD_DB), HIGHEST_THRESHOLD_DB);
}

/** The cuts for the pauses of audio that starts at the frame `origin`. */
export function cutsFor(pauses: readonly Pause[], rules: CutRules, sampleRate: number, origin: number): CountedCut[] {
  let removed = 0;
  return pauses.flatMap((pause) => {
    const { start, end } = cutIn(pause, rules, sampleRate);
    if (end <= start) return [];
    removed += end - start;
    return [{ start: origin + start, end: origin + end, removed }];
  });
}
