import type { MediaBuffer } from './buffer.js';
import type { StreamEvent } from './event.js';
import type { StreamFormat } from './format.js';

/**
 * Why a stream ended.
 * - `'ended'`: all of it was delivered, also after `stop()` or a draining removal.
 * - `'unlinked'`: its link was removed, and whatever was queued is lost, unless it was drained with `keepOpen`.
 * - `'terminated'`: the receiving element is being removed.
 */
export type EndReason = 'ended' | 'unlinked' | 'terminated';

/** Anything that travels along a link, as a value that can be stored and sent later. */
export type StreamItem<Payload = Uint8Array> =
  | { readonly kind: 'buffer'; readonly buffer: MediaBuffer<Payload> }
  | { readonly kind: 'format'; readonly format: StreamFormat }
  | { readonly kind: 'event'; readonly event: StreamEvent }
  | { readonly kind: 'end' };
