/** A queue that grows as needed and allocates nothing once it has. Reading from an empty one is the caller's bug. */
export class Deque<Item> {
  #slots: (Item | undefined)[] = [undefined, undefined, undefined, undefined];
  #head = 0;
  #length = 0;

  get length(): number {
    return this.#length;
  }

  at(index: number): Item {
    return this.#slots[(this.#head + index) & (this.#slots.length - 1)] as Item;
  }

  push(item: Item): void {
    if (this.#length === this.#slots.length) this.#grow();
    this.#slots[(this.#head + this.#length++) & (this.#slots.length - 1)] = item;
  }

  unshift(item: Item): void {
    if (this.#length === this.#slots.length) this.#grow();
    this.#head = (this.#head - 1) & (this.#slots.length - 1);
    this.#slots[this.#head] = item;
    this.#length++;
  }

  shift(): Item {
    const item = this.#slots[this.#head] as Item;
    this.#slots[this.#head] = undefined;
    this.#head = (this.#head + 1) & (this.#slots.length - 1);
    this.#length--;
    return item;
  }

  /** Empties the queue and returns what it held. */
  takeAll(): Item[] {
    return Array.from({ length: this.#length }, () => this.shift());
  }

  #grow(): void {
    // The capacity stays a power of two, so that a mask wraps an index.
    const slots = this.#slots;
    this.#slots = [...slots.slice(this.#head), ...slots.slice(0, this.#head), ...slots.map(() => undefined)];
    this.#head = 0;
  }
}
