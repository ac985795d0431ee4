import { batch } from './batch.js';

/** Why data is held back. `explain()` prints these names, and the manual's page on flow control explains them. */
export type HoldReason =
  | 'notPlaying'
  | 'asyncCallback'
  | 'graphChange'
  | 'notificationBacklog'
  | 'messageBacklog'
  | 'eventBacklog'
  | 'backgroundWork'
  | 'noOutput'
  | 'streamSync'
  | 'terminating'
  | 'workerBacklog';

/** Ends a hold. Calling it again does nothing. */
export type Release = () => void;

/** Lets data through while nobody holds it. Whoever places a hold names the reason, and is the one who releases it. */
export class Gate {
  readonly #reasons: HoldReason[] = [];
  readonly #onOpen: () => void;
  #isOpen = true;

  constructor(onOpen: () => void) {
    this.#onOpen = onOpen;
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  /** The reasons of the present holds, each once. */
  get reasons(): HoldReason[] {
    return [...new Set(this.#reasons)];
  }

  hold(reason: HoldReason): Release {
    let held = true;
    this.#reasons.push(reason);
    this.#isOpen = false;
    batch.isInterrupted = true;
    return () => {
      if (!held) return;
      held = false;
      this.#reasons.splice(this.#reasons.lastIndexOf(reason), 1);
      this.#isOpen = this.#reasons.length === 0;
      if (this.#isOpen) this.#onOpen();
    };
  }
}
