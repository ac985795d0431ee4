// Redis may lose jobs, and it trims its events. So the state of a job is read from the job itself, again and again, and
// an event only says which job is worth reading at once. A finished job stays in Redis until the batch has read it.

import { randomUUID } from 'node:crypto';
import type { Queue, Job as StoredJob } from 'bullmq';
import { quoted } from '../errors.js';
import type { JobWatcher } from './batch.js';
import type { QueuedJob } from './job.js';
import type { ListedJob } from './jobs-file.js';
import type { JobResult } from './run-job.js';

/** The finished jobs of a batch that has died are removed after this long. */
const KEPT = { age: 7 * 24 * 3600 };
const JOB_OPTIONS = {
  attempts: 3,
  backoff: { type: 'exponential', delay: 1000 },
  removeOnComplete: KEPT,
  removeOnFail: KEPT,
};
const AT_ONCE = 500;
/** When Redis has lost jobs this many times with none finishing in between, they count as failed. */
const MOST_LOSSES = 10;

const inGroups = <Item>(items: readonly Item[]): Item[][] =>
  Array.from({ length: Math.ceil(items.length / AT_ONCE) }, (_, index) =>
    items.slice(index * AT_ONCE, (index + 1) * AT_ONCE),
  );

/** A worker puts the code before the message, as BullMQ keeps only text. */
function resultOf({ returnvalue, failedReason }: StoredJob<QueuedJob, JobResult>): JobResult {
  if (returnvalue) return returnvalue;
  const [, code = 'FAILED', message = failedReason] = /^([A-Z_]+): (.*)$/s.exec(failedReason) ?? [];
  return { warnings: [], failure: { code, message } };
}

/** The jobs of one batch that are on a queue, until each has been reported. */
export class SentJobs {
  readonly #queue: Queue<QueuedJob, JobResult>;
  readonly #data: ReadonlyMap<ListedJob, QueuedJob>;
  readonly #watcher: JobWatcher;
  /** By their ids in Redis. A job that is sent again gets a new id, since a worker may still be busy with the old one. */
  readonly #pending = new Map<string, ListedJob>();
  readonly #warnedOf = new Set<string>();
  #losses = 0;

  constructor(queue: Queue<QueuedJob, JobResult>, data: ReadonlyMap<ListedJob, QueuedJob>, watcher: JobWatcher) {
    this.#queue = queue;
    this.#data = data;
    this.#watcher = watcher;
  }

  get size(): number {
    return this.#pending.size;
  }

  /** Undefined for a job of another batch, and for one that has been reported. */
  find(id: string): ListedJob | undefined {
    return this.#pending.get(id);
  }

  async send(jobs: readonly ListedJob[]): Promise<void> {
    const sending = randomUUID();
    const idOf = ({ line }: ListedJob) => `${sending}-${line}`;
    for (const job of jobs) this.#pending.set(idOf(job), job);
    for (const group of inGroups(jobs)) {
      if (this.#watcher.signal?.aborted) return;
      await this.#queue.addBulk(
        group.map((job) => ({
          name: 'render',
          data: this.#data.get(job) as QueuedJob,
          opts: { ...JOB_OPTIONS, jobId: idOf(job) },
        })),
      );
    }
  }

  /** Reports those of the jobs that have finished, and returns the ids of those that Redis does not have. */
  async read(ids: readonly string[]): Promise<string[]> {
    const missing: string[] = [];
    for (const group of inGroups(ids)) {
      const stored = await Promise.all(group.map((id) => this.#queue.getJob(id)));
      for (const [index, job] of stored.entries()) {
        if (!job?.data?.spec) missing.push(group[index]);
        else if (job.finishedOn) await this.#finish(group[index], resultOf(job));
        else if (job.data.returned) this.#warnOfReturn(job.data.returned);
      }
    }
    return missing;
  }

  /** Reads every job, and sends again those that are lost. */
  async check(): Promise<void> {
    // Counted first, since the jobs that are unfinished can only become fewer.
    const listed = await this.#queue.getJobCountByTypes('waiting', 'active', 'delayed', 'prioritized');
    const lost = new Set(await this.read([...this.#pending.keys()]));
    if (listed < this.size - lost.size) for (const id of await this.#unlisted()) lost.add(id);
    if (lost.size > 0) await this.#replace([...lost]);
  }

  /** Takes back the jobs that have not been started. */
  async withdraw(): Promise<void> {
    await Promise.allSettled([...this.#pending.keys()].map((id) => this.#queue.remove(id)));
  }

  /** A Redis that is short of memory may evict a list and keep its jobs, which no worker would then find. */
  async #unlisted(): Promise<string[]> {
    const ids = [...this.#pending.keys()];
    const states = await Promise.all(ids.map((id) => this.#queue.getJobState(id)));
    return ids.filter((_, index) => states[index] === 'unknown');
  }

  async #replace(ids: readonly string[]): Promise<void> {
    if (++this.#losses === MOST_LOSSES) {
      const message = `Redis lost it ${MOST_LOSSES} times in a row. Give Redis more memory, and the maxmemory-policy noeviction.`;
      for (const id of ids) await this.#finish(id, { warnings: [], failure: { code: 'JOB_LOST', message } });
      return;
    }
    this.#watcher.warn(`Redis has lost ${ids.length} of the jobs, so they are sent again.`);
    const jobs = ids.map((id) => this.#pending.get(id) as ListedJob);
    for (const id of ids) this.#forget(id);
    await this.send(jobs);
  }

  async #finish(id: string, result: JobResult): Promise<void> {
    const job = this.#pending.get(id) as ListedJob;
    this.#losses = 0;
    this.#forget(id);
    await this.#watcher.finish(job, result);
  }

  #forget(id: string): void {
    this.#pending.delete(id);
    // If this fails, the job's age removes it.
    this.#queue.remove(id).catch(() => {});
  }

  #warnOfReturn({ host, path }: NonNullable<QueuedJob['returned']>): void {
    if (this.#warnedOf.has(host)) return;
    this.#warnedOf.add(host);
    this.#watcher.warn(
      `A worker on ${quoted(host)} cannot see ${quoted(path)}, and has handed jobs back. They wait for a worker that can. Check its mount and its --root.`,
    );
  }
}
