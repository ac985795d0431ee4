import { afterEventLoopTurn } from '../runtime/scheduler.js';
import type { Time } from '../time/time.js';
import { afterRealTime } from '../time/time-source.js';

/** However short the `terminationTimeout`, a thread that is merely starting or collecting garbage gets this long. */
const LEAST_PATIENCE = 1_000_000_000n;

/**
 * Watches over a child on a worker while it ends. Each step of that has its own deadline there, which holds as long
 * as the thread's event loop turns. So all that has to be timed from here is whether it does.
 */
export class Vigil {
  readonly #patience: Time;
  readonly #ping: () => void;
  readonly #onSilence: (patience: Time) => void;
  #answered = false;
  #cancel: (() => void) | undefined;
  #over = false;

  constructor(terminationTimeout: Time, ping: () => void, onSilence: (patience: Time) => void) {
    this.#patience = terminationTimeout > LEAST_PATIENCE ? terminationTimeout : LEAST_PATIENCE;
    this.#ping = ping;
    this.#onSilence = onSilence;
  }

  begin(): void {
    if (!this.#cancel && !this.#over) this.#ask();
  }

  onAnswer(): void {
    this.#answered = true;
  }

  end(): void {
    this.#over = true;
    this.#cancel?.();
  }

  #ask(): void {
    this.#answered = false;
    // It may be this thread that was held up, with the answer waiting.
    this.#cancel = afterRealTime(this.#patience, () => afterEventLoopTurn(() => this.#judge()));
    this.#ping();
  }

  #judge(): void {
    if (this.#over) return;
    if (this.#answered) this.#ask();
    else this.#onSilence(this.#patience);
  }
}
