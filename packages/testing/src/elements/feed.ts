import { type Component, type OutputPad, option, type StreamFormat, type StreamItem, toBuffer } from '@drumhead/core';

/** What a testing source sends: payloads, buffers or stream items, or whatever a function sends on each demand. */
export type TestOutput = Iterable<unknown> | AsyncIterable<unknown> | ((pad: OutputPad, size: number) => unknown);

/** Options of a {@link TestingSource}. */
export interface TestingSourceOptions {
  /** By default it never ends: two-byte big-endian payloads that count from 0. */
  readonly output?: TestOutput;
  /** Sent when it starts playing. By default `{ type: 'remoteStream' }`. */
  readonly streamFormat?: (StreamFormat & { readonly [field: string]: unknown }) | StreamFormat;
}

const counting: Iterable<Uint8Array> = {
  *[Symbol.iterator]() {
    for (let count = 0; ; count++) yield Uint8Array.of(count >> 8, count);
  },
};

const isOutput = (value: unknown) =>
  typeof value === 'function' ||
  (value instanceof Object &&
    !ArrayBuffer.isView(value) &&
    (Symbol.iterator in value || Symbol.asyncIterator in value));

export const sourceRules = {
  output: option.custom<TestOutput>('a list of payloads, an iterable or a function', isOutput).default(counting),
  streamFormat: option
    .custom<StreamFormat>('an object with a type', (value) => value instanceof Object && 'type' in value)
    .default({ type: 'remoteStream' }),
};

const KINDS: readonly unknown[] = ['buffer', 'format', 'event', 'end'];

function send(pad: OutputPad, value: unknown): boolean {
  const isItem = value instanceof Object && 'kind' in value && KINDS.includes(value.kind);
  const item = isItem ? (value as StreamItem<unknown>) : ({ kind: 'buffer', buffer: toBuffer(value) } as const);
  pad.sendItem(item);
  return item.kind === 'buffer';
}

/** Answers the demands on one pad. */
export type Feed = (size: number) => void | Promise<void>;

export function createFeed(owner: Component, pad: OutputPad, output: TestOutput): Feed {
  if (typeof output === 'function') {
    return (size) => {
      const result = output(pad, size);
      return result instanceof Promise ? result : undefined;
    };
  }
  return Symbol.asyncIterator in output ? asyncFeed(owner, pad, output) : syncFeed(pad, output);
}

/** It looks one item ahead, so as to end the stream with the last one. */
function syncFeed(pad: OutputPad, output: Iterable<unknown>): Feed {
  const iterator = output[Symbol.iterator]();
  let next: IteratorResult<unknown> | undefined;
  return (size) => {
    next ??= iterator.next();
    for (let sent = 0; !next.done && sent < size && pad.room > 0; next = iterator.next())
      if (send(pad, next.value)) sent++;
    if (next.done && !pad.ended) pad.end();
  };
}

function asyncFeed(owner: Component, pad: OutputPad, output: AsyncIterable<unknown>): Feed {
  const iterator = output[Symbol.asyncIterator]();
  let reading = false;
  const read = async () => {
    while (pad.room > 0) {
      const { done, value } = await iterator.next();
      if (done) pad.end();
      else send(pad, value);
    }
    reading = false;
  };
  return () => {
    if (reading) return;
    reading = true;
    owner.runInBackground('Reading the test output', read);
  };
}
