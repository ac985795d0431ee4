// The entry of a worker thread. It hands each batch to its child's host, and says when the thread has gone dormant.

import { type MessagePort, parentPort } from 'node:worker_threads';
import { obeyFarewell } from './farewell.js';
import { Host } from './host.js';
import type { Batch, Dormancy, Farewell, FromHost, ToHost } from './messages.js';
import { unpackBatch } from './payloads.js';

/** A shorter lull is not worth reporting. */
const LULL_MS = 100;

const port = parentPort as MessagePort;
const hosts = new Map<number, Host>();
const lull = setTimeout(() => {}, LULL_MS);
let batches = 0;

/** The port holds the thread only while that is dormant. So the event loop runs dry when nothing else is going on. */
function wake(): void {
  port.unref();
  lull.refresh();
}

function post(batch: Batch<FromHost>): void {
  port.postMessage(batch, [batch.bytes]);
  wake();
}

/** What a worker prints goes by way of the main thread, and is lost if the worker is ended first. */
async function flushOutput(): Promise<void> {
  const behind = [process.stdout, process.stderr].filter((stream) => stream.writableLength > 0);
  await Promise.all(behind.map((stream) => new Promise((resolve) => stream.write('', resolve))));
}

port.on('message', (batch: Batch<ToHost> | Farewell) => {
  if ('exited' in batch) obeyFarewell(batch);
  batches++;
  wake();
  const messages = unpackBatch(batch);
  const [first] = messages;
  if (first.type === 'create') {
    const host = new Host(batch.child, first, post);
    hosts.set(batch.child, host);
    // One more job lets the last warnings out first.
    host.mourners.push(() =>
      host.runtime.scheduler.defer(() => {
        hosts.delete(batch.child);
        void flushOutput().then(() => host.send({ type: 'gone' }));
      }),
    );
  }
  hosts.get(batch.child)?.hearAll(messages);
});

process.on('beforeExit', () => {
  const waits = new Map([...hosts].map(([child, host]) => [child, host.waits]));
  port.ref();
  port.postMessage({ batches, waits } satisfies Dormancy);
});
