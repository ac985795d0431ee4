// What a mix has to be before a lossy codec, so that it meets a target after. A codec cuts off high frequencies, which
// lowers the loudness by a fairly steady amount, and that is corrected exactly. It also adds noise, which raises the
// peaks by amounts that are partly chance. Room is left for the usual rise. A few peaks rise by far more, and room for
// those would cost much loudness, so the level dips only where they were found.

import { Dips, SLOT_SECONDS } from '../dsp/effects/dips.js';

/** A loudness, and the level of the true peaks or the ceiling for them. */
export interface Figures {
  readonly loudnessLufs: number;
  readonly truePeakDb: number;
}

/** The figures of a decoded file, and its peaks above {@link Aim.watchedDb} by their slots. */
export interface DecodedFigures extends Figures {
  readonly highPeaks: ReadonlyMap<number, number>;
}

/** What a codec does to the loudness, and to the true peak. Either is not finite if it could not be measured. */
export interface CodecEffect {
  readonly shiftLu: number;
  readonly riseDb: number;
}

/** What is known of a codec before it is tried. */
export interface CodecHabits {
  /** A rise of the true peak that it seldom exceeds at its usual bit rates. */
  readonly headroomDb: number;
  /** How much higher the true peak may be from another decoder than from ours. */
  readonly marginDb: number;
}

/** A meter that shows tenths then reads within 0.2 LU, even if its decoder differs a little from ours. */
const TOLERANCE_LU = 0.12;
/** The peaks of a whole mix rise by more than those of its excerpts: by up to this factor, and this much more. */
const [TRIAL_FACTOR, TRIAL_EXTRA_DB] = [1.3, 0.4];
/** A single peak may rise by the least of these in any codec. One that rises by more than the most is left to a dip. */
const [LEAST_HEADROOM_DB, MOST_HEADROOM_DB] = [1, 3.5];
/** Peaks this near the ceiling could pass it at the next attempt, so they are lowered too. */
const WATCHED_DB = 0.4;
/** Dips are for at most this part of the mix. If there are more high peaks, the ceiling comes down. */
const MOST_DIPPED = 0.03;
/** With each attempt whose peaks were too high, the ceiling also comes down by this much. */
const RETRY_CUT_DB = 0.2;
/** After this many attempts the loudness is given up, and the others only bring the peaks down. */
const MOST_ATTEMPTS_FOR_LOUDNESS = 7;
const MOST_ATTEMPTS = 10;

const finiteOrZero = (value: number) => (Number.isFinite(value) ? value : 0);

export class Aim {
  /** What to give the codec next. */
  figures: Figures;
  dips = new Dips();
  readonly #target: Figures;
  readonly #mostDips: number;
  #attempts = 0;

  constructor({ loudnessLufs, truePeakDb }: Figures, { headroomDb, marginDb }: CodecHabits, seconds: number) {
    this.#target = { loudnessLufs, truePeakDb: truePeakDb - marginDb };
    this.figures = { loudnessLufs, truePeakDb: truePeakDb - headroomDb };
    this.#mostDips = Math.ceil((MOST_DIPPED * seconds) / SLOT_SECONDS);
  }

  /** The level above which an attempt's peaks are to be listed. */
  get watchedDb(): number {
    return this.#target.truePeakDb - WATCHED_DB;
  }

  /** Takes what the codec did to excerpts of the mix. */
  expect({ shiftLu, riseDb }: CodecEffect): void {
    const headroomDb = Math.max(TRIAL_FACTOR * finiteOrZero(riseDb) + TRIAL_EXTRA_DB, LEAST_HEADROOM_DB);
    this.figures = {
      loudnessLufs: this.#target.loudnessLufs - finiteOrZero(shiftLu),
      truePeakDb: this.#target.truePeakDb - Math.min(headroomDb, MOST_HEADROOM_DB),
    };
  }

  /** Whether an attempt at the whole mix is to be kept. If it is not, the aim is corrected. */
  accepts(given: Figures, decoded: DecodedFigures): boolean {
    const overDb = decoded.truePeakDb - this.#target.truePeakDb;
    const shortfall = finiteOrZero(this.#target.loudnessLufs - decoded.loudnessLufs);
    if (++this.#attempts === MOST_ATTEMPTS) return true;
    if (this.#attempts >= MOST_ATTEMPTS_FOR_LOUDNESS) {
      const cutDb = overDb + WATCHED_DB;
      this.figures = { loudnessLufs: given.loudnessLufs - cutDb, truePeakDb: given.truePeakDb - cutDb };
      return overDb <= 0;
    }
    // If the limiter fell short of this aim, only a higher ceiling could make the mix louder.
    const isAtLimit = shortfall > 0 && this.figures.loudnessLufs - given.loudnessLufs > TOLERANCE_LU;
    const raisedDb = Math.min(given.truePeakDb + this.watchedDb - decoded.truePeakDb, this.#target.truePeakDb);
    const raises = isAtLimit && this.#attempts === 1 && raisedDb > this.figures.truePeakDb + RETRY_CUT_DB;
    if (overDb <= 0 && (Math.abs(shortfall) <= TOLERANCE_LU || (isAtLimit && !raises))) return true;

    const cutDb = this.#dip(decoded.highPeaks) + (overDb > 0 ? RETRY_CUT_DB : 0);
    const keptDb = raises ? raisedDb : this.figures.truePeakDb;
    this.figures = {
      loudnessLufs: given.loudnessLufs + shortfall,
      truePeakDb: cutDb > 0 ? given.truePeakDb - cutDb : keptDb,
    };
    return false;
  }

  /** Adds dips for the highest peaks, and returns how far the ceiling has to come down for the rest. */
  #dip(highPeaks: DecodedFigures['highPeaks']): number {
    const ranked = [...highPeaks].sort(([, a], [, b]) => b - a);
    const restDb = ranked[this.#mostDips]?.[1] ?? this.watchedDb;
    this.dips = this.dips.deepened(ranked.slice(0, this.#mostDips).map(([slot, peakDb]) => [slot, peakDb - restDb]));
    return restDb - this.watchedDb;
  }
}
