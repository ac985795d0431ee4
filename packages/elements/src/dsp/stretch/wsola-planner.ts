// Plans runs of one length, each centred where the time map puts it. Attacks are the exception, since a jump across
// one drops it and a jump back repeats it: the runs before an attack stop short of it, one run carries it whole at
// its proper time, and the runs after it stay behind it.

import { Attacks } from './attacks.js';
import type { Planner, Step, Tape } from './splicer.js';

/** In seconds. */
export interface WsolaLengths {
  /** From one jump to the next. */
  readonly segment: number;
  /** The cross-fade at a jump. */
  readonly overlap: number;
  /** The whole range in which a jump may land. It should hold one wave of the lowest note. */
  readonly search: number;
}

/** How much of an attack is kept from being faded or repeated. */
const ATTACK_SECONDS = 0.008;
/** Faster than this, attacks come too thick to be kept. */
const FASTEST_FOR_ATTACKS = 3;
/** At the edge of the search a match loses 2, all that it could have. So a late one wins only if it is far better. */
const BIAS = 8;

export class WsolaPlanner implements Planner {
  readonly #tape: Tape;
  readonly #lengthsAt: (tempo: number) => WsolaLengths;
  readonly #attacks: Attacks;
  readonly #attackFrames: number;
  /** The end of the last attack that was played. */
  #floor = 0;

  constructor(tape: Tape, lengthsAt: (tempo: number) => WsolaLengths) {
    this.#tape = tape;
    this.#lengthsAt = lengthsAt;
    this.#attacks = new Attacks(tape.arena, tape.input, tape.channels, tape.sampleRate);
    this.#attackFrames = Math.ceil(ATTACK_SECONDS * tape.sampleRate);
  }

  reach(tempo: number) {
    const { hop, overlap, leeway } = this.#framesAt(tempo);
    const usually = (hop + overlap) * Math.max(tempo, 1) + leeway + this.#attacks.blockFrames;
    const afterAttack = overlap * tempo + this.#attackFrames + 2 * leeway + hop;
    return { hop, ahead: Math.max(usually, afterAttack), behind: 2 * (hop + overlap) + 4 * leeway };
  }

  plan(written: number, next: number, horizon: number): Step {
    const { map } = this.#tape;
    const tempo = map.tempoAt(written);
    const { hop, overlap, leeway } = this.#framesAt(tempo);
    const span = hop + overlap;
    const around = (ideal: number, lowest: number, highest: number): Step => {
      const last = Math.min(Math.max(ideal + leeway, lowest + 2 * leeway), highest);
      const first = Math.min(Math.max(last - 2 * leeway, lowest), last);
      return {
        hop,
        overlap,
        ideal,
        first,
        last,
        context: Math.max(2 * leeway - overlap, 0),
        bias: tempo === 1 ? 0 : BIAS,
      };
    };
    const ideal = Math.round(map.inputAt(written + span / 2) - span / 2);
    const attack = this.#nextAttack(next, span, horizon);
    if (tempo === 1 || tempo > FASTEST_FOR_ATTACKS) return around(ideal, -Infinity, Infinity);
    if (next < this.#floor)
      return {
        hop: Math.min(this.#floor - next, hop),
        overlap: 0,
        ideal: next,
        first: next,
        last: next,
        context: 0,
        bias: 0,
      };
    if (attack === undefined) return around(ideal, this.#floor, Infinity);

    const dueIn = Math.round(map.outputAt(attack) - written);
    if (dueIn >= span && next + overlap <= attack) return around(ideal, this.#floor, attack - span);
    const floor = this.#floor;
    this.#floor = attack + this.#attackFrames;
    if (next + overlap > attack || dueIn < overlap) return this.plan(written, next, horizon);
    return around(attack - dueIn, floor, attack - overlap);
  }

  /** One that follows another too closely for a run to fit between them is passed over. */
  #nextAttack(next: number, span: number, horizon: number): number | undefined {
    const { pending } = this.#attacks;
    this.#attacks.scan(horizon);
    for (; pending.length > 0; pending.shift()) {
      if (this.#floor > 0 && pending[0] < this.#floor + span) continue;
      if (pending[0] >= next) break;
      this.#floor = pending[0] + this.#attackFrames;
    }
    return pending[0];
  }

  #framesAt(tempo: number) {
    const { segment, overlap, search } = this.#lengthsAt(tempo);
    const frames = (seconds: number) => Math.max(Math.round(seconds * this.#tape.sampleRate), 1);
    return { hop: frames(segment), overlap: frames(Math.min(overlap, segment)), leeway: frames(search / 2) };
  }
}
