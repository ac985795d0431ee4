// Events and formats use up no demand, so a link counts them apart from buffers. A sender that pulls is held back at
// half of the limit. Only one that does not wait can reach the limit, and then the link's overflow policy applies.

import type { Release } from '../scheduling/gate.js';
import { OverflowError } from '../values/errors.js';
import type { Link } from './link.js';
import type { LinkLimits } from './link-limits.js';

const MOST_EVENTS = 100_000;

export class EventLimit {
  readonly #link: Link;
  readonly #policy: LinkLimits['onOverflow'];
  #releaseSender: Release | undefined;
  #hasWarned = false;

  constructor(link: Link, policy: LinkLimits['onOverflow']) {
    this.#link = link;
    this.#policy = policy;
  }

  get isHoldingSender(): boolean {
    return this.#releaseSender !== undefined;
  }

  get #waitingDownstream(): number {
    const { queue, to } = this.#link;
    return queue.length - queue.buffers + to.inboxLength;
  }

  /** Returns whether to send one more downstream. No policy drops the newest format, since buffers depend on it. */
  admitDownstream(kind: 'event' | 'asyncEvent' | 'format'): boolean {
    const { from, to, queue, isPulling } = this.#link;
    const waiting = this.#waitingDownstream;
    if (waiting >= MOST_EVENTS / 2 && isPulling) this.#releaseSender ??= from.node.owner.gate.hold('eventBacklog');
    if (waiting < MOST_EVENTS) return true;
    this.#overflow(from.owner.address, to.owner.address);
    if (this.#policy === 'fail' || kind === 'asyncEvent') return false;
    if (this.#policy === 'dropNewest' && kind === 'event') return false;
    // Many at once, as it takes a walk through the whole queue.
    queue.dropEvents(MOST_EVENTS / 2);
    return kind === 'format' || this.#waitingDownstream < MOST_EVENTS;
  }

  /** Returns whether to send one more upstream. */
  admitUpstream(): boolean {
    const { from, to } = this.#link;
    if (from.inboxLength < MOST_EVENTS) return true;
    this.#overflow(to.owner.address, from.owner.address);
    return false;
  }

  /** Called when some have been delivered or discarded. */
  onTaken(): void {
    if (!this.#releaseSender || this.#waitingDownstream > MOST_EVENTS / 4) return;
    this.#releaseSender();
    this.#releaseSender = undefined;
  }

  #overflow(sender: string, receiver: string): void {
    const { to } = this.#link;
    const problem = `${sender} has pushed ${MOST_EVENTS + 1} events more than ${receiver} took or asked for, and the link's capacity is ${MOST_EVENTS}.`;
    if (this.#policy === 'fail') {
      const fix = "Consume faster, or give the link onOverflow: 'dropOldest' with viaIn.";
      to.overflow(new OverflowError('LINK_OVERFLOW', { problem, fix, pad: to.owner.label }));
    } else if (!this.#hasWarned) {
      this.#hasWarned = true;
      to.owner.warn('EVENTS_DROPPED', `${problem} Events are being dropped, as its onOverflow asks.`);
    }
  }
}
