// A spec is applied in two halves. The first finds every child and pad and may throw; the second cannot fail.

import { checkPair } from '../graph/compatibility.js';
import type { Direction } from '../graph/handles.js';
import type { ParentActor } from '../graph/parent-actor.js';
import { SyncMember } from '../graph/sync-group.js';
import { ActionError, LinkError } from '../values/errors.js';
import { ChainBuilder, type ChainNode, type Step, type Via } from './chain-builder.js';
import { PadClaims } from './pad-claims.js';
import { SpecChildren } from './spec-children.js';
import { readSpecOptions } from './spec-options.js';

export function applySpec(parent: ParentActor, spec: unknown, options?: unknown): void {
  if (parent.life.state === 'terminating') {
    const problem = 'It issued a spec while terminating.';
    throw new ActionError('SPEC_WHILE_TERMINATING', { problem, fix: 'Add nothing after handleTerminateRequest.' });
  }
  const chains = ChainBuilder.stepsOf(spec);
  const steps = chains.flat();
  const nodes = steps.map(({ node }) => node).filter((node) => node.kind === 'child');
  const children = new SpecChildren(parent, nodes);
  for (const node of nodes) children.at(node);
  const wires = planWires(parent, children, steps);
  const { group, crashGroup, clockProvider, syncGroups } = readSpecOptions(options, children);

  parent.add({ children: children.added, wires, group, crashGroup });
  for (const members of syncGroups) SyncMember.group(members.map(({ sync }) => sync));
  if (clockProvider !== undefined) parent.useClockOf(clockProvider ?? undefined);
  for (const [first, second] of chains) {
    if (second || !first || first.previous || first.node.kind !== 'child') continue;
    const child = children.at(first.node);
    if (!children.added.has(child))
      parent.warn('IDLE_CHAIN', `A chain names ${child.name}, but adds and links nothing.`);
  }
}

function planWires(parent: ParentActor, children: SpecChildren, steps: readonly Step[]) {
  const claims = new PadClaims(parent, children);
  // Seen from inside a bin, its input is where data comes from.
  const claim = (node: ChainNode, direction: Direction, via: Via | undefined) =>
    node.kind === 'binPad'
      ? claims.ofBin(direction === 'output' ? 'input' : 'output', node.pad)
      : claims.ofChild(children.at(node), direction, via);

  const wires = steps.flatMap(({ previous, output, input, node }) => {
    if (!previous) return [];
    const [from, to] = [claim(previous.node, 'output', output), claim(node, 'input', input)];
    if (node.kind === 'child' && from.definition.owner === to.definition.owner) {
      const problem = `${from.address} is linked to the same child's ${to.definition.name}.`;
      throw new LinkError('SELF_LINK', { problem, fix: 'For two stages of one kind, make two instances.' });
    }
    checkPair(from, to);
    return { from: from.take, to: to.take, queue: input?.queue ?? {} };
  });
  claims.checkStaticPads();
  return wires;
}
