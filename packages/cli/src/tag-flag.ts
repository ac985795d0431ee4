import type { TagLists } from '@drumhead/elements';
import { InvalidArgumentError } from 'commander';

type Tag = readonly [name: string, value: string];

/** Reads `KEY=VALUE`. The value may hold further equals signs. */
export function tag(text: string): Tag {
  const equals = text.indexOf('=');
  const name = text.slice(0, Math.max(equals, 0)).trim();
  if (name === '') throw new InvalidArgumentError('It must be a name, an equals sign and a value, such as title=Dawn.');
  return [name, text.slice(equals + 1)];
}

/** Adds a value to the tags of earlier flags. Names that differ only in letter case are the same. */
export function withTag(earlier: TagLists | undefined, [given, value]: Tag): TagLists {
  const [name, values] = Object.entries(earlier ?? {}).find(([each]) => each.toLowerCase() === given.toLowerCase()) ?? [
    given,
    [],
  ];
  return { ...earlier, [name]: [...values, value] };
}
