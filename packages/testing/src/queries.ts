import { option, type PadRef, type PipelineEvent } from '@drumhead/core';
import { describe } from './describe.js';
import { type SinkLogEntry, SinkRecord } from './elements/intake.js';
import type { Pattern } from './pattern.js';
import type { Query, WaitOptions } from './recorder.js';
import { checkSubject, isAbout, type Subject } from './subject.js';
import { historyOf, recorderOf, type TestingPipeline } from './testing-pipeline.js';

/** Waits for the oldest unclaimed record that matches, past or future, and returns what it holds. */
export type Assertion<Subject extends unknown[], Value> = (
  pipeline: TestingPipeline,
  ...rest: [...Subject, options?: WaitOptions]
) => Promise<Value>;

/** The arguments of an assertion about one child. A child within a bin is named by its path: `'bin/sink'`. */
export type AboutChild<Value> = [child: string, pattern?: Pattern<Value>];

type EventOf<Type> = Extract<PipelineEvent, { type: Type }>;
type EventQuery<Value> = Query<PipelineEvent, Value> & { readonly subject?: Subject };

const isWaitOptions = (value: unknown) => Object.keys(Object(value)).join() === 'timeout';

/** Makes an assertion and its refutation. `arity` counts the arguments between the pipeline and the options. */
export function pair<About extends unknown[], Value>(
  arity: Required<About>['length'],
  ask: (root: string, ...about: About) => EventQuery<Value>,
): [assert: Assertion<About, Value>, refute: Assertion<About, void>] {
  const make =
    (verb: 'assert' | 'refute') =>
    async (pipeline: TestingPipeline, ...rest: unknown[]) => {
      const recorder = recorderOf(pipeline);
      // Taken for a pattern, options that come early would match nothing, and so let any refutation pass.
      const count = rest.length <= arity && isWaitOptions(rest.at(-1)) ? rest.length - 1 : arity;
      const { subject, ...query } = ask(pipeline.pipeline.componentPath, ...(rest.slice(0, count) as About));
      const check = () => subject && checkSubject(historyOf(pipeline), subject);
      return recorder[verb]({ ...query, check }, rest[count] as WaitOptions | undefined);
    };
  return [make('assert') as Assertion<About, Value>, make('refute') as Assertion<About, void>];
}

/** Picks from the events of one type. */
export function events<Type extends PipelineEvent['type'], Value>(
  type: Type,
  pick: (event: EventOf<Type>) => [Value] | false,
): (event: PipelineEvent) => [Value] | false {
  return (event) => event.type === type && pick(event as EventOf<Type>);
}

/** Assertions on a report about one child, which yield the whole report. */
export function childReports<Type extends Extract<PipelineEvent, { child: string }>['type']>(type: Type, what: string) {
  return pair(2, (root, ...[child, pattern]: AboutChild<EventOf<Type>>) => ({
    what: `${describe(child)} ${what}`,
    pick: events(type, (event) => isAbout(event as EventOf<'childPlaying'>, root, child) && [event]),
    pattern,
    subject: { kind: 'possibleChild', child },
  }));
}

/** Assertions on a report about one pad of a child. A name alone stands for any instance. */
export function padReports<Type extends 'startOfStream' | 'endOfStream' | 'childPadRemoved'>(type: Type, what: string) {
  return pair(2, (root, child: string, pad: PadRef = 'input') => {
    const { name, id } = typeof pad === 'string' ? { name: pad, id: undefined } : pad;
    option.string().check(name, "An assertion: the pad's name");
    const fits = (event: EventOf<'startOfStream'>) =>
      isAbout(event, root, child) && event.pad.name === name && (id === undefined || event.pad.id === id);
    return {
      what: `${what} pad ${name}${id === undefined ? '' : `:${id}`} of ${describe(child)}`,
      pick: events(type, (event) => fits(event as EventOf<'startOfStream'>) && [event]),
      pattern: undefined,
      subject: { kind: type === 'childPadRemoved' ? 'pad' : 'stream', child, pad: { name, id } },
    };
  });
}

/** Assertions on one kind of entry in the log of a testing sink. */
export function sinkEntries<Value>(what: string, pick: (entry: SinkLogEntry) => [Value] | false) {
  return pair(2, (root, ...[child, pattern]: AboutChild<Value>) => ({
    what: `${what} at ${describe(child)}`,
    pick: events('notification', (event) => {
      const { notification } = event;
      return (
        isAbout(event, root, child) && notification instanceof SinkRecord && pick(notification.entry as SinkLogEntry)
      );
    }),
    pattern,
    subject: { kind: 'sink', child },
  }));
}
