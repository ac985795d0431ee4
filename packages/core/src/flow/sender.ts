import type { MediaBuffer } from '../values/buffer.js';
import { sizeOf } from '../values/buffer.js';
import type { AmountUnit } from '../values/pads.js';
import type { Link } from './link.js';
import { type EndOwner, LinkEnd } from './link-end.js';

/** An output, as its link sees it. */
export interface Producer extends EndOwner {
  onDemand(size: number, unit: AmountUnit, incomingDemand: number): void;
  /** A better fix than the usual one for an overflow that it has caused, if it knows of one. */
  adviseOnOverflow(): string | undefined;
}

/** The upstream end of a link. It turns room in the link into demand. */
export class Sender extends LinkEnd<Producer> {
  readonly turn = 1;
  /** Whether its pad is told of demand. */
  readonly isAsked = this.settings.flowControl === 'manual' || this.settings.isRelay === true;
  #owed = 0;
  /** What the element could work out that its demand is, from what it was told and what it has sent since. */
  #knownDemand = 0;
  #countedAsFull = false;
  #closed = false;
  #forcedPulling: boolean | undefined;

  /** The link, unless the stream has ended. */
  get openLink(): Link | undefined {
    return this.#closed ? undefined : this.link;
  }

  get room(): number {
    return this.openLink?.demand ?? 0;
  }

  /** What is left of the last demand. There is no other until this has been sent, or the element redemands. */
  get owed(): number {
    return this.#owed;
  }

  /** Whether it waits for demand. */
  get pulls(): boolean {
    return this.#forcedPulling ?? (this.settings.flowControl === 'manual' || (this.isAuto && this.node.pulls));
  }

  protected get hasWork(): boolean {
    return this.isAsked && this.#owed <= 0 && this.openLink?.isFull === false;
  }

  run(): number {
    const { link, inbox, gate } = this;
    if (!gate.isOpen || !this.owner.isListed) return 0;
    // All in one step, since the receiver may send an event for each buffer of its far longer turn.
    if (inbox.length > 0)
      for (let left = inbox.length; left > 0 && gate.isOpen && inbox.length > 0; left--) inbox.shift()();
    else if (link && this.hasWork) this.#ask(link);
    else return 0;
    return 1;
  }

  #ask({ demand, senderUnit }: Link): void {
    const incomingDemand = Math.max(demand - Math.max(this.#knownDemand, 0), 0);
    this.#owed = this.#knownDemand = demand;
    this.owner.onDemand(demand, senderUnit, incomingDemand);
  }

  /** Returns whether there is room for more. */
  send(link: Link, buffer: MediaBuffer<unknown>): boolean {
    const size = sizeOf(buffer.payload);
    const hasRoom = link.send(buffer, size);
    if (this.isAsked) this.#spend(link.senderUnit === 'bytes' ? size : 1);
    return hasRoom;
  }

  #spend(amount: number): void {
    this.#owed -= amount;
    this.#knownDemand -= amount;
    if (this.#owed <= 0 && !this.queued) this.wake();
  }

  redemand(): void {
    this.#owed = 0;
    this.wake();
  }

  /** From now on its mode is this one, whatever its flow control. */
  forceMode(pulling: boolean): void {
    this.#forcedPulling = pulling;
    this.link?.followSender().updateMode();
  }

  /** Its stream has ended, so it gets no more demand and holds back no input. */
  close(): void {
    this.#closed = true;
    this.onRoomChanged();
  }

  /** Called when the link fills, has room again, or is gone. */
  onRoomChanged(): void {
    const full = this.openLink?.isFull ?? false;
    if (this.isAsked) {
      // A full link has used up the demand, even if it filled with fewer buffers than were asked for.
      if (full) this.#owed = this.#knownDemand = 0;
      else this.wake();
    } else if (this.isAuto && full !== this.#countedAsFull) {
      this.#countedAsFull = full;
      this.node.countFullOutput(full ? 1 : -1);
    }
  }
}
