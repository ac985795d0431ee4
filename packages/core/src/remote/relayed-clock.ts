import { ProxyClock } from '../time/clock.js';

/** Repeats the ratio of a clock on the other thread. */
export class RelayedClock extends ProxyClock {
  setRatio(ratio: number): void {
    this.changeRatio(ratio);
  }
}
