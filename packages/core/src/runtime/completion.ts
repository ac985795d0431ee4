import { afterRealTime } from '../time/time-source.js';
import type { Time } from '../values/time.js';

export interface CompletionOwner {
  readonly terminationTimeout: () => Time;
  /** Called whenever `reached` may have become true. */
  readonly onChange: () => void;
}

/** Knows when a pipeline's work is over: nothing is open, and either a sink has ended or a stop was asked for. */
export class Completion {
  /** Everything that is open: sinks, removals, specs on their way, and parents with reports to handle. */
  readonly #open = new Set<object>();
  readonly #sinks = new Set<object>();
  /** Each with what to do when it has outlasted the last sink by the `terminationTimeout`. */
  readonly #removals = new Map<object, () => void>();
  readonly #owner: CompletionOwner;
  #cancelDeadline: (() => void) | undefined;
  #due = false;
  #finishing = false;

  constructor(owner: CompletionOwner) {
    this.#owner = owner;
  }

  get reached(): boolean {
    return this.#due && this.#open.size === 0;
  }

  /** Whether the pipeline is ending because its work is over, rather than by `terminate`. */
  get isFinishing(): boolean {
    return this.#finishing;
  }

  get state(): { readonly open: boolean; readonly removing: boolean; readonly due: boolean } {
    return { open: this.#open.size > this.#removals.size, removing: this.#removals.size > 0, due: this.#due };
  }

  open(work: object): void {
    this.#open.add(work);
  }

  openSink(sink: object): void {
    this.#open.add(sink);
    this.#sinks.add(sink);
    this.#updateDeadline();
  }

  openRemoval(removal: object, onOverdue: () => void): void {
    this.#open.add(removal);
    this.#removals.set(removal, onOverdue);
    this.#updateDeadline();
  }

  close(work: object): void {
    if (!this.#open.delete(work)) return;
    if (this.#sinks.delete(work) || this.#removals.delete(work)) this.#updateDeadline();
    if (this.reached) this.#owner.onChange();
  }

  beginFinishing(): void {
    this.#finishing = true;
  }

  /** From now on, having nothing open means being finished. */
  expect(): void {
    this.#due = true;
    this.#updateDeadline();
    if (this.reached) this.#owner.onChange();
  }

  #updateDeadline(): void {
    if (!this.#due || this.#sinks.size > 0 || this.#removals.size === 0) {
      this.#cancelDeadline?.();
      this.#cancelDeadline = undefined;
      return;
    }
    const removals = [...(this.#cancelDeadline ? [] : this.#removals.keys())];
    this.#cancelDeadline ??= afterRealTime(this.#owner.terminationTimeout(), () => {
      this.#cancelDeadline = undefined;
      for (const removal of removals) this.#removals.get(removal)?.();
      this.#updateDeadline();
    });
  }
}
