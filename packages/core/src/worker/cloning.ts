import { OptionError } from '../errors.js';
import { isPlainObject, show } from '../wording.js';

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

/** A copy of some options that a worker can be sent. `opening` starts the error's message. */
export function cloneOptions<Options>(options: Options, opening = ''): Options {
  const found = findUncloneable(options, 'options');
  if (!found && isCloneable(options)) return structuredClone(options);
  throw new OptionError('NOT_CLONEABLE', {
    problem: `${opening}${found ?? 'options is a proxy, or holds one'}, which cannot be copied to a worker thread.`,
    fix: `${CLONING_ADVICE} Make the rest on the worker, in the constructor of a subclass.`,
  });
}
