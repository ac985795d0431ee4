// Each assertion takes the oldest record that matches and that no other has taken, so a series of them proves no
// order; a sink's `log` does. Each refutation fails at the first such record, and passes when its timeout is over.

import { type DrumheadError, option, type PipelineEvent, readOptions } from '@drumhead/core';
import { AssertionError, describe } from './describe.js';
import { SinkRecord } from './elements/intake.js';
import { matches, type Pattern } from './pattern.js';
import { type AboutChild, childReports, events, padReports, pair, sinkEntries } from './queries.js';
import { DEFAULT_TIMEOUT } from './real-time.js';
import type { WaitOptions } from './recorder.js';
import { isAbout } from './subject.js';
import type { TestingPipeline } from './testing-pipeline.js';

type EventOf<Type> = Extract<PipelineEvent, { type: Type }>;

export const [
  /** A testing sink has received a buffer. */
  assertSinkBuffer,
  /** The opposite of {@link assertSinkBuffer}. */
  refuteSinkBuffer,
] = sinkEntries('a buffer', (entry) => entry.kind === 'buffer' && [entry.buffer]);

export const [
  /** A testing sink has received a stream format. */
  assertSinkStreamFormat,
  /** The opposite of {@link assertSinkStreamFormat}. */
  refuteSinkStreamFormat,
] = sinkEntries('a stream format', (entry) => entry.kind === 'format' && [entry.format]);

export const [
  /** A testing sink has received an event. */
  assertSinkEvent,
  /** The opposite of {@link assertSinkEvent}. */
  refuteSinkEvent,
] = sinkEntries('an event', (entry) => entry.kind === 'event' && [entry.event]);

export const [
  /** A testing sink has been flushed. */
  assertSinkFlush,
  /** The opposite of {@link assertSinkFlush}. */
  refuteSinkFlush,
] = sinkEntries('a flush', (entry) => entry.kind === 'flush' && [entry]);

export const [
  /** A testing sink has started playing. */
  assertSinkPlaying,
  /** The opposite of {@link assertSinkPlaying}. */
  refuteSinkPlaying,
] = sinkEntries('playing', (entry) => entry.kind === 'playing' && [entry]);

export const [
  /** An element has handled the start of a stream, by default on pad `input`. */
  assertStartOfStream,
  /** The opposite of {@link assertStartOfStream}. */
  refuteStartOfStream,
] = padReports('startOfStream', 'a start of stream on');

export const [
  /** An element has handled the end of a stream, by default on pad `input`. The result holds the `reason`. */
  assertEndOfStream,
  /** The opposite of {@link assertEndOfStream}. */
  refuteEndOfStream,
] = padReports('endOfStream', 'an end of stream on');

export const [
  /** A bin has given up a pad, by default `input`. */
  assertChildPadRemoved,
  /** The opposite of {@link assertChildPadRemoved}. */
  refuteChildPadRemoved,
] = padReports('childPadRemoved', 'the removal of');

export const [
  /** A child, and the rest of its spec, has finished its setup. */
  assertChildSetupCompleted,
  /** The opposite of {@link assertChildSetupCompleted}. */
  refuteChildSetupCompleted,
] = childReports('childSetupCompleted', 'to be set up');

export const [
  /** A child has been started. */
  assertChildPlaying,
  /** The opposite of {@link assertChildPlaying}. */
  refuteChildPlaying,
] = childReports('childPlaying', 'to play');

export const [
  /** A child is gone. */
  assertChildTerminated,
  /** The opposite of {@link assertChildTerminated}. */
  refuteChildTerminated,
] = childReports('childTerminated', 'to terminate');

export const [
  /** A child has notified its parent. */
  assertPipelineNotified,
  /** The opposite of {@link assertPipelineNotified}. */
  refutePipelineNotified,
] = pair(2, (root, ...[child, pattern]: AboutChild<unknown>) => ({
  what: `a notification from ${describe(child)}`,
  pick: events('notification', (event) => {
    const { notification } = event;
    return isAbout(event, root, child) && !(notification instanceof SinkRecord) && [notification];
  }),
  pattern,
  subject: { kind: 'child', child },
}));

export const [
  /** A crash group has gone down. One within a bin is named by its path. */
  assertCrashGroupDown,
  /** The opposite of {@link assertCrashGroupDown}. */
  refuteCrashGroupDown,
] = pair(2, (root, group: string, pattern?: Pattern<EventOf<'crashGroupDown'>>) => ({
  what: `crash group ${describe(group)} to go down`,
  pick: events('crashGroupDown', (event) => isAbout({ path: event.path, child: event.group }, root, group) && [event]),
  pattern,
  subject: { kind: 'crashGroup', group },
}));

export const [
  /** The pipeline has finished its own setup. */
  assertPipelineSetup,
  /** The opposite of {@link assertPipelineSetup}. */
  refutePipelineSetup,
] = pair(0, (root) => ({
  what: 'the pipeline to be set up',
  pick: events('setupCompleted', (event) => event.path === root && [event]),
  pattern: undefined,
}));

export const [
  /** The pipeline has started playing. */
  assertPipelinePlaying,
  /** The opposite of {@link assertPipelinePlaying}. */
  refutePipelinePlaying,
] = pair(0, (root) => ({
  what: 'the pipeline to play',
  pick: events('playing', (event) => event.path === root && [event]),
  pattern: undefined,
}));

export const [
  /** The pipeline has handled a message from `post`. */
  assertPipelineReceived,
  /** The opposite of {@link assertPipelineReceived}. */
  refutePipelineReceived,
] = pair(1, (root, pattern?: Pattern<unknown>) => ({
  what: 'a message to the pipeline',
  pick: events('info', ({ path, message }) => path === root && [message]),
  pattern,
}));

export const [
  /** Some component has given a warning. */
  assertWarning,
  /** The opposite of {@link assertWarning}. */
  refuteWarning,
] = pair(1, (_root, pattern?: Pattern<EventOf<'warning'>>) => ({
  what: 'a warning',
  pick: events('warning', (event) => [event]),
  pattern,
}));

/** The pipeline ends in a crash, whose error is returned. */
export async function assertPipelineCrashed(
  pipeline: TestingPipeline,
  pattern?: Pattern<DrumheadError>,
  options?: WaitOptions,
): Promise<DrumheadError> {
  const { timeout } = readOptions('An assertion', options, {
    timeout: option.time({ min: 0n }).default(DEFAULT_TIMEOUT),
  });
  const outcome = pipeline.done.then(
    () => undefined,
    (error: DrumheadError) => error,
  );
  await pipeline.runUntilDone(timeout).catch((error) => {
    if (error instanceof AssertionError) throw new AssertionError(`Expected a crash. ${error.message}`);
  });
  const error = await outcome;
  if (error === undefined) throw new AssertionError('Expected a crash, but the pipeline ended normally.');
  if (pattern === undefined || matches(error, pattern)) return error;
  throw new AssertionError(
    `Expected a crash matching ${describe(pattern)}, but it was [${error.code}] ${describe(error)}`,
    { cause: error },
  );
}
