import type { Actor } from './actor.js';

/** The actors and all their living descendants, parents first. */
export function withDescendants(roots: Iterable<Actor>): Actor[] {
  const all = [...roots];
  for (const actor of all) for (const child of actor.living) all.push(child);
  return all;
}
