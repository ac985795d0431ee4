import { onWorker } from '@drumhead/core/worker';
import { begin } from './support.js';

export const module = new URL('./worker-children.mjs', import.meta.url);

export const far = (Class, options, thread) => onWorker(Class, { module, options, thread });

export const sharedFlags = () => new Int32Array(new SharedArrayBuffer(8));

/** Unlike `runUntilIdle`, this never gives up, however long a busy machine takes to start a thread. */
export const idle = ({ pipeline }) => pipeline.whenIdle();

export async function start(work, options) {
  const pipeline = begin(work, options);
  await idle(pipeline);
  return pipeline;
}

/** What the parent has heard from a child. */
export const heardFrom = (pipeline, { componentName }) =>
  pipeline.events
    .filter(({ type, child }) => type === 'notification' && child === componentName)
    .map(({ notification }) => notification);

/** Tells a child what to do, waits for all that follows, and returns its latest notification. */
export async function ask(pipeline, child, ...deed) {
  pipeline.notifyChild(child, deed);
  await idle(pipeline);
  return heardFrom(pipeline, child).at(-1);
}
