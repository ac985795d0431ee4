// A refutation about something that is misspelt, or that never gives the report in question, would pass whatever
// happened. These checks make it fail instead, and give a failed assertion the better explanation.

import { LinkError, type PadName } from '@drumhead/core';
import type { ChildHistory, ChildShape } from './child-history.js';
import { isMisspelling, suggest } from './spelling.js';

/** What an assertion is about. */
export type Subject =
  /** A child that must have existed, or that must have been a testing sink. */
  | { readonly kind: 'child' | 'sink'; readonly child: string }
  /** A child that need not exist, since a test may refute that it was ever added. */
  | { readonly kind: 'possibleChild'; readonly child: string }
  /** Any pad of a child, or the stream into an input of an element. */
  | { readonly kind: 'pad' | 'stream'; readonly child: string; readonly pad: PadName }
  | { readonly kind: 'crashGroup'; readonly group: string };

/** Whether a report to a parent concerns the child that has this path below the pipeline. */
export function isAbout(event: { path: string; child: string }, root: string, child: string): boolean {
  return `${event.path}/${event.child}` === `${root}/${child}`;
}

/** Throws if the pipeline could never have given a report about the subject. */
export function checkSubject(history: ChildHistory, subject: Subject): void {
  const error =
    subject.kind === 'crashGroup' ? crashGroupError(history, String(subject.group)) : childError(history, subject);
  if (error) throw error;
}

function childError(history: ChildHistory, subject: Exclude<Subject, { kind: 'crashGroup' }>): LinkError | undefined {
  const child = String(subject.child);
  const children = history.children();
  const shapes = children.get(child);
  const unknown = (problem: string, fix: string) =>
    new LinkError('UNKNOWN_CHILD', { problem, fix, path: history.root });

  if (!shapes) {
    const problem = `It has never had a child "${child}".`;
    const owner = [...children].find(([name, all]) => child.startsWith(`${name}/`) && hidesChildren(all))?.[0];
    if (owner) return unknown(problem, `"${owner}" is an element, or a bin on a worker. Name "${owner}" itself.`);
    const names = [...children.keys()];
    if (subject.kind !== 'possibleChild') return unknown(problem, suggest(child, names, 'children'));
    const meant = names.find((name) => isMisspelling(child, name));
    return meant === undefined ? undefined : unknown(problem, `Did you mean "${meant}"?`);
  }
  if (subject.kind === 'sink' && shapes.length > 0 && !shapes.some(({ isTestingSink }) => isTestingSink)) {
    const problem = `Its child "${child}" is no TestingSink, so it records nothing.`;
    return unknown(problem, 'Link a TestingSink, and name that.');
  }
  if (subject.kind !== 'pad' && subject.kind !== 'stream') return undefined;
  // A test may show that the streams of `bin/x` are not reported for a child `x` that has no input of its own.
  const hasInput = shapes.some(({ pads }) => pads.some(({ direction }) => direction === 'input'));
  const hasNamesake = [...children.keys()].some((name) => name.endsWith(`/${child}`));
  if (!hasInput && hasNamesake && subject.pad.name === 'input') return undefined;
  // Several children may have had the name, and it is enough that one of them could give the report.
  const errorOf = (shape: ChildShape) => padError(shape, subject, `${history.root}/${child}`);
  return shapes.every(errorOf) ? shapes.slice(-1).map(errorOf)[0] : undefined;
}

const hidesChildren = (shapes: readonly ChildShape[]) => shapes.length > 0 && !shapes.some(({ isBin }) => isBin);

function padError(
  { pads, isBin }: ChildShape,
  { kind, child, pad: { name, id } }: Extract<Subject, { pad: PadName }>,
  path: string,
): LinkError | undefined {
  const error = (code: string, problem: string, fix: string) => new LinkError(code, { problem, fix, path, pad: name });
  const pad = pads.find((each) => each.name === name);
  const names = pads.filter(({ direction }) => kind === 'pad' || direction === 'input').map((each) => each.name);
  const choices = suggest(name, names, kind === 'pad' ? 'pads' : 'input pads');
  if (!pad) return error('UNKNOWN_PAD', `It has no pad "${name}".`, choices);
  if (kind === 'stream' && pad.direction === 'output') {
    const problem = `Pad "${name}" is an output, and only inputs report the start and the end of a stream.`;
    return error('WRONG_DIRECTION', problem, `Name the input that it is linked to, or one of its own. ${choices}`);
  }
  if (kind === 'stream' && isBin) {
    const problem = `Pad "${name}" belongs to a bin, and only elements report the start and the end of a stream.`;
    return error('UNKNOWN_PAD', problem, `Name the element behind the pad by its path, as in "${child}/inner".`);
  }
  if (id === undefined || pad.onRequest) return undefined;
  return error('ID_ON_STATIC_PAD', `Pad "${name}" is static, so it has no id "${id}".`, `Pass "${name}" alone.`);
}

/** A group that a pipeline or a bin makes for itself is not known until it goes down, so an unknown name may be right. */
function crashGroupError(history: ChildHistory, group: string): LinkError | undefined {
  const known = history.crashGroups();
  if (known.has(group)) return undefined;
  const meant = [...known].find((name) => isMisspelling(group, name));
  if (meant === undefined && !history.living(group)) return undefined;
  const fix = meant ? `Did you mean "${meant}"?` : 'That is a child. Pass the crashGroup of the spec that added it.';
  return new LinkError('UNKNOWN_CHILD', { problem: `It has no crash group "${group}".`, fix, path: history.root });
}
