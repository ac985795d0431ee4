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
    const { shortest, longest } = this;
    const { input, matcher } = this.#tape;
    const reference = Math.max(Math.min(position - longest, horizon - 2 * longest), input.start);
    const frames = Math.min(longest, (horizon - reference) >> 1);
    if (frames < shortest) return { frames: shortest, likeness: 0 };
    const [first, last] = [reference + shortest, reference + frames];
    const match = matcher.find({ reference, frames, first, last, preferred: first, bias: OCTAVE_BIAS });
    return { frames: match.position - reference, likeness: match.likeness };
  }
}
