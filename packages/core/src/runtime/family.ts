import { actorOf, Component } from '../components/component.js';
import { LinkError } from '../errors.js';
import { show, suggest } from '../wording.js';
import type { Actor } from './actor.js';
import type { CrashGroup } from './crash.js';

/** The names within one parent: its children, and the groups that they are in. */
export class Family {
  readonly children = new Map<string, Component>();
  readonly groups = new Map<string, Set<Actor>>();
  /** Those that have not gone down. */
  readonly crashGroups = new Map<string, CrashGroup>();
  #anonymous = 0;

  /** A name for a child that was given none. */
  invent(component: Component): string {
    let name: string;
    do name = `${component.constructor.name || 'Component'}#${++this.#anonymous}`;
    while (this.children.has(name) || this.groups.has(name));
    return name;
  }

  has(child: Actor): boolean {
    return this.children.get(child.name) === child.component;
  }

  add(child: Actor, group: string | undefined, crashGroup: string | undefined): void {
    this.children.set(child.name, child.component);
    child.groups = [crashGroup, group].filter((name) => name !== undefined);
    for (const name of child.groups) this.groups.set(name, (this.groups.get(name) ?? new Set<Actor>()).add(child));
    if (crashGroup === undefined) return;
    child.crashGroup = this.crashGroups.get(crashGroup) ?? { name: crashGroup, members: new Set() };
    child.crashGroup.members.add(child);
    this.crashGroups.set(crashGroup, child.crashGroup);
  }

  remove(child: Actor): void {
    this.children.delete(child.name);
    for (const name of child.groups) {
      const members = this.groups.get(name);
      if (members?.delete(child) && members.size === 0) this.groups.delete(name);
    }
    const { crashGroup } = child;
    if (crashGroup?.members.delete(child) && crashGroup.members.size === 0) this.disband(crashGroup);
  }

  /** Later specs that name the group start a fresh one. */
  disband(group: CrashGroup): void {
    if (this.crashGroups.get(group.name) === group) this.crashGroups.delete(group.name);
  }

  child(reference: unknown): Actor {
    const component = typeof reference === 'string' ? this.children.get(reference) : reference;
    if (component instanceof Component && this.has(actorOf(component))) return actorOf(component);
    throw unknownChild(reference, this.children.keys());
  }

  /** The child with this name, or the members of the group. */
  select(reference: unknown): Actor[] {
    if (typeof reference !== 'string' || this.children.has(reference)) return [this.child(reference)];
    const members = this.groups.get(reference);
    if (members) return [...members];
    throw unknownChild(reference, [...this.children.keys(), ...this.groups.keys()]);
  }
}

export function unknownChild(reference: unknown, names: Iterable<string>): LinkError {
  const problem = typeof reference === 'string' ? 'There is no child' : 'None of the children is';
  return new LinkError('UNKNOWN_CHILD', {
    problem: `${problem} ${show(reference)}.`,
    fix: suggest(typeof reference === 'string' ? reference : '', names, 'known names'),
  });
}
