// A timer keeps its own account of clock time: it began at zero and has run at the clock's ratio ever since. Ticks
// are due at exact fractions on that account, so neither rounding nor slow callbacks add up to drift, and a new
// ratio changes only the time that is still to come. One tick is in flight at a time, however many are overdue.

import { asFraction, type Time, type TimeFraction } from '../values/time.js';
import type { ReadonlyClock } from './clock.js';
import type { TimeSource } from './time-source.js';

function add(a: TimeFraction, b: TimeFraction): TimeFraction {
  if (a.denominator === b.denominator) return { numerator: a.numerator + b.numerator, denominator: a.denominator };
  const numerator = a.numerator * b.denominator + b.numerator * a.denominator;
  const denominator = a.denominator * b.denominator;
  let [common, rest] = [numerator, denominator];
  while (rest !== 0n) [common, rest] = [rest, common % rest];
  return { numerator: numerator / common, denominator: denominator / common };
}

const scale = (time: Time, factor: number): Time => (factor === 1 ? time : BigInt(Math.round(Number(time) * factor)));

export class Timer {
  readonly #source: TimeSource;
  readonly #onDue: () => void;
  readonly #unsubscribe: () => void;
  /** The last change of ratio: its reference time, and the clock time that had passed by then. */
  #anchor: { at: Time; elapsed: Time; ratio: number };
  #interval: TimeFraction | undefined;
  #lastTick = asFraction(0n);
  #nextTick = asFraction(0n);
  #state: 'waiting' | 'due' | 'ticking' = 'waiting';
  #cancel: (() => void) | undefined;

  /** `onDue` should lead, sooner or later, to `beginTick` and then `endTick`. */
  constructor(source: TimeSource, clock: ReadonlyClock, onDue: () => void) {
    this.#source = source;
    this.#onDue = onDue;
    this.#anchor = { at: source.now(), elapsed: 0n, ratio: clock.ratio };
    this.#unsubscribe = clock.subscribe((ratio) => {
      const at = source.now();
      this.#anchor = { at, elapsed: this.#elapsedAt(at), ratio };
      if (this.#state === 'waiting') this.#arm();
    });
  }

  get running(): boolean {
    return this.#interval !== undefined;
  }

  /** `null` pauses. Ticks that the change puts in the past are delivered only with `catchUp`. */
  setInterval(interval: Time | TimeFraction | null, catchUp: boolean): void {
    const resuming = !this.running;
    this.#interval = interval === null ? undefined : asFraction(interval);
    if (this.#state === 'ticking') return;
    if (this.#interval) {
      const present = asFraction(this.#elapsedAt(this.#source.now()));
      // Until it has ticked again, a further change counts from here too.
      if (resuming && !catchUp) this.#lastTick = present;
      const next = add(this.#lastTick, this.#interval);
      this.#nextTick = !catchUp && next.numerator < present.numerator * next.denominator ? present : next;
    }
    this.#arm();
  }

  /** Returns false if the tick was called off after it fell due. */
  beginTick(): boolean {
    if (this.#state !== 'due') return false;
    this.#state = 'ticking';
    this.#lastTick = this.#nextTick;
    return true;
  }

  endTick(): void {
    if (this.#interval) this.#nextTick = add(this.#lastTick, this.#interval);
    this.#arm();
  }

  stop(): void {
    this.#unsubscribe();
    this.#interval = undefined;
    this.#arm();
  }

  #elapsedAt(now: Time): Time {
    return this.#anchor.elapsed + scale(now - this.#anchor.at, this.#anchor.ratio);
  }

  #arm(): void {
    this.#cancel?.();
    this.#cancel = undefined;
    this.#state = 'waiting';
    const { at, elapsed, ratio } = this.#anchor;
    if (!this.running || ratio === 0) return;
    const due = at + scale(this.#nextTick.numerator / this.#nextTick.denominator - elapsed, 1 / ratio);
    if (due <= this.#source.now()) this.#fallDue();
    else this.#cancel = this.#source.schedule(due, this.#fallDue);
  }

  readonly #fallDue = (): void => {
    this.#cancel = undefined;
    this.#state = 'due';
    this.#onDue();
  };
}
