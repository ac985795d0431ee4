import { unknownChild } from '../graph/children.js';
import { findActor, type GraphActor } from '../graph/graph-actor.js';
import { namePads } from '../graph/pad-lookup.js';
import type { ParentActor } from '../graph/parent-actor.js';
import { LinkError } from '../values/errors.js';
import { show } from '../values/wording.js';
import type { ChildNode } from './chain-builder.js';

/** The children that one spec can refer to: those of the parent, and those that the spec would add. It changes nothing. */
export class SpecChildren {
  readonly #parent: ParentActor;
  readonly #added = new Map<GraphActor, string>();
  readonly #addedByName = new Map<string, GraphActor>();

  constructor(parent: ParentActor, nodes: readonly ChildNode[]) {
    this.#parent = parent;
    const adding = this.#withoutExisting(nodes);
    for (const { actor } of adding) if (actor) this.#admit(actor);
    for (const { name, actor } of adding) if (name !== undefined && actor) this.#name(actor, name);
    for (const actor of this.#added.keys()) {
      while (this.#added.get(actor) === '') {
        const invented = parent.children.inventName(actor.component);
        if (!this.#addedByName.has(invented)) this.#name(actor, invented);
      }
      namePads(actor, this.pathOf(actor));
    }
  }

  /** The children to add, in the order written, with their names. */
  get added(): ReadonlyMap<GraphActor, string> {
    return this.#added;
  }

  /** Leaves out each `getIfExists` whose name belongs to a child that is staying, or that this spec adds elsewhere. */
  #withoutExisting(nodes: readonly ChildNode[]): ChildNode[] {
    const { children, removing } = this.#parent;
    const named = new Set(nodes.filter(({ actor, getIfExists }) => actor && !getIfExists).map(({ name }) => name));
    return nodes.filter(({ name, getIfExists }) => {
      if (!getIfExists || name === undefined) return true;
      const exists = named.has(name) || (children.components.has(name) && !removing.has(children.get(name)));
      named.add(name);
      return !exists;
    });
  }

  #admit(actor: GraphActor): void {
    if (actor.life.state === 'created') {
      this.#added.set(actor, '');
    } else if (!this.#parent.children.has(actor)) {
      const whereabouts = actor.life.hasHalted ? 'was used before, as' : 'is already in use, as';
      const fix = actor.parent
        ? `An instance has one life in one parent. Make another with new ${actor.component.constructor.name}(…).`
        : 'A pipeline cannot be a child. Extend Bin instead.';
      throw new LinkError('COMPONENT_REUSED', { problem: `This component ${whereabouts} ${actor.path}.`, fix });
    }
  }

  #name(actor: GraphActor, name: string): void {
    const { children, removing } = this.#parent;
    const current = this.#added.get(actor) ?? actor.name;
    if (current === name) return;
    if (current !== '') {
      const problem = `One ${actor.component.constructor.name} is named both ${show(current)} and ${show(name)}.`;
      const fix = 'The same instance is the same child. Make a second one.';
      throw new LinkError('COMPONENT_REUSED', { problem, fix });
    }
    if (this.hasChild(name) || children.hasGroup(name)) {
      const fix = [...removing].some((child) => [child.name, ...children.membershipOf(child).groups].includes(name))
        ? 'What has it is still being removed. Await removeChildren first, or choose another name.'
        : `Choose another name. To link to the child that has it, pass the name alone: .to(${show(name)}). To add it only if it is missing, pass { getIfExists: true } after the component.`;
      throw new LinkError('NAME_TAKEN', { problem: `The name ${show(name)} is taken.`, fix });
    }
    this.#added.set(actor, name);
    this.#addedByName.set(name, actor);
  }

  hasChild(name: string): boolean {
    return this.#addedByName.has(name) || this.#parent.children.components.has(name);
  }

  /** The child that a place in a chain stands for. */
  at({ name, actor }: ChildNode): GraphActor {
    return this.find(name ?? actor?.component);
  }

  /** The child that has this name, or is this component. */
  find(reference: unknown): GraphActor {
    const { children } = this.#parent;
    if (typeof reference === 'string' && !this.hasChild(reference)) {
      throw unknownChild(reference, [...children.components.keys(), ...this.#addedByName.keys()]);
    }
    const added = typeof reference === 'string' ? this.#addedByName.get(reference) : findActor(reference);
    return added && this.#added.has(added) ? added : children.get(reference);
  }

  pathOf(actor: GraphActor): string {
    const name = this.#added.get(actor);
    return name === undefined ? actor.path : `${this.#parent.path}/${name}`;
  }
}
