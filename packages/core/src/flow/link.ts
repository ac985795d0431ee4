// One queue between two elements, and the account of what may still be put in it. All amounts are in the link's unit.
//
//   credit   granted, but not yet sent. Below zero, it is how far the sender has run ahead.
//   window   granted, but not yet taken by the receiver: the credit plus what is queued.
//
// The receiver tops up the window as it takes buffers. It does so in large steps, so that each side runs in batches.
//
// `send` and `take` run for every buffer. They spell out what `#amountOf` does, which makes a hop a fifth cheaper.

import type { MediaBuffer } from '../values/buffer.js';
import { OverflowError } from '../values/errors.js';
import type { StreamEvent } from '../values/event.js';
import type { AmountUnit, QueueOptions } from '../values/pads.js';
import { EventLimit } from './event-limit.js';
import type { FlowNode } from './flow-node.js';
import { type LinkLimits, limitsOf, TYPICAL_BUFFER_BYTES, unitsOf } from './link-limits.js';
import { CONTROL, type Control, LinkQueue } from './link-queue.js';
import { PayloadMemory } from './payload-memory.js';
import type { Receiver } from './receiver.js';
import type { Sender } from './sender.js';

export class Link {
  readonly from: Sender;
  readonly to: Receiver;
  readonly queue = new LinkQueue();
  readonly memory = new PayloadMemory();
  readonly events: EventLimit;
  readonly unit: AmountUnit;
  readonly senderUnit: AmountUnit;
  readonly #limits: LinkLimits;
  // Every buffer needs these. Each starts with a value of its type, which lets V8 leave out a check on every read.
  readonly #countsBytes: boolean = false;
  readonly #maxBytes: number = 0;
  readonly #refillBelow: number = 0;
  #pulling = false;
  #full = false;
  #credit = 0;
  #window = 0;
  /** Whether the queue has reached its limit in bytes, and not yet fallen to half of it. */
  #heavy = false;
  /** The bytes in the last buffer sent, or -1 before the first. */
  #lastSize = -1;
  #movedBuffers = 0;
  #movedBytes = 0;
  #dropped = 0;
  #reportedDrops = 0;

