// A child on another thread is two halves that exchange these messages:
//
//   the parent's thread                    the other thread
//   neighbour ─link─ proxy ═══ channel ═══ relay ─link─ the real child, under a host
//
// The proxy has the child's pads, and each of them that is linked has a numbered channel. All the messages about one
// child keep their order.

import type { Direction } from '../graph/handles.js';
import type { MediaBuffer } from '../values/buffer.js';
import type { DrumheadError } from '../values/errors.js';
import type { StreamEvent } from '../values/event.js';
import type { StreamFormat } from '../values/format.js';
import type { EndReason } from '../values/item.js';
import type { PadId, QueueOptions } from '../values/pads.js';
import type { PipelineEvent } from '../values/reports.js';
import type { Time } from '../values/time.js';

/** What keeps its place in a stream. */
export type ChannelItem = { readonly channel: number } & (
  | { readonly type: 'buffer'; readonly buffer: MediaBuffer<unknown> }
  | { readonly type: 'format'; readonly format: StreamFormat }
  | { readonly type: 'event'; readonly event: StreamEvent }
  | { readonly type: 'end'; readonly reason: EndReason; readonly keepsOpen: boolean }
);

/** What one end of a channel tells the other. Only an event goes either way. */
export type ChannelMessage =
  | ChannelItem
  | ({ readonly channel: number } & (
      | { readonly type: 'mode'; readonly pulling: boolean }
      | { readonly type: 'flush' }
      | { readonly type: 'credit'; readonly weight: number }
      | { readonly type: 'endHandled' }
      /** The receiver is being drained, so the stream is to end where it enters the channel. */
      | { readonly type: 'endForDrain' }
      | { readonly type: 'unlink' }
    ));

/** A link to one of the child's pads, as its parent wrote it. */
export interface ChannelPlan {
  readonly channel: number;
  readonly direction: Direction;
  readonly pad: string;
  readonly id: PadId | undefined;
  /** As {@link Placement.packOptions} made them. */
  readonly options: unknown;
  readonly queue: QueueOptions;
  /** The address of the pad at the link's other end. */
  readonly peer: string;
}

/** The first message to a host. `channels` are those of the spec that adds the child. */
export interface Creation {
  readonly type: 'create';
  readonly recipe: unknown;
  readonly parentPath: string;
  readonly name: string;
  readonly terminationTimeout: Time;
  readonly channels: readonly ChannelPlan[];
}

export type ToHost =
  | ChannelMessage
  | Creation
  /** A later spec has made these channels. They wait for `open`, which says that its children are set up. */
  | { readonly type: 'link'; readonly channels: readonly ChannelPlan[] }
  | { readonly type: 'open'; readonly channel: number }
  | { readonly type: 'notification'; readonly notification: unknown }
  /** The ratio of the clock that the parent gives to its children. */
  | { readonly type: 'ratio'; readonly ratio: number }
  | { readonly type: 'play' | 'stop' | 'drain' }
  /** `finishing` is whether the pipeline's work is over, and so whether the child's exit has a deadline. */
  | { readonly type: 'terminate'; readonly finishing: boolean }
  /** Asks for a `pong`. Neither counts among the messages that a status answers. */
  | { readonly type: 'ping' }
  | { readonly type: 'kill'; readonly error: DrumheadError | undefined };

/** How things stand at the host, after the messages before this one. */
export interface Status {
  readonly type: 'status';
  /** How many messages the host has received, and how many it had received when it was last idle. */
  readonly received: number;
  readonly settled: number;
  /** Whether the child's setup is over. */
  readonly ready: boolean;
  /** Whether something there other than a removal must keep the pipeline from finishing. */
  readonly open: boolean;
  readonly removing: boolean;
  /** Whether a sink there has ended. */
  readonly due: boolean;
}

/** What the child was waiting for when the host had received so many messages. */
export interface WaitReport {
  readonly type: 'waits';
  readonly received: number;
  readonly text: string;
  /** The channels that it waits on, if it waits for nothing else. */
  readonly channels: readonly number[];
  /** Whether a timer or a companion there might move data after all. */
  readonly mightAct: boolean;
}

export type FromHost =
  | ChannelMessage
  | Status
  | WaitReport
  | { readonly type: 'notification'; readonly notification: unknown }
  | { readonly type: 'latency'; readonly latency: Time }
  /** The ratio of the clock that the child offers. */
  | { readonly type: 'ratio'; readonly ratio: number }
  | { readonly type: 'report'; readonly event: PipelineEvent }
  | { readonly type: 'crashed'; readonly error: DrumheadError }
  | { readonly type: 'drained' | 'pong' | 'terminated' };
