import type { Actor } from '../runtime/actor.js';
import { withDescendants } from '../runtime/tree.js';
import { listOf } from '../values/wording.js';
import { holdsOf } from './holds.js';
import { waitsOf } from './waits.js';

const MOST_LINES = 60;

export function explain(pipeline: Actor): string {
  if (!pipeline.runtime.started) return `${pipeline.path} has not been started. Call start(), or pass it to run(…).`;
  if (pipeline.life.state === 'terminated') return `${pipeline.path} has ended.`;
  const actors = withDescendants([pipeline]);
  const waits =
    describeWaits(actors) ||
    `${pipeline.path} has nothing left to do. It finishes when a sink has ended, or on stop() or terminate().`;
  return [waits, ...describeHolds(actors)].join('\n');
}

/** A line for each reason for which data is held back. */
function describeHolds(actors: readonly Actor[]): string[] {
  const holds = actors.flatMap(holdsOf);
  return [...new Set(holds.map(({ reason }) => reason))].map((reason) => {
    const places = holds.filter((hold) => hold.reason === reason).map(({ at }) => at);
    return `Data is held back (${reason}) at ${listOf(places)}.`;
  });
}

/** A line for each actor that is waiting. Those who wait on no other element come first, as the likely causes. */
export function describeWaits(actors: Iterable<Actor>): string {
  const waiting = [...actors]
    .map((actor) => ({ actor, waits: waitsOf(actor) }))
    .filter(({ waits }) => waits.length > 0);
  const rank = ({ waits }: (typeof waiting)[number]) => (waits.every(({ on }) => on?.length) ? 1 : 0);
  const lines = waiting
    .sort((a, b) => rank(a) - rank(b))
    .map(({ actor, waits }) => `${actor.path} ${listOf(waits.map(({ text }) => text))}.`);
  if (lines.length <= MOST_LINES) return lines.join('\n');
  return [...lines.slice(0, MOST_LINES), `${lines.length - MOST_LINES} more are waiting.`].join('\n');
}
