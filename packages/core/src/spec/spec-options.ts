import { ElementActor } from '../graph/element-actor.js';
import type { Actor } from '../runtime/actor.js';
import { LinkError } from '../values/errors.js';
import { option, readOptions } from '../values/options.js';
import { show } from '../values/wording.js';
import type { SpecChildren } from './spec-children.js';

export interface SpecSettings {
  readonly group: string | undefined;
  readonly crashGroup: string | undefined;
  readonly clockProvider: Actor | null | undefined;
  readonly syncGroups: readonly ElementActor[][];
}

const rules = {
  group: option.string().optional(),
  crashGroup: option.string().optional(),
  clockProvider: option.custom<unknown>('a child', () => true).optional(),
  streamSync: option
    .custom<'sinks' | unknown[][]>(
      "'sinks' or a list of lists of children",
      (value) => value === 'sinks' || (Array.isArray(value) && value.every(Array.isArray)),
    )
    .default([]),
};

export function readSpecOptions(options: unknown, children: SpecChildren): SpecSettings {
  const { group, crashGroup, clockProvider, streamSync } = readOptions('spec', options, rules);
  const clash = [group, crashGroup].find((name) => name !== undefined && children.hasChild(name));
  if (clash !== undefined) {
    const problem = `The name ${show(clash)} is taken by a child, so a group cannot have it.`;
    throw new LinkError('NAME_TAKEN', { problem, fix: 'Choose another name.' });
  }
  return {
    group,
    crashGroup,
    clockProvider:
      clockProvider === undefined || clockProvider === null ? clockProvider : provider(clockProvider, children),
    syncGroups: streamSync === 'sinks' ? [sinksOf(children)] : syncGroups(streamSync, children),
  };
}

function provider(reference: unknown, children: SpecChildren): Actor {
  const child = children.find(reference);
  if (child.clock) return child;
  throw new LinkError('NO_CLOCK', {
    problem: 'It is named as the clockProvider, but has no clock.',
    fix: 'Declare one: readonly clock = this.declareClock().',
    path: children.pathOf(child),
  });
}

function sinksOf(children: SpecChildren): ElementActor[] {
  return [...children.added.keys()]
    .filter((child) => child instanceof ElementActor)
    .filter(({ kind }) => kind === 'sink');
}

function syncGroups(lists: readonly unknown[][], children: SpecChildren): ElementActor[][] {
  const seen = new Set<Actor>();
  const member = (reference: unknown): ElementActor => {
    const child = children.find(reference);
    const refuse = (reason: string) =>
      new LinkError('INVALID_SYNC', {
        problem: `streamSync cannot hold it, as ${reason}.`,
        fix: 'List elements with inputs that this spec adds, each once.',
        path: children.pathOf(child),
      });
    if (!(child instanceof ElementActor)) throw refuse('it is a bin');
    if (child.kind === 'source') throw refuse('it has no inputs');
    if (!children.added.has(child)) throw refuse('an earlier spec added it');
    if (seen.has(child)) throw refuse('it is listed twice');
    seen.add(child);
    return child;
  };
  return lists.map((list) => list.map(member));
}
