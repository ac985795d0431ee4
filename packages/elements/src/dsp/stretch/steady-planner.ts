// Plans the runs in held notes. The notes of a chord are seldom all in step, so the narrow search that keeps a changing
// sound on time finds no good jump, and the chord warbles. But a sound that stays the same may be played a little late.
// So here the runs are longer, the search reaches far back, and there is no jump until one is needed. It reads no
// further ahead than the usual runs do, so it adds no latency.

import { FineMatcher } from './fine-matcher.js';
import type { Match, Search } from './matcher.js';
import { exactly, type Lengths, type Step, type Tape } from './splicer.js';
import { Steadiness } from './steadiness.js';

/** How late a sound may be played: at most so long, and at most this share of the time for which it has been steady. */
const Late = { seconds: 0.09, share: 0.12 } as const;
/** A sound whose spectrum changes less than this counts as not changing at all. */
const LEAST_CHANGE = 0.005;
/** The likeness that a match loses by lying one block from its proper time, for each unit of change beyond that. */
const COST_OF_CHANGE = 5;
/** While being off time costs less likeness than this, there is no need for a jump. */
const LEAST_COST = 0.002;
/** The notes have ended if the last jump's mismatch on the newest audio is over `factor` times its own, plus `slack`. */
const Ending = { factor: 6, slack: 0.001 } as const;

export class SteadyPlanner {
  /** How far before the present it may read. */
  readonly behind: number;
  readonly #tape: Tape;
  readonly #steadiness: Steadiness;
  readonly #fineMatcher: FineMatcher;
  readonly #mostLate: number;
  /** The last jump within the present notes. Its `frames` are positive in either direction. */
  #jump: { readonly frames: number; readonly mismatch: number } | undefined;

  constructor(tape: Tape) {
    this.#tape = tape;
    this.#steadiness = new Steadiness(tape);
    this.#fineMatcher = new FineMatcher(tape.matcher);
    this.#mostLate = Math.round(Late.seconds * tape.sampleRate);
    this.behind = 2 * this.#mostLate;
  }

  /** A run that does not start before `floor`, or undefined if the sound is changing. See `Planner.plan`. */
  plan(written: number, next: number, horizon: number, floor: number, usual: Lengths): Step | undefined {
    const { map, edge } = this.#tape;
    const steadiness = this.#steadiness;
    steadiness.scan(horizon);
    if (this.#notesEnd(horizon, usual.overlap)) steadiness.since = horizon;
    const steadyFrames = steadiness.position - Math.max(steadiness.since, floor);
    const late = Math.min(Math.round(Late.share * steadyFrames), this.#mostLate);
    if (late < usual.leeway) {
      this.#jump = undefined;
      this.#fineMatcher.forget();
      return undefined;
    }

    // The input may end at the horizon, and then the output must still have room for its last run.
    const room = Math.min(horizon - next, Math.floor(map.outputAt(horizon)) - written - edge);
    const hop = Math.max(Math.min(usual.hop + usual.overlap, room), usual.hop);
    const ideal = Math.round(map.inputAt(written + hop) - hop);
    const [first, last] = [ideal - late, ideal + usual.leeway];
    if (first < floor) return undefined;
    if (next >= first && next <= last && this.#costOf(next - ideal) < LEAST_COST) return exactly(next, usual.hop, 0);
    return { hop, overlap: hop, ideal, first, last, context: 0, bias: this.#costOf(last - first), matcher: this };
  }

  /** Searches for the runs that it has planned. */
  find(search: Search): Match {
    const match = (this.#steadiness.change < LEAST_CHANGE ? this.#fineMatcher : this.#tape.matcher).find(search);
    const frames = Math.abs(match.position - search.reference);
    if (frames > 0) this.#jump = { frames, mismatch: 1 - match.likeness };
    return match;
  }

  #costOf(framesOffTime: number): number {
    const { change, blockFrames } = this.#steadiness;
    return COST_OF_CHANGE * Math.max(change - LEAST_CHANGE, 0) * (framesOffTime / blockFrames) ** 2;
  }

  /** A spectrum shows a change only a block or two later. This sees it in the last `frames` before the horizon. */
  #notesEnd(horizon: number, frames: number): boolean {
    if (!this.#jump) return false;
    const { input, matcher } = this.#tape;
    const newest = horizon - frames;
    const earlier = newest - this.#jump.frames;
    const mostMismatch = Ending.factor * this.#jump.mismatch + Ending.slack;
    return earlier < input.start || 1 - matcher.likeness(newest, earlier, frames) > mostMismatch;
  }
}
