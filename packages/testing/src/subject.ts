// A refutation about a child that is misspelt, or that records nothing, would pass whatever happened.

import { type Component, closestName, LinkError, Parent } from '@drumhead/core';
import { SinkRecord } from './elements/intake.js';
import { TestingEndpoint, TestingSink } from './elements/sinks.js';
import type { TestingPipeline } from './testing-pipeline.js';

/** The child that an assertion is about, and whether it must be a testing sink. */
export interface Subject {
  readonly child: string;
  readonly sink?: boolean;
}

export function isAbout(event: { path: string; child: string }, root: string, child: string): boolean {
  return `${event.path}/${event.child}` === `${root}/${child}`;
}

const descendantsOf = (component: Component): Component[] =>
  component instanceof Parent ? [...component.children.values()].flatMap((each) => [each, ...descendantsOf(each)]) : [];

export function checkSubject({ pipeline, events }: TestingPipeline, { child, sink }: Subject): void {
  const root = pipeline.componentPath;
  const path = `${root}/${child}`;
  const refuse = (problem: string, fix: string) => new LinkError('UNKNOWN_CHILD', { problem, fix, path: root });

  const living = new Map(descendantsOf(pipeline).map((each) => [each.componentPath, each]));
  const paths = new Set([...living.keys(), ...events.map((event) => event.path)]);
  if (!paths.has(path)) {
    const names = [...paths].filter((each) => each !== root).map((each) => each.slice(root.length + 1));
    const near = closestName(child, names);
    const fix = near ? `Did you mean "${near}"?` : `Its children are: ${names.slice(0, 20).join(', ') || 'none'}.`;
    throw refuse(`It has never had a child "${child}".`, fix);
  }

  if (!sink) return;
  const component = living.get(path);
  const played = events.some((event) => event.type === 'playing' && event.path === path);
  const recorded = events.some(
    (event) => event.type === 'notification' && isAbout(event, root, child) && event.notification instanceof SinkRecord,
  );
  if (component ? component instanceof TestingSink || component instanceof TestingEndpoint : recorded || !played)
    return;
  throw refuse(`Its child "${child}" is no TestingSink, so it records nothing.`, 'Link a TestingSink, and name that.');
}
