// A tone that does not change repeats at every wave, so the usual search finds all its waves equally good. They are
// not: a jump is a whole number of frames, and what it misses of a whole number of waves is heard in the high partials.
// So this search tries the best place in each of many parts of the range. That is slow, but a jump that fits such a
// sound once fits it again, and is used for as long as it does.

import type { Match, Matcher, Search } from './matcher.js';

const PARTS = 16;
/** Within a part it compares runs that are this many times shorter. */
const SHORTENING = 12;
/** It searches again once the range is this many times wider, or the jump's mismatch this many times larger. */
const MOST_WIDENING = 1.2;
const MOST_WORSENING = 3;
/** A sound whose best jump misses by more is no single tone, and gains too little to search again for each jump. */
const TONE_MISMATCH = 1e-3;
/** Below this, a mismatch is mostly rounding. */
const LEAST_MISMATCH = 3e-7;

const mismatchOf = ({ likeness }: Match) => Math.max(1 - likeness, LEAST_MISMATCH);

/** Finds where an unchanging sound best repeats. It takes no account of a search's `bias`. */
export class FineMatcher {
  readonly #matcher: Matcher;
  /** The result of the last whole search, and the width of its range. */
  #known: { readonly jump: number; readonly mismatch: number; readonly span: number } | undefined;

  constructor(matcher: Matcher) {
    this.#matcher = matcher;
  }

  find(search: Search): Match {
    const { reference, frames, first, last } = search;
    const known = this.#known;
    if (!known || last - first > MOST_WIDENING * known.span) return this.#searchParts(search);
    const position = reference + known.jump;
    if (position < first || position > last) {
      return known.mismatch < TONE_MISMATCH ? this.#searchParts(search) : this.#matcher.find(search);
    }
    const match = { position, likeness: this.#matcher.likeness(reference, position, frames) };
    return mismatchOf(match) < MOST_WORSENING * known.mismatch ? match : this.#searchParts(search);
  }

  /** To be called when the sound has changed. */
  forget(): void {
    this.#known = undefined;
  }

  #searchParts(search: Search): Match {
    const { reference, first, last } = search;
    const span = last - first;
    // A jump that is twice as long is needed half as often.
    const costOf = (match: Match) => mismatchOf(match) / Math.abs(match.position - reference);
    const frames = Math.ceil(search.frames / SHORTENING);
    let best = this.#matcher.find(search);
    for (let part = 0; part < PARTS; part++) {
      const [from, to] = [part, part + 1].map((index) => first + Math.round((index * span) / PARTS));
      const { position } = this.#matcher.findExactly(reference, frames, from, to);
      const match = { position, likeness: this.#matcher.likeness(reference, position, search.frames) };
      if (costOf(match) < costOf(best)) best = match;
    }
    this.#known = { jump: best.position - reference, mismatch: mismatchOf(best), span };
    return best;
  }
}
