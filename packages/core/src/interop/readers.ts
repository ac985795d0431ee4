import { hasMethods } from '../values/options.js';

export type Stream = AsyncIterable<unknown> | Iterable<unknown> | ReadableStream<unknown>;

/** One way to read all three kinds of stream. */
export interface Reader {
  /** Whether `next` returns its result at once. */
  readonly isSynchronous?: boolean;
  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>>;
  /** Lets go of the stream, whether or not it has been read to its end. */
  close(reading: boolean, reason: unknown): unknown;
}

export const isStream = (value: unknown): boolean =>
  !ArrayBuffer.isView(value) &&
  ['getReader', Symbol.asyncIterator, Symbol.iterator].some((key) => hasMethods(value, key));

interface NodeStream {
  on(event: 'error', listener: () => void): unknown;
  destroy(): unknown;
  iterator?(options: { destroyOnReturn: boolean }): AsyncIterator<unknown>;
}

export function isNodeStream(stream: object): stream is NodeStream {
  return hasMethods(stream, 'on', 'destroy');
}

export function readerOf(stream: Stream): Reader {
  if ('getReader' in stream) {
    const reader = stream.getReader();
    // Cancelling a stream that has failed rejects with the error that we have already reported.
    return { next: () => reader.read(), close: (_, reason) => reader.cancel(reason).catch(() => {}) };
  }
  if (isNodeStream(stream)) return nodeReader(stream);
  const iterator = iteratorOf(stream);
  return {
    isSynchronous: !(Symbol.asyncIterator in stream),
    next: () => iterator.next(),
    // A generator returns only after its pending `next`, which may be never, so that case is not waited for.
    close: (reading) => (reading ? void Promise.resolve(iterator.return?.()).catch(() => {}) : iterator.return?.()),
  };
}

function iteratorOf(stream: AsyncIterable<unknown> | Iterable<unknown>): AsyncIterator<unknown> | Iterator<unknown> {
  return Symbol.asyncIterator in stream ? stream[Symbol.asyncIterator]() : stream[Symbol.iterator]();
}

function nodeReader(stream: NodeStream & (AsyncIterable<unknown> | Iterable<unknown>)): Reader {
  // Node's usual iterator destroys the stream at its end, and with it the writing side of a Duplex.
  const iterator = stream.iterator?.({ destroyOnReturn: false }) ?? iteratorOf(stream);
  let state: 'open' | 'ended' | 'destroyed' = 'open';
  return {
    async next() {
      try {
        const result = await iterator.next();
        if (result.done) state = 'ended';
        return result;
      } catch (error) {
        if (state === 'destroyed') return { done: true, value: undefined };
        throw error;
      }
    },
    close() {
      if (state === 'ended' && hasMethods(stream, 'write')) return;
      state = 'destroyed';
      stream.destroy();
    },
  };
}
