import { ElementActor } from '../graph/element-actor.js';
import type { Actor } from '../runtime/actor.js';
import type { HoldReason } from '../scheduling/gate.js';

/** A place at which the runtime holds data back for a reason other than a lack of demand. */
export interface Hold {
  /** The path of an element, or the address of one of its inputs. */
  readonly at: string;
  readonly reason: HoldReason;
}

export function holdsOf(actor: Actor): Hold[] {
  if (!(actor instanceof ElementActor) || actor.life.hasHalted) return [];
  const holds = actor.gate.reasons.map((reason): Hold => ({ at: actor.path, reason }));
  for (const { address, end } of actor.inputs)
    holds.push(...end.queueGate.reasons.map((reason) => ({ at: address, reason })));
  // After handleEndOfStream there is no queue left to hold, but the end still waits.
  const isAfterEnd = actor.background.isAwaited && !holds.some(({ reason }) => reason === 'backgroundWork');
  return isAfterEnd ? [...holds, { at: actor.path, reason: 'backgroundWork' }] : holds;
}
