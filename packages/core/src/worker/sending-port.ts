import type { PadId } from '../components/pads.js';
import { InputPort } from '../flow/input-port.js';
import type { PadDefinition } from '../graph/pad-definition.js';
import type { MediaBuffer } from '../stream/buffer.js';
import type { StreamEvent } from '../stream/event.js';
import type { EndReason } from '../stream/item.js';
import type { GatewayActor } from './gateway.js';
import type { LaneItem, LaneMessage } from './messages.js';
import { WINDOW, weightOf } from './window.js';

/** The start of a lane: an input that takes buffers while it has credit, whatever flow control it was declared with. */
export class SendingPort extends InputPort {
  declare readonly owner: GatewayActor;
  override readonly demand = undefined;
  override readonly turn = 256;
  readonly lane: number;
  #credit = WINDOW;
  #toldPulling: boolean | undefined;
  #endSent: EndReason = 'ended';

  constructor(owner: GatewayActor, definition: PadDefinition, id: PadId | undefined) {
    super(owner, definition, id);
    this.lane = owner.laneFor(id);
  }

  override get pulls(): boolean {
    return this.definition.flowControl === 'manual' || super.pulls;
  }

  override get starved(): boolean {
    return this.#credit <= 0;
  }

  override get address(): string {
    return this.owner.addressOf(this) ?? super.address;
  }

  hear(message: LaneMessage): void {
    this.postAhead(() => {
      if (message.type === 'credit') this.#credit += message.weight;
      else if (message.type === 'event') this.sendEvent(message.event);
      else if (message.type === 'withdraw') this.link?.from.withdraw();
      else if (message.type === 'endHandled') super.end(this.#endSent);
    });
  }

  /** Has the other end pull or push, as the link here does. */
  tellMode(): void {
    const pulling = this.link?.pulling;
    if (pulling === undefined || pulling === this.#toldPulling) return;
    this.#toldPulling = pulling;
    this.owner.send({ type: 'mode', lane: this.lane, pulling });
  }

  forward(item: LaneItem): void {
    this.tellMode();
    this.owner.send(item);
  }

  forwardBuffer(buffer: MediaBuffer<unknown>): void {
    this.#credit -= weightOf(buffer);
    this.forward({ type: 'buffer', lane: this.lane, buffer });
  }

  protected override handleEvent(event: StreamEvent): void {
    this.forward({ type: 'event', lane: this.lane, event });
  }

  override postFlush(): void {
    this.owner.send({ type: 'flush', lane: this.lane });
  }

  /** An end that came down the link counts only once it has been handled on the other thread. */
  override end(reason: EndReason): void {
    if (!this.link || reason === 'terminated') {
      super.end(reason);
      return;
    }
    this.#endSent = reason;
    this.forward({ type: 'end', lane: this.lane, reason, awaitsReplacement: this.awaitsReplacement });
  }

  override onWired(): void {
    super.onWired();
    this.owner.addLane(this);
  }

  protected override remove(): void {
    super.remove();
    this.owner.removeLane(this);
  }
}
