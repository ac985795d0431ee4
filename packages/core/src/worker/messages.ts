// A child on a worker is two halves that talk in these messages:
//
//   the parent's thread                       the worker
//   neighbour ─link─ stand-in ═══ lane ═══ gateway ─link─ the real child, under a host
//
// The stand-in has the child's pads, and each of them that is linked has a numbered lane. All of one child's messages
// keep their order.

import type { PadId, QueueOptions } from '../components/pads.js';
import type { Direction } from '../graph/pad-definition.js';
import type { PipelineEvent } from '../inspect/events.js';
import type { MediaBuffer } from '../stream/buffer.js';
import type { StreamEvent } from '../stream/event.js';
import type { StreamFormat } from '../stream/format.js';
import type { EndReason } from '../stream/item.js';
import type { Time } from '../time/time.js';
import type { PackedOptions } from './cloning.js';
import type { PackedError } from './packed-error.js';

/** What keeps its place in a stream. */
export type LaneItem = { readonly lane: number } & (
  | { readonly type: 'buffer'; readonly buffer: MediaBuffer<unknown> }
  | { readonly type: 'format'; readonly format: StreamFormat }
  | { readonly type: 'event'; readonly event: StreamEvent }
  | { readonly type: 'end'; readonly reason: EndReason; readonly awaitsReplacement: boolean }
);

/** What one end of a lane tells the other. Only an event goes either way. */
export type LaneMessage =
  | LaneItem
  | ({ readonly lane: number } & (
      | { readonly type: 'mode'; readonly pulling: boolean }
      | { readonly type: 'flush' }
      | { readonly type: 'credit'; readonly weight: number }
      | { readonly type: 'endHandled' }
      /** The receiver is being drained, so the stream is to end where it enters the lane. */
      | { readonly type: 'withdraw' }
      | { readonly type: 'unlink' }
    ));

/** A link to one of the child's pads, as its parent wrote it. */
export interface LanePlan {
  readonly lane: number;
  readonly direction: Direction;
  readonly pad: string;
  readonly id: PadId | undefined;
  readonly options: PackedOptions;
  readonly queue: QueueOptions;
  /** The address of the pad at the link's other end. */
  readonly peer: string;
}

/** How a worker makes the child. */
export interface Recipe {
  readonly module: string;
  readonly className: string;
  readonly options: PackedOptions;
}

/** The first message to a host. `lanes` are those of the spec that adds the child. */
export interface Creation {
  readonly type: 'create';
  readonly recipe: Recipe;
  readonly parentPath: string;
  readonly name: string;
  readonly terminationTimeout: Time;
  readonly lanes: readonly LanePlan[];
}

export type ToHost =
  | LaneMessage
  | Creation
  /** A later spec has made these lanes. They wait for `open`, which says that its children are set up. */
  | { readonly type: 'link'; readonly lanes: readonly LanePlan[] }
  | { readonly type: 'open'; readonly lane: number }
  | { readonly type: 'notification'; readonly notification: unknown }
  /** That of the clock which the parent gives to its children. */
  | { readonly type: 'ratio'; readonly ratio: number }
  | { readonly type: 'play' | 'stop' | 'drain' }
  /** `finishing` is whether the pipeline's work is over, and so whether the child's exit has a deadline. */
  | { readonly type: 'dismiss'; readonly finishing: boolean }
  /** Asks for a `pong`. Neither counts among the messages that a status answers. */
  | { readonly type: 'ping' }
  | { readonly type: 'kill'; readonly error: PackedError | undefined };

/** How things stand on the worker, after the messages before this one. */
export interface Status {
  readonly type: 'status';
  /** How many messages the host has had, and how many it had had when it was last idle. */
  readonly heard: number;
  readonly settled: number;
  /** Whether the child's setup is over. */
  readonly ready: boolean;
  /** Whether something there must keep the pipeline from finishing, and whether a sink there has ended. */
  readonly open: boolean;
  readonly due: boolean;
}

export type FromHost =
  | LaneMessage
  | Status
  | { readonly type: 'notification'; readonly notification: unknown }
  | { readonly type: 'latency'; readonly latency: Time }
  /** That of the clock which the child offers. */
  | { readonly type: 'ratio'; readonly ratio: number }
  | { readonly type: 'report'; readonly event: PipelineEvent }
  | { readonly type: 'crashed'; readonly error: PackedError }
  | { readonly type: 'drained' | 'pong' | 'gone' };

/** Messages of one child that cross together. */
export interface Batch<Message> {
  readonly child: number;
  readonly messages: readonly Message[];
  /** The payloads, which are transferred. */
  readonly bytes: ArrayBuffer;
}

/** A thread has nothing left that could wake it, except another batch. */
export interface Dormancy {
  /** How many batches it has had. */
  readonly batches: number;
  /** What each child is waiting for. */
  readonly waits: ReadonlyMap<number, string>;
}

/** The process is exiting. The thread does too, and sets the flag when its listeners for that have run. */
export interface Farewell {
  readonly exited: Int32Array;
}
