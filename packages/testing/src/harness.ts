import {
  type Component,
  child,
  type InputProps,
  link,
  type MediaBuffer,
  OptionError,
  type Spec,
  type StreamFormat,
} from '@drumhead/core';
import { sourceRules, type TestingSourceOptions, type TestOutput } from './elements/feed.js';
import type { SinkLogEntry } from './elements/intake.js';
import { TestingSink } from './elements/sinks.js';
import { TestingSource } from './elements/sources.js';
import { TestingPipeline } from './testing-pipeline.js';

/** One stream into the element under test, with the properties of its link. */
export interface TestInput extends InputProps<object> {
  /** Payloads, buffers or stream items. */
  readonly input: TestOutput;
  /** By default `{ type: 'remoteStream' }`. */
  readonly streamFormat?: TestingSourceOptions['streamFormat'];
  /** By default `input`. */
  readonly pad?: string;
}

/** What came out of an element. */
export interface ElementRun<Payload = Uint8Array> {
  /** The last format that it sent. */
  readonly streamFormat: StreamFormat | undefined;
  /** All its byte payloads, joined. */
  readonly payload: Uint8Array;
  readonly buffers: readonly MediaBuffer<Payload>[];
  /** Everything that it sent, in order. */
  readonly log: readonly SinkLogEntry<Payload>[];
  readonly notifications: readonly unknown[];
  readonly warnings: readonly { readonly code: string; readonly message: string }[];
}

export const SUBJECT = 'element';

export function joinBytes(payloads: readonly unknown[]): Uint8Array {
  const parts = payloads
    .filter(ArrayBuffer.isView)
    .map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength));
  const joined = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

export const hasPad = (element: Component, direction: 'input' | 'output'): boolean =>
  Object(Reflect.get(element, direction)).direction === direction;

/** Puts an element between testing sources and, if it has a pad named `output`, the sink. */
export function surround(
  element: Component,
  inputs: readonly TestInput[],
  sink: Component,
  sinkProps?: InputProps<object>,
): Spec {
  const feeds = inputs.map(({ input, streamFormat, pad = 'input', ...props }) => {
    if (input === undefined) {
      const problem = `The stream into pad ${pad} has no "input".`;
      throw new OptionError('MISSING_OPTION', { problem, fix: 'Write { streamFormat, input: [payload] }.' });
    }
    const output = sourceRules.output.check(input, 'The input');
    return link(new TestingSource({ output, streamFormat })).viaIn(pad, props).to(SUBJECT);
  });
  const drain = hasPad(element, 'output') ? link(SUBJECT).viaIn('input', sinkProps).to('sink', sink) : [];
  return [child(SUBJECT, element), feeds, drain];
}

/**
 * Runs one element or bin to the end of its streams, on virtual time, and returns what came out of its pad `output`.
 * Rejects if it crashes or gets stuck.
 *
 * @example
 * const { payload } = await runElement(new Invert(), { streamFormat, input: [bytes] });
 */
export async function runElement<Payload = Uint8Array>(
  element: Component,
  inputs: TestInput | readonly TestInput[] = [],
): Promise<ElementRun<Payload>> {
  const sink = new TestingSink<Payload>();
  const pipeline = TestingPipeline.start({ spec: surround(element, [inputs].flat(), sink), virtualTime: true });
  try {
    await pipeline.runUntilDone();
  } finally {
    await pipeline.terminate({ force: true });
  }
  const { events } = pipeline;
  const { buffers, log, input } = sink;
  return {
    streamFormat: input.streamFormat,
    payload: joinBytes(buffers.map(({ payload }) => payload)),
    buffers,
    log,
    notifications: events.flatMap((event) =>
      event.type === 'notification' && event.child === SUBJECT ? [event.notification] : [],
    ),
    warnings: events.flatMap((event) =>
      event.type === 'warning' ? [{ code: event.code, message: event.message }] : [],
    ),
  };
}
