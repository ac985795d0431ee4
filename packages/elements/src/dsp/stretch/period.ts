import type { Search } from './matcher.js';
import type { Tape } from './splicer.js';

const LOWEST_VOICE_HZ = 65;
const HIGHEST_VOICE_HZ = 400;
/** A period must be this much less alike than twice itself before the double is taken for the pitch. */
const OCTAVE_BIAS = 0.15;

export interface Period {
  readonly frames: number;
  /** How alike two periods in a row are: near 1 in a vowel, and near 0 in a hiss. */
  readonly likeness: number;
}

/** Finds the pitch period of a voice. */
export class PeriodFinder {
  readonly shortest: number;
  readonly longest: number;
  readonly #tape: Pick<Tape, 'input' | 'matcher'>;

  constructor(tape: Pick<Tape, 'input' | 'matcher'>, sampleRate: number) {
    this.#tape = tape;
    this.shortest = Math.max(Math.floor(sampleRate / HIGHEST_VOICE_HZ), 1);
    this.longest = Math.max(Math.ceil(sampleRate / LOWEST_VOICE_HZ), 2);
  }

  /** Looks at two of the longest periods, centred on `position` if the audio before `horizon` allows. */
  at(position: number, horizon: number): Period {
    const search = this.#searchAt(position, horizon);
    if (!search) return { frames: this.shortest, likeness: 0 };
    const match = this.#tape.matcher.find(search);
    return { frames: match.position - search.reference, likeness: match.likeness };
  }

  /** The length alone, to within a frame or two. */
  roughlyAt(position: number, horizon: number): number {
    const search = this.#searchAt(position, horizon);
    return search ? this.#tape.matcher.findRoughly(search) - search.reference : this.shortest;
  }

  #searchAt(position: number, horizon: number): Search | undefined {
    const { shortest, longest } = this;
    const reference = Math.max(Math.min(position - longest, horizon - 2 * longest), this.#tape.input.start);
    const frames = Math.min(longest, (horizon - reference) >> 1);
    if (frames < shortest) return undefined;
    const first = reference + shortest;
    return { reference, frames, first, last: reference + frames, preferred: first, bias: OCTAVE_BIAS };
  }
}
