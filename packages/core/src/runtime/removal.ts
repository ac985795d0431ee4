// Links are cut when a removal is asked for, not when the child is gone. So "remove this, link that" in one callback
// is a single change: the pad is free at once, and no buffer can slip in between the two halves.

import type { RemovalOptions } from '../components/parent.js';
import { LinkError } from '../errors.js';
import type { Link } from '../flow/link.js';
import type { Port } from '../graph/port.js';
import type { Wire } from '../graph/wire.js';
import type { Actor } from './actor.js';
import { type Closing, ElementActor } from './element-actor.js';
import type { Runtime } from './runtime.js';
import { withDescendants } from './tree.js';

export type Removal = Required<RemovalOptions>;

const wiresOf = (children: readonly Actor[]): Wire[] =>
  children.flatMap((child) => [...child.ports()].flatMap((port) => port.outerWire ?? []));

/** Refuses to cut a wire from a static pad whose owner is staying. */
function checkCut(wire: Wire, going: ReadonlySet<Actor>): void {
  const stranded = ({ owner, definition }: Port) => !definition.onRequest && !owner.leaving && !going.has(owner);
  const port = [wire.from, wire.to].find(stranded);
  if (!port) return;
  const alternative = port.owner === wire.parent ? '' : `Remove ${port.owner.name} in the same call. Or: `;
  throw new LinkError('STATIC_PAD_UNLINKED', {
    problem: `The link from ${wire.from.address} to ${wire.to.address} cannot go, as ${port.address} is a static pad.`,
    fix: `${alternative}Put a Connector there, or declare the pad with availability: 'onRequest'.`,
    pad: port.label,
  });
}

export function dismissAll(children: readonly Actor[]): void {
  for (const actor of withDescendants(children.filter((child) => !child.leaving))) actor.leaving = true;
  for (const wire of wiresOf(children)) wire.sever();
  for (const child of children) child.dismiss();
}

/** Resolves when all the children are gone. */
export function removeChildren(
  runtime: Runtime,
  children: readonly Actor[],
  { drain, keepOpen }: Removal,
): Promise<void> {
  const going = new Set(children);
  for (const wire of wiresOf(children)) checkCut(wire, going);

  // A child whose spec has yet to start has nothing to drain, and its setup may take any time.
  const draining = new Set(drain ? children.filter((child) => !child.launch && !child.dismissed) : []);
  dismissAll(children.filter((child) => !draining.has(child)));
  if (draining.size > 0) drainAll(runtime, draining, keepOpen);
  return new Promise((resolve) => {
    const living = children.filter((child) => !child.gone);
    afterAll(runtime, living, (child, done) => child.mourners.push(done), resolve);
  });
}

function drainAll(runtime: Runtime, going: ReadonlySet<Actor>, keepOpen: boolean): void {
  const children = [...going];
  const inside = withDescendants(children);
  const inputs = inside.flatMap((actor) => (actor instanceof ElementActor ? actor.closings() : []));
  for (const wire of wiresOf(children)) {
    const { link, from, to } = wire;
    if (!link) {
      // It would bring a stream that nobody has asked to end.
      if (wire.launch && !going.has(from.owner)) wire.sever();
      continue;
    }
    inputs.push(link.to);
    if (!going.has(from.owner)) link.from.withdraw();
    if (keepOpen && !going.has(to.owner)) link.to.awaitsReplacement = true;
  }
  stopAll(inside);
  afterEnds(runtime, inputs, () => dismissAll(children));
}

/** Resolves when the wire is cut. */
export function removeLink(runtime: Runtime, wire: Wire, { drain, keepOpen }: Removal): Promise<void> {
  checkCut(wire, new Set());
  const link: Link | undefined = drain ? wire.link : undefined;
  if (!link) return Promise.resolve(wire.sever());
  link.from.withdraw();
  if (keepOpen) link.to.awaitsReplacement = true;
  return new Promise((resolve) => afterEnds(runtime, [link.to], () => resolve(wire.sever())));
}

/** Asks the sources among the actors to end their streams. */
export function stopAll(actors: readonly Actor[]): void {
  for (const actor of actors) {
    if (actor.stopping) continue;
    actor.stopping = true;
    if (actor instanceof ElementActor) actor.requestStop();
  }
}

export function afterEnds(runtime: Runtime, inputs: readonly Closing[], then: () => void): void {
  afterAll(runtime, inputs, (input, done) => input.whenClosed(done), then);
}

/** Calls `then` in a job once every item is done, and keeps the pipeline from finishing until then. */
function afterAll<Item>(
  runtime: Runtime,
  items: readonly Item[],
  watch: (item: Item, done: () => void) => void,
  then: () => void,
): void {
  let left = items.length + 1;
  const done = () => {
    if (--left > 0) return;
    runtime.scheduler.defer(() => {
      then();
      runtime.completion.close(done);
    });
  };
  runtime.completion.open(done);
  for (const item of items) watch(item, done);
  done();
}
