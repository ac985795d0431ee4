import type { Actor } from '../runtime/actor.js';
import type { Callbacks } from '../values/callbacks.js';
import { LinkError } from '../values/errors.js';
import { show, suggest } from '../values/wording.js';
import { findActor, type GraphActor } from './graph-actor.js';

/** Children of one parent that go down together. */
export interface CrashGroup {
  readonly name: string;
  readonly members: Set<Actor>;
}

interface Membership {
  /** The names of its crash group and of its group, in that order. */
  readonly groups: readonly string[];
  readonly crashGroup: CrashGroup | undefined;
}

/** The names within one parent: its children, and the groups that they are in. */
export class Children {
  readonly #components = new Map<string, Callbacks>();
  readonly #memberships = new Map<Actor, Membership>();
  readonly #groups = new Map<string, Set<GraphActor>>();
  /** Those that have not gone down. */
  readonly #crashGroups = new Map<string, CrashGroup>();
  #anonymous = 0;

  get components(): ReadonlyMap<string, Callbacks> {
    return this.#components;
  }

  /** A child that has gone down in a crash stays here until the parent is told. */
  get hasUnreportedCrash(): boolean {
    return [...this.#memberships.keys()].some(({ life }) => life.exit.reason !== 'normal');
  }

  /** A name for a child that was given none. */
  inventName(component: Callbacks): string {
    let name: string;
    do name = `${component.constructor.name || 'Component'}#${++this.#anonymous}`;
    while (this.#components.has(name) || this.#groups.has(name));
    return name;
  }

  has(child: Actor): boolean {
    return this.#memberships.has(child);
  }

  hasGroup(name: string): boolean {
    return this.#groups.has(name);
  }

  membershipOf(child: Actor): Membership {
    return this.#memberships.get(child) ?? { groups: [], crashGroup: undefined };
  }

  add(child: GraphActor, group: string | undefined, crashName: string | undefined): void {
    const groups = [crashName, group].filter((name) => name !== undefined);
    for (const name of groups) this.#groups.set(name, (this.#groups.get(name) ?? new Set<GraphActor>()).add(child));
    const crashGroup = crashName === undefined ? undefined : this.#crashGroup(crashName);
    crashGroup?.members.add(child);
    this.#components.set(child.name, child.component);
    this.#memberships.set(child, { groups, crashGroup });
  }

  #crashGroup(name: string): CrashGroup {
    const group = this.#crashGroups.get(name) ?? { name, members: new Set() };
    this.#crashGroups.set(name, group);
    return group;
  }

  remove(child: Actor): void {
    const { groups, crashGroup } = this.membershipOf(child);
    this.#components.delete(child.name);
    this.#memberships.delete(child);
    for (const name of groups) {
      const members: Set<Actor> | undefined = this.#groups.get(name);
      if (members?.delete(child) && members.size === 0) this.#groups.delete(name);
    }
    if (crashGroup?.members.delete(child) && crashGroup.members.size === 0) this.closeCrashGroup(crashGroup);
  }

  /** Later specs that name the group start a new one. */
  closeCrashGroup(group: CrashGroup): void {
    if (this.#crashGroups.get(group.name) === group) this.#crashGroups.delete(group.name);
  }

  /** The child that has this name, or is this component. */
  get(reference: unknown): GraphActor {
    const child = findActor(typeof reference === 'string' ? this.#components.get(reference) : reference);
    if (child && this.has(child)) return child;
    throw unknownChild(reference, this.#components.keys());
  }

  /** The same, or the members of the group that has this name. */
  select(reference: unknown): GraphActor[] {
    if (typeof reference !== 'string' || this.#components.has(reference)) return [this.get(reference)];
    const members = this.#groups.get(reference);
    if (members) return [...members];
    throw unknownChild(reference, [...this.#components.keys(), ...this.#groups.keys()]);
  }
}

export function unknownChild(reference: unknown, names: Iterable<string>): LinkError {
  const problem = typeof reference === 'string' ? 'There is no child' : 'None of the children is';
  return new LinkError('UNKNOWN_CHILD', {
    problem: `${problem} ${show(reference)}.`,
    fix: suggest(typeof reference === 'string' ? reference : '', names, 'known names'),
  });
}
