// Changes the pace of audio by playing it in runs, and jumping ahead or back between them. Each jump is cross-faded,
// and lands where the audio most resembles what would have come next. A planner decides how long the runs are and
// where a jump may land; this file carries that out, and looks after the two ends.
//
// The first run starts on the first frame and the last run ends on the last, so both ends are heard as they are, and
// the length is exact. A step is taken only when all that it might read has arrived, so cuts make no difference.

import { FrameQueue } from '../frame-queue.js';
import type { Arena } from '../memory.js';
import { Matcher } from './matcher.js';
import { TimeMap } from './time-map.js';

/** The least that is played untouched at each end. */
const EDGE_SECONDS = 0.004;

/** What a planner can see. */
export interface Tape {
  readonly arena: Arena;
  readonly channels: number;
  readonly sampleRate: number;
  readonly input: FrameQueue;
  readonly map: TimeMap;
  readonly matcher: Matcher;
  /** The frames that are played untouched at each end. */
  readonly edge: number;
}

/** One run. All lengths are in frames. */
export interface Step {
  /** How long the run is, the cross-fade into it included. */
  readonly hop: number;
  readonly overlap: number;
  /** Where the run should start, and the bounds within which it may. */
  readonly ideal: number;
  readonly first: number;
  readonly last: number;
  /** How much of what comes before the jump must match as well as the cross-fade. */
  readonly context: number;
  /** See `Search.bias`. */
  readonly bias: number;
  /** Where the input is too short for the bounds above, the run must still not start before this. */
  readonly floor?: number;
  /** Whether it leads up to or carries a sound that the last run must not take the place of. */
  readonly binding?: boolean;
  /** What looks for the match, if not the tape's own matcher. */
  readonly matcher?: Pick<Matcher, 'find'>;
}

/** The lengths of a planner's runs, in frames. `leeway` is to each side of the ideal start. */
export interface Lengths {
  readonly hop: number;
  readonly overlap: number;
  readonly leeway: number;
}

/** A run that has no choice of where it starts. */
export function exactly(start: number, hop: number, overlap: number): Step {
  return { hop, overlap, ideal: start, first: start, last: start, context: 0, bias: 0, binding: true };
}

export interface Planner {
  /** The longest run, and how far to each side of the input's present a step may read. */
  reach(tempo: number): { readonly hop: number; readonly ahead: number; readonly behind: number };
  /**
   * Plans the run that starts at output frame `written`, where input frame `next` would come without a jump. Once the
   * input has ended, at `horizon`, `left` says how much output is still due. A run that must start just that far
   * before the end is the last.
   */
  plan(written: number, next: number, horizon: number, left?: number): Step;
}

export class Splicer implements Tape {
  readonly arena: Arena;
  readonly channels: number;
  readonly sampleRate: number;
  readonly input: FrameQueue;
  readonly output: FrameQueue;
  readonly map: TimeMap;
  readonly matcher: Matcher;
  readonly edge: number;
  readonly #planner: Planner;
  #next = 0;

  constructor(arena: Arena, channels: number, sampleRate: number, tempo: number, planner: (tape: Tape) => Planner) {
    this.arena = arena;
    this.channels = channels;
    this.sampleRate = sampleRate;
    this.input = new FrameQueue(arena, 4 * channels);
    this.output = new FrameQueue(arena, 4 * channels);
    this.map = new TimeMap(tempo);
    this.matcher = new Matcher(arena, this.input, channels, sampleRate);
    this.edge = Math.ceil(EDGE_SECONDS * sampleRate);
    this.#planner = planner(this);
  }

  /** The most input that it holds back at this tempo. */
  latencyFrames(tempo: number): number {
    const { hop, ahead } = this.#planner.reach(tempo);
    return Math.ceil(Math.max(ahead + this.edge, (hop + this.edge) * tempo));
  }

