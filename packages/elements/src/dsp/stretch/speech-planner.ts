// Plans runs of whole pitch periods. A jump may land anywhere within one period, where it finds the same point of the
// wave, so what is dropped or repeated is whole periods too. While the output is on time to within half a period,
// there is no jump at all.

import { PeriodFinder } from './period.js';
import type { Planner, Step, Tape } from './splicer.js';

/** High voices get runs of several periods. At speed the runs are shorter, so that no sound falls between two. */
const shortestRunSeconds = (tempo: number) => (tempo > 2.5 ? 0.005 : 0.008);
/** In periods, to each side. A little over a half, as the pitch is never quite steady. */
const LEEWAY = 0.55;

export class SpeechPlanner implements Planner {
  readonly #tape: Tape;
  readonly #periods: PeriodFinder;

  constructor(tape: Tape) {
    this.#tape = tape;
    this.#periods = new PeriodFinder(tape, tape.sampleRate);
  }

  reach(tempo: number) {
    const { longest } = this.#periods;
    return { hop: longest, ahead: longest * (Math.max(tempo, 1) + LEEWAY), behind: 4 * longest };
  }

  plan(written: number, _next: number, horizon: number): Step {
    const { map, sampleRate } = this.#tape;
    const period = this.#periods.at(Math.round(map.inputAt(written)), horizon).frames;
    const whole = period * Math.ceil((shortestRunSeconds(map.tempoAt(written)) * sampleRate) / period);
    const hop = Math.min(whole, this.#periods.longest);
    const ideal = Math.round(map.inputAt(written + hop) - hop);
    const leeway = Math.ceil(LEEWAY * period);
    return { hop, overlap: hop, ideal, first: ideal - leeway, last: ideal + leeway, context: 0, bias: 0 };
  }
}
