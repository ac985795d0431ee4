import type { MediaBuffer } from '../values/buffer.js';
import type { StreamEvent } from '../values/event.js';
import type { StreamFormat } from '../values/format.js';
import type { EndReason } from '../values/item.js';

/** What travels between buffers, and uses up no demand. */
export type Control =
  | { readonly kind: 'format'; readonly format: StreamFormat }
  | { readonly kind: 'event'; readonly event: StreamEvent }
  | { readonly kind: 'start' }
  | { readonly kind: 'end'; readonly reason: EndReason };

/** The size of an entry that is not a buffer. */
export const CONTROL = -1;

/** How many controls outlive the buffers that they came between. Every drop has to step over them. */
const MOST_STRANDED = 64;

type Buffer = MediaBuffer<unknown>;

/**
 * What is on its way along a link. Sizes are noted on entry, since a payload that is transferred loses its own.
 * This is a ring of its own rather than two `Deque`s because every buffer passes through it: sharing one index
 * between items and sizes takes a third off the cost of a hop. `pushBuffer` and `shiftBuffer` call no helper, so that
 * V8 inlines them whole.
 */
export class LinkQueue {
  length = 0;
  buffers = 0;
  bytes = 0;
  #items: (Buffer | Control | undefined)[] = [undefined, undefined];
  #sizes = [0, 0];
  #head = 0;
  #mask = 1;

  /** The bytes in the first entry, or `CONTROL`. */
  get headSize(): number {
    return this.#sizes[this.#head];
  }

  get head(): Buffer | Control {
    return this.#items[this.#head] as Buffer | Control;
  }

  pushBuffer(buffer: Buffer, size: number): void {
    if (this.length > this.#mask) this.#grow();
    const slot = (this.#head + this.length++) & this.#mask;
    this.#items[slot] = buffer;
    this.#sizes[slot] = size;
    this.buffers++;
    this.bytes += size;
  }

  pushControl(control: Control): void {
    this.#push(control, CONTROL);
  }

  shiftBuffer(): Buffer {
    const slot = this.#head;
    const buffer = this.#items[slot] as Buffer;
    this.#items[slot] = undefined;
    this.#head = (slot + 1) & this.#mask;
    this.length--;
    this.buffers--;
    this.bytes -= this.#sizes[slot];
    return buffer;
  }

  shiftControl(): Control {
    return this.#shift() as Control;
  }

  /** Takes the first bytes of the first buffer. The rest stays first, without the timestamps that are wrong for it. */
  shiftBytes(size: number): Buffer {
    const whole = this.head as MediaBuffer;
    const { pts: _pts, dts: _dts, ...rest } = whole;
    this.#items[this.#head] = { ...rest, payload: whole.payload.subarray(size) };
    this.#sizes[this.#head] -= size;
    this.bytes -= size;
    return { ...whole, payload: whole.payload.subarray(0, size) };
  }

  /** Removes the oldest buffer from behind any controls, and returns its size. */
  dropOldest(): number {
    const ahead: Control[] = [];
    while (this.headSize === CONTROL) ahead.push(this.shiftControl());
    const size = this.headSize;
    this.shiftBuffer();
    for (const control of thinOut(ahead).reverse()) {
      this.#head = (this.#head - 1) & this.#mask;
      this.#items[this.#head] = control;
      this.#sizes[this.#head] = CONTROL;
      this.length++;
    }
    return size;
  }

  /** Removes the oldest `count` events, and with them any format that the very next one replaces. */
  dropEvents(count: number): void {
    let toDrop = count;
    for (let left = this.length; left > 0; left--) {
      const size = this.headSize;
      const item = this.#shift() as Buffer | Control;
      const kind = size === CONTROL ? (item as Control).kind : 'buffer';
      const isReplaced =
        kind === 'format' && left > 1 && this.headSize === CONTROL && (this.head as Control).kind === kind;
      if (toDrop > 0 && (kind === 'event' || isReplaced)) toDrop--;
      else this.#push(item, size);
    }
  }

  /** Removes every buffer, and every control that `keep` turns down. */
  clear(keep: (control: Control) => boolean): void {
    for (let left = this.length; left > 0; left--) {
      const control = this.headSize === CONTROL ? this.shiftControl() : void this.shiftBuffer();
      if (control && keep(control)) this.pushControl(control);
    }
  }

  #push(item: Buffer | Control, size: number): void {
    if (this.length > this.#mask) this.#grow();
    const slot = (this.#head + this.length++) & this.#mask;
    this.#items[slot] = item;
    this.#sizes[slot] = size;
  }

  #shift(): Buffer | Control | undefined {
    const slot = this.#head;
    const item = this.#items[slot];
    this.#items[slot] = undefined;
    this.#head = (slot + 1) & this.#mask;
    this.length--;
    return item;
  }

  /** Doubles the ring. Laid twice end to end, it holds the entries in order from wherever the head is. */
  #grow(): void {
    const capacity = this.#mask + 1;
    this.#items = [...this.#items, ...this.#items]
      .fill(undefined, 0, this.#head)
      .fill(undefined, this.#head + capacity);
    this.#sizes = [...this.#sizes, ...this.#sizes];
    this.#mask = 2 * capacity - 1;
  }
}

/** Of too many controls in a row, drops the oldest that the stream can do without. */
function thinOut(controls: Control[]): Control[] {
  let excess = controls.length - MOST_STRANDED;
  if (excess <= 0) return controls;
  const start = controls.findIndex(({ kind }) => kind === 'start');
  const lastFormat = controls.findLastIndex(({ kind }) => kind === 'format');
  const spare = ({ kind }: Control, at: number) =>
    kind === 'event' || (kind === 'format' && at > start && at < lastFormat);
  return controls.filter((control, at) => !spare(control, at) || excess-- <= 0);
}
