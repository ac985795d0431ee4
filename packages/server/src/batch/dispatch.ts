// The side of a batch that hands its jobs to workers through BullMQ, and waits for them.

import { basename, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, QueueEvents } from 'bullmq';
import { confined, existingFolder, exists } from '../confine.js';
import { refusal, ServiceError } from '../errors.js';
import type { JobWatcher } from './batch.js';
import type { Job, QueuedJob } from './job.js';
import type { ListedJob } from './jobs-file.js';
import { checkRedis, connectionOf } from './redis.js';
import type { JobResult } from './run-job.js';
import { SentJobs } from './sent-jobs.js';

/** Redis may be away for this many checks, as in a restart, before the batch gives up. */
const MOST_MISSED_CHECKS = 5;
/** Reading all the jobs of a large batch takes a while, and is given at most this part of the time. */
const READING_SHARE = 0.1;
/** A connection that has not answered a command for this long is made again. Its server may have been replaced. */
const SILENCE_MS = 15_000;
const FAREWELL_MS = 3000;

interface Destination {
  readonly redis: string;
  readonly queue: string;
  readonly root: string | undefined;
  /** The time between two checks of Redis and of the jobs. */
  readonly checkMs?: number;
}

interface Work {
  readonly jobsFile: string;
  readonly due: ReadonlyMap<ListedJob, { readonly inputs: readonly string[] }>;
}

async function folderFor({ folder }: Job, root: string | undefined): Promise<string> {
  const real = root === undefined ? undefined : await existingFolder(root, 'the root');
  return real ? relative(real, await confined(real, folder, 'the root')) : folder;
}

/** What each job takes to a worker. The paths of the files that exist are as the worker will work them out. */
async function dataOf({ jobsFile, due }: Work, root: string | undefined): Promise<Map<ListedJob, QueuedJob>> {
  const data = new Map<ListedJob, QueuedJob>();
  let folder: string | undefined;
  for (const [job, { inputs }] of due) {
    folder ??= await folderFor(job, root);
    const found = await Promise.all(inputs.map(exists));
    const seen = inputs.filter((_, index) => found[index]).map((path) => relative(job.folder, path));
    data.set(job, { folder, spec: job.spec, seen: { jobsFile: basename(jobsFile), inputs: seen } });
  }
  return data;
}

export async function dispatch(
  work: Work,
  { redis, queue: name, root, checkMs = 3000 }: Destination,
  watcher: JobWatcher,
): Promise<void> {
  await checkRedis(redis);
  const jobs = [...work.due.keys()];
  if (jobs.length === 0) return;
  const data = await dataOf(work, root);
  const [connection, over] = [connectionOf(redis), new AbortController()];
  const signal = AbortSignal.any([over.signal, ...(watcher.signal ? [watcher.signal] : [])]);
  const queue = new Queue<QueuedJob, JobResult>(name, { connection: { ...connection, socketTimeout: SILENCE_MS } });
  const events = new QueueEvents(name, { connection });
  // Both connect again by themselves, and `watchRedis` says when that has gone on for too long.
  queue.on('error', () => {});
  events.on('error', () => {});
  const sent = new SentJobs(queue, data, watcher);

  const following = sent.send(jobs).then(() => follow(sent, { queue, events, checkMs, signal }, watcher));
  try {
    await Promise.race([following, watchRedis(redis, checkMs, signal)]);
    // Redis may be away, so this is not waited for without end.
    const withdrawing = following.then(() => sent.withdraw());
    await Promise.race([withdrawing.catch(() => {}), sleep(FAREWELL_MS, undefined, { ref: false })]);
  } catch (error) {
    const problem = problemWithRedis(error);
    if (problem === undefined) throw error;
    const left = `Of the ${jobs.length} jobs, ${sent.size} may not be finished.`;
    throw refusal('REDIS_UNREACHABLE', `${problem} ${left}`, 'Mend Redis, and run the batch again to finish them.');
  } finally {
    over.abort();
    await Promise.race([
      Promise.allSettled([events.close(), queue.close()]),
      sleep(FAREWELL_MS, undefined, { ref: false }),
    ]);
    for (const each of [events, queue]) each.disconnect().catch(() => {});
  }
}

/** Undefined for any other error, such as one from the caller's own callback. */
function problemWithRedis(error: unknown): string | undefined {
  if (error instanceof ServiceError) return error.problem;
  return error instanceof Error && error.name === 'ReplyError' ? `Redis answers: ${error.message}` : undefined;
}

interface Following {
  readonly queue: Queue<QueuedJob, JobResult>;
  readonly events: QueueEvents;
  readonly checkMs: number;
  readonly signal: AbortSignal;
}

/** Resolves when every job has been reported, or the signal has aborted. */
async function follow(sent: SentJobs, { queue, events, checkMs, signal }: Following, watcher: JobWatcher) {
  const finished = new Set<string>();
  let wake = new AbortController();
  const note = ({ jobId }: { jobId: string }) => {
    if (!sent.find(jobId)) return;
    finished.add(jobId);
    wake.abort();
  };
  signal.addEventListener('abort', () => wake.abort());
  events.on('completed', note).on('failed', note);
  events.on('progress', ({ jobId, data }) => {
    const job = sent.find(jobId);
    if (job) watcher.progress(job, Number(data) / 100);
  });

  await sent.check();
  for (let [checkAt, isFirst] = [performance.now() + checkMs, true]; sent.size > 0 && !signal.aborted; ) {
    if (finished.size === 0)
      await sleep(checkAt - performance.now(), undefined, { signal: wake.signal }).catch(() => {});
    wake = new AbortController();
    const ids = [...finished].filter((id) => sent.find(id));
    finished.clear();
    await sent.read(ids);
    const now = performance.now();
    if (now < checkAt) continue;
    await sent.check();
    checkAt = now + Math.max(checkMs, (performance.now() - now) / READING_SHARE);
    if (isFirst && sent.size > 0 && (await queue.getWorkersCount().catch(() => 1)) === 0)
      watcher.warn(`No worker is on the queue "${queue.name}" yet. The jobs wait for one.`);
    isFirst = false;
  }
}

/** Resolves when the signal aborts, and rejects if Redis stays away. */
async function watchRedis(url: string, checkMs: number, signal: AbortSignal): Promise<void> {
  for (let missed = 0; await sleep(checkMs, true, { signal }).catch(() => false); ) {
    missed = await checkRedis(url).then(
      () => 0,
      (error) => (missed + 1 < MOST_MISSED_CHECKS ? missed + 1 : Promise.reject(error)),
    );
  }
}
