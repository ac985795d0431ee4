// A spec is applied in two halves. The first finds every child and pad and may throw; the second cannot fail.

import { ActionError, LinkError } from '../errors.js';
import { checkPair } from '../graph/compatibility.js';
import { Launch } from '../graph/launch.js';
import type { Direction } from '../graph/pad-definition.js';
import { Wire } from '../graph/wire.js';
import type { ParentActor } from '../runtime/parent-actor.js';
import { SyncGroup } from '../runtime/sync-group.js';
import { ChainBuilder, type Step, type Stop, type Via } from './chain-builder.js';
import { Claims } from './claims.js';
import { Roster } from './roster.js';
import { readSpecOptions } from './spec-options.js';

export function applySpec(parent: ParentActor, spec: unknown, options: unknown): void {
  if (parent.phase === 'terminating') {
    const problem = 'It issued a spec while terminating.';
    throw new ActionError('SPEC_WHILE_TERMINATING', { problem, fix: 'Add nothing after handleTerminateRequest.' });
  }
  const chains = ChainBuilder.stepsOf(spec);
  const steps = chains.flat();
  const stops = steps.map(({ stop }) => stop).filter((stop) => stop.kind === 'child');
  const roster = new Roster(parent, stops);
  for (const { name, component } of stops) roster.find(component ?? name);
  const links = planLinks(parent, roster, steps);
  const { group, crashGroup, clockProvider, syncGroups } = readSpecOptions(options, roster);

  for (const [child, name] of roster.newcomers) {
    child.adopt(parent.runtime, name, parent);
    parent.living.add(child);
    parent.family.add(child, group, crashGroup);
  }
  const wires = links.map(({ from, to, queue }) => new Wire(parent, from.take(), to.take(), queue));
  for (const members of syncGroups) new SyncGroup(members);
  if (clockProvider !== undefined) parent.useClockOf(clockProvider ?? undefined);
  new Launch(parent, [...roster.newcomers.keys()], wires);

  // A child may have crashed without its parent having heard yet. The spec goes on without it.
  for (const wire of wires) {
    const lost = [wire.from.owner, wire.to.owner].find(({ phase }) => phase === 'halted');
    if (lost) wire.sever(lost.exit.error);
  }
  for (const [first, second] of chains) {
    if (second || !first || first.previous || first.stop.kind !== 'child') continue;
    const child = roster.find(first.stop.component ?? first.stop.name);
    if (!roster.newcomers.has(child))
      parent.warn('IDLE_CHAIN', `A chain names ${child.name}, but adds and links nothing.`);
  }
}

function planLinks(parent: ParentActor, roster: Roster, steps: readonly Step[]) {
  const claims = new Claims(parent, roster);
  // Seen from inside a bin, its input is where data comes from.
  const claim = (stop: Stop, direction: Direction, via: Via | undefined) =>
    stop.kind === 'binPad'
      ? claims.ofBin(direction === 'output' ? 'input' : 'output', stop.pad)
      : claims.ofChild(roster.find(stop.component ?? stop.name), direction, via);

  const links = steps.flatMap(({ previous, output, input, stop }) => {
    if (!previous) return [];
    const [from, to] = [claim(previous.stop, 'output', output), claim(stop, 'input', input)];
    if (stop.kind === 'child' && from.definition.owner === to.definition.owner) {
      const problem = `${from.address} is linked to the same child's ${to.definition.name}.`;
      throw new LinkError('SELF_LINK', { problem, fix: 'For two stages of one kind, make two instances.' });
    }
    checkPair(from, to);
    return { from, to, queue: input?.queue ?? {} };
  });
  claims.checkStaticPads();
  return links;
}
