// Changes the pace of audio with a phase vocoder. A `Schedule` places the frames, a `FrameMaker` makes each of them, and
// the output is a cross-fade from each frame to the next. A frame is made only when all that it might read has arrived,
// so cuts make no difference.

import { FrameQueue } from '../frame-queue.js';
import type { Address } from '../kernels.js';
import type { Arena } from '../memory.js';
import { Attacks } from '../stretch/attacks.js';
import type { Pacer } from '../stretch/pacer.js';
import { TimeMap } from '../stretch/time-map.js';
import { BassAttacks } from './bass-attacks.js';
import { FrameMaker } from './frame-maker.js';
import { HOPS_AHEAD, Schedule, type Step } from './schedule.js';

/** The rise that makes an attack. It is less than a splicer's: a missed attack is smeared, and a false one costs little. */
const ATTACK_JUMP = 4;

export class Vocoder implements Pacer {
  readonly input: FrameQueue;
  readonly output: FrameQueue;
  readonly map = new TimeMap(1);
  readonly #arena: Arena;
  readonly #channels: number;
  readonly #preserveFormants: boolean;
  readonly #attacks: Attacks;
  readonly #bassAttacks: BassAttacks;
  readonly #maker: FrameMaker;
  readonly #schedule: Schedule;
  /** By how much the formants have been moved, from each of these positions in the input on. */
  readonly #shifts = [{ position: -Infinity, shift: 1 }];
  /** The latest frame, and room for the next. */
  #leaving: Address;
  #entering: Address;
  /** Until there is a jump or a formant to move, each frame is a copy of the input. */
  #copying = true;

  constructor(arena: Arena, channels: number, sampleRate: number, preserveFormants: boolean) {
    this.input = new FrameQueue(arena, 4 * channels);
    this.output = new FrameQueue(arena, 4 * channels);
    this.#arena = arena;
    this.#channels = channels;
    this.#preserveFormants = preserveFormants;
    this.#attacks = new Attacks(arena, this.input, channels, sampleRate, ATTACK_JUMP);
    this.#maker = new FrameMaker(arena, channels, sampleRate);
    const { reach, grid } = this.#maker;
    this.#bassAttacks = new BassAttacks(arena, this.#maker.input, sampleRate, this.#attacks.pending);
    this.#schedule = new Schedule(this.map, this.#attacks.pending, reach, grid);
    this.#leaving = arena.block().reserve(8 * reach * channels);
    this.#entering = arena.block().reserve(8 * reach * channels);
  }

  latencyFrames(tempo: number): number {
    return Math.ceil((HOPS_AHEAD + 1) * this.#maker.reach * Math.max(tempo, 1)) + this.#readsAhead;
  }

  notePitch(position: number, shift: number): void {
    if (this.#preserveFormants) this.#shifts.push({ position, shift });
  }

  advance(): void {
    const { input, map } = this;
    const [schedule, maker] = [this.#schedule, this.#maker];
    maker.input.follow(input);
    for (;;) {
      const furthest = Math.max(
        schedule.position + maker.reach,
        map.inputAt(schedule.written + HOPS_AHEAD * maker.reach),
      );
      const horizon = Math.ceil(furthest) + this.#readsAhead;
      if (horizon > input.end) return;
      this.#findAttacks(horizon);
      this.#play(schedule.next());
      input.discardBefore(this.#attacks.position);
      maker.input.discardBefore(schedule.position - 2 * maker.halfLongest);
      map.forgetBefore(schedule.written);
    }
  }

  finish(length: number): void {
    const { input, output } = this;
    if (input.end === 0) {
      output.appendSilence(length);
      return;
    }
    this.#maker.input.finish();
    this.#findAttacks(input.end);
    while (output.end < length) this.#play(this.#schedule.next({ input: input.end, output: length }));
  }

  /** How much input must follow the position of a frame. */
  get #readsAhead(): number {
    return this.#maker.halfLongest + this.#maker.input.latencyFrames + this.#maker.grid;
  }

  #findAttacks(end: number): void {
    this.#attacks.scan(end);
    this.#bassAttacks.scan(end - this.#maker.input.latencyFrames);
  }

  #play(step: Step): void {
    const [maker, channels, leaving, entering] = [this.#maker, this.#channels, this.#leaving, this.#entering];
    const { hop, position, due, closes } = step;
    const shift = this.#shiftAt(position);
    if (this.output.end === 0) maker.copy(0, leaving);
    this.#copying &&= position === due && shift === 1;
    if (this.#copying || closes) maker.copy(position, entering);
    else maker.make(step, shift, entering);

    const middle = 4 * channels * maker.reach;
    const target = this.output.append(hop);
    this.#arena.kernels.crossFade(leaving + middle, entering + middle - 4 * channels * hop, target, hop, channels);
    this.#leaving = entering;
    this.#entering = leaving;
  }

  #shiftAt(position: number): number {
    const shifts = this.#shifts;
    while (shifts.length > 1 && shifts[1].position <= position) shifts.shift();
    return shifts[0].shift;
  }
}
