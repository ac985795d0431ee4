import type { BufferSupply } from '../flow/receiver.js';
import { InputPort } from '../graph/input-port.js';
import { outputOf } from '../graph/output-port.js';
import type { PadDefinition } from '../graph/pad-definition.js';
import type { Wire } from '../graph/wire.js';
import type { Release } from '../scheduling/gate.js';
import type { StreamEvent } from '../values/event.js';
import type { StreamFormat } from '../values/format.js';
import type { EndReason } from '../values/item.js';
import type { PadId } from '../values/pads.js';
import type { ChannelOwner, ChannelPort } from './channel.js';
import { WINDOW, weightOf } from './credit.js';
import type { ChannelItem, ChannelMessage } from './protocol.js';

/** The start of a channel: an input that passes on what it gets, for as long as it has credit. */
export class RelayInput extends InputPort implements ChannelPort {
  declare readonly owner: ChannelOwner;
  readonly channel: number;
  #credit = WINDOW;
  #releaseQueue: Release | undefined;
  #sentPulling: boolean | undefined;
  #sentEnd: EndReason = 'ended';

  constructor(owner: ChannelOwner, definition: PadDefinition, id: PadId | undefined) {
    super(owner, definition, id);
    this.channel = owner.channelFor(id);
  }

  override get address(): string {
    return this.owner.addressOf(this.channel) ?? super.address;
  }

  receive(message: ChannelMessage): void {
    const { link } = this.end;
    this.end.postAhead(() => {
      if (message.type === 'credit') this.#addCredit(message.weight);
      else if (message.type === 'event') this.sendEvent(message.event);
      else if (message.type === 'endForDrain' && link) outputOf(link).endForDrain();
      else if (message.type === 'endHandled') super.endStream(this.#sentEnd);
    });
  }

  #addCredit(weight: number): void {
    this.#credit += weight;
    if (this.#credit <= 0) {
      this.#releaseQueue ??= this.end.queueGate.hold('workerBacklog');
    } else {
      this.#releaseQueue?.();
      this.#releaseQueue = undefined;
    }
  }

  /** Has the other end pull or push, as the link here does. */
  sendMode(): void {
    const pulling = this.end.link?.isPulling;
    if (pulling === undefined || pulling === this.#sentPulling) return;
    this.#sentPulling = pulling;
    this.owner.send({ type: 'mode', channel: this.channel, pulling });
  }

  #forward(item: ChannelItem): void {
    this.#addCredit(-weightOf(item));
    this.sendMode();
    this.owner.send(item);
  }

  override onBuffers(supply: BufferSupply): number {
    const buffer = supply.take();
    if (buffer) this.#forward({ type: 'buffer', channel: this.channel, buffer });
    return 1;
  }

  protected override onAcceptedFormat(format: StreamFormat): void {
    this.#forward({ type: 'format', channel: this.channel, format });
  }

  override onEvent(event: StreamEvent): void {
    this.#forward({ type: 'event', channel: this.channel, event });
  }

  override onFlush(): void {
    this.owner.send({ type: 'flush', channel: this.channel });
  }

  /** An end that came down the link counts only once it has been handled on the other side. */
  override endStream(reason: EndReason): void {
    if (!this.end.link || reason === 'terminated') {
      super.endStream(reason);
      return;
    }
    this.#sentEnd = reason;
    this.#forward({ type: 'end', channel: this.channel, reason, keepsOpen: this.keepsOpen });
  }

  override onWired(wire: Wire): void {
    super.onWired(wire);
    this.owner.addChannel(this);
  }

  protected override onAdded(): void {
    this.sendMode();
    this.owner.openChannel(this.channel);
  }

  protected override remove(): void {
    super.remove();
    this.owner.removeChannel(this.channel);
  }
}
