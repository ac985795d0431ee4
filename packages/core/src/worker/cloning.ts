import { Buffer } from 'node:buffer';
import { OptionError } from '../values/errors.js';
import { isPlainObject, show } from '../values/wording.js';

export const CLONING_ADVICE = 'Only data can go there: plain objects, arrays, typed arrays, Maps and the like.';

export function isCloneable(value: unknown): boolean {
  try {
    structuredClone(value);
    return true;
  } catch {
    return false;
  }
}

/** An instance of a class may clone without complaint, and arrive as a plain object. */
function arrivesWhole(value: unknown): boolean {
  if (ArrayBuffer.isView(value)) return true;
  return isCloneable(value) && !(typeof value === 'object' && isPlainObject(structuredClone(value)));
}

/** Finds a part of a value that cannot go to another thread, and words it as `options.onData is a function`. */
export function findUncloneable(value: unknown, label: string, seen = new Set<unknown>()): string | undefined {
  if (!isPlainObject(value) && !Array.isArray(value)) {
    return arrivesWhole(value) ? undefined : `${label} is ${show(value)}`;
  }
  if (seen.has(value)) return undefined;
  seen.add(value);
  for (const [key, field] of Object.entries(value)) {
    const found = findUncloneable(field, Array.isArray(value) ? `${label}[${key}]` : `${label}.${key}`, seen);
    if (found) return found;
  }
  return undefined;
}

/** Options as they cross. Cloning would empty a URL and make a Buffer a plain array, so these go as bytes, listed. */
export interface PackedOptions {
  readonly data: unknown;
  readonly disguised: ReadonlyMap<unknown, 'url' | 'buffer'>;
}

/** A copy of the plain objects and arrays in a value, with all else in them replaced. */
function mapLeaves(value: unknown, replace: (leaf: unknown) => unknown, copies = new Map<unknown, object>()): unknown {
  if (!isPlainObject(value) && !Array.isArray(value)) return replace(value);
  if (copies.has(value)) return copies.get(value);
  const copy = Array.isArray(value) ? new Array(value.length) : {};
  copies.set(value, copy);
  for (const [key, field] of Object.entries(value)) Reflect.set(copy, key, mapLeaves(field, replace, copies));
  return copy;
}

/** A copy of some options that a worker can be sent. `opening` starts the error's message. */
export function packOptions(options: unknown, opening = ''): PackedOptions {
  const disguised = new Map<unknown, 'url' | 'buffer'>();
  const data = mapLeaves(options, (leaf) => {
    const bytes = leaf instanceof URL ? new TextEncoder().encode(leaf.href) : leaf;
    if (leaf instanceof URL) disguised.set(bytes, 'url');
    else if (Buffer.isBuffer(leaf)) disguised.set(bytes, 'buffer');
    return bytes;
  });
  const found = findUncloneable(data, 'options');
  if (!found) return structuredClone({ data, disguised });
  throw new OptionError('NOT_CLONEABLE', {
    problem: `${opening}${found}, which cannot be copied to a worker thread.`,
    fix: `${CLONING_ADVICE} Make the rest on the worker, in the constructor of a subclass.`,
  });
}

export function unpackOptions({ data, disguised }: PackedOptions): unknown {
  return mapLeaves(data, (leaf) => {
    if (!disguised.has(leaf)) return leaf;
    const { buffer, byteOffset, length } = leaf as Uint8Array;
    const bytes = Buffer.from(buffer, byteOffset, length);
    return disguised.get(leaf) === 'url' ? new URL(bytes.toString()) : bytes;
  });
}
