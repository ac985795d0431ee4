import { Deque } from '../values/deque.js';
import type { Release } from './gate.js';
import type { Scheduler, Task } from './scheduler.js';

/** An actor's messages other than stream items. Each starts at most one callback. */
export class Mailbox implements Task {
  queued = false;
  stride = 1;
  readonly turn = 1;
  readonly #scheduler: Scheduler;
  readonly #messages = new Deque<() => void>();
  #state: 'open' | 'suspended' | 'closed' = 'open';

  constructor(scheduler: Scheduler) {
    this.#scheduler = scheduler;
  }

  post(message: () => void): void {
    if (this.#state === 'closed') return;
    this.#messages.push(message);
    this.#scheduler.wake(this);
  }

  suspend(): Release {
    if (this.#state === 'open') this.#state = 'suspended';
    return () => {
      if (this.#state !== 'suspended') return;
      this.#state = 'open';
      if (this.#messages.length > 0) this.#scheduler.wake(this);
    };
  }

  close(): void {
    this.#state = 'closed';
    this.#messages.takeAll();
  }

  run(): number {
    if (this.#state !== 'open' || this.#messages.length === 0) return 0;
    this.#messages.shift()();
    return 1;
  }
}
