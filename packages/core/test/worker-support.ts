import { onWorker } from '@drumhead/core/worker';

export const module = new URL('./worker-children.mjs', import.meta.url);

export const far = (Class, options, thread) => onWorker(Class, { module, options, thread });

export const sharedFlags = () => new Int32Array(new SharedArrayBuffer(8));

/** What the parent has heard from a child. */
export const heardFrom = (pipeline, { componentName }) =>
  pipeline.events
    .filter(({ type, child }) => type === 'notification' && child === componentName)
    .map(({ notification }) => notification);

/** Tells a child what to do, waits for all that follows, and returns its latest notification. */
export async function ask(pipeline, child, ...deed) {
  pipeline.notifyChild(child, deed);
  await pipeline.runUntilIdle();
  return heardFrom(pipeline, child).at(-1);
}
