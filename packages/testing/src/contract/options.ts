import { type InputProps, OptionError, option, readOptions } from '@drumhead/core';
import { sourceRules, type TestingSourceOptions } from '../elements/feed.js';
import { padListRule, type TestOutputPad } from '../harness.js';

/** A point of the contract that can be skipped. */
export type ContractPoint =
  'demand' | 'ending' | 'tail' | 'segment' | 'flush' | 'cleanup' | 'payloads' | 'cuts' | 'background';

/** One input that {@link elementContract} links, with the properties of its link. */
export interface ContractInput extends InputProps<object> {
  /** By default the element's only input, or else `input`. */
  readonly pad?: string;
  /** Payloads or buffers for this pad. By default the contract's `input` if the pad accepts its format, or else tones. */
  readonly input?: Iterable<unknown>;
  /** The format of `input`. With no `input`, it is the format of the tones, and must be `f32le` or `s16le` audio. */
  readonly streamFormat?: TestingSourceOptions['streamFormat'];
  /** Where this input may be cut. By default the contract's `cut` says. */
  readonly cut?: 'frames' | 'anywhere' | 'never';
  /** Points that do not apply to this pad, such as `'tail'` for a side chain that acts with a delay. */
  readonly skip?: readonly ContractPoint[];
}

/** One output that {@link elementContract} links, with the id and the options of its link. */
export interface ContractOutput extends TestOutputPad {
  /** Points that do not apply to this pad, such as `'cuts'` for one that reports on each buffer. */
  readonly skip?: readonly ContractPoint[];
}

/** Options of {@link elementContract}. */
export interface ContractOptions {
  /** Payloads or buffers that the element accepts. By default half a second of tones, in a format that it takes. */
  readonly input?: Iterable<unknown>;
  /** The format of `input`. By default `{ type: 'remoteStream' }`. */
  readonly streamFormat?: TestingSourceOptions['streamFormat'];
  /** The id and options of the link to its pad `input`, or to its only input. For several links, use `inputs`. */
  readonly viaIn?: InputProps<object>;
  /** Where the input may be cut: between `'frames'` (the default), `'anywhere'` or `'never'`. */
  readonly cut?: 'frames' | 'anywhere' | 'never';
  /** The inputs to link, with an entry for each instance of an on-request pad. Static pads are linked in any case. */
  readonly inputs?: readonly ContractInput[];
  /** The outputs to link, with an entry for each instance of an on-request pad. Static pads are linked in any case. */
  readonly outputs?: readonly ContractOutput[];
  /** Fails an element that ignores an `EndOfSegment` while it holds audio. By default that is a warning on the console. */
  readonly segments?: boolean;
  /** Points that do not apply, such as `'tail'` for an element that is meant to drop the end. */
  readonly skip?: readonly ContractPoint[];
}

/** The points, in the order in which they are checked. */
export const POINT_NAMES: readonly ContractPoint[] = [
  'demand',
  'ending',
  'tail',
  'segment',
  'flush',
  'cleanup',
  'payloads',
  'cuts',
  'background',
];

const input = option
  .custom<Iterable<unknown>>(
    'a list of payloads',
    (value) => Symbol.iterator in Object(value) && !ArrayBuffer.isView(value),
  )
  .optional();
const cut = option.oneOf(['frames', 'anywhere', 'never']);
const skip = option
  .custom<readonly ContractPoint[]>(
    `a list of ${POINT_NAMES.join(', ')}`,
    (value) => Array.isArray(value) && value.every((name) => POINT_NAMES.includes(name)),
  )
  .default([]);
const rules = {
  input,
  streamFormat: sourceRules.streamFormat,
  viaIn: option.custom<InputProps<object>>('an object', (value) => value instanceof Object).optional(),
  cut: cut.default('frames'),
  inputs: padListRule<ContractInput>(),
  outputs: padListRule<ContractOutput>(),
  segments: option.boolean().default(false),
  skip,
};
const outputRules = { pad: option.string().optional(), skip };
const inputRules = { ...outputRules, input, streamFormat: sourceRules.streamFormat.optional(), cut: cut.optional() };

/** Checks the contract's own fields of an entry. The rest are the link's, and are checked when the link is made. */
function readInput({ pad, skip, input, streamFormat, cut, ...props }: ContractInput, index: number) {
  const own = readOptions(`elementContract: inputs[${index}]`, { pad, skip, input, streamFormat, cut }, inputRules);
  return { ...own, input: own.input && [...own.input], props };
}

function readOutput({ pad, skip, ...props }: ContractOutput, index: number) {
  return { ...readOptions(`elementContract: outputs[${index}]`, { pad, skip }, outputRules), props };
}

/** Checks the options of a contract and fills in the defaults. An iterator among them is read once, here. */
export function readContractOptions(options: ContractOptions | undefined) {
  const read = readOptions('elementContract', options, rules);
  if (read.viaIn && read.inputs) {
    const problem = 'elementContract was given both viaIn and inputs.';
    throw new OptionError('INVALID_OPTION', { problem, fix: 'Put the id and the options in an entry of inputs.' });
  }
  return {
    ...read,
    input: read.input && [...read.input],
    inputs: read.inputs?.map(readInput),
    outputs: read.outputs?.map(readOutput),
  };
}

/** The checked options of a contract. */
export type ContractSettings = ReturnType<typeof readContractOptions>;
