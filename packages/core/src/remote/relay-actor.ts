import type { FlowSettings } from '../flow/link-limits.js';
import { ElementActor, type ElementKind } from '../graph/element-actor.js';
import type { PadDefinition } from '../graph/pad-definition.js';
import type { Callbacks } from '../values/callbacks.js';
import type { PadId } from '../values/pads.js';
import type { ChannelOwner, ChannelPort } from './channel.js';
import type { ChannelMessage } from './protocol.js';
import { RelayInput } from './relay-input.js';
import { RelayOutput } from './relay-output.js';

/**
 * An element whose pads are the ends of channels. There is one on each side of the boundary. It ignores a request to
 * stop, since streams end where they really start, and that may be on the other side.
 */
export abstract class RelayActor extends ElementActor implements ChannelOwner {
  /** Whether its pads are declared with their true flow control. If not, an output is told its mode by its channel. */
  readonly knowsFlow: boolean;

  /** `kind` is that of the element whose pads it copies, if it copies an element's. */
  constructor(component: Callbacks, kind: ElementKind | undefined) {
    super(component, kind ?? 'filter', () => false);
    this.knowsFlow = kind !== undefined;
  }

  override createPort(definition: PadDefinition, id: PadId | undefined): RelayInput | RelayOutput {
    return new (definition.direction === 'input' ? RelayInput : RelayOutput)(this, definition, id);
  }

  override flowSettings({ flowControl, demandUnit }: PadDefinition): FlowSettings {
    return { flowControl, demandUnit, isRelay: true };
  }

  protected override onPlaying(): void {
    super.onPlaying();
    for (const input of this.inputs) (input as RelayInput).sendMode();
  }

  abstract send(message: ChannelMessage): void;
  abstract channelFor(id: PadId | undefined): number;
  abstract addChannel(port: ChannelPort): void;
  abstract removeChannel(channel: number): void;

  openChannel(_channel: number): void {}

  addressOf(_channel: number): string | undefined {
    return undefined;
  }
}
