import type { MediaBuffer } from './buffer.js';
import type { StreamEvent } from './event.js';
import type { AcceptedFormats, StreamFormat } from './format.js';
import type { StreamItem } from './item.js';
import type { PayloadType } from './payload-types.js';
import type { Time } from './time.js';

/** Tells the instances of an on-request pad apart. */
export type PadId = string | number;

/** Names a pad: by its field's name, or by name and id. A pad instance will do as well. */
export type PadRef = string | { readonly name: string; readonly id?: PadId | undefined };

/**
 * Who sets the pace on a pad.
 * - `'auto'`: the framework asks for as much as the element's auto outputs can take.
 * - `'manual'`: the element calls `demand`, or answers `handleDemand`.
 * - `'push'`: nobody asks; buffers move as they come.
 */
export type FlowControl = 'auto' | 'manual' | 'push';

/** What a link counts. */
export type AmountUnit = 'buffers' | 'bytes';

/** What a manual input's demand is in: an amount, or a position by one of the buffers' timestamps. */
export type DemandUnit = AmountUnit | 'pts' | 'dts' | 'dtsOrPts';

/** How much a link holds. Sizes are in the link's unit, buffers or bytes. */
export interface QueueOptions {
  /** How much a manual input fetches ahead of its demand. By default 100 buffers or 150,000 bytes. */
  readonly targetQueueSize?: number;
  /** How much an auto input asks for. By default 400 buffers or 600,000 bytes. */
  readonly autoDemandSize?: number;
  /**
   * How far a pushing output may run ahead of what was asked for. By default 200 buffers or 300,000 bytes; where
   * the input asks for nothing because it is pushed to, 10,000 buffers or 64 MiB.
   */
  readonly toiletCapacity?: number;
  /** A pulling link stops asking once it holds this many bytes. By default 1 MiB, on links that count buffers. */
  readonly maxQueuedBytes?: number;
  /** What happens past `toiletCapacity`. By default `'fail'`, which crashes the receiver. */
  readonly onOverflow?: 'fail' | 'dropOldest' | 'dropNewest';
}

/** `'always'` means exactly one link; `'onRequest'` means one instance of the pad for each link. */
export type Availability = 'always' | 'onRequest';

/** What every pad declares. */
export interface PadSpec<Format extends StreamFormat, When extends Availability, Options, Given, Payload = unknown> {
  readonly accepts: AcceptedFormats<Format>;
  /** The type of its payloads, such as `payloadOf<string>()`. It is for the compiler, and is not checked at run time. */
  readonly payload?: PayloadType<Payload>;
  /** By default `'always'`. */
  readonly availability?: When;
  /** The most instances that an on-request pad has at once. */
  readonly maxInstances?: number;
  /** Turns the options that a link gave (`{}` if none) into complete, checked ones, or throws. */
  readonly options?: (given: Given) => Options;
}

/** How an element's input is paced, and its default queue sizes. */
export type InputFlow = QueueOptions &
  (
    | { readonly flowControl?: 'auto' | 'push'; readonly demandUnit?: undefined }
    | { readonly flowControl: 'manual'; readonly demandUnit: DemandUnit }
  );

/** How an output that no input drives is paced. */
export type DrivenOutputFlow =
  | { readonly flowControl: 'push'; readonly demandUnit?: undefined }
  | { readonly flowControl: 'manual'; readonly demandUnit?: AmountUnit };

/** How a filter's output is paced. */
export type OutputFlow = DrivenOutputFlow | { readonly flowControl?: 'auto'; readonly demandUnit?: undefined };

/** What a pad field tells the compiler about the links that it allows. */
export interface PadField<Direction, Format extends StreamFormat, Given> {
  /** The name of the field that holds the pad. */
  readonly name: string;
  readonly direction: Direction;
  readonly accepts: AcceptedFormats<Format>;
  /** Exists for the compiler only: the options that a link may give. */
  readonly '~given'?: [Given];
}

/** One linked pad. */
export interface PadInstance<Direction, Format extends StreamFormat, Options, Given>
  extends PadField<Direction, Format, Given> {
  /** Undefined on a static pad. */
  readonly id: PadId | undefined;
  /** The link's options, completed by the pad's `options` function. Set before `handleInit` on a static pad. */
  readonly options: Options;
}

