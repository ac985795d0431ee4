import { inputOf } from '../graph/input-port.js';
import { OutputPort } from '../graph/output-port.js';
import type { PadDefinition } from '../graph/pad-definition.js';
import type { Wire } from '../graph/wire.js';
import { Deque } from '../values/deque.js';
import type { StreamEvent } from '../values/event.js';
import type { PadId } from '../values/pads.js';
import type { ChannelOwner, ChannelPort } from './channel.js';
import { CREDIT_STEP, weightOf } from './credit.js';
import type { ChannelItem, ChannelMessage } from './protocol.js';

/**
 * The end of a channel: an output in the mode of the link at the channel's start. If that pushes, so does this, and
 * what overflows is the link to the real receiver, by its own policy.
 */
export class RelayOutput extends OutputPort implements ChannelPort {
  declare readonly owner: ChannelOwner;
  readonly channel: number;
  readonly #items = new Deque<ChannelItem>();
  /** The weight of the items that have left, and that the sender has not been told of. */
  #freed = 0;
  #isDraining = false;
  /** Whether the channel has lost the link at its start. */
  #isCut = false;

  constructor(owner: ChannelOwner, definition: PadDefinition, id: PadId | undefined) {
    super(owner, definition, id);
    this.channel = owner.channelFor(id);
    if (!owner.knowsFlow) this.end.forceMode(true);
  }

  override get address(): string {
    return this.owner.addressOf(this.channel) ?? super.address;
  }

  receive(message: ChannelMessage): void {
    if (message.type === 'mode') {
      if (!this.owner.knowsFlow) this.end.forceMode(message.pulling);
    } else if (message.type === 'unlink') {
      this.#isCut = true;
      if (this.#isDraining) this.mute();
    } else if (message.type === 'flush') {
      this.#discardItems();
      this.end.postAhead(() => {
        this.flush();
        this.onDemand();
      });
    } else if (message.type === 'event' && message.event.async) {
      this.end.postAhead(() => this.sendEvent(message.event));
    } else {
      // Any earlier item has had its own call, and is waiting for room.
      if (this.#items.length === 0) this.end.postAhead(() => this.onDemand());
      this.#items.push(message as ChannelItem);
    }
  }

  /** Sends what has arrived, up to a buffer for which there is no room. */
  override onDemand(): void {
    const items = this.#items;
    while (items.length > 0 && this.owner.gate.isOpen) {
      const link = this.end.openLink;
      if (items.at(0).type === 'buffer' && link?.isPulling && link.isFull) return;
      this.#deliver(items.shift());
    }
    // Its element is being held back. The inbox waits until that is over.
    if (items.length > 0) this.end.postAhead(() => this.onDemand());
  }

  #deliver(item: ChannelItem): void {
    const { link } = this.end;
    this.#free(weightOf(item));
    if (item.type === 'buffer') {
      this.send(item.buffer);
    } else if (item.type === 'format') {
      this.sendFormat(item.format);
    } else if (item.type === 'event') {
      this.sendEvent(item.event);
    } else if (link) {
      if (item.keepsOpen) inputOf(link).keepOpen();
      this.endStream(item.reason);
      inputOf(link).closed.whenOpen(() => this.owner.send({ type: 'endHandled', channel: this.channel }));
    }
  }

  /** Formats and the end of the stream stay, as they do in a link. */
  #discardItems(): void {
    for (const item of this.#items.takeAll()) {
      if (item.type === 'buffer' || item.type === 'event') this.#free(weightOf(item));
      else this.#items.push(item);
    }
  }

  #free(weight: number): void {
    this.#freed += weight;
    if (this.#freed < CREDIT_STEP) return;
    this.owner.send({ type: 'credit', channel: this.channel, weight: this.#freed });
    this.#freed = 0;
  }

  override onEvent(event: StreamEvent): void {
    this.owner.send({ type: 'event', channel: this.channel, event });
  }

  /** The real sender is the one to be ended, or all that it has sent into the channel would be lost. */
  override endForDrain(): void {
    if (this.#isCut || !this.end.openLink || this.outerWire?.spec.isPending) super.endForDrain();
    else if (!this.#isDraining) this.owner.send({ type: 'endForDrain', channel: this.channel });
    this.#isDraining = true;
  }

  /** What was waiting for room is ignored too, which gives its credit back. */
  override mute(): void {
    super.mute();
    this.end.postAhead(() => this.onDemand());
  }

  override onWired(wire: Wire): void {
    super.onWired(wire);
    this.owner.addChannel(this);
  }

  protected override onAdded(): void {
    this.owner.openChannel(this.channel);
  }

  protected override remove(): void {
    super.remove();
    this.owner.removeChannel(this.channel);
  }
}
