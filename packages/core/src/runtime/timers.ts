import type { ReadonlyClock } from '../time/clock.js';
import { Timer } from '../time/timer.js';
import type { Callbacks, TimerId } from '../values/callbacks.js';
import { ActionError } from '../values/errors.js';
import { hasMethods, option } from '../values/options.js';
import { asFraction, type Time, type TimeFraction } from '../values/time.js';
import { show, suggest } from '../values/wording.js';
import type { CallbackRunner } from './callback-runner.js';
import type { ActorContext } from './context.js';

/** The time between ticks, or `null` for a timer that is paused. */
export type Interval = Time | TimeFraction | null;

function spanRule(least: Time, expected: string) {
  return option.custom<Interval>(expected, (span) => {
    if (span === null) return true;
    const { numerator, denominator } = asFraction(span as Time | TimeFraction);
    return typeof numerator === 'bigint' && numerator >= least && typeof denominator === 'bigint' && denominator > 0n;
  });
}

const intervalRule = spanRule(1n, 'a Time above 0, such as Time.milliseconds(20), or null to pause');
const delayRule = spanRule(0n, 'a Time of at least 0, such as Time.seconds(2)');
const clockRule = option.custom<ReadonlyClock>('a clock', (clock) => hasMethods(clock, 'subscribe')).optional();

interface Owner extends ActorContext {
  readonly component: Callbacks;
  readonly callbacks: CallbackRunner;
  readonly timerClock: ReadonlyClock;
}

/** One actor's timers, by id. Misuse throws. */
export class Timers {
  readonly #actor: Owner;
  readonly #byId = new Map<TimerId, Timer>();

  constructor(actor: Owner) {
    this.#actor = actor;
  }

  get running(): TimerId[] {
    return [...this.#byId].filter(([, timer]) => timer.running).map(([id]) => id);
  }

  start(id: TimerId, interval: Interval, clock: ReadonlyClock | undefined, repeats: boolean): void {
    const actor = this.#actor;
    const label = `Timer ${show(id)}: the`;
    (repeats ? intervalRule : delayRule).check(interval, `${label} ${repeats ? 'interval' : 'delay'}`);
    if (this.#byId.has(id)) {
      const fix = 'Stop it first, or change it with setTimerInterval.';
      throw new ActionError('TIMER_EXISTS', { problem: `Timer ${show(id)} has already been started.`, fix });
    }
    if (!actor.component.handleTick) {
      const problem = `It starts timer ${show(id)}, but has no handleTick.`;
      throw new ActionError('MISSING_CALLBACK', { problem, fix: 'Add handleTick(id).' });
    }
    const tick = () => {
      if (!timer.beginTick()) return;
      if (!repeats) this.stop(id);
      actor.callbacks.run(['handleTick', id], () => timer.endTick());
    };
    const followed = clockRule.check(clock, `${label} clock`) ?? actor.timerClock;
    const onDue = () => actor.mailbox.postTick(tick, actor.life.state === 'playing');
    const timer = new Timer(actor.runtime.settings.timeSource, followed, onDue);
    this.#byId.set(id, timer);
    timer.setInterval(interval, true);
  }

  setInterval(id: TimerId, interval: Interval, catchUp: boolean): void {
    this.#get(id).setInterval(intervalRule.check(interval, `Timer ${show(id)}: the interval`), catchUp);
  }

  stop(id: TimerId): void {
    this.#get(id).stop();
    this.#byId.delete(id);
  }

  stopAll(): void {
    for (const id of this.#byId.keys()) this.stop(id);
  }

  #get(id: TimerId): Timer {
    const timer = this.#byId.get(id);
    if (timer) return timer;
    const fix = suggest(String(id), [...this.#byId.keys()].map(String), 'timers');
    throw new ActionError('UNKNOWN_TIMER', { problem: `There is no timer ${show(id)}.`, fix });
  }
}
