// Each assertion takes the oldest record that matches and that no other has taken, so a series of them proves no
// order; a sink's `log` does. Each refutation fails at the first such record, and passes when its timeout is over.

import { type DrumheadError, option, type PipelineEvent, readOptions } from '@drumhead/core';
import { AssertionError, describe } from './describe.js';
import { SinkRecord } from './elements/intake.js';
import { matches, type Pattern } from './pattern.js';
import { type AboutChild, childReports, events, isAbout, padReports, pair, sinkEntries } from './queries.js';
import { DEFAULT_TIMEOUT } from './real-time.js';
import type { WaitOptions } from './recorder.js';
import type { TestingPipeline } from './testing-pipeline.js';

type EventOf<Type> = Extract<PipelineEvent, { type: Type }>;

/** A testing sink has received a buffer. */
export const [assertSinkBuffer, refuteSinkBuffer] = sinkEntries(
  'a buffer',
  (entry) => entry.kind === 'buffer' && [entry.buffer],
);

/** A testing sink has received a stream format. */
export const [assertSinkStreamFormat, refuteSinkStreamFormat] = sinkEntries(
  'a stream format',
  (entry) => entry.kind === 'format' && [entry.format],
);

/** A testing sink has received an event. */
export const [assertSinkEvent, refuteSinkEvent] = sinkEntries(
  'an event',
  (entry) => entry.kind === 'event' && [entry.event],
);

/** A testing sink has been flushed. */
export const [assertSinkFlush, refuteSinkFlush] = sinkEntries('a flush', (entry) => entry.kind === 'flush' && [entry]);

/** A testing sink has started playing. */
export const [assertSinkPlaying, refuteSinkPlaying] = sinkEntries(
  'playing',
  (entry) => entry.kind === 'playing' && [entry],
);

/** An element has handled the start of a stream, by default on pad `input`. */
export const [assertStartOfStream, refuteStartOfStream] = padReports('startOfStream', 'a start of stream on');

/** An element has handled the end of a stream, by default on pad `input`. The result holds the `reason`. */
export const [assertEndOfStream, refuteEndOfStream] = padReports('endOfStream', 'an end of stream on');

/** A bin has given up a pad, by default `input`. */
export const [assertChildPadRemoved, refuteChildPadRemoved] = padReports('childPadRemoved', 'the removal of');

/** A child, and the rest of its spec, has finished its setup. */
export const [assertChildSetupCompleted, refuteChildSetupCompleted] = childReports(
  'childSetupCompleted',
  'to be set up',
);

/** A child has been started. */
export const [assertChildPlaying, refuteChildPlaying] = childReports('childPlaying', 'to play');

/** A child is gone. */
export const [assertChildTerminated, refuteChildTerminated] = childReports('childTerminated', 'to terminate');

/** A child has notified its parent. */
export const [assertPipelineNotified, refutePipelineNotified] = pair(
  2,
  (root, ...[child, pattern]: AboutChild<unknown>) => ({
    what: `a notification from ${describe(child)}`,
    pick: events('notification', (event) => {
      const { notification } = event;
      return isAbout(event, root, child) && !(notification instanceof SinkRecord) && [notification];
    }),
    pattern,
  }),
);

/** A crash group has gone down. One within a bin is named by its path. */
export const [assertCrashGroupDown, refuteCrashGroupDown] = pair(
  2,
  (root, group: string, pattern?: Pattern<EventOf<'crashGroupDown'>>) => ({
    what: `crash group ${describe(group)} to go down`,
    pick: events(
      'crashGroupDown',
      (event) => isAbout({ path: event.path, child: event.group }, root, group) && [event],
    ),
    pattern,
  }),
);

/** The pipeline has finished its own setup. */
export const [assertPipelineSetup, refutePipelineSetup] = pair(0, (root) => ({
  what: 'the pipeline to be set up',
  pick: events('setupCompleted', (event) => event.path === root && [event]),
  pattern: undefined,
}));

/** The pipeline has started playing. */
export const [assertPipelinePlaying, refutePipelinePlaying] = pair(0, (root) => ({
  what: 'the pipeline to play',
  pick: events('playing', (event) => event.path === root && [event]),
  pattern: undefined,
}));

/** The pipeline has handled a message from `post`. */
export const [assertPipelineReceived, refutePipelineReceived] = pair(1, (root, pattern?: Pattern<unknown>) => ({
  what: 'a message to the pipeline',
  pick: events('info', ({ path, message }) => path === root && [message]),
  pattern,
}));

/** Some component has given a warning. */
export const [assertWarning, refuteWarning] = pair(1, (_root, pattern?: Pattern<EventOf<'warning'>>) => ({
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