  /** Makes as much output as the input so far allows. */
  advance(): void {
    const { input, output, map } = this;
    for (;;) {
      const written = output.end;
      const present = map.inputAt(written);
      const { hop, ahead, behind } = this.#planner.reach(map.tempoAt(written));
      // The input may end right here. Then the last run still needs room in the output, and something to fade from.
      const latest = Math.max(present + ahead, this.#next + hop) + this.edge;
      const horizon = Math.ceil(Math.max(latest, map.inputAt(written + hop + this.edge)));
      if (horizon > input.end) return;
      if (written === 0) this.#play(0, this.edge, 0);
      else this.#take(this.#planner.plan(written, this.#next, horizon), input.start, horizon - this.edge);
      input.discardBefore(Math.min(this.#next, Math.floor(present)) - behind);
      map.forgetBefore(written);
    }
  }

  /** Writes the rest, up to a whole output of `length` frames. */
  finish(length: number): void {
    const { input, output } = this;
    // A short clip gets short runs, so that it can be heard to its end however often they repeat.
    const quarter = Math.floor(input.length / 4);
    if (input.length === 0) output.appendSilence(Math.max(length - output.end, 0));
    if (output.end === 0 && length > 1) this.#play(0, Math.max(Math.min(this.edge, quarter, length >> 2), 1), 0);

    while (output.end < length) {
      const left = length - output.end;
      const planned = this.#planner.plan(output.end, this.#next, input.end, left);
      // So does the little that may follow an attack, which must not be played again.
      const { floor = 0, binding = false } = planned;
      const start = input.end - floor >= this.edge ? Math.max(floor, input.start) : input.start;
      const longest = Math.min(quarter, Math.floor((input.end - start) / 3));
      const overlap = Math.min(planned.overlap, longest, input.end - this.#next, left - Math.min(this.edge, left >> 1));
      const hop = Math.max(Math.min(planned.hop, longest), 1);
      const landing = input.end - left;
      const due = binding
        ? planned.first === landing && planned.last === landing
        : landing >= planned.first - hop && left <= hop + overlap + this.edge;
      if (landing === this.#next || (due && landing >= start) || left <= hop) this.#play(landing, left, overlap);
      else
        this.#take(
          { ...planned, hop, overlap: Math.min(overlap, hop) },
          start,
          input.end - Math.min(planned.overlap, longest),
        );
    }
  }

  /** Plays a run that lies between `start` and `limit`. */
  #take(step: Step, start: number, limit: number): void {
    const { hop, overlap, ideal, first, last, context, bias, matcher = this.matcher } = step;
    const { input } = this;
    const next = this.#next;
    const highest = Math.max(Math.min(last, limit - hop), start);
    // Near the end the range moves back whole: with less of it, there might be no match in it.
    const lowest = Math.max(Math.min(first, highest - (last - first)), start);
    const preferred = Math.min(Math.max(ideal, lowest), highest);
    const mayGoOn = next >= lowest && next <= highest;
    if (overlap === 0 || (mayGoOn && bias === 0)) {
      this.#play(mayGoOn ? next : preferred, hop, 0);
      return;
    }

    const back = Math.max(Math.min(context, next - input.start, lowest - input.start), 0);
    const match = matcher.find({
      reference: next - back,
      frames: back + overlap,
      first: lowest - back,
      last: highest - back,
      preferred: preferred - back,
      bias: Math.max(bias, 1e-3),
    });
    this.#play(match.position + back, hop, overlap);
  }

  #play(from: number, frames: number, overlap: number): void {
    const { input, output, arena, channels } = this;
    const fade = from === this.#next ? 0 : overlap;
    if (fade > 0) {
      const target = output.append(fade);
      arena.kernels.crossFade(input.addressOf(this.#next), input.addressOf(from), target, fade, channels);
    }
    output.appendCopy(input.addressOf(from + fade), frames - fade);
    this.#next = from + frames;
  }
}
