// Plans runs of one length, each centred where the time map puts it. Attacks are the exception, since a jump across
// one drops it and a jump back repeats it: the runs before an attack stop short of it, one run carries it whole at
// its proper time, and the runs after it stay behind it. Between two attacks that lie close, the runs are shorter.

import { Attacks } from './attacks.js';
import { exactly, type Lengths, type Planner, type Step, type Tape } from './splicer.js';
import { SteadyPlanner } from './steady-planner.js';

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
/** The least between two attacks, or between one and an end, from which runs can be cut. */
const LEAST_ROOM_SECONDS = 0.02;
/** The least output that an attack needs: itself, and a cross-fade away from it. */
const LEAST_OUTPUT_SECONDS = 0.012;
/** Faster than this, attacks come too thick to be kept. */
const FASTEST_FOR_ATTACKS = 3;
/** At the edge of the search a match loses 2, all that it could have. So a late one wins only if it is far better. */
const BIAS = 8;

/** A run that starts near `ideal`. Its range keeps its width as far as the bounds allow. */
function around({ hop, overlap, leeway }: Lengths, ideal: number, lowest: number, highest: number, floor = 0): Step {
  const last = Math.min(Math.max(ideal + leeway, lowest + 2 * leeway), highest);
  const first = Math.min(Math.max(last - 2 * leeway, lowest), last);
  return { hop, overlap, ideal, first, last, context: Math.max(2 * leeway - overlap, 0), bias: BIAS, floor };
}

export class WsolaPlanner implements Planner {
  readonly #tape: Tape;
  readonly #lengthsAt: (tempo: number) => WsolaLengths;
  readonly #attacks: Attacks;
  readonly #steady: SteadyPlanner | undefined;
  readonly #attackFrames: number;
  readonly #leastRoom: number;
  readonly #leastOutput: number;
  /** The end of the last attack that was played. */
  #floor = 0;
  #usual: { readonly tempo: number; readonly lengths: Lengths } | undefined;

  /** If it is `adaptive`, held notes get longer runs than `lengthsAt` says. */
  constructor(tape: Tape, lengthsAt: (tempo: number) => WsolaLengths, adaptive: boolean) {
    this.#tape = tape;
    this.#lengthsAt = lengthsAt;
    this.#attacks = new Attacks(tape.arena, tape.input, tape.channels, tape.sampleRate);
    this.#steady = adaptive ? new SteadyPlanner(tape) : undefined;
    this.#attackFrames = Math.ceil(ATTACK_SECONDS * tape.sampleRate);
    this.#leastRoom = Math.ceil(LEAST_ROOM_SECONDS * tape.sampleRate);
    this.#leastOutput = Math.ceil(LEAST_OUTPUT_SECONDS * tape.sampleRate);
  }

  reach(tempo: number) {
    const { hop, overlap, leeway } = this.#framesAt(tempo);
    const usually = (hop + overlap) * Math.max(tempo, 1) + leeway + this.#attacks.blockFrames;
    const afterAttack = overlap * tempo + this.#attackFrames + 2 * leeway + hop;
    const behind = Math.max(2 * (hop + overlap) + 4 * leeway, this.#steady?.behind ?? 0);
    return { hop, ahead: Math.max(usually, afterAttack), behind };
  }

  plan(written: number, next: number, horizon: number, left?: number): Step {
    const tempo = this.#tape.map.tempoAt(written);
    const attack = this.#nextAttack(next, tempo, horizon);
    const lengths = this.#framesAt(tempo);
    const floor = this.#floor;
    const ideal = this.#idealFor(written, lengths);
    if (tempo === 1) return { ...around(lengths, ideal, -Infinity, Infinity), bias: 0 };
    if (tempo > FASTEST_FOR_ATTACKS) return around(lengths, ideal, -Infinity, Infinity);
    if (next < floor) return exactly(next, Math.min(floor - next, lengths.hop), 0);
    if (attack === undefined) {
      const steady = left === undefined && this.#steady?.plan(written, next, horizon, floor, lengths);
      return steady || around(lengths, ideal, floor, Infinity, floor);
    }

    const step = this.#towards(attack, written, next, horizon, left);
    if (step) return { ...step, binding: true };
    this.#floor = attack + this.#attackFrames;
    return this.plan(written, next, horizon, left);
  }

  /** A run that stops short of an attack, or the one that carries it. Undefined if it is too near for a jump. */
  #towards(attack: number, written: number, next: number, horizon: number, left?: number): Step | undefined {
    const { map } = this.#tape;
    const [tempo, floor] = [map.tempoAt(written), this.#floor];
    const fitting = this.#framesWithin(attack - floor, tempo);
    const lengths = { ...fitting, overlap: Math.min(fitting.overlap, attack - next) };
    const { hop, overlap } = lengths;
    if (attack - floor < this.#leastRoom || overlap < fitting.overlap / 4) return undefined;

    // One with too little after it is played by the last run.
    const tail = horizon - attack;
    const closes = left !== undefined && tail < left && tail < Math.max(this.#leastRoom, this.#leastOutput * tempo);
    const dueIn = closes ? left - tail : Math.round(map.outputAt(attack) - written);
    const span = hop + fitting.overlap;
    if (dueIn >= span) return around(lengths, this.#idealFor(written, lengths), floor, attack - span);
    if (closes) return exactly(attack - dueIn, left, Math.min(overlap, dueIn));

    this.#floor = attack + this.#attackFrames;
    // The input may end at the horizon, and the attack must be over by then.
    const latest = Math.max(Math.floor(map.outputAt(horizon) - written) - this.#leastOutput, 1);
    const fade = Math.min(overlap, latest);
    const carrying = { ...lengths, overlap: fade, hop: left === undefined ? hop : fade };
    return around(carrying, attack - dueIn, Math.max(floor, attack - latest), attack - fade);
  }

  /** One that follows another too closely for a run to fit between them is passed over. */
  #nextAttack(next: number, tempo: number, horizon: number): number | undefined {
    const { pending } = this.#attacks;
    const room = Math.max(this.#leastRoom, this.#leastOutput * tempo - this.#attackFrames);
    this.#attacks.scan(horizon);
    for (; pending.length > 0; pending.shift()) {
      if (this.#floor > 0 && pending[0] < this.#floor + room) continue;
      if (pending[0] >= next) break;
      this.#floor = pending[0] + this.#attackFrames;
    }
    return pending[0];
  }

  #idealFor(written: number, { hop, overlap }: Lengths): number {
    const half = (hop + overlap) / 2;
    return Math.round(this.#tape.map.inputAt(written + half) - half);
  }

  /** Lengths with which a run and its search fit into `room` frames of input, and a jump into the output for them. */
  #framesWithin(room: number, tempo: number): Lengths {
    const { hop, overlap, leeway } = this.#framesAt(tempo);
    const output = (room + this.#attackFrames) / tempo - this.#attackFrames;
    return this.#scaled(tempo, Math.min(room / (hop + overlap + 2 * leeway), output / (overlap + 2 * leeway), 1));
  }

  #framesAt(tempo: number): Lengths {
    if (this.#usual?.tempo !== tempo) this.#usual = { tempo, lengths: this.#scaled(tempo, 1) };
    return this.#usual.lengths;
  }

  #scaled(tempo: number, scale: number): Lengths {
    const { segment, overlap, search } = this.#lengthsAt(tempo);
    const frames = (seconds: number) => Math.max(Math.round(scale * seconds * this.#tape.sampleRate), 1);
    return { hop: frames(segment), overlap: frames(Math.min(overlap, segment)), leeway: frames(search / 2) };
  }
}
