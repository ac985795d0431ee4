// A crash climbs at once to the nearest crash group, or to the pipeline, and everything below that point halts in
// the same step. So no sink can finish, and pass off half a stream as the whole, between a crash and its cleanup.

import type { DrumheadError } from '../errors.js';
import type { Actor } from './actor.js';
import { withDescendants } from './tree.js';

/** Children of one parent that go down together. */
export interface CrashGroup {
  readonly name: string;
  readonly members: Set<Actor>;
}

export function crash(origin: Actor, error: DrumheadError): void {
  origin.emit({ type: 'crash', error });
  let top = origin;
  for (; ; top = top.parent) {
    if (top.exit.reason !== 'crashed') top.exit = { reason: 'crashed', error };
    if (top.crashGroup || !top.parent) break;
  }
  const { crashGroup, parent } = top;
  const others = [...(crashGroup?.members ?? [])].filter((member) => member !== top && member.phase !== 'halted');
  const victims = [top, ...others];
  if (crashGroup) parent?.loseCrashGroup(crashGroup, victims, error);
  kill(victims, error);
}

/** Halts whole subtrees without asking them. */
export function kill(roots: readonly Actor[], error?: DrumheadError): void {
  const all = withDescendants(roots);
  for (const actor of all) {
    if (actor.phase !== 'halted' && actor.exit.reason === 'normal') actor.exit = { reason: 'killed', error };
    actor.halt();
  }
  for (const actor of all) for (const port of [...actor.ports()]) port.outerWire?.sever(error);
}
