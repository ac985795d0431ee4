import {
  type Component,
  child,
  type InputProps,
  link,
  type MediaBuffer,
  OptionError,
  type OutputProps,
  option,
  type PadId,
  readOptions,
  type Spec,
  type StreamFormat,
} from '@drumhead/core';
import { sourceRules, type TestingSourceOptions, type TestOutput } from './elements/feed.js';
import type { SinkLogEntry } from './elements/intake.js';
import { TestingSink } from './elements/sinks.js';
import { TestingSource } from './elements/sources.js';
import { defaultPad, padsOf } from './pads.js';
import { TestingPipeline } from './testing-pipeline.js';

/** One stream into the element under test, with the properties of its link. */
export interface TestInput extends InputProps<object> {
  /** Payloads, buffers or stream items. */
  readonly input: TestOutput;
  /** By default `{ type: 'remoteStream' }`. */
  readonly streamFormat?: TestingSourceOptions['streamFormat'];
  /** By default the element's only input, or else `input`. */
  readonly pad?: string;
}

/** One output of the element under test, with the id and the options of its link. */
export interface TestOutputPad extends OutputProps<object> {
  /** By default the element's only output, or else `output`. */
  readonly pad?: string;
}

/** Options of {@link runElement}. */
export interface RunElementOptions {
  /**
   * The outputs to link, with an entry for each instance of an on-request pad. Static outputs that are left out are
   * linked after these. By default an on-request pad is linked once if it is named `output`, and otherwise not at all.
   */
  readonly outputs?: readonly TestOutputPad[];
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

/** What came out of one output of an element. */
export interface OutputRun<Payload = Uint8Array> extends Omit<ElementRun<Payload>, 'notifications' | 'warnings'> {
  /** The name of the pad. */
  readonly pad: string;
  /** The id that its link was given, if any. */
  readonly id: PadId | undefined;
}

/** What {@link runElement} returns. The fields that describe a stream are those of the first output. */
export interface ElementResult<Payload = Uint8Array> extends ElementRun<Payload> {
  /** What came out of each output, in the order they were linked. This field is not enumerable. */
  readonly outputs: readonly OutputRun<Payload>[];
}

/** The name of the element under test in its pipeline. */
export const SUBJECT = 'element';

/** Copies the byte payloads into one array, and leaves out all others. */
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

/** Returns what a sink has received so far. */
export function receivedBy<Payload>({ buffers, log, input }: TestingSink<Payload>) {
  return { streamFormat: input.streamFormat, payload: joinBytes(buffers.map(({ payload }) => payload)), buffers, log };
}

/** Returns the warnings that a pipeline has given so far. */
export function warningsOf({ events }: TestingPipeline): ElementRun['warnings'] {
  return events.flatMap((event) => (event.type === 'warning' ? [{ code: event.code, message: event.message }] : []));
}

/** Makes the spec that puts an element between its sources and its sinks. */
export function surround(
  element: Component,
  inputs: readonly { pad: string; props: InputProps<object>; source: Component }[],
  outputs: readonly { pad: string; props: OutputProps<object>; sink: Component; sinkProps?: InputProps<object> }[],
): Spec {
  return [
    child(SUBJECT, element),
    inputs.map(({ pad, props, source }) => link(source).viaIn(pad, props).to(SUBJECT)),
    outputs.map(({ pad, props, sink, sinkProps }, index) =>
      link(SUBJECT)
        .viaOut(pad, props as OutputProps<Record<string, unknown>>)
        .viaIn('input', sinkProps)
        .to(index === 0 ? 'sink' : `sink${index + 1}`, sink),
    ),
  ];
}

/** Makes the rule for an option that lists pads. */
export const padListRule = <Entry>() =>
  option
    .custom<readonly Entry[]>(
      'a list such as [{ pad, id, options }]',
      (value) => Array.isArray(value) && value.every((entry) => typeof entry === 'object' && entry !== null),
    )
    .optional();

function outputsToLink(element: Component, listed: readonly TestOutputPad[] | undefined) {
  const [pads, usual] = [padsOf(element, 'output'), defaultPad(element, 'output')];
  const entries = listed ?? (pads.some(({ name }) => name === 'output') ? [{}] : []);
  const chosen = entries.map(({ pad = usual, ...props }: TestOutputPad) => ({ pad, props }));
  const others = pads.filter(({ name, onRequest }) => !onRequest && !chosen.some(({ pad }) => pad === name));
  return [...chosen, ...others.map(({ name }) => ({ pad: name, props: {} as OutputProps<object> }))];
}

/**
 * Runs one element or bin to the end of its streams, on virtual time, and returns what came out of it. Rejects if it
 * crashes or gets stuck.
 *
 * @example
 * const { payload } = await runElement(new Invert(), { streamFormat, input: [bytes] });
 * const { outputs } = await runElement(new Tee(), { input: [bytes] }, { outputs: [{ id: 'a' }, { id: 'b' }] });
 */
export async function runElement<Payload = Uint8Array>(
  element: Component,
  inputs: TestInput | readonly TestInput[] = [],
  options?: RunElementOptions,
): Promise<ElementResult<Payload>> {
  const { outputs: listed } = readOptions('runElement', options, { outputs: padListRule<TestOutputPad>() });
  const sources = [inputs].flat().map(({ input, streamFormat, pad = defaultPad(element, 'input'), ...props }) => {
    if (input === undefined) {
      const problem = `The stream into pad ${pad} has no "input".`;
      throw new OptionError('MISSING_OPTION', { problem, fix: 'Write { streamFormat, input: [payload] }.' });
    }
    const output = sourceRules.output.check(input, 'The input');
    return { pad, props, source: new TestingSource({ output, streamFormat }) };
  });
  const sinks = outputsToLink(element, listed).map((output) => ({ ...output, sink: new TestingSink<Payload>() }));
  const pipeline = TestingPipeline.start({ spec: surround(element, sources, sinks), virtualTime: true });
  try {
    await pipeline.runUntilDone();
  } finally {
    await pipeline.terminate({ force: true });
  }
  const received = sinks.map(({ sink }) => receivedBy(sink));
  const run: ElementRun<Payload> = {
    ...(received[0] ?? receivedBy(new TestingSink<Payload>())),
    notifications: pipeline.events.flatMap((event) =>
      event.type === 'notification' && event.child === SUBJECT ? [event.notification] : [],
    ),
    warnings: warningsOf(pipeline),
  };
  const outputs = sinks.map(({ pad, props }, index) => ({ pad, id: props.id, ...received[index] }));
  // A test that compares or snapshots the whole result does not want the first output in it twice.
  return Object.defineProperty(run, 'outputs', { value: outputs }) as ElementResult<Payload>;
}
