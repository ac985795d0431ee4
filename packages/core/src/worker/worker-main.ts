// The entry of a worker thread. It hands each batch to its child's host, and says when the thread has gone idle.

import { type MessagePort, parentPort } from 'node:worker_threads';
import { type Creation, type FromHost, Host, type ToHost } from '../remote/index.js';
import { type PackedOptions, unpackOptions } from './cloning.js';
import { loadChild, type Recipe } from './loading.js';
import { Outbox } from './outbox.js';
import { unpackErrorIn } from './packed-error.js';
import { type Batch, unpackBatch } from './payloads.js';
import { type ExitRequest, obeyExitRequest } from './process-exit.js';
import type { IdleReport } from './thread.js';

/** A shorter pause is not worth reporting. */
const IDLE_AFTER_MS = 100;

const port = parentPort as MessagePort;
const hosts = new Map<number, { readonly host: Host; readonly outbox: Outbox<FromHost> }>();
const idleTimer = setTimeout(() => {}, IDLE_AFTER_MS);
let batches = 0;

/** The port keeps the thread alive only while that is idle. So the event loop empties when nothing else is going on. */
function markActive(): void {
  port.unref();
  idleTimer.refresh();
}

/** What a worker prints goes by way of the main thread, and is lost if the worker is ended first. */
async function flushOutput(): Promise<void> {
  const behind = [process.stdout, process.stderr].filter((stream) => stream.writableLength > 0);
  await Promise.all(behind.map((stream) => new Promise((resolve) => stream.write('', resolve))));
}

function addHost(child: number, creation: Creation): void {
  const outbox: Outbox<FromHost> = new Outbox(child, 'from', {
    postBatch(batch) {
      port.postMessage(batch, [batch.bytes]);
      markActive();
    },
    beforeBatch: () => host.sendStatus(),
    padOf: (channel) => host.padOf(channel),
    onUncloneable: (error) => host.reportCrash(error),
  });
  const host: Host = new Host(creation, {
    loadChild: (recipe) => loadChild(recipe as Recipe),
    unpackOptions: (options) => unpackOptions(options as PackedOptions) as Record<string, unknown>,
    send: (message) => outbox.send(message),
    sendSoon: () => outbox.flushSoon(),
  });
  hosts.set(child, { host, outbox });
  host.whenOver(() => {
    hosts.delete(child);
    void flushOutput().then(() => outbox.send({ type: 'terminated' }));
  });
}

port.on('message', (batch: Batch<ToHost> | ExitRequest) => {
  if ('exited' in batch) obeyExitRequest(batch);
  batches++;
  markActive();
  const messages = unpackBatch(batch).map((message) => unpackErrorIn(message));
  if (messages[0].type === 'create') addHost(batch.child, messages[0]);
  hosts.get(batch.child)?.host.receive(messages);
});

process.on('beforeExit', () => {
  for (const { host, outbox } of hosts.values()) {
    host.sendWaits();
    outbox.flush();
  }
  port.ref();
  port.postMessage({ batches } satisfies IdleReport);
});
