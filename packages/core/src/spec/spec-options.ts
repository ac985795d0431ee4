import type { ChildRef } from '../components/parent.js';
import { LinkError } from '../errors.js';
import { option, readOptions } from '../options.js';
import type { Actor } from '../runtime/actor.js';
import { ElementActor } from '../runtime/element-actor.js';
import { show } from '../wording.js';
import type { Roster } from './roster.js';

/** Options of {@link Parent.spec}. They apply to the children that the spec adds. */
export interface SpecOptions {
  /** A label by which they can be removed together. */
  readonly group?: string;
  /** Like `group`, and when one member crashes the others go down with it, but the parent carries on. */
  readonly crashGroup?: string;
  /** The child whose clock the parent gives to all its children from now on. `null` goes back to the default. */
  readonly clockProvider?: ChildRef | null;
  /** Elements that start their streams together: all the spec's sinks, or lists of its children. */
  readonly streamSync?: 'sinks' | readonly (readonly ChildRef[])[];
}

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

export function readSpecOptions(options: unknown, roster: Roster): SpecSettings {
  const { group, crashGroup, clockProvider, streamSync } = readOptions('spec', options, rules);
  const clash = [group, crashGroup].find((name) => name !== undefined && roster.hasChild(name));
  if (clash !== undefined) {
    const problem = `The name ${show(clash)} is taken by a child, so a group cannot have it.`;
    throw new LinkError('NAME_TAKEN', { problem, fix: 'Choose another name.' });
  }
  return {
    group,
    crashGroup,
    clockProvider:
      clockProvider === undefined || clockProvider === null ? clockProvider : provider(clockProvider, roster),
    syncGroups: streamSync === 'sinks' ? [sinksOf(roster)] : syncGroups(streamSync, roster),
  };
}

function provider(reference: unknown, roster: Roster): Actor {
  const child = roster.find(reference);
  if (child.clock) return child;
  throw new LinkError('NO_CLOCK', {
    problem: 'It is named as the clockProvider, but has no clock.',
    fix: 'Declare one: readonly clock = this.declareClock().',
    path: roster.pathOf(child),
  });
}

function sinksOf(roster: Roster): ElementActor[] {
  return [...roster.newcomers.keys()]
    .filter((child) => child instanceof ElementActor)
    .filter(({ kind }) => kind === 'sink');
}

function syncGroups(lists: readonly unknown[][], roster: Roster): ElementActor[][] {
  const seen = new Set<Actor>();
  const member = (reference: unknown): ElementActor => {
    const child = roster.find(reference);
    const refuse = (reason: string) =>
      new LinkError('INVALID_SYNC', {
        problem: `streamSync cannot hold it, as ${reason}.`,
        fix: 'List elements with inputs that this spec adds, each once.',
        path: roster.pathOf(child),
      });
    if (!(child instanceof ElementActor)) throw refuse('it is a bin');
    if (child.kind === 'source') throw refuse('it has no inputs');
    if (!roster.newcomers.has(child)) throw refuse('an earlier spec added it');
    if (seen.has(child)) throw refuse('it is listed twice');
    seen.add(child);
    return child;
  };
  return lists.map((list) => list.map(member));
}
