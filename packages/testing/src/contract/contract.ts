import { Component, DrumheadError, type InputProps, option, readOptions } from '@drumhead/core';
import { AssertionError } from '../describe.js';
import { sourceRules, type TestingSourceOptions } from '../elements/feed.js';
import { hasPad } from '../harness.js';
import { POINTS } from './points.js';
import { defaultInput, Sample } from './sample.js';
import { Trial } from './trial.js';

/** A point of the contract that can be skipped. */
export type ContractPoint = 'demand' | 'ending' | 'tail' | 'flush' | 'cleanup' | 'payloads' | 'cuts';

/** Options of {@link elementContract}. */
export interface ContractOptions {
  /** Payloads or buffers that the element accepts. By default half a second of tones, in a format that it takes. */
  readonly input?: Iterable<unknown>;
  /** The format of `input`. By default `{ type: 'remoteStream' }`. */
  readonly streamFormat?: TestingSourceOptions['streamFormat'];
  /** The id and options of the link to its pad `input`. */
  readonly viaIn?: InputProps<object>;
  /** Where the input may be cut: between `'frames'` (the default), `'anywhere'` or `'never'`. */
  readonly cut?: 'frames' | 'anywhere' | 'never';
  /** Points that do not apply, such as `'tail'` for an element that is meant to drop the end. */
  readonly skip?: readonly ContractPoint[];
}

const names = Object.keys(POINTS) as ContractPoint[];
const rules = {
  input: option
    .custom<Iterable<unknown>>(
      'a list of payloads',
      (value) => Symbol.iterator in Object(value) && !ArrayBuffer.isView(value),
    )
    .optional(),
  streamFormat: sourceRules.streamFormat,
  viaIn: option.custom<InputProps<object>>('an object', (value) => value instanceof Object).default({}),
  cut: option.oneOf(['frames', 'anywhere', 'never']).default('frames'),
  skip: option
    .custom<ContractPoint[]>(
      `a list of ${names.join(', ')}`,
      (value) => Array.isArray(value) && value.every((name) => names.includes(name)),
    )
    .default([]),
};
const factory = option.custom<() => Component>(
  'a function that makes the element, such as () => new Gain()',
  (value) => typeof value === 'function' && !(value.prototype instanceof Component),
);

/**
 * Checks what every element owes to those around it, and rejects with every point that it breaks. `create` makes a
 * fresh element or bin for each run. Its pads must be named `input` and `output`, and a source must come to an end.
 *
 * @example
 * test('Invert keeps the element contract', () => elementContract(() => new Invert()));
 */
export async function elementContract(create: () => Component, options?: ContractOptions): Promise<void> {
  const { input, streamFormat, viaIn, cut, skip } = readOptions('elementContract', options, rules);
  const first = option
    .custom<Component>('a component', (value) => value instanceof Component)
    .check(
      factory.check(create, 'elementContract: its first argument')(),
      'elementContract: what the function returns',
    );
  const data = hasPad(first, 'input') ? (input ? { streamFormat, input } : defaultInput(first)) : undefined;
  const trial = new Trial(create, data && new Sample(data.streamFormat, data.input, cut), viaIn);
  const failure = (broken: string[], cause?: unknown) =>
    new AssertionError([`${first.constructor.name} breaks the element contract.`, ...broken].join('\n'), { cause });

  // If a plain run fails, so would every other, and would say nothing new.
  await trial.run().catch((error) => {
    throw failure([`✗ ${pointBrokenBy(error)}: ${error.message}`], error);
  });
  const broken: string[] = [];
  for (const name of names.filter((each) => !skip.includes(each))) {
    const [promise, check] = POINTS[name];
    const problem = await check(trial).catch((error: Error) => error.message);
    if (problem) broken.push(`✗ ${promise} (${name}): ${problem}`);
  }
  if (broken.length > 0) throw failure(broken);
}

function pointBrokenBy(error: unknown): string {
  if (!(error instanceof DrumheadError)) return POINTS.ending[0];
  if (error.code === 'NO_STREAM_FORMAT') return 'sends a format before data';
  return error.code === 'LINK_OVERFLOW' ? POINTS.demand[0] : 'runs without crashing';
}
