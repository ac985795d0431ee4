import { Gate } from '../scheduling/gate.js';
import type { MediaBuffer } from '../values/buffer.js';
import { type Demand, demandIn } from './demand.js';
import type { Link } from './link.js';
import { type EndOwner, LinkEnd } from './link-end.js';
import { CONTROL, type Control } from './link-queue.js';

export interface BufferSupply {
  /** Undefined if no buffer comes next. */
  take(): MediaBuffer<unknown> | undefined;
}

/** An input, as its link sees it. */
export interface Consumer extends EndOwner {
  /** Takes and handles at least one buffer, and at most `limit`. Returns how many. */
  onBuffers(supply: BufferSupply, limit: number): number;
  /** Whether it takes this control now. If not, it has placed a hold, and is asked again after that. */
  admits(control: Control): boolean;
  onControl(control: Control): void;
  onFlush(): void;
  /** The overflow policy has discarded buffers from `from`, `dropped` in all. */
  onDrop(from: string, dropped: number): void;
  fail(error: unknown): void;
  warn(code: string, message: string): void;
}

/** The downstream end of a link. It delivers what is queued, as far as demand and the element's outputs allow. */
export class Receiver extends LinkEnd<Consumer> {
  /** Undefined unless the input is manual. */
  readonly demand: Demand | undefined =
    this.settings.demandUnit && !this.settings.isRelay ? demandIn(this.settings.demandUnit, this.owner) : undefined;
  /** A manual input may be in a loop of demands, which must give way soon. */
  readonly turn = this.demand ? 20 : 128;
  /** Holds back the queue of this one input. Flushes and async events still arrive. */
  readonly queueGate = new Gate(() => {
    this.wake();
    this.node.unpark();
  });
  #paused = false;

  /** Whether it sets a pace for its sender. */
  get pulls(): boolean {
    return this.settings.flowControl === 'manual' || (this.isAuto && this.node.pulls);
  }

  get isPaused(): boolean {
    return this.#paused;
  }

  /** Whether it would take a buffer now. */
  get wantsBuffer(): boolean {
    return this.demand ? this.demand.open : !(this.isAuto && this.node.isBlocked);
  }

  protected get hasWork(): boolean {
    const queue = this.link?.queue;
    if (!queue || queue.length === 0) return false;
    return queue.headSize === CONTROL || this.demand === undefined || this.demand.open;
  }

  run(limit: number): number {
    const { owner, inbox, demand, gate, queueGate, scheduler } = this;
    let steps = 0;
    for (; steps < limit && gate.isOpen && owner.isListed && !scheduler.hasJobs; steps++) {
      const { link } = this;
      if (inbox.length > 0) {
        this.#deliverAhead();
        continue;
      }
      if (link === undefined || link.queue.length === 0 || !queueGate.isOpen) break;
      const size = link.queue.headSize;
      if (size === CONTROL) this.#deliverControl(link);
      else if (!this.wantsBuffer) break;
      else if (demand) this.#deliverDemanded(link, demand, size);
      else steps += owner.onBuffers(link, limit - steps) - 1;
    }
    return steps;
  }

  #deliverAhead(): void {
    this.inbox.shift()();
    this.link?.events.onTaken();
  }

  #deliverControl(link: Link): void {
    if (this.owner.admits(link.queue.head as Control)) this.owner.onControl(link.takeControl());
  }

  #deliverDemanded(link: Link, demand: Demand, size: number): void {
    let admitted: number;
    try {
      admitted = demand.admit(link.queue.head as MediaBuffer<unknown>, size);
    } catch (error) {
      this.owner.fail(error);
      return;
    }
    this.owner.onBuffers(admitted === size ? link : { take: () => link.takeBytes(admitted) }, 1);
  }

  /** Misuse throws. */
  setDemand(amount: unknown): void {
    this.demand?.set(typeof amount === 'function' ? amount(this.demand.value) : amount);
    if (this.hasWork) this.wake();
  }

  /** Crashes its element, unless that takes nothing only because it is about to terminate. */
  overflow(error: unknown): void {
    if (!this.gate.reasons.includes('terminating')) this.owner.fail(error);
  }

  setPaused(paused: boolean): void {
    this.#paused = paused;
    this.link?.refill();
  }

  /** The job carries the flush all the way downstream before any other buffer moves. */
  postFlush(): void {
    this.postAhead(() => this.owner.onFlush());
    this.scheduler.defer(() => {
      while (this.inbox.length > 0 && this.gate.isOpen && this.owner.isListed) this.#deliverAhead();
    });
  }
}
