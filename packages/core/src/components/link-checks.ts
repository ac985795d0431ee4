// The checks that the compiler makes on a link. Each yields `unknown` when all is well and a sentence otherwise.
// A parameter typed `Next & Check<…>` then either accepts the component or shows the sentence in the error.
// Where a child is known by name only, or by a base class, there is nothing to check until link time.

import type { MediaBuffer } from '../values/buffer.js';
import type { StreamFormat } from '../values/format.js';
import type { PadField } from '../values/pads.js';
import type { StatedPayload } from '../values/payload-types.js';

/** The names of a component's pads in one direction. */
export type PadNames<Child, Direction> = {
  [Key in keyof Child & string]: Child[Key] extends PadField<Direction, StreamFormat, unknown> ? Key : never;
}[keyof Child & string];

type IsOpaque<Child> = [PadNames<Child, 'input' | 'output'>] extends [never] ? true : false;

/** The pad names that `viaOut` allows. */
export type OutputName<Child> = IsOpaque<Child> extends true ? string : PadNames<Child, 'output'>;

type PadOf<Child, Name> = Name extends keyof Child ? Child[Name] : unknown;
type FormatOf<Pad> = Pad extends PadField<unknown, infer Format, unknown> ? Format : StreamFormat;
type GivenOf<Pad> = Pad extends PadField<unknown, StreamFormat, infer Given> ? Given : Record<string, unknown>;

/** The options that a link may give to a pad. */
export type OptionsFor<Child, Name> = GivenOf<PadOf<Child, Name>>;

type CheckName<Child, Name extends string, Direction extends 'input' | 'output'> =
  IsOpaque<Child> extends true
    ? unknown
    : string extends Name
      ? unknown
      : Name extends PadNames<Child, Direction>
        ? unknown
        : [PadNames<Child, Direction>] extends [never]
          ? `This component has no ${Direction} pads`
          : `There is no ${Direction} pad '${Name}' here, but there is '${PadNames<Child, Direction>}'`;

type FaultyKeys<Options, Given> = {
  [Key in keyof Options & string]: Key extends keyof Given
    ? Options[Key] extends Given[Key] | undefined
      ? never
      : `has the wrong type for its option '${Key}'`
    : `has no option '${Key}'`;
}[keyof Options & string];

type MissingKeys<Options, Given> = {
  [Key in keyof Given & string]: undefined extends Given[Key]
    ? never
    : Key extends keyof Options
      ? never
      : `needs the option '${Key}'`;
}[keyof Given & string];

type Faults<Options, Given> = [Given] extends [never]
  ? FaultyKeys<Options, object>
  : unknown extends Given
    ? never
    : FaultyKeys<Options, NonNullable<Given>> | MissingKeys<Options, NonNullable<Given>>;

type CheckOptions<Pad, Name extends string, Options> = [Faults<Options, GivenOf<Pad>>] extends [never]
  ? unknown
  : `Pad '${Name}' ${Faults<Options, GivenOf<Pad>> & string}`;

type CheckFormats<Sent extends StreamFormat, Needed extends StreamFormat> = [Sent['type'] & Needed['type']] extends [
  never,
]
  ? `The output sends ${Sent['type']}, but this input needs ${Needed['type']}. Put a decoder or an encoder between them`
  : [Sent & Needed] extends [never]
    ? `No ${Sent['type']} format suits both the output and this input`
    : unknown;

/** The payload type that an output of a child states, or `unknown`. */
export type SentBy<Child, Output> = StatedPayload<PadOf<Child, Output>>;

/** Whether a payload type says nothing. */
export type IsUnstated<Payload> = unknown extends Payload ? true : [Payload] extends [never] ? true : false;

/** The payload type of a child's `handleBuffer`, if it has just this one input. */
type HandledBy<Child, Input> = [PadNames<Child, 'input'>] extends [Input]
  ? Child extends { handleBuffer(pad: never, buffer: MediaBuffer<infer Payload>): unknown }
    ? Payload
    : unknown
  : unknown;

/** A component that handles these payloads. */
interface Handling<Payload> {
  handleBuffer(pad: never, buffer: MediaBuffer<Payload>): unknown;
}

/** The members of `A` that suit `B`. */
type Suiting<A, B> = A extends B ? A : never;

/** As with formats, a link is refused only if it can never be right. */
type CheckOverlap<Sent, Taken> = true extends IsUnstated<Sent> | IsUnstated<Taken>
  ? unknown
  : [Suiting<Sent, Taken> | Suiting<Taken, Sent>] extends [never]
    ? 'The output sends payloads of a type that this input does not take'
    : unknown;

/**
 * An input states its payload type on its pad, or else by its `handleBuffer`. There, `Uint8Array` does not count, as it
 * is what a plain `MediaBuffer` holds. The alternatives are a union so that one can pass while a type parameter leaves
 * another undecided.
 */
type CheckPayloads<Sent, To, Input> =
  unknown extends StatedPayload<PadOf<To, Input>>
    ?
        | CheckOverlap<Sent, HandledBy<To, Input>>
        | (unknown extends Sent ? unknown : never)
        | (Uint8Array extends HandledBy<To, Input> ? unknown : never)
        | Handling<Sent>
    : CheckOverlap<Sent, StatedPayload<PadOf<To, Input>>>;

/**
 * No component has this type. Offered as an alternative, it makes the compiler infer the payload type of a generic
 * component, such as a `FunctionFilter`, from the output before it.
 */
export interface PayloadHint<Sent> extends Handling<Uint8Array extends Sent ? Uint8Array : Sent> {
  readonly componentName: never;
}

type Then<Check, Next> = unknown extends Check ? Next : Check;

/** Whether a link can leave `From` by this pad. */
export type CheckOutput<From, Output extends string> = CheckName<From, Output, 'output'>;

/** Whether `From` can be linked to `To` by these pads, with these options for the input. */
export type CheckLink<From, Output extends string, To, Input extends string, Options> = Then<
  unknown extends CheckOutput<From, Output> ? unknown : `Before this link: ${CheckOutput<From, Output> & string}`,
  Then<
    CheckName<To, Input, 'input'>,
    Then<
      CheckOptions<PadOf<To, Input>, Input, Options>,
      Then<
        CheckFormats<FormatOf<PadOf<From, Output>>, FormatOf<PadOf<To, Input>>>,
        CheckPayloads<SentBy<From, Output>, To, Input>
      >
    >
  >
>;

/** The component `To`, if such a link can be made. */
export type Linkable<From, Output extends string, To, Input extends string, Options> =
  true extends IsUnstated<SentBy<From, Output>>
    ? To & CheckLink<From, Output, To, Input, Options>
    : (To & CheckLink<From, Output, To, Input, Options>) | PayloadHint<SentBy<From, Output>>;
