import { option } from './options.js';
import { listOf, show } from './wording.js';

/** Describes the buffers that follow it on a link. It is a plain object with a `type`. */
export interface StreamFormat {
  readonly type: string;
}

/** For some fields of a format: the one value allowed, a list of those allowed, or a test. */
export type FormatConstraints<Format> = {
  readonly [Key in Exclude<keyof Format, 'type'>]?:
    | Format[Key]
    | readonly Format[Key][]
    | ((value: Format[Key]) => boolean);
};

type Allowed<Constraint> = Constraint extends readonly (infer Value)[]
  ? Value
  : Constraint extends (value: never) => boolean
    ? unknown
    : Constraint;

/** A format, narrowed to the values that some constraints allow. */
export type Constrained<Format, Constraints> = keyof Constraints extends never
  ? Format
  : Format & { readonly [Key in keyof Constraints]: Allowed<Constraints[Key]> };

/** The formats that a pad accepts. Make one with {@link anyFormat}, {@link formatOf} or {@link anyOf}. */
export interface AcceptedFormats<Format extends StreamFormat = StreamFormat> {
  /** Names the formats in error messages. */
  readonly description: string;
  /** The alternatives, each as constraints by field. Links compare them to refuse pads that can never agree. */
  readonly patterns: readonly Readonly<Record<string, unknown>>[];
  /** Whether this format is accepted. */
  matches(format: StreamFormat): format is Format;
  /** Says how to turn a refused format into an accepted one. It may be given the `type` alone. */
  advise(refused: StreamFormat): string | undefined;
}

const valuesOf = (constraint: unknown): readonly unknown[] => (Array.isArray(constraint) ? constraint : [constraint]);

function allows(constraint: unknown, value: unknown): boolean {
  if (constraint === undefined) return true;
  return typeof constraint === 'function' ? Boolean(constraint(value)) : valuesOf(constraint).includes(value);
}

function accepting<Format extends StreamFormat>(
  description: string,
  patterns: AcceptedFormats['patterns'],
  advise: AcceptedFormats['advise'] = () => undefined,
): AcceptedFormats<Format> {
  const matches = (format: StreamFormat): format is Format =>
    patterns.some((pattern) => Object.keys(pattern).every((key) => allows(pattern[key], Reflect.get(format, key))));
  return { description, patterns, matches, advise };
}

/** Accepts every format. */
export function anyFormat(): AcceptedFormats {
  return accepting('any format', [{}]);
}

/**
 * Accepts formats of one `type`, within constraints. `advise` words the fix for a format that is refused.
 *
 * @example
 * const accepts = formatOf<Subtitles>('subtitles', { language: ['en', 'fr'] });
 */
export function formatOf<Format extends StreamFormat>(
  type: Format['type'],
  constraints: FormatConstraints<Format> = {},
  advise?: (refused: StreamFormat) => string | undefined,
): AcceptedFormats<Format> {
  const terms = Object.entries(constraints)
    .filter(([, constraint]) => constraint !== undefined)
    .map(([key, constraint]) =>
      typeof constraint === 'function'
        ? `${key} that passes ${constraint.name && constraint.name !== key ? constraint.name : 'its test'}`
        : `${key} ${listOf(valuesOf(constraint).map(show), 'or')}`,
    );
  return accepting(terms.length > 0 ? `${type} with ${listOf(terms)}` : type, [{ ...constraints, type }], advise);
}

/** Accepts what any of the alternatives accepts. */
export function anyOf<const Alternatives extends readonly AcceptedFormats[]>(
  ...alternatives: Alternatives
): AcceptedFormats<Alternatives[number] extends AcceptedFormats<infer Format> ? Format : never> {
  return accepting(
    listOf(
      alternatives.map(({ description }) => description),
      'or',
    ),
    alternatives.flatMap(({ patterns }) => patterns),
    (refused) => alternatives.map((each) => each.advise(refused)).find(Boolean),
  );
}

/** Bytes that nothing has parsed yet. */
export interface RemoteStream {
  readonly type: 'remoteStream';
  /** Whether the boundaries between buffers mean anything. Left out, it is `'bytestream'`: they do not. */
  readonly framing?: 'bytestream' | 'packetized';
  /** What the bytes are believed to hold, such as `'wav'`. */
  readonly contentFormat?: string;
  /** Where the bytes come from, for messages: a file's path or a URL. */
  readonly origin?: string;
  /** How many bytes there will be, when that is known. */
  readonly totalBytes?: number;
}

/** Accepts unparsed bytes. */
export function remoteStream<const Constraints extends FormatConstraints<RemoteStream> = Record<never, never>>(
  constraints?: Constraints,
): AcceptedFormats<Constrained<RemoteStream, Constraints>> {
  const { framing, ...rest } = constraints ?? ({} as FormatConstraints<RemoteStream>);
  const orDefault = valuesOf(framing).includes('bytestream') ? [...valuesOf(framing), undefined] : framing;
  const described = formatOf<RemoteStream>('remoteStream', constraints);
  return accepting(described.description, [{ ...rest, type: 'remoteStream', framing: orDefault }], ({ type }) =>
    type === 'remoteStream' ? undefined : 'Put an encoder between them.',
  );
}

/** Whether some format could satisfy both. Tests cannot be compared with each other, so two of them always might. */
export function canAgree(a: AcceptedFormats, b: AcceptedFormats): boolean {
  const overlap = (x: unknown, y: unknown): boolean => {
    if (x === undefined) return true;
    if (typeof x !== 'function') return valuesOf(x).some((value) => allows(y, value));
    return typeof y === 'function' || overlap(y, x);
  };
  return a.patterns.some((x) => b.patterns.some((y) => Object.keys(x).every((key) => overlap(x[key], y[key]))));
}

export const formatRule = option.custom<StreamFormat>("a stream format, such as { type: 'remoteStream' }", hasType);

export function hasType(value: unknown): value is { readonly type: string } {
  return typeof value === 'object' && value !== null && typeof Reflect.get(value, 'type') === 'string';
}

/** Whether buffers of one format would be misread under the other. Where bytes come from makes no difference. */
export function formatsDiffer(a: StreamFormat, b: StreamFormat): boolean {
  if (a === b) return false;
  const keys = a.type === 'remoteStream' ? ['type', 'framing', 'contentFormat'] : Object.keys({ ...a, ...b });
  return keys.some((key) => {
    const [first, second]: unknown[] = [Reflect.get(a, key), Reflect.get(b, key)];
    return first !== second && (typeof first !== 'object' || show(first) !== show(second));
  });
}
