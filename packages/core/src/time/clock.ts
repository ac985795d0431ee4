import { Deque } from '../values/deque.js';
import { ActionError, OptionError } from '../values/errors.js';
import { option, readOptions } from '../values/options.js';
import { asFraction, Time, type TimeFraction } from '../values/time.js';
import { show } from '../values/wording.js';

/** A clock as those who follow it see it: a pace, relative to the pipeline's time. */
export interface ReadonlyClock {
  /** The clock's time over reference time. Timers on the clock run faster when it is above 1. */
  readonly ratio: number;
  /** Calls `listener` with the ratio now and at each change. Returns a way to unsubscribe. */
  subscribe(listener: (ratio: number) => void): () => void;
}

/** A ratio and its subscribers. */
class Pace implements ReadonlyClock {
  readonly #subscriptions = new Set<{ listener: (ratio: number) => void }>();
  #ratio = 1;

  get ratio(): number {
    return this.#ratio;
  }

  subscribe(listener: (ratio: number) => void): () => void {
    const subscription = { listener };
    this.#subscriptions.add(subscription);
    listener(this.#ratio);
    return () => void this.#subscriptions.delete(subscription);
  }

  /** Sets the ratio, and tells the subscribers if it is new. */
  protected changeRatio(ratio: number): void {
    if (ratio === this.#ratio) return;
    this.#ratio = ratio;
    for (const { listener } of this.#subscriptions) listener(ratio);
  }
}

/** Options of a {@link Clock}. */
export interface ClockOptions {
  /** Reads the reference time. By default the system's monotonic time. */
  readonly now?: () => Time;
  /** How far back the ratio is averaged. By default 10 s. */
  readonly window?: Time;
}

/** Measures the pace of something that keeps its own time, such as a sound card. */
export class Clock extends Pace {
  readonly #now: () => Time;
  readonly #window: Time;
  /** When each recent update came, and how much clock time had passed by then. */
  readonly #marks = new Deque<{ at: Time; elapsed: number }>();
  #elapsed = 0;

  constructor(options?: ClockOptions) {
    super();
    const { now, window } = readOptions('Clock', options, {
      now: option.callback<() => Time>().default(Time.monotonic),
      window: option.time({ min: 1n }).default(Time.seconds(10)),
    });
    this.#now = now;
    this.#window = window;
  }

  /** Tells how much of the clock's own time will pass until the next update. The first call only marks the start. */
  update(untilNext: Time | TimeFraction): void {
    const { numerator, denominator } = asFraction(untilNext) ?? {};
    if (typeof numerator !== 'bigint' || numerator < 0n) {
      throw new OptionError('INVALID_TIME', {
        problem: `Clock.update takes a Time of at least 0, got ${show(untilNext)}.`,
        fix: 'Pass the duration of the data that was just handed to the device.',
      });
    }
    const mark = { at: this.#now(), elapsed: this.#elapsed };
    this.#elapsed += Number(numerator) / Number(denominator);
    const marks = this.#marks;
    marks.push(mark);
    while (marks.length > 2 && mark.at - marks.at(1).at >= this.#window) marks.shift();
    const oldest = marks.at(0);
    if (mark.at > oldest.at) this.changeRatio((mark.elapsed - oldest.elapsed) / Number(mark.at - oldest.at));
  }
}

/** Repeats the ratio of whichever clock it is pointed at, and runs at ratio 1 when pointed at none. */
export class ProxyClock extends Pace {
  #followed: ReadonlyClock | undefined;
  #unsubscribe: (() => void) | undefined;

  /** Follows `clock` from now on, or no clock. */
  follow(clock: ReadonlyClock | undefined): void {
    for (let next = clock; next instanceof ProxyClock; next = next.#followed) {
      if (next !== this) continue;
      throw new ActionError('CLOCK_CYCLE', {
        problem: 'A ProxyClock cannot follow itself, directly or through others.',
        fix: 'Point it at a Clock.',
      });
    }
    this.#unsubscribe?.();
    this.#followed = clock;
    this.#unsubscribe = clock?.subscribe((ratio) => this.changeRatio(ratio));
    if (!clock) this.changeRatio(1);
  }
}