  /** Of the `settings`, the first to give a value wins. */
  constructor(from: Sender, to: Receiver, settings: readonly QueueOptions[]) {
    this.from = from;
    this.to = to;
    [this.senderUnit, this.unit] = unitsOf(from.settings, to.settings);
    this.#countsBytes = this.unit === 'bytes';
    this.#limits = limitsOf(this.unit, to.settings.flowControl, settings);
    this.#maxBytes = this.#limits.maxBytes;
    this.#refillBelow = this.#limits.refillBelow;
    this.events = new EventLimit(this, this.#limits.onOverflow);
    this.#credit = this.#window = this.#limits.size;
    this.#pulling = from.pulls;
    from.setLink(this);
    to.setLink(this);
    if (from.isAuto) from.node.addFollower(this);
    this.#countAsInput(1);
    to.node.updateMode();
    from.onRoomChanged();
  }

  /** Whether the sender waits for demand. */
  get isPulling(): boolean {
    return this.#pulling;
  }

  /** Whether the sender should wait. */
  get isFull(): boolean {
    return this.#full;
  }

  get counts(): { readonly movedBuffers: number; readonly movedBytes: number; readonly droppedBuffers: number } {
    return { movedBuffers: this.#movedBuffers, movedBytes: this.#movedBytes, droppedBuffers: this.#dropped };
  }

  /** How much the sender may send, in its own unit. */
  get demand(): number {
    if (this.#full) return 0;
    const spareBytes = this.#limits.maxBytes - this.queue.bytes;
    if (this.senderUnit === 'bytes') {
      return Math.min(this.#credit * (this.#countsBytes ? 1 : TYPICAL_BUFFER_BYTES), spareBytes);
    }
    // Nothing says how many buffers fit in the limit until one has been seen.
    if (this.#lastSize < 0) return 1;
    const buffersIn = (bytes: number) => Math.ceil(bytes / (this.#lastSize || TYPICAL_BUFFER_BYTES));
    const granted = this.#countsBytes ? buffersIn(this.#credit) : this.#credit;
    return this.#lastSize === 0 ? granted : Math.min(granted, buffersIn(spareBytes));
  }

  /** Returns whether there is room for more. */
  send(buffer: MediaBuffer<unknown>, size: number): boolean {
    const { queue } = this;
    // One more buffer for a receiver that is behind on a pulling link is bulk work. It must not make that urgent.
    if ((this.#pulling === false || queue.buffers === 0) && !this.#prepareReceiver(size)) return false;
    queue.pushBuffer(buffer, size);
    this.#lastSize = size;
    this.#credit -= this.#countsBytes && size > 0 ? size : 1;
    if (this.#credit <= 0 || queue.bytes >= this.#maxBytes) this.#onFilled();
    return this.#full === false;
  }

  /** Returns false if the overflow policy refuses the buffer. */
  #prepareReceiver(size: number): boolean {
    this.to.wake();
    return this.#pulling || this.#makeRoom(size);
  }

  #onFilled(): void {
    if (this.queue.bytes >= this.#maxBytes) this.#heavy = true;
    this.#updateFull();
  }

  sendControl(control: Control): void {
    if ((control.kind === 'event' || control.kind === 'format') && !this.events.admitDownstream(control.kind)) return;
    this.queue.pushControl(control);
    this.to.wake();
  }

  sendEvent(event: StreamEvent): void {
    if (!event.async) this.sendControl({ kind: 'event', event });
    else if (this.events.admitDownstream('asyncEvent')) this.to.postEvent(event);
  }

  sendEventUpstream(event: StreamEvent): void {
    if (this.events.admitUpstream()) this.from.postEvent(event);
  }

  /** Undefined unless the queue starts with a buffer. */
  take(): MediaBuffer<unknown> | undefined {
    const { queue } = this;
    const size = queue.headSize;
    if (queue.length === 0 || size === CONTROL) return undefined;
    const buffer = queue.shiftBuffer();
    this.#movedBuffers++;
    this.#movedBytes += size;
    this.#window -= this.#countsBytes && size > 0 ? size : 1;
    if (this.#window < this.#refillBelow || this.#heavy) this.refill();
    return buffer;
  }

  /** Takes only a part of the first buffer, on a link that counts bytes. */
  takeBytes(size: number): MediaBuffer<unknown> {
    const buffer = this.queue.shiftBytes(size);
    this.#movedBytes += size;
    this.#window -= size;
    this.refill();
    return buffer;
  }

  takeControl(): Control {
    const control = this.queue.shiftControl();
    this.events.onTaken();
    return control;
  }

  refill(): void {
    const { size, refillBelow, maxBytes } = this.#limits;
    if (this.#window < refillBelow && !this.to.isPaused) {
      const grant = Math.max(size - this.#window, Math.floor(size / 2));
      this.#window += grant;
      this.#credit += grant;
    }
    if (this.queue.bytes <= maxBytes / 2) this.#heavy = false;
    this.#updateFull();
  }

  /** Discards buffers and events. What they had used of the grant is free again. */
  flush(): void {
    this.queue.clear(({ kind }) => kind !== 'event');
    this.#credit = this.#window;
    this.refill();
    this.events.onTaken();
    this.to.postFlush();
  }

  followSender(): FlowNode {
    this.#countAsInput(-1);
    this.#pulling = this.from.pulls;
    this.#countAsInput(1);
    return this.to.node;
  }

  close(): void {
    const { from, to } = this;
    if (from.link !== this) return;
    this.queue.clear(() => false);
    from.setLink(undefined);
    from.owner.onUnlinked();
    from.onRoomChanged();
    from.node.removeFollower(this);
    to.setLink(undefined);
    this.events.onTaken();
    this.#countAsInput(-1);
    // An element that is leaving keeps its mode, or removing a chain would revisit the rest of it at every link.
    if (!to.node.owner.isLeaving) to.node.updateMode();
  }

  #countAsInput(change: 1 | -1): void {
    if (this.to.isAuto) this.to.node.countAutoInput(this.#pulling, change);
  }

  /** An empty payload counts for one byte, or a link could hold any number of them. */
  #amountOf(size: number): number {
    return this.#countsBytes && size > 0 ? size : 1;
  }

  #updateFull(): void {
    const full = this.#credit <= 0 || this.#heavy;
    if (full === this.#full) return;
    this.#full = full;
    this.from.onRoomChanged();
  }

  /** Applies the overflow policy to a buffer from a sender that does not wait. Returns whether to queue it. */
  #makeRoom(size: number): boolean {
    const { onOverflow } = this.#limits;
    for (let excess = this.#excess(size); excess; excess = this.#excess(size)) {
      if (onOverflow === 'fail') return this.#fail(excess);
      if (onOverflow === 'dropOldest' && this.queue.buffers === 0) break;
      this.#countDrop();
      if (onOverflow === 'dropNewest') return false;
      this.#credit += this.#amountOf(this.queue.dropOldest());
    }
    return true;
  }

  /** What one more buffer would take past its limit. */
  #excess(size: number): Excess | undefined {
    const { toiletCapacity, backlog, backlogBytes } = this.#limits;
    const overdraft = this.#amountOf(size) - this.#credit;
    const [level, capacity] = this.to.pulls ? [overdraft, toiletCapacity] : [overdraft + this.#window, backlog];
    if (level > capacity) return { level, capacity, unit: this.unit };
    const bytes = this.queue.bytes + size;
    if (this.to.pulls || bytes <= backlogBytes || this.queue.buffers === 0) return undefined;
    return { level: bytes, capacity: backlogBytes, unit: 'bytes' };
  }

  #fail({ level, capacity, unit }: Excess): false {
    const { from, to } = this;
    const usualFix = "Consume faster, or give the link a larger toiletCapacity or onOverflow: 'dropOldest' with viaIn.";
    const error = new OverflowError('LINK_OVERFLOW', {
      problem: `${from.owner.address} has pushed ${level} ${unit} more than ${to.owner.address} took or asked for, and the link's capacity is ${capacity}.`,
      fix: from.owner.adviseOnOverflow() ?? usualFix,
      pad: to.owner.label,
    });
    to.overflow(error);
    return false;
  }

  /** A burst of drops makes one event. */
  #countDrop(): void {
    if (this.#dropped++ > this.#reportedDrops) return;
    const { from, to } = this;
    to.node.owner.runtime.scheduler.defer(() => {
      this.#reportedDrops = this.#dropped;
      to.owner.onDrop(from.owner.address, this.#dropped);
    });
  }
}

interface Excess {
  readonly level: number;
  readonly capacity: number;
  readonly unit: AmountUnit;
}
