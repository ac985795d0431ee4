import { actorOf, Component } from '../components/component.js';
import type { InputPad, OutputPad, PadId } from '../components/pads.js';
import type { PadOwner } from '../graph/pad-definition.js';
import { ElementActor, type ElementKind } from '../runtime/element-actor.js';
import type { MediaBuffer } from '../stream/buffer.js';
import type { StreamFormat } from '../stream/format.js';
import type { LaneMessage } from './messages.js';
import { ReceivingPort } from './receiving-port.js';
import { SendingPort } from './sending-port.js';

export type LanePort = SendingPort | ReceivingPort;

/** An element whose pads are the ends of lanes. There is one on each side of the boundary. */
export class Gateway extends Component {
  protected portOf(pad: InputPad | OutputPad): LanePort {
    return (actorOf(this) as GatewayActor).portsByPad.get(pad) as LanePort;
  }

  handlePadAdded(pad: InputPad | OutputPad): void {
    const port = this.portOf(pad);
    if (port instanceof SendingPort) port.tellMode();
  }

  handleStreamFormat(pad: InputPad, format: StreamFormat): void {
    const port = this.portOf(pad) as SendingPort;
    port.forward({ type: 'format', lane: port.lane, format });
  }

  handleBuffer(pad: InputPad, buffer: MediaBuffer<unknown>): void {
    (this.portOf(pad) as SendingPort).forwardBuffer(buffer);
  }

  /** Streams end where they really start, and that may be on the other thread. */
  handleStopRequest(): void {}
}

export abstract class GatewayActor extends ElementActor {
  readonly portsByPad = new WeakMap<object, LanePort>();
  /** Whether its pads are declared with their true flow control. If not, an output is told its mode by its lane. */
  readonly knowsFlow: boolean;

  /** `kind` is that of the element whose pads it copies, if it copies an element's. */
  constructor(component: Gateway, kind: ElementKind | undefined) {
    super(component, kind ?? 'filter', () => false);
    this.knowsFlow = kind !== undefined;
    // With work in the background it is never taken for deadlocked: only the other thread knows what it waits for.
    this.activities.background.push('Talking to another thread');
  }

  override readonly createPort: PadOwner['createPort'] = (definition, id) => {
    const port = new (definition.direction === 'input' ? SendingPort : ReceivingPort)(this, definition, id);
    this.portsByPad.set(port.handle, port);
    return port;
  };

  abstract send(message: LaneMessage): void;

  /** The number of the lane that a new pad instance is an end of. */
  abstract laneFor(id: PadId | undefined): number;

  /** A spec has claimed the pad. */
  abstract addLane(port: LanePort): void;

  /** An on-request pad has lost its link. It may be called twice. */
  abstract removeLane(port: LanePort): void;

  /** What errors and events call the pad, if not by its own address. */
  addressOf(_port: LanePort): string | undefined {
    return undefined;
  }
}
