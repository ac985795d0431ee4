/** Something that happens once. A listener that is added afterwards is called at once. */
export class Latch {
  #listeners: (() => void)[] | undefined = [];

  get isOpen(): boolean {
    return this.#listeners === undefined;
  }

  whenOpen(listener: () => void): void {
    if (this.#listeners) this.#listeners.push(listener);
    else listener();
  }

  open(): void {
    const listeners = this.#listeners ?? [];
    this.#listeners = undefined;
    for (const listener of listeners) listener();
  }
}
