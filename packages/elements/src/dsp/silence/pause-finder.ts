// A pause is a run of windows under the threshold. A word may begin or end under the threshold too, as with an "f" or
// a note that dies away. So the windows at each side of a pause are compared with the pause's own background, and those
// that stand out from it are counted as part of the sound beside them.

import type { PcmFormat } from '../process.js';
import { windowFramesOf } from './window-levels.js';

/** In frames. */
export interface Pause {
  /** Where the level falls under the threshold, and where it is back. */
  readonly start: number;
  readonly end: number;
  /** Where the soft ending of the sound before it is over, and where the soft onset of the next sound begins. */
  readonly quietStart: number;
  readonly quietEnd: number;
  /** Whether it lies at the very end of the stream. */
  readonly isLast: boolean;
}

/** In windows: how long a soft part may be, and how long a gap in it, such as the one before the "t" of "act". */
interface SoftPart {
  readonly longest: number;
  readonly longestGap: number;
}

const ENDING: SoftPart = { longest: 50, longestGap: 15 };
const ONSET: SoftPart = { longest: 25, longestGap: 5 };
/** The background at each side of a pause is taken from this many windows. */
const BACKGROUND_WINDOWS = 100;
const ABOVE_BACKGROUND_DB = 8;
/** Anything that is further under the threshold is silence, however clean the background. */
const SOFTEST_DB = -25;

/** How many windows belong to a sound. The `levels` are those of a pause, starting next to that sound. */
function softWindows(levels: readonly number[], thresholdDb: number, { longest, longestGap }: SoftPart): number {
  const background = levels.toSorted((a, b) => a - b)[Math.floor(levels.length / 4)];
  const softest = Math.max(background + ABOVE_BACKGROUND_DB, thresholdDb + SOFTEST_DB);
  let count = 0;
  for (let at = 0; at < longest && at <= count + longestGap; at++) if (levels[at] >= softest) count = at + 1;
  return count;
}

/** Finds the pauses in a stream of window levels, and tells of each when it is over. */
export class PauseFinder {
  readonly #thresholdDb: number;
  readonly #windowFrames: number;
  readonly #onPause: (pause: Pause) => void;
  #windows = 0;
  /** The first window of the present pause. During a sound, it is the next window. */
  #start = 0;
  /** The latest levels of the present pause. */
  #levels: number[] = [];
  /** How many windows the soft ending before the present pause has, once that is known. */
  #endingWindows: number | undefined;

  constructor(format: Pick<PcmFormat, 'sampleRate'>, thresholdDb: number, onPause: (pause: Pause) => void) {
    this.#thresholdDb = thresholdDb;
    this.#windowFrames = windowFramesOf(format);
    this.#onPause = onPause;
  }

  /** The most that the present pause, or else the next, can turn out to be. */
  get widest(): Pause {
    return this.#pause(this.#endingWindows ?? 0, 0, Infinity, true);
  }

  /** The least that the present pause can turn out to be. */
  get narrowest(): Pause {
    // The latest window may be the last of the stream, and not full.
    return this.#pause(ENDING.longest, ONSET.longest, (this.#windows - 1) * this.#windowFrames, false);
  }

  add(levelDb: number): void {
    if (levelDb >= this.#thresholdDb) {
      if (this.#levels.length > 0) this.#endPause(this.#windows * this.#windowFrames, false);
      this.#start = this.#windows + 1;
    } else {
      if (this.#levels.push(levelDb) > BACKGROUND_WINDOWS) this.#levels.shift();
      if (this.#levels.length === BACKGROUND_WINDOWS) this.#findEnding();
    }
    this.#windows++;
  }

  /** `frames` is the length of the stream. */
  finish(frames: number): void {
    if (this.#levels.length > 0) this.#endPause(frames, true);
  }

  #findEnding(): number {
    this.#endingWindows ??= this.#start === 0 ? 0 : softWindows(this.#levels, this.#thresholdDb, ENDING);
    return this.#endingWindows;
  }

  #endPause(end: number, isLast: boolean): void {
    const onsetWindows = isLast ? 0 : softWindows(this.#levels.toReversed(), this.#thresholdDb, ONSET);
    const pause = this.#pause(this.#findEnding(), onsetWindows, end, isLast);
    this.#levels = [];
    this.#endingWindows = undefined;
    this.#onPause(pause);
  }

  #pause(endingWindows: number, onsetWindows: number, end: number, isLast: boolean): Pause {
    const size = this.#windowFrames;
    const start = this.#start * size;
    return { start, end, quietStart: start + endingWindows * size, quietEnd: end - onsetWindows * size, isLast };
  }
}
