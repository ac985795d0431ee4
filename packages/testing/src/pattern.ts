import { OptionError } from '@drumhead/core';
import { isMisspelling } from './spelling.js';

/**
 * Describes a value: by a predicate, or by a part of it. Objects match if the fields that the pattern has match, at
 * any depth. Arrays and bytes must have the same length, and a `RegExp` matches a string.
 */
export type Pattern<Value> = ((value: Value) => boolean) | PartOf<Value>;

type PartOf<Value> = unknown extends Value
  ? string | number | bigint | boolean | symbol | object | null
  : Value extends string
    ? Value | RegExp
    : Value extends ArrayBufferView
      ? ArrayLike<number>
      : Value extends object
        ? { readonly [Key in keyof Value]?: Pattern<Value[Key]> } & { readonly [other: string]: unknown }
        : Value;

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

export function matches(value: unknown, pattern: unknown): boolean {
  if (Object.is(value, pattern)) return true;
  if (typeof pattern === 'function') return Boolean(pattern(value));
  if (pattern instanceof RegExp) return typeof value === 'string' && value.search(pattern) >= 0;
  if (typeof pattern !== 'object' || pattern === null || typeof value !== 'object' || value === null) return false;
  if (isList(pattern)) {
    return (
      isList(value) &&
      value.length === pattern.length &&
      Array.from(pattern).every((each, index) => matches(value[index], each))
    );
  }
  // These keep their contents out of their keys, so comparing by keys would let anything match.
  if (pattern instanceof Date) return value instanceof Date && value.getTime() === pattern.getTime();
  if (pattern instanceof Error) return value instanceof Error && value.message === pattern.message;
  if (pattern instanceof Map || pattern instanceof Set) {
    return value.constructor === pattern.constructor && matches([...(value as Iterable<unknown>)], [...pattern]);
  }
  if (!(value instanceof pattern.constructor) && pattern.constructor.name !== 'Object') return false;
  return Object.entries(pattern).every(([key, part]) => matches(Reflect.get(value, key), part));
}

/** Throws if a pattern has a field that none of the values has, and that is a misspelling of one that they do have. */
export function checkPatternKeys(pattern: unknown, values: () => readonly unknown[]): void {
  if (typeof pattern !== 'object' || pattern === null || isList(pattern)) return;
  const objects = values().filter((value): value is object => value instanceof Object && !isList(value));
  for (const key of Object.keys(pattern)) {
    if (objects.some((value) => key in value)) continue;
    const meant = [...new Set(objects.flatMap(Object.keys))].find((known) => isMisspelling(key, known));
    if (meant === undefined) continue;
    const problem = `The pattern has a field "${key}", which nothing that arrived has.`;
    throw new OptionError('INVALID_OPTION', { problem, fix: `Did you mean "${meant}"?` });
  }
}
