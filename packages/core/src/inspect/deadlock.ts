import type { Link } from '../flow/link.js';
import type { Actor } from '../runtime/actor.js';
import { waitsOf } from './waits.js';

/** Elements that wait only on each other. */
export interface Deadlock {
  readonly members: readonly Actor[];
  /** The same for two deadlocks if nothing in them has moved. */
  readonly fingerprint: string;
}

/** Finds those from whom no chain of waits leads to anyone who might still act. */
export function findDeadlock(actors: readonly Actor[]): Deadlock | undefined {
  const waits = new Map(actors.map((actor) => [actor, waitsOf(actor)]));
  const waiters = new Map<Actor, Actor[]>(actors.map((actor) => [actor, []]));
  const free = new Set<Actor>();
  for (const [actor, list] of waits) {
    if (list.length === 0 || list.some(({ on }) => !on)) free.add(actor);
    for (const { on } of list) if (on) waiters.get(on.element)?.push(actor);
  }
  for (const actor of free) for (const waiter of waiters.get(actor) ?? []) free.add(waiter);

  const members = actors.filter((actor) => !free.has(actor));
  const edges = members.flatMap((actor) => waits.get(actor)?.flatMap(({ on }) => on ?? []) ?? []);
  // A loop in which everyone waits for data is not proof: any of them may be about to start it off.
  if (!edges.some((edge) => edge.for === 'room')) return undefined;
  const activity = ({ counts, queue }: Link) => counts.movedBuffers + counts.movedBytes + queue.length;
  return { members, fingerprint: `${members.length} ${edges.reduce((sum, { link }) => sum + activity(link), 0)}` };
}
