import type { Time } from './time.js';

/** A message that travels through pads, in either direction. It is a plain object with a `type`. */
export interface StreamEvent {
  readonly type: string;
  /** An async event overtakes whatever is queued on the receiving pad. */
  readonly async?: boolean;
}

/** Makes and recognises the events of one type. */
export interface EventType<Fields extends object> {
  (...fields: object extends Fields ? [fields?: Fields] : [fields: Fields]): StreamEvent & Readonly<Fields>;
  /** Whether an event is of this type. */
  is(event: StreamEvent): event is StreamEvent & Readonly<Fields>;
}

/**
 * Defines a type of event.
 *
 * @example
 * const Chapter = defineEvent<{ title: string }>('chapter');
 * this.output.sendEvent(Chapter({ title: 'Intro' }));
 * if (Chapter.is(event)) console.log(event.title);
 */
export function defineEvent<Fields extends object = object>(
  type: string,
  { async = false }: { readonly async?: boolean } = {},
): EventType<Fields> {
  const tag = async ? { type, async } : { type };
  // A playback mark is made for every block, and spreading these two objects takes several times as long.
  const make = (fields?: Fields) => Object.assign({}, fields, tag) as StreamEvent & Fields;
  return Object.assign(make, { is: (event: StreamEvent): event is StreamEvent & Fields => event.type === type });
}

/** Part of the stream is missing here. */
export const Discontinuity = defineEvent<{ duration?: Time }>('discontinuity');

/** A piece of the stream, such as one reply, is complete. A filter sends all that it holds, and then passes this on. */
export const EndOfSegment = defineEvent('endOfSegment');

/** Names a place in a stream. */
export interface Mark {
  /** Tells apart the sources whose streams have been joined. */
  readonly source: string;
  /** It rises along the stream. */
  readonly serial: number;
}

/**
 * Asks to be told when all that came before it has been played. A filter passes it on behind that data. An element at
 * which the stream stops being one of its own, such as a mixer, answers with {@link MarkReached}. The runtime does so
 * for a sink, which never sees the mark.
 */
export const PlaybackMark = defineEvent<Mark>('playbackMark');

/** Sent upstream, answers a {@link PlaybackMark} and all before it. `beyond` is how much has been played after it. */
export const MarkReached = defineEvent<Mark & { beyond?: Time }>('markReached');

/** A consumer ran out of data. */
export const Underrun = defineEvent('underrun');

/** Sent upstream, asks an encoder for a frame that can be decoded on its own. */
export const KeyframeRequest = defineEvent('keyframeRequest');

/** Sent upstream, asks for a flush from as far back as the stream is this pad's alone: its source, or a `Tee`. */
export const FlushRequest = defineEvent('flushRequest');

/** An input has joined a playing `Funnel`. */
export const NewInputEvent = defineEvent('newInput');

/** Sent upstream, asks a source of bytes to flush its output and go on from byte `position`. */
export const SeekBytes = defineEvent<{ position: number }>('seekBytes');

/** Sent downstream, asks a sink to overwrite what it wrote at byte `position`. A sink that cannot, ignores it. */
export const RewriteBytes = defineEvent<{ position: number; bytes: Uint8Array }>('rewriteBytes');
