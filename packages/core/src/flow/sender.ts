import type { AmountUnit } from '../values/pads.js';
import type { Link } from './link.js';
import { type EndOwner, LinkEnd } from './link-end.js';

/** An output, as its link sees it. */
export interface Producer extends EndOwner {
  onDemand(size: number, unit: AmountUnit, incomingDemand: number): void;
  onUnlinked(): void;
  /** A better fix than the usual one for an overflow that it has caused, if it knows of one. */
  adviseOnOverflow(): string | undefined;
}

/** The upstream end of a link. It turns room in the link into demand. */
export class Sender extends LinkEnd<Producer> {
  /** Whether its pad is told of demand. */
  readonly isAsked = this.settings.flowControl === 'manual' || this.settings.isRelay === true;
  #owed = 0;
  /** How often the element has redemanded since it was last asked. */
  #redemands = 0;
  /** What the element could work out that its demand is, from what it was told and what it has sent since. */
  #knownDemand = 0;
  #countedAsFull = false;
  #closed = false;
  #redemandedAtOnce = false;
  #forcedPulling: boolean | undefined;
  #onRoom: (() => void) | undefined;

  /** An element that answers each demand with a little and a redemand gets a longer turn, but must give way soon. */
  get turn(): number {
    return this.#redemandedAtOnce ? 20 : 1;
  }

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

  run(limit: number): number {
    const { inbox, gate, owner, scheduler } = this;
    let steps = 0;
    for (; steps < limit && gate.isOpen && owner.isListed && !scheduler.hasJobs; steps++) {
      if (inbox.length > 0) this.#deliverInbox();
      else if (this.link && this.hasWork) this.#ask(this.link);
      else break;
    }
    return steps;
  }

  /** All in one step, since the receiver may send several events for each buffer of its longer turn. */
  #deliverInbox(): void {
    const { inbox, gate } = this;
    for (let left = inbox.length; left > 0 && gate.isOpen && inbox.length > 0; left--) inbox.shift()();
  }

  #ask({ demand, senderUnit }: Link): void {
    const incomingDemand = Math.max(demand - Math.max(this.#knownDemand, 0), 0);
    this.#owed = this.#knownDemand = demand;
    this.#redemands = 0;
    this.owner.onDemand(demand, senderUnit, incomingDemand);
    this.#redemandedAtOnce = this.#redemands > 0;
  }

  /** Counts what has been sent against the last demand. */
  spend(amount: number): void {
    this.#owed -= amount;
    this.#knownDemand -= amount;
    if (this.#owed <= 0) this.wake();
  }

  redemand(): void {
    this.#owed = 0;
    this.#redemands++;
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

  /** Calls `listener` whenever the link has room again, or is no longer open. It must not act on the pad. */
  watchRoom(listener: () => void): void {
    this.#onRoom = listener;
  }

  /** Called when the link fills, has room again, or is gone. */
  onRoomChanged(): void {
    const full = this.openLink?.isFull ?? false;
    if (!full) this.#onRoom?.();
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
