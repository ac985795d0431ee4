// Decides where in the input each frame is taken, and how far apart the frames lie in the output. They follow the time
// map, except around an attack, which a frame would smear over its whole length:
//
// 1. The frames before it stay far enough back in the input that their shortest window does not see it.
// 2. A quick cross-fade leads to a frame that is centred on it, at its proper time.
// 3. The next frames keep the input's own pace, so that they all put it at the same instant.
//
// The start and the end of the stream are treated in the same way. Lengths are given in usual hops: one is a quarter of
// the shortest window, or about 11 ms.

import type { TimeMap } from '../stretch/time-map.js';

/** How far to each side of a frame the shortest window sees an attack. */
const WINDOW_HOPS = 2;
/** The cross-fade to an attack, and to the end, which has no attack to hide a quick one. */
const Fade = { attackHops: 0.25, endHops: 0.75 } as const;
/** How long the input's pace is kept after an attack, and the most that this takes of the gap to the next. */
const After = { hops: 1.25, share: 0.5 } as const;
/** The same for the part at the end that is played as it came. */
const Edge = { hops: 0.5, share: 0.25 } as const;
/** How much of an attack is never played again. */
const ATTACK_HOPS = 0.7;
/** The least from one attack to the next, in the input and in the output, at which each is put at its own time. */
const LeastGap = { inputHops: 1.7, outputHops: 0.7 } as const;
const SHORTEST_HOP = 1 / 8;
/** How much output must be certain to follow the latest frame before the next is planned. */
export const HOPS_AHEAD = 4;

/** One frame. */
export interface Step {
  /** The output since the frame before. */
  readonly hop: number;
  /** Its middle in the input, and where that would be without a jump. */
  readonly position: number;
  readonly due: number;
  /** Whether it is centred on an attack. */
  readonly onAttack: boolean;
  /** Whether it is one of those that play the end of the input as it came. */
  readonly closes: boolean;
}

/** A frame of the input, and the frame of the output at which it is heard. */
export interface Moment {
  readonly input: number;
  readonly output: number;
}

/** A moment on which a frame is centred. */
interface Anchor extends Moment {
  readonly fadeHops: number;
  /** Whether it lies as far from the end in the input as in the output. */
  readonly closes: boolean;
}

const NO_ANCHOR: Anchor = { input: Infinity, output: Infinity, fadeHops: 0, closes: false };

const gapBetween = (earlier: Moment, later: Moment) =>
  Math.min(later.input - earlier.input, later.output - earlier.output);

export class Schedule {
  /** The middle of the latest frame, in the input and in the output. */
  position = 0;
  written = 0;
  readonly #map: TimeMap;
  readonly #attacks: number[];
  readonly #hop: number;
  readonly #grid: number;
  /** The latest anchor that has been reached, and the last of the attacks that came too soon after it for one each. */
  #passed: Anchor = { ...NO_ANCHOR, input: 0, output: 0 };
  #lastAttack = 0;

  /** It takes the positions of attacks from the front of `attacks`. Until it closes, it keeps to multiples of `grid`. */
  constructor(map: TimeMap, attacks: number[], usualHop: number, grid: number) {
    this.#map = map;
    this.#attacks = attacks;
    this.#hop = usualHop;
    this.#grid = grid;
  }

  /** Plans the next frame. `end` is given once the input has ended. */
  next(end?: Moment): Step {
    const coming = this.#comingAnchor(end);
    const [hop, position] = this.#towards(coming);
    const due = this.position + hop;
    this.position = position;
    this.written += hop;
    const onAttack = this.written === coming.output;
    if (onAttack) this.#passed = coming;
    return { hop, position, due, onAttack, closes: this.#passed.closes };
  }

  #comingAnchor(end?: Moment): Anchor {
    const [attacks, passed] = [this.#attacks, this.#passed];
    if (end && passed.closes) return { ...passed, ...end };
    for (; attacks.length > 0; attacks.shift()) {
      const anchor = this.#anchorOf(attacks[0], end);
      if (this.#apart(passed, anchor) && anchor.output > this.written) return anchor;
      this.#lastAttack = Math.max(attacks[0], 0);
    }
    if (!end) return NO_ANCHOR;
    const edge = Math.floor(Math.min(Edge.hops * this.#hop, Edge.share * gapBetween(passed, end)));
    return { input: end.input - edge, output: end.output - edge, fadeHops: Fade.endHops, closes: true };
  }

  /** An attack with too little after it for frames of its own is played with the end. */
  #anchorOf(attack: number, end?: Moment): Anchor {
    const input = this.#floor(attack);
    const anchor = { input, output: this.#round(this.#map.outputAt(input)), fadeHops: Fade.attackHops, closes: false };
    if (!end || this.#apart(anchor, end)) return anchor;
    return { ...anchor, output: end.output - (end.input - input), closes: true };
  }

  /** The hop to the next frame, and its position. */
  #towards(coming: Anchor): [hop: number, position: number] {
    const { position, written } = this;
    const passed = this.#passed;
    const after = Math.min(
      After.hops * this.#hop + this.#lastAttack - passed.input,
      After.share * gapBetween(passed, coming),
    );
    const paceKeptUntil = passed.closes ? coming.output : passed.output + this.#floor(after);
    if (written < paceKeptUntil) {
      const hop = this.#hopTowards(paceKeptUntil, this.#hop);
      return [hop, position + hop];
    }

    const fadeStart = this.#floor(coming.output - coming.fadeHops * this.#hop);
    if (written >= fadeStart) return [coming.output - written, coming.input];

    // A frame is heard for one hop to each side, and must not reach either attack in that time.
    const room = Math.min(coming.input - position, position - this.#lastAttack - ATTACK_HOPS * this.#hop);
    const hop = this.#hopTowards(fadeStart, Math.min(Math.max(this.#floor(room), SHORTEST_HOP * this.#hop), this.#hop));
    const latest = this.#floor(coming.input - WINDOW_HOPS * this.#hop);
    return [hop, Math.max(Math.min(this.#round(this.#map.inputAt(written + hop)), latest), position)];
  }

  /** The first of the fewest even hops that lead to a frame of the output. */
  #hopTowards(output: number, longest: number): number {
    const distance = output - this.written;
    if (distance === Infinity) return longest;
    return Math.min(this.#grid * Math.ceil(distance / Math.ceil(distance / longest) / this.#grid), distance);
  }

  #apart(earlier: Moment, later: Moment): boolean {
    return (
      later.input - earlier.input >= LeastGap.inputHops * this.#hop &&
      later.output - earlier.output >= LeastGap.outputHops * this.#hop
    );
  }

  #floor(position: number): number {
    return this.#grid * Math.floor(position / this.#grid);
  }

  #round(position: number): number {
    return this.#floor(position + this.#grid / 2);
  }
}
