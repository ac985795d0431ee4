import type { Link } from '../flow/link.js';
import type { Actor } from '../runtime/actor.js';
import { type Wait, waitsOf } from './waits.js';

export interface DeadlockRules {
  /** Whether nothing has moved on a link for long enough. A wait on any other link proves nothing. */
  isStill(link: Link): boolean;
  /** Whether to take it that timers and companions will move no data. */
  readonly ignoresTimers: boolean;
}

/** The actors from whom no chain of waits leads to anyone who might still act, if they are a deadlock. */
export function findDeadlock(actors: readonly Actor[], { isStill, ignoresTimers }: DeadlockRules): Actor[] {
  const linkWaitsOf = (waits: readonly Wait[]) => waits.flatMap(({ on = [] }) => on);
  const mayEnd = ({ on, mightAct }: Wait) =>
    !on || (mightAct && !ignoresTimers) || !on.every(({ link }) => isStill(link));

  const waitsByActor = new Map(actors.map((actor) => [actor, waitsOf(actor)]));
  const waiters = new Map<Actor, Actor[]>(actors.map((actor) => [actor, []]));
  const free = new Set<Actor>();
  for (const [actor, waits] of waitsByActor) {
    const linkWaits = linkWaitsOf(waits);
    if (linkWaits.length === 0 || waits.some(mayEnd)) free.add(actor);
    for (const { element } of linkWaits) waiters.get(element)?.push(actor);
  }
  for (const actor of free) for (const waiter of waiters.get(actor) ?? []) free.add(waiter);

  const members = actors.filter((actor) => !free.has(actor));
  // A loop in which everyone waits for data is not proof: any of them may be about to start it off.
  const waitsForRoom = (actor: Actor) => linkWaitsOf(waitsByActor.get(actor) ?? []).some((wait) => wait.for === 'room');
  return members.some(waitsForRoom) ? members : [];
}
