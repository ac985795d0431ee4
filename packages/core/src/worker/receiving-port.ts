import type { PadId } from '../components/pads.js';
import { onModeChanged } from '../flow/mode.js';
import { OutputPort } from '../flow/output-port.js';
import type { PadDefinition } from '../graph/pad-definition.js';
import { Deque } from '../runtime/deque.js';
import type { StreamEvent } from '../stream/event.js';
import type { GatewayActor } from './gateway.js';
import type { LaneItem, LaneMessage } from './messages.js';
import { CREDIT_STEP, weightOf } from './window.js';

/**
 * The end of a lane: an output in the mode of the link at the lane's start. If that pushes, so does this, and what
 * overflows is the link to the real receiver, by its own policy.
 */
export class ReceivingPort extends OutputPort {
  declare readonly owner: GatewayActor;
  readonly lane: number;
  readonly #items = new Deque<LaneItem>();
  #toldPulling = true;
  /** The weight of the buffers that have left, and that the sender has not been told of. */
  #freed = 0;
  #withdrawn = false;
  /** Whether the lane has lost the link at its start. */
  #cut = false;

  constructor(owner: GatewayActor, definition: PadDefinition, id: PadId | undefined) {
    super(owner, definition, id);
    this.lane = owner.laneFor(id);
  }

  override get pulls(): boolean {
    return this.owner.knowsFlow ? super.pulls : this.#toldPulling;
  }

  override get address(): string {
    return this.owner.addressOf(this) ?? super.address;
  }

  protected override get hasWork(): boolean {
    if (this.#items.length === 0) return false;
    const link = this.openLink;
    return this.#items.at(0).type !== 'buffer' || !(link?.pulling && link.full);
  }

  hear(message: LaneMessage): void {
    if (message.type === 'mode') {
      this.#toldPulling = message.pulling;
      if (this.link) onModeChanged(this.link);
    } else if (message.type === 'unlink') {
      this.#cut = true;
      if (this.#withdrawn) this.cutShort();
    } else if (message.type === 'flush') {
      this.#discardItems();
      this.postAhead(() => this.flush());
    } else if (message.type === 'event' && message.event.async) {
      this.postAhead(() => this.sendEvent(message.event));
    } else {
      this.#items.push(message as LaneItem);
    }
    this.wake();
  }

  override run(): number {
    if (this.inbox.length > 0) return super.run();
    let steps = 0;
    for (; this.owner.holds === 0 && this.listed && this.hasWork; steps = 1) this.#deliver(this.#items.shift());
    return steps;
  }

  #deliver(item: LaneItem): void {
    if (item.type === 'buffer') {
      this.#free(weightOf(item.buffer));
      this.send(item.buffer);
    } else if (item.type === 'format') {
      this.sendFormat(item.format);
    } else if (item.type === 'event') {
      this.sendEvent(item.event);
    } else if (this.link) {
      const { to } = this.link;
      to.awaitsReplacement ||= item.awaitsReplacement;
      this.end(item.reason);
      to.whenClosed(() => this.owner.send({ type: 'endHandled', lane: this.lane }));
    }
  }

  /** Formats and the end of the stream stay, as they do in a link. */
  #discardItems(): void {
    for (const item of this.#items.takeAll()) {
      if (item.type === 'buffer') this.#free(weightOf(item.buffer));
      else if (item.type !== 'event') this.#items.push(item);
    }
  }

  #free(weight: number): void {
    this.#freed += weight;
    if (this.#freed < CREDIT_STEP) return;
    this.owner.send({ type: 'credit', lane: this.lane, weight: this.#freed });
    this.#freed = 0;
  }

  protected override handleEvent(event: StreamEvent): void {
    this.owner.send({ type: 'event', lane: this.lane, event });
  }

  /** The real sender is the one to be cut short, or all that it has sent into the lane would be lost. */
  override withdraw(): void {
    if (this.#cut || !this.openLink || this.outerWire?.launch) super.withdraw();
    else if (!this.#withdrawn) this.owner.send({ type: 'withdraw', lane: this.lane });
    this.#withdrawn = true;
  }

  override onRoomChanged(): void {
    if (this.hasWork) this.wake();
  }

  override onWired(): void {
    this.owner.addLane(this);
  }

  protected override remove(): void {
    super.remove();
    this.owner.removeLane(this);
  }
}
