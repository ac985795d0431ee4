import type { Readable } from 'node:stream';
import { option } from '@drumhead/core';
import { bytesOf } from '../audio/frame-input.js';
import type { AudioInput } from '../codecs/open-audio.js';

/** What a {@link PlayQueue} plays: a path, bytes, or a stream of bytes. */
export type PlayInput =
  | string
  | ArrayBufferView
  | ArrayBuffer
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array>
  | Iterable<Uint8Array>;

/** An input that an item has taken charge of. */
export interface ClaimedInput {
  readonly audio: AudioInput;
  /** Lets go of a stream, whether or not it has been read, and also while a read is pending. */
  release(): void;
}

interface Chunks {
  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>>;
  cancel(ended: boolean): unknown;
}

/** Bytes go to the decoder in slices, so that it never expands a large buffer all at once. */
const SLICE_BYTES = 2 ** 16;

const isBytes = (value: unknown): value is ArrayBufferView | ArrayBuffer =>
  ArrayBuffer.isView(value) || value instanceof ArrayBuffer;
const has = (value: unknown, method: PropertyKey) => typeof Object(value)[method] === 'function';
const isWebStream = (value: unknown): value is ReadableStream<Uint8Array> => has(value, 'getReader');
const isNodeStream = (value: unknown): value is Readable =>
  ['on', 'destroy', Symbol.asyncIterator].every((method) => has(value, method));

export const inputRule = option.custom<PlayInput>(
  'a path, bytes, or a stream of bytes that nothing else is reading',
  (value) => {
    if (typeof value === 'string') return value !== '';
    if (isWebStream(value)) return !value.locked;
    return isBytes(value) || has(value, Symbol.asyncIterator) || has(value, Symbol.iterator);
  },
);

/** Takes charge of an input. Nothing is opened or read until its `audio` is. */
export function claim(input: PlayInput): ClaimedInput {
  if (typeof input === 'string') return { audio: input, release() {} };
  const chunks = chunksOf(isBytes(input) ? [bytesOf(input)] : input);
  let state: 'open' | 'ended' | 'released' = 'open';
  async function* slices(): AsyncGenerator<Uint8Array> {
    for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
      const bytes = bytesOf(next.value);
      for (let at = 0; at < bytes.length; at += SLICE_BYTES) yield bytes.subarray(at, at + SLICE_BYTES);
    }
    if (state === 'open') state = 'ended';
  }
  const cancel = async (ended: boolean) => chunks.cancel(ended);
  return {
    audio: slices(),
    release() {
      // A stream that has failed rejects its cancellation with the error that the item has reported already.
      if (state !== 'released') cancel(state === 'ended').catch(() => {});
      state = 'released';
    },
  };
}

function chunksOf(stream: Exclude<PlayInput, string | ArrayBufferView | ArrayBuffer>): Chunks {
  if (isWebStream(stream)) {
    const reader = stream.getReader();
    return { next: () => reader.read(), cancel: () => reader.cancel() };
  }
  if (isNodeStream(stream)) {
    // A stream that fails with no listener ends the process. Reading it later still throws the error.
    stream.on('error', () => {});
    // Node's usual iterator destroys the stream at its end, and with it the writing side of a Duplex.
    const iterator = stream.iterator?.({ destroyOnReturn: false }) ?? stream[Symbol.asyncIterator]();
    return { next: () => iterator.next(), cancel: (ended) => (ended && has(stream, 'write')) || stream.destroy() };
  }
  const iterator = Symbol.asyncIterator in stream ? stream[Symbol.asyncIterator]() : stream[Symbol.iterator]();
  return { next: () => iterator.next(), cancel: (ended) => ended || iterator.return?.() };
}
