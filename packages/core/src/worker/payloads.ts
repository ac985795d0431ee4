// The payloads of a batch are copied into one block of memory, which is then transferred. A payload itself never is:
// other receivers may share it. Nor is it left to structured cloning, which would copy all that it is a view of.

import { Buffer } from 'node:buffer';
import type { MediaBuffer } from '../values/buffer.js';

/** Messages of one child that cross together. */
export interface Batch<Message> {
  readonly child: number;
  readonly messages: readonly Message[];
  /** The payloads, which are transferred. */
  readonly bytes: ArrayBuffer;
}

const VIEWS: readonly (new (bytes: ArrayBuffer, offset: number, length: number) => ArrayBufferView)[] = [
  Uint8Array,
  Int8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
];
const NODE_BUFFER = VIEWS.length;

/** Enough for a receiver to view any payload as doubles. */
const ALIGNMENT = 8;

interface BufferMessage {
  readonly type: 'buffer';
  readonly channel: number;
  readonly buffer: MediaBuffer<unknown>;
}

/** A buffer's message as it crosses. Cloning takes far less time over a list than over objects with keys. */
type Packed = [
  channel: number,
  view: number,
  offset: number,
  length: number,
  pts: MediaBuffer['pts'],
  dts: MediaBuffer['dts'],
  metadata: MediaBuffer['metadata'],
];

/** Which kind of view a payload is, or -1 if it is to be cloned. Cloning a view of shared memory copies nothing. */
function viewOf(payload: unknown): number {
  if (!ArrayBuffer.isView(payload) || payload.buffer instanceof SharedArrayBuffer) return -1;
  return Buffer.isBuffer(payload) ? NODE_BUFFER : VIEWS.findIndex((View) => payload instanceof View);
}

const isBufferMessage = (message: { readonly type: string }): message is BufferMessage => message.type === 'buffer';

export function packBatch<Message extends { readonly type: string }>(
  child: number,
  messages: readonly Message[],
): Batch<Message> {
  const copies: [payload: ArrayBufferView, offset: number][] = [];
  let size = 0;
  const packed = messages.map((message): Message | Packed => {
    if (!isBufferMessage(message)) return message;
    const { pts, dts, metadata } = message.buffer;
    const payload = message.buffer.payload as Uint8Array;
    const view = viewOf(payload);
    if (view < 0) return message;
    const offset = size;
    size += Math.ceil(payload.byteLength / ALIGNMENT) * ALIGNMENT;
    copies.push([payload, offset]);
    return [message.channel, view, offset, payload.length, pts, dts, metadata];
  });
  const block = new Uint8Array(size);
  for (const [{ buffer, byteOffset, byteLength }, offset] of copies) {
    block.set(new Uint8Array(buffer, byteOffset, byteLength), offset);
  }
  return { child, messages: packed as Message[], bytes: block.buffer };
}

export function unpackBatch<Message>({ messages, bytes }: Batch<Message>): Message[] {
  return messages.map((message) => {
    if (!Array.isArray(message)) return message;
    const [channel, view, offset, length, pts, dts, metadata] = message as unknown as Packed;
    const payload = view === NODE_BUFFER ? Buffer.from(bytes, offset, length) : new VIEWS[view](bytes, offset, length);
    const buffer: { -readonly [Key in keyof MediaBuffer]: MediaBuffer<unknown>[Key] } = { payload };
    if (pts !== undefined) buffer.pts = pts;
    if (dts !== undefined) buffer.dts = dts;
    if (metadata !== undefined) buffer.metadata = metadata;
    return { type: 'buffer', channel, buffer } as Message;
  });
}
