// Structured cloning keeps an error's message and stack, but neither its class nor its code.

import * as coreErrors from '../values/errors.js';
import { DrumheadError, type ErrorDetails } from '../values/errors.js';
import { show } from '../values/wording.js';
import { isCloneable } from './cloning.js';

interface PackedError {
  /** The names of its class and that one's ancestors. */
  readonly lineage: readonly string[];
  readonly path: string | undefined;
  readonly fields: Readonly<Record<string, PropertyDescriptor>>;
  readonly cause: PackedError | { readonly value: unknown } | undefined;
}

type Exports = Readonly<Record<string, unknown>>;

const BUILT_IN = { Error, TypeError, RangeError, SyntaxError, ReferenceError, URIError, EvalError, AggregateError };
/** Causes may go round in a circle. */
const MOST_CAUSES = 8;

/** The message, with the `error` that it may carry made fit for cloning. */
export function packErrorIn<Message extends object>(message: Message): Message {
  return 'error' in message && message.error instanceof Error
    ? { ...message, error: packError(message.error) }
    : message;
}

export function unpackErrorIn<Message extends object>(message: Message, exports: Exports = {}): Message {
  if (!('error' in message) || !message.error) return message;
  return { ...message, error: unpackError(message.error as PackedError, exports) };
}

function packError(error: Error, depth = 0): PackedError {
  const lineage: string[] = [];
  for (let at = Object.getPrototypeOf(error); at; at = Object.getPrototypeOf(at)) lineage.push(at.constructor.name);
  const fields: Record<string, PropertyDescriptor> = {};
  for (const key of ['name', 'message', ...Object.getOwnPropertyNames(error)]) {
    const value: unknown = Reflect.get(error, key);
    if (key === 'cause' || !isCloneable(value)) continue;
    const enumerable = Object.getOwnPropertyDescriptor(error, key)?.enumerable ?? false;
    fields[key] = { value, enumerable, writable: true, configurable: true };
  }
  const path = error instanceof DrumheadError ? error.path : undefined;
  return { lineage, path, fields, cause: depth < MOST_CAUSES ? packCause(error.cause, depth + 1) : undefined };
}

function packCause(cause: unknown, depth: number): PackedError['cause'] {
  if (cause instanceof Error) return packError(cause, depth);
  return cause === undefined ? undefined : { value: isCloneable(cause) ? cause : show(cause) };
}

/** Gives it the nearest of its classes that is among `exports`, or is core's. That one's constructor does not run. */
function unpackError({ lineage, path, fields, cause: packed }: PackedError, exports: Exports): Error {
  const known: Exports = { ...BUILT_IN, ...coreErrors, ...exports };
  const Base = lineage.includes(DrumheadError.name) ? DrumheadError : Error;
  const isSubclass = (found: unknown) => typeof found === 'function' && found.prototype instanceof Base;
  const Class = (lineage.map((name) => known[name]).find(isSubclass) ?? Base) as typeof Error;
  const cause = packed && ('value' in packed ? packed.value : unpackError(packed, exports));
  // Its members work only on one that its own constructor has made.
  if (Class === Error && lineage.includes(DOMException.name))
    return Object.defineProperties(new DOMException(fields.message.value, fields.name.value), fields);
  const details: ErrorDetails = { problem: '', path, ...(packed && { cause }) };
  return Object.defineProperties(Reflect.construct(Base, ['', details], Class), fields);
}
