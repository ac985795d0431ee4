// Links are cut when a removal is asked for, not when the child is gone. So "remove this, link that" in one callback
// is a single change: the pad is free at once, and no buffer can slip in between the two halves.

import type { Link } from '../flow/link.js';
import type { Actor } from '../runtime/actor.js';
import type { Runtime } from '../runtime/runtime.js';
import { withDescendants } from '../runtime/tree.js';
import { LinkError } from '../values/errors.js';
import { Latch } from '../values/latch.js';
import { Time } from '../values/time.js';
import { listOf } from '../values/wording.js';
import type { GraphActor } from './graph-actor.js';
import { inputOf } from './input-port.js';
import { outputOf } from './output-port.js';
import type { Port } from './port.js';
import type { Wire } from './wire.js';

export interface Removal {
  readonly drain: boolean;
  readonly keepOpen: boolean;
}

const wiresOf = (children: readonly GraphActor[]): Wire[] =>
  children.flatMap((child) => child.ports().flatMap((port) => port.outerWire ?? []));

/** Refuses to cut a wire from a static pad whose owner is staying. */
function checkCut(wire: Wire, going: ReadonlySet<Actor>): void {
  const stays = ({ owner, definition }: Port) => !definition.onRequest && !going.has(owner) && !owner.isLeaving;
  const port = [wire.from, wire.to].find(stays);
  if (!port) return;
  const alternative = port.owner === wire.parent ? '' : `Remove ${port.owner.name} in the same call. Or: `;
  throw new LinkError('STATIC_PAD_UNLINKED', {
    problem: `The link from ${wire.from.address} to ${wire.to.address} cannot go, as ${port.address} is a static pad.`,
    fix: `${alternative}Put a Connector there, or declare the pad with availability: 'onRequest'.`,
    pad: port.label,
  });
}

/** Asks children of one parent to terminate, and cuts their links. */
export function terminateAll(children: readonly GraphActor[]): void {
  for (const child of children) child.requestTermination();
  for (const child of children) child.cutLinks();
}

/** Asks the actors, and all inside them, to end the streams that they start. */
export function stopAll(actors: readonly GraphActor[]): void {
  for (const actor of withDescendants(actors)) actor.requestStop();
}

export const drainConditionsOf = (actors: readonly GraphActor[]): Latch[] =>
  withDescendants(actors).flatMap((actor) => actor.drainConditions());

/** Resolves when all the children have terminated. Those in `draining` are drained first. */
export function removeChildren(
  runtime: Runtime,
  children: readonly GraphActor[],
  draining: ReadonlySet<GraphActor>,
  keepOpen: boolean,
): Promise<void> {
  const going = new Set(children);
  for (const wire of wiresOf(children)) checkCut(wire, going);
  terminateAll(children.filter((child) => !draining.has(child)));
  if (draining.size > 0) drain([...draining], keepOpen);
  const terminations = children.map(({ life }) => life.terminated);
  const failStragglers = () => {
    for (const actor of withDescendants(children)) if (actor.life.state === 'terminating') actor.failForNotExiting();
  };
  return new Promise((resolve) => {
    const removal = {};
    runtime.completion.openRemoval(removal, failStragglers);
    afterAll(runtime, terminations, () => {
      resolve();
      runtime.completion.close(removal);
    });
  });
}

function drain(children: readonly GraphActor[], keepOpen: boolean): void {
  const going = new Set<Actor>(children);
  const conditions = drainConditionsOf(children);
  for (const wire of wiresOf(children)) {
    const { link, from, to } = wire;
    if (link) {
      conditions.push(inputOf(link).closed);
      if (!going.has(from.owner)) outputOf(link).endForDrain();
      if (keepOpen && !going.has(to.owner)) inputOf(link).keepOpen();
    } else if (wire.spec.isPending && !going.has(from.owner)) {
      // It would bring a stream that nobody has asked to end.
      wire.cut();
    }
  }
  stopAll(children);
  const what = listOf(children.map(({ name }) => name));
  const parent = children[0].parent as Actor;
  const drained = new Latch();
  afterAll(parent.runtime, conditions, () => {
    // A link that was still being made when the drain began may have been given the rest of the stream since.
    const late = wiresOf(children).flatMap(({ link }) => (link && isLeftToDrain(link) ? inputOf(link) : []));
    for (const input of late) if (keepOpen && !going.has(input.owner)) input.keepOpen();
    afterAll(
      parent.runtime,
      late.map(({ closed }) => closed),
      () => drained.open(),
    );
  });
  afterDrain(parent, what, [drained], () => terminateAll(children));
}

const isLeftToDrain = ({ from, queue }: Link): boolean => queue.buffers > 0 && from.openLink === undefined;

/** Resolves when the wire is cut. */
export function removeLink(wire: Wire, { drain, keepOpen }: Removal): Promise<void> {
  checkCut(wire, new Set());
  const link = drain ? wire.link : undefined;
  if (!link) return Promise.resolve(wire.cut());
  outputOf(link).endForDrain();
  if (keepOpen) inputOf(link).keepOpen();
  const what = `the link to ${wire.to.address}`;
  return new Promise((resolve) => afterDrain(wire.parent, what, [inputOf(link).closed], () => resolve(wire.cut())));
}

/** Calls `finish` once the drain is over, or has outlasted the pipeline's last sink by the `terminationTimeout`. */
function afterDrain(parent: Actor, what: string, conditions: readonly Latch[], finish: () => void): void {
  const { runtime } = parent;
  const over = new Latch();
  runtime.completion.openRemoval(over, () => {
    const waited = Time.pretty(runtime.settings.terminationTimeout);
    const problem = `The drain of ${what} was not over ${waited} after the last sink had ended, so the rest is dropped.`;
    parent.warn('DRAIN_TIMEOUT', `${problem} If its neighbours need longer, raise the terminationTimeout.`);
    over.open();
  });
  over.whenOpen(() => {
    finish();
    runtime.completion.close(over);
  });
  afterAll(runtime, conditions, () => over.open());
}

/** Calls `then` in a job once every latch is open. */
export function afterAll(runtime: Runtime, latches: readonly Pick<Latch, 'whenOpen'>[], then: () => void): void {
  let left = latches.length + 1;
  const countDown = () => {
    if (--left === 0) runtime.scheduler.defer(then);
  };
  for (const latch of latches) latch.whenOpen(countDown);
  countDown();
}
