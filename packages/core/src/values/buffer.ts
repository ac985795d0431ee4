import type { Time } from './time.js';

/** What crosses a link. Receivers may keep and share a payload: it is not written again unless they `recycle` it. */
export interface MediaBuffer<Payload = Uint8Array> {
  readonly payload: Payload;
  /** When the payload is to be presented. */
  readonly pts?: Time | undefined;
  /** When the payload is to be decoded. */
  readonly dts?: Time | undefined;
  readonly metadata?: Readonly<Record<string, unknown>> | undefined;
}

export function isBuffer(value: unknown): value is MediaBuffer<unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const { payload, pts, dts } = value as MediaBuffer<unknown>;
  return (
    payload !== undefined &&
    (pts === undefined || typeof pts === 'bigint') &&
    (dts === undefined || typeof dts === 'bigint')
  );
}

/** What a payload counts for in queues. Only bytes and text have a size that we can know. */
export function sizeOf(payload: unknown): number {
  if (payload instanceof Uint8Array || typeof payload === 'string') return payload.length;
  return ArrayBuffer.isView(payload) || payload instanceof ArrayBuffer ? payload.byteLength : 0;
}

/** A buffer as it is, or a bare payload wrapped in one. */
export function toBuffer<Payload>(value: Payload | MediaBuffer<Payload>): MediaBuffer<Payload> {
  return looksLikeBuffer(value) ? (value as MediaBuffer<Payload>) : { payload: value as Payload };
}

/** Whether a value is meant as a whole buffer rather than as a bare payload. */
export function looksLikeBuffer(value: unknown): value is MediaBuffer<unknown> {
  return typeof value === 'object' && value !== null && 'payload' in value;
}
