import { BinPort } from '../graph/bin-port.js';
import type { GraphActor } from '../graph/graph-actor.js';
import type { Direction } from '../graph/handles.js';
import type { PadDefinition } from '../graph/pad-definition.js';
import { findPad } from '../graph/pad-lookup.js';
import type { ParentActor } from '../graph/parent-actor.js';
import { labelOf, type Port } from '../graph/port.js';
import { DrumheadError, LinkError, OptionError } from '../values/errors.js';
import type { PadId } from '../values/pads.js';
import type { PadName } from '../values/reports.js';
import { messageOf, show } from '../values/wording.js';
import type { Via } from './chain-builder.js';
import type { SpecChildren } from './spec-children.js';

/** A pad instance that a spec would link. */
export interface Claim {
  readonly definition: PadDefinition;
  readonly address: string;
  /** Makes the instance, once the whole spec has been found good. */
  readonly take: () => Port;
}

/** The pad instances that one spec would link. Claiming one that cannot be linked throws, and changes nothing. */
export class PadClaims {
  readonly #parent: ParentActor;
  readonly #children: SpecChildren;
  readonly #ids = new Map<PadDefinition, Set<PadId | undefined>>();

  constructor(parent: ParentActor, children: SpecChildren) {
    this.#parent = parent;
    this.#children = children;
  }

  ofChild(child: GraphActor, direction: Direction, via: Via | undefined): Claim {
    const path = this.#children.pathOf(child);
    const definition = findPad(child, path, via?.name ?? direction, direction);
    const { name, onRequest, maxInstances, ports } = definition;
    const refuse = (code: string, problem: string, fix: string) =>
      new LinkError(code, { problem, fix, path, pad: name });
    if (this.#parent.removing.has(child)) {
      throw refuse('CHILD_LEAVING', 'It is being removed, so it takes no new links.', 'Link to a new instance.');
    }
    if (!onRequest && via?.id !== undefined) {
      throw refuse('ID_ON_STATIC_PAD', `Pad ${name} is static, so it takes no id.`, 'Leave the id out.');
    }
    const claimed = this.#claimedIds(definition);
    let id = via?.id;
    while (onRequest && via?.id === undefined && (id === undefined || claimed.has(id))) id = definition.inventId();
    const label = labelOf(name, id);
    if (claimed.has(id) || ports.get(id)?.outerWire || (!onRequest && child.life.state !== 'created')) {
      const fix = onRequest
        ? 'Give each link its own id.'
        : `To ${direction === 'input' ? 'merge streams, use a mixer or a Funnel' : 'split a stream, use a Tee'}. For a second stream, make a second instance.`;
      throw refuse('PAD_LINKED_TWICE', `Pad ${label} is linked twice.`, fix);
    }
    if (onRequest && ports.size + claimed.size >= maxInstances) {
      throw refuse('TOO_MANY_PADS', `Pad ${name} takes at most ${maxInstances} at once.`, 'Remove a link first.');
    }
    claimed.add(id);
    const options = completeOptions(definition, via?.options ?? {}, path, via?.id === undefined ? name : label);
    const take = () => (ports.get(id) ?? definition.createPort(id)).setOptions(options);
    return { definition, address: `${path}.${via?.id === undefined ? name : label}`, take };
  }

  ofBin(direction: Direction, { name, id }: PadName): Claim {
    const bin = this.#parent;
    const refuse = (code: string, problem: string, fix: string) => new LinkError(code, { problem, fix, pad: name });
    if (bin.kind !== 'bin') {
      throw refuse('NOT_A_BIN', 'A pipeline has no pads.', 'linkBinInput and toBinOutput are for the specs of a Bin.');
    }
    const definition = findPad(bin, bin.path, name, direction);
    const port = definition.listed.get(id);
    if (!(port instanceof BinPort)) {
      const problem = `Pad ${name} has no instance ${id === undefined ? 'without an id' : show(id)} that is linked from outside.`;
      const fix = definition.onRequest ? 'Pass the pad that handlePadAdded was given.' : 'Leave the id out.';
      throw refuse('BIN_PAD_NOT_LINKED', problem, fix);
    }
    const claimed = this.#claimedIds(definition);
    if (claimed.has(id) || port.innerWire) {
      throw refuse(
        'PAD_LINKED_TWICE',
        `Pad ${port.label} is tied twice inside the bin.`,
        'Tie it to a Tee or a Funnel.',
      );
    }
    claimed.add(id);
    return { definition, address: port.address, take: () => port };
  }

  /** Refuses new children whose static pads the spec leaves unlinked. */
  checkStaticPads(): void {
    for (const child of this.#children.added.keys()) {
      const pad = child.pads.find((each) => !each.onRequest && !this.#ids.has(each));
      if (!pad) continue;
      const discard = pad.direction === 'output' ? ' A FakeSink discards what you do not need.' : '';
      throw new LinkError('PAD_NOT_LINKED', {
        problem: `Its ${pad.direction} pad ${show(pad.name)} is not linked.`,
        fix: `Link it in the spec that adds this child.${discard}`,
        path: this.#children.pathOf(child),
        pad: pad.name,
      });
    }
  }

  #claimedIds(definition: PadDefinition): Set<PadId | undefined> {
    const ids = this.#ids.get(definition) ?? new Set();
    this.#ids.set(definition, ids);
    return ids;
  }
}

function completeOptions(definition: PadDefinition, given: Via['options'], path: string, pad: string): unknown {
  try {
    return definition.completeOptions(given);
  } catch (cause) {
    const { code, problem, fix } =
      cause instanceof DrumheadError ? cause : { code: 'INVALID_OPTION', problem: messageOf(cause), fix: undefined };
    throw new OptionError(code, { problem: `On pad ${pad}: ${problem}`, fix, path, pad, cause });
  }
}
