import { actorOf, Component } from '../components/component.js';
import { LinkError } from '../errors.js';
import { namePads } from '../graph/pad-lookup.js';
import type { Actor } from '../runtime/actor.js';
import { unknownChild } from '../runtime/family.js';
import type { ParentActor } from '../runtime/parent-actor.js';
import { show } from '../wording.js';
import type { ChildStop } from './chain-builder.js';

/** Who is who in one spec: the parent's children, and those that the spec would add. It changes nothing. */
export class Roster {
  /** The children to add, in the order written, with their names. */
  readonly newcomers = new Map<Actor, string>();
  readonly #parent: ParentActor;
  readonly #newByName = new Map<string, Actor>();

  constructor(parent: ParentActor, stops: readonly ChildStop[]) {
    this.#parent = parent;
    for (const { component } of stops) if (component) this.#admit(component);
    for (const { name, component } of stops) if (name !== undefined && component) this.#name(actorOf(component), name);
    for (const [actor, name] of this.newcomers) {
      while (name === '' && this.newcomers.get(actor) === '') {
        const invented = parent.family.invent(actor.component);
        if (!this.#newByName.has(invented)) this.#name(actor, invented);
      }
      namePads(actor, this.pathOf(actor));
    }
  }

  #admit(component: Component): void {
    const actor = actorOf(component);
    if (actor.phase === 'new') {
      this.newcomers.set(actor, '');
    } else if (!this.#parent.family.has(actor)) {
      const whereabouts = actor.phase === 'halted' ? 'was used before, as' : 'is already in use, as';
      const fix = actor.parent
        ? `An instance has one life in one parent. Make another with new ${component.constructor.name}(…).`
        : 'A pipeline cannot be a child. Extend Bin instead.';
      throw new LinkError('COMPONENT_REUSED', { problem: `This component ${whereabouts} ${actor.path}.`, fix });
    }
  }

  #name(actor: Actor, name: string): void {
    const current = this.newcomers.get(actor) ?? actor.name;
    if (current === name) return;
    if (current !== '') {
      const problem = `One ${actor.component.constructor.name} is named both ${show(current)} and ${show(name)}.`;
      throw new LinkError('COMPONENT_REUSED', {
        problem,
        fix: 'The same instance is the same child. Make a second one.',
      });
    }
    if (this.hasChild(name) || this.#parent.family.groups.has(name)) {
      const fix = [...this.#parent.removing].some((child) => child.name === name || child.groups.includes(name))
        ? 'What has it is still being removed. Await removeChildren first, or choose another name.'
        : `Choose another name. To link to the child that has it, pass the name alone: .to(${show(name)}).`;
      throw new LinkError('NAME_TAKEN', { problem: `The name ${show(name)} is taken.`, fix });
    }
    this.newcomers.set(actor, name);
    this.#newByName.set(name, actor);
  }

  hasChild(name: string): boolean {
    return this.#newByName.has(name) || this.#parent.family.children.has(name);
  }

  find(reference: unknown): Actor {
    const { family } = this.#parent;
    if (typeof reference === 'string' && !this.hasChild(reference)) {
      throw unknownChild(reference, [...family.children.keys(), ...this.#newByName.keys()]);
    }
    const newcomer =
      typeof reference === 'string'
        ? this.#newByName.get(reference)
        : reference instanceof Component && actorOf(reference);
    return newcomer && this.newcomers.has(newcomer) ? newcomer : family.child(reference);
  }

  pathOf(actor: Actor): string {
    const name = this.newcomers.get(actor);
    return name === undefined ? actor.path : `${this.#parent.path}/${name}`;
  }
}
