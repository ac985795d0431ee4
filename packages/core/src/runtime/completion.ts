/** Knows when a pipeline's work is over: nothing is open, and either a sink has ended or a stop was asked for. */
export class Completion {
  /** Inputs of sinks, specs on their way, removals, and parents with reports to handle. */
  readonly #open = new Set<object>();
  readonly #onChange: () => void;
  #due = false;
  #finishing = false;

  /** `onChange` is called whenever `reached` may have become true. */
  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  get reached(): boolean {
    return this.#due && this.#open.size === 0;
  }

  /** Whether the pipeline is ending because its work is over, rather than by `terminate`. */
  get isFinishing(): boolean {
    return this.#finishing;
  }

  get state(): { readonly open: boolean; readonly due: boolean } {
    return { open: this.#open.size > 0, due: this.#due };
  }

  open(work: object): void {
    this.#open.add(work);
  }

  close(work: object): void {
    if (this.#open.delete(work) && this.reached) this.#onChange();
  }

  beginFinishing(): void {
    this.#finishing = true;
  }

  /** From now on, having nothing open means being finished. */
  expect(): void {
    this.#due = true;
    if (this.reached) this.#onChange();
  }
}
