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
const MOST_TRIAL_HEADROOM_DB = 3.5;
/** Peaks this near the ceiling could pass it at the next attempt, so they are lowered too. */
const WATCHED_DB = 0.4;
/** Dips are for at most this part of the mix. If there are more high peaks, the ceiling comes down. */
const MOST_DIPPED = 0.01;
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
    const headroomDb = TRIAL_FACTOR * Math.max(finiteOrZero(riseDb), 0) + TRIAL_EXTRA_DB;
    this.figures = {
      loudnessLufs: this.#target.loudnessLufs - finiteOrZero(shiftLu),
      truePeakDb: this.#target.truePeakDb - Math.min(headroomDb, MOST_TRIAL_HEADROOM_DB),
    };
  }

  /** Whether an attempt at the whole mix is to be kept. If it is not, the aim is corrected. */
  accepts(given: Figures, decoded: DecodedFigures): boolean {
    const overDb = decoded.truePeakDb - this.#target.truePeakDb;
    const shortfall = finiteOrZero(this.#target.loudnessLufs - decoded.loudnessLufs);
    const seeksLoudness = ++this.#attempts < MOST_ATTEMPTS_FOR_LOUDNESS;
    // If the limiter fell short of this aim, it would fall short of a higher one too.
    const isAtLimit = shortfall > 0 && this.figures.loudnessLufs - given.loudnessLufs > TOLERANCE_LU;
    const isOff = seeksLoudness && !isAtLimit && Math.abs(shortfall) > TOLERANCE_LU;
    if ((overDb <= 0 && !isOff) || this.#attempts === MOST_ATTEMPTS) return true;

    const excesses = [...decoded.highPeaks].map(([slot, peakDb]) => [slot, peakDb - this.watchedDb] as const);
    excesses.sort(([, a], [, b]) => b - a);
    const commonDb = seeksLoudness ? (excesses[this.#mostDips]?.[1] ?? 0) : overDb + WATCHED_DB;
    this.dips = this.dips.deepened(
      excesses.flatMap(([slot, db]) => (db > commonDb ? [[slot, db - commonDb] as const] : [])),
    );
    const cutDb = commonDb + (overDb > 0 ? RETRY_CUT_DB : 0);
    this.figures = {
      loudnessLufs: given.loudnessLufs + (seeksLoudness ? shortfall : -cutDb),
      truePeakDb: cutDb > 0 ? given.truePeakDb - cutDb : this.figures.truePeakDb,
    };
    return false;
  }
}
