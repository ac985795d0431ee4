import type { Placement, ToHost, Transport, TransportClient } from '../remote/index.js';
import { CrashError } from '../values/errors.js';
import { packOptions } from './cloning.js';
import { checkNotLoading, type Recipe } from './loading.js';
import { Outbox } from './outbox.js';
import { unpackErrorIn } from './packed-error.js';
import { Thread } from './thread.js';

/** Places a child on the pipeline's thread of this name, or on a thread of its own. */
export function workerPlacement(recipe: Recipe, threadName: string | undefined): Placement {
  const connect = (client: TransportClient, pipeline: object) => {
    checkNotLoading(recipe);
    return connectTo(Thread.for(pipeline, threadName), client, recipe);
  };
  return { className: recipe.className, recipe, packOptions, connect };
}

function connectTo(thread: Thread, client: TransportClient, recipe: Recipe): Transport {
  // An error keeps its class if the module exports that. Nothing waits for the import, since the module may be the one
  // that is awaiting the pipeline. If it fails, the worker reports that.
  const classes = {};
  import(recipe.module).then(
    (exports) => Object.assign(classes, exports),
    () => {},
  );
  const child = thread.add({
    receive: (message) => client.receive(unpackErrorIn(message, classes)),
    onThreadDied(how, cause) {
      const fix = cause === undefined ? 'Code on it must not call process.exit.' : undefined;
      client.fail(
        new CrashError('WORKER_DIED', { problem: `Its worker thread ${how}`, fix, cause }),
        'Its worker thread',
      );
      client.onHostLost();
    },
  });
  const outbox = new Outbox<ToHost>(child, 'to', {
    postBatch: (batch) => thread.post(batch),
    padOf: (channel) => client.padOf(channel),
    onUncloneable: (error) => client.fail(error, 'Sending'),
  });
  return { send: (message) => outbox.send(message), flush: outbox.flush, close: () => thread.remove(child) };
}
