import { LinkError } from '../values/errors.js';
import { option } from '../values/options.js';
import type { PadId } from '../values/pads.js';
import type { PadName } from '../values/reports.js';
import { listOf, show, suggest } from '../values/wording.js';
import type { GraphActor } from './graph-actor.js';
import type { Direction } from './handles.js';
import type { PadDefinition } from './pad-definition.js';

export const idRule = option
  .custom<PadId>('a string or a number', (id) => typeof id === 'string' || Number.isFinite(id))
  .optional();

export function readPadRef(reference: unknown): PadName {
  const { name, id } = (typeof reference === 'object' && reference ? reference : { name: reference }) as PadName;
  return { name: option.string().check(name, "A pad's name"), id: idRule.check(id, "A pad's id") };
}

/** Names each of a component's pads after the public field that holds it. */
export function namePads(actor: GraphActor, path: string): void {
  const fields = Object.entries(actor.component);
  for (const pad of actor.pads) {
    const names = fields.filter(([, value]) => value === pad.field).map(([name]) => name);
    pad.setName(names[0] ?? '');
    if (names.length === 1) continue;
    throw new LinkError('UNNAMED_PAD', {
      problem: `One of its ${pad.direction} pads is held in ${names.length > 0 ? listOf(names) : 'no public field'}.`,
      fix: `A pad is named by the one field that holds it: readonly ${pad.direction} = this.${pad.direction}Pad(…).`,
      path,
    });
  }
}

export function findPad(actor: GraphActor, path: string, name: string, direction?: Direction): PadDefinition {
  const pad = actor.pads.find((each) => each.name === name);
  if (pad && (direction === undefined || pad.direction === direction)) return pad;
  const fitting = actor.pads.filter((each) => direction === undefined || each.direction === direction);
  const names = fitting.map((each) => each.name);
  const via =
    direction && names.length > 0 ? ` Choose one with .${direction === 'input' ? 'viaIn' : 'viaOut'}(…).` : '';
  throw new LinkError(pad ? 'WRONG_DIRECTION' : 'UNKNOWN_PAD', {
    problem: pad ? `Pad ${show(name)} is an ${pad.direction}, not an ${direction}.` : `It has no pad ${show(name)}.`,
    fix: suggest(name, names, direction ? `${direction} pads` : 'pads') + via,
    path,
    pad: name,
  });
}
