import { afterEventLoopTurn } from '../scheduling/event-loop.js';
import { afterRealTime } from '../time/time-source.js';
import type { Time } from '../values/time.js';

/** However short the `terminationTimeout`, a thread that is only starting or collecting garbage gets this long. */
const LEAST_TIMEOUT = 1_000_000_000n;

/**
 * Pings a host while its child ends. Each step of that has its own deadline there, which works as long as the other
 * thread's event loop turns. So all that has to be checked from here is whether it does.
 */
export class Heartbeat {
  readonly #ping: () => void;
  readonly #onSilence: (timeout: Time) => void;
  #answered = false;
  #cancel: (() => void) | undefined;
  #stopped = false;

  constructor(ping: () => void, onSilence: (timeout: Time) => void) {
    this.#ping = ping;
    this.#onSilence = onSilence;
  }

  start(timeout: Time): void {
    if (!this.#cancel && !this.#stopped) this.#ask(timeout > LEAST_TIMEOUT ? timeout : LEAST_TIMEOUT);
  }

  onAnswer(): void {
    this.#answered = true;
  }

  stop(): void {
    this.#stopped = true;
    this.#cancel?.();
  }

  #ask(timeout: Time): void {
    const check = () => this.#stopped || (this.#answered ? this.#ask(timeout) : this.#onSilence(timeout));
    this.#answered = false;
    // It may be this thread that was blocked, with the answer waiting to be read.
    this.#cancel = afterRealTime(timeout, () => afterEventLoopTurn(check));
    this.#ping();
  }
}