/** The stream state that both ends of a link have. */
export interface StreamState<Format> {
  /** The latest format that was sent or handled here. */
  readonly streamFormat: Format | undefined;
  /** Whether a buffer has passed. */
  readonly started: boolean;
  /** Whether the end of the stream has passed. */
  readonly ended: boolean;
}

/** Where an element receives. */
export interface InputPad<Format extends StreamFormat = StreamFormat, Options = unknown, Given = unknown>
  extends PadInstance<'input', Format, Options, Given>,
    StreamState<Format> {
  /** Whether its sender waits for demand. */
  readonly mode: 'pull' | 'push';
  /** The path of the element that sends to it, through any bins. Undefined while there is none. */
  readonly sender: string | undefined;
  /**
   * On a manual input, replaces the outstanding demand: with `amount` (1 by default), or with what a function makes
   * of the present one. Under a timestamp unit it is a position, measured from the first buffer.
   */
  demand(amount?: number | Time): void;
  /** Replaces the outstanding demand with what `update` makes of it. */
  demand(update: (current: number) => number): void;
  /** The same, under a timestamp unit. */
  demand(update: (current: Time) => Time): void;
  /** On an auto input, stops asking for more. What was asked for earlier still arrives. */
  pauseAutoDemand(): void;
  /** Undoes `pauseAutoDemand`. */
  resumeAutoDemand(): void;
  /** Sends an event upstream. */
  sendEvent<Sent extends StreamEvent>(event: Sent): void;
  /**
   * Says that the element has finished with a payload that came here and keeps no part of it, so that the sender may
   * fill its memory again. If the element has sent the payload on, `sentOn` names the one output that it went to, and
   * the receiver there decides. It does nothing unless the payload came from `allocate`.
   */
  recycle(payload: Uint8Array, sentOn?: OutputPad): void;
}

/** Where an element sends. */
export interface OutputPad<
  Format extends StreamFormat = StreamFormat,
  Options = unknown,
  Given = unknown,
  Payload = unknown,
> extends PadInstance<'output', Format, Options, Given>,
    StreamState<Format> {
  /** The outstanding demand, in the output's unit. It is 0 exactly when `send` would report a full link. */
  readonly room: number;
  /**
   * Memory for one payload, which may hold old bytes if the receiver calls `recycle`. Fill all of it, send it once on
   * this output, and do not look at it again.
   */
  allocate(length: number): Uint8Array;
  /** Sends buffers. Returns false once the link is full; nothing is lost, but a well-behaved sender then waits. */
  send(buffers: MediaBuffer<Payload> | readonly MediaBuffer<Payload>[]): boolean;
  /** Describes the buffers that follow. One must come before the first buffer. */
  sendFormat<Sent extends Format>(format: Sent): void;
  /** Sends an event downstream, in order with the buffers. */
  sendEvent<Sent extends StreamEvent>(event: Sent): void;
  /** Sends a stored item of any kind. */
  sendItem<Sent extends StreamItem<unknown>>(item: Sent): void;
  /** Ends the stream. Only events and flushes may follow. */
  end(): void;
  /** On a manual output, asks for another `handleDemand` if there is still demand after this callback. */
  redemand(): void;
  /**
   * Discards the buffers and events that are queued downstream, and calls `handleFlush` on each element on the way.
   * Formats and the end of the stream stay.
   */
  flush(): void;
}

/** A pad of a bin, which stands for the pad of a child behind it. */
export type BinPad<
  Direction = 'input' | 'output',
  Format extends StreamFormat = StreamFormat,
  Options = unknown,
  Given = unknown,
> = PadInstance<Direction, Format, Options, Given>;

type Facet<Instance> =
  Instance extends PadField<infer Direction, infer Format, infer Given> ? PadField<Direction, Format, Given> : never;

/** An on-request pad. It iterates over its instances, in the order they were linked. */
export type OnRequestPad<Instance> = Facet<Instance> &
  Iterable<Instance> & {
    /** How many instances there are. */
    readonly size: number;
    /** The instance with this id, if it is linked. */
    get(id: PadId): Instance | undefined;
  };

/** What declaring a pad yields: the one instance, or the collection of them, with its payload type if it states one. */
export type DeclaredPad<When, Instance, Payload = unknown> = unknown extends Payload
  ? When extends 'onRequest'
    ? OnRequestPad<Instance>
    : Instance
  : DeclaredPad<When, Instance> & PayloadType<Payload>;
