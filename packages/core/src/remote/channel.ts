import type { ElementActor } from '../graph/element-actor.js';
import type { Port } from '../graph/port.js';
import type { PadId } from '../values/pads.js';
import type { ChannelMessage } from './protocol.js';

/** A pad that is one end of a channel. */
export interface ChannelPort extends Port {
  readonly channel: number;
  receive(message: ChannelMessage): void;
}

/** What the ends of channels need of their element. */
export interface ChannelOwner extends ElementActor {
  readonly knowsFlow: boolean;
  send(message: ChannelMessage): void;
  /** The number of the channel that a new pad instance is an end of. */
  channelFor(id: PadId | undefined): number;
  /** A spec has made a wire to the pad. */
  addChannel(port: ChannelPort): void;
  /** That spec has linked an on-request pad, and its children are set up. */
  openChannel(channel: number): void;
  /** An on-request pad has lost its link. It may be called twice. */
  removeChannel(channel: number): void;
  /** What errors and events call the pad, if not by its own address. */
  addressOf(channel: number): string | undefined;
}
