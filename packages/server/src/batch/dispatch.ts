// The side of a batch that hands its jobs to workers through BullMQ, and waits for them.

import { randomUUID } from 'node:crypto';
import { relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, QueueEvents } from 'bullmq';
import { confined, existingFolder } from '../confine.js';
import type { JobWatcher } from './batch.js';
import type { Job } from './job.js';
import type { ListedJob } from './jobs-file.js';
import { checkRedis, connectionOf } from './redis.js';
import type { JobResult } from './run-job.js';

const JOB_OPTIONS = {
  attempts: 3,
  backoff: { type: 'exponential', delay: 1000 },
  removeOnComplete: true,
  removeOnFail: true,
};
const ADD_AT_ONCE = 500;
const CHECK_MS = 3000;
/** Redis may be away for this many checks, as in a restart, before the batch gives up. */
const MOST_MISSED_CHECKS = 5;

interface Destination {
  readonly redis: string;
  readonly queue: string;
  readonly root: string | undefined;
}

/** A worker puts the code before the message, as BullMQ keeps only text. */
function resultOf(failedReason: string): JobResult {
  const [, code = 'FAILED', message = failedReason] = /^([A-Z_]+): (.*)$/s.exec(failedReason) ?? [];
  return { warnings: [], failure: { code, message } };
}

async function folderFor({ folder }: Job, root: string | undefined): Promise<string> {
  const real = root === undefined ? undefined : await existingFolder(root, 'the root');
  return real ? relative(real, await confined(real, folder, 'the root')) : folder;
}

export async function dispatch(
  jobs: readonly ListedJob[],
  { redis, queue: name, root }: Destination,
  watcher: JobWatcher,
): Promise<void> {
  await checkRedis(redis);
  if (jobs.length === 0) return;
  const folder = await folderFor(jobs[0], root);
  const [run, connection, over] = [randomUUID(), connectionOf(redis), new AbortController()];
  const pending = new Map(jobs.map((job) => [`${run}-${job.line}`, job]));
  const queue = new Queue<Job>(name, { connection }).on('error', () => {});
  // It reads from the start of what Redis keeps, so no event is missed however late it connects.
  const events = new QueueEvents(name, { connection, lastEventId: '0' }).on('error', () => {});
  const signal = AbortSignal.any([over.signal, ...(watcher.signal ? [watcher.signal] : [])]);

  let reporting = Promise.resolve();
  const finish = (id: string, result: JobResult) => {
    const job = pending.get(id);
    if (!job || !pending.delete(id)) return;
    reporting = reporting.then(() => watcher.finish(job, result));
    if (pending.size === 0) over.abort();
  };
  events.on('completed', ({ jobId, returnvalue }) => finish(jobId, returnvalue as unknown as JobResult));
  events.on('failed', ({ jobId, failedReason }) => finish(jobId, resultOf(failedReason)));
  events.on('progress', ({ jobId, data }) => {
    const job = pending.get(jobId);
    if (job) watcher.progress(job, Number(data) / 100);
  });

  const add = async () => {
    const entries = [...pending].map(([jobId, { spec }]) => ({
      name: 'render',
      data: { folder, spec },
      opts: { ...JOB_OPTIONS, jobId },
    }));
    for (let at = 0; at < entries.length && !signal.aborted; at += ADD_AT_ONCE)
      await queue.addBulk(entries.slice(at, at + ADD_AT_ONCE));
    await sleep(CHECK_MS, undefined, { signal });
    if ((await queue.getWorkersCount().catch(() => 1)) === 0)
      watcher.warn(`No worker is on the queue "${name}" yet. The jobs wait for one.`);
  };
  try {
    const adding = add().catch((error) => signal.aborted || over.abort(error));
    await watchRedis(redis, signal);
    if (pending.size > 0 && over.signal.aborted) throw over.signal.reason;
    // Those that have not been started are taken back. Redis may be away, so this is not waited for without end.
    const withdrawing = adding.then(() => Promise.allSettled([...pending.keys()].map((id) => queue.remove(id))));
    if (pending.size > 0) await Promise.race([withdrawing, sleep(CHECK_MS)]);
  } finally {
    over.abort();
    await Promise.race([
      Promise.allSettled([events.close(), queue.close()]),
      sleep(CHECK_MS, undefined, { ref: false }),
    ]);
    for (const each of [events, queue]) each.disconnect().catch(() => {});
    await reporting;
  }
}

/** Resolves when the signal aborts, and rejects if Redis stays away. */
async function watchRedis(url: string, signal: AbortSignal): Promise<void> {
  for (let missed = 0; await sleep(CHECK_MS, true, { signal }).catch(() => false); ) {
    missed = await checkRedis(url).then(
      () => 0,
      (error) => (missed + 1 < MOST_MISSED_CHECKS ? missed + 1 : Promise.reject(error)),
    );
  }
}
