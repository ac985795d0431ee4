import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Time } from '@drumhead/core';
import { DelayedError, type Job as StoredJob, UnrecoverableError, Worker } from 'bullmq';
import { failureOf, quoted } from '../errors.js';
import type { Monitor } from '../monitor/monitor.js';
import type { QueuedJob } from './job.js';
import { checkRedis, connectionOf, RETRY_MS } from './redis.js';
import type { JobResult } from './run-job.js';
import { findUnseen, type Unseen } from './shared-folder.js';
import { Threads } from './threads.js';

/** These may be the machine's fault, and pass. Any other failure is in the job, and would be the same every time. */
const PASSING = ['FAILED', 'FILE_FAILED', 'DISK_FULL', 'TOO_MANY_FILES', 'COMPONENT_CRASHED'];
const MOST_STALLS = 2;
/** A job that was handed back is offered again after this long. */
const RETURN_MS = 1000;
/** A job fails once workers that see its folder have missed one of its files this often. */
const MOST_MISSES = 3;
/** A worker that has handed back this many different jobs in a row stops, even if it sees their folder. */
const MOST_RETURNS_IN_A_ROW = 3;
/** A worker that has stopped looks for the missing file this often. */
const LOOK_MS = 1000;
/** That file may be gone for good, so it also tries another job: after the first time, and then ever more seldom. */
const [FIRST_REST_MS, LONGEST_REST_MS] = [10_000, 300_000];

type Taken = StoredJob<QueuedJob, JobResult>;

export interface TakerSettings {
  readonly redis: string;
  readonly queue: string;
  /** A real path. */
  readonly root: string;
  readonly threads: number;
  readonly stallTimeout: Time;
  readonly jobTimeout: Time | undefined;
}

/** Takes jobs from a queue and renders them, for as long as it can see their files. */
export class JobTaker {
  readonly #settings: TakerSettings;
  readonly #monitor: Monitor;
  readonly #threads: Threads;
  readonly #worker: Worker<QueuedJob, JobResult>;
  readonly #running = new Set<Promise<unknown>>();
  readonly #closing = new AbortController();
  /** The ids of the jobs that it has handed back since it last saw all the files of one. */
  readonly #returned = new Set<string | undefined>();
  #restMs = FIRST_REST_MS;

  constructor(settings: TakerSettings, monitor: Monitor) {
    this.#settings = settings;
    this.#monitor = monitor;
    this.#threads = new Threads(settings.root, settings.jobTimeout);
    const stallMs = Math.round(Time.asMilliseconds(settings.stallTimeout));
    this.#worker = new Worker(settings.queue, (job, token, signal) => this.#take(job, token, signal), {
      connection: connectionOf(settings.redis),
      concurrency: settings.threads,
      lockDuration: stallMs,
      stalledInterval: stallMs,
      maxStalledCount: MOST_STALLS,
      runRetryDelay: RETRY_MS,
    });
    monitor.gauge('jobs', () => this.#running.size);
    // Such a job has gone to another worker, or Redis has lost it and its batch sends it again.
    this.#worker.on('lockRenewalFailed', (ids) => {
      for (const id of ids) this.#worker.cancelJob(id);
    });
    let lastTrouble = '';
    this.#worker.on('error', (error) => {
      const trouble = Object(error).code ?? failureOf(error).message;
      if (trouble !== lastTrouble) monitor.warn('redis.failed', `Redis: ${trouble}`);
      lastTrouble = trouble;
    });
  }

  async ready(): Promise<void> {
    await this.#worker.waitUntilReady();
  }

  /** Takes no more jobs, and finishes those that it has. */
  async close(): Promise<void> {
    this.#closing.abort();
    // Without Redis it cannot hand in its results, and would wait for ever to do so.
    const isRedisAway = await checkRedis(this.#settings.redis).then(
      () => false,
      () => true,
    );
    await this.#worker.close(isRedisAway);
    await Promise.all(this.#running);
    await this.#threads.close();
  }

  async #take(job: Taken, token: string | undefined, signal: AbortSignal | undefined): Promise<JobResult> {
    const output = String(job.data?.spec?.output);
    const [monitor, name, fields] = [this.#monitor, quoted(output), { job: job.id, output }];
    await this.#returnIfUnseen(job, token);
    monitor.info('job.started', `Rendering ${name}`, fields);
    const onProgress = (part: number) => void job.updateProgress(100 * part).catch(() => {});
    const rendering = this.#threads.run({ ...job.data }, onProgress, signal);
    this.#running.add(rendering);
    const result = await rendering.finally(() => this.#running.delete(rendering));
    if (!result.failure) {
      monitor.count('jobs_ended.done');
      monitor.info('job.finished', `${name} is finished`, fields);
      return result;
    }
    if (signal?.aborted) {
      monitor.count('jobs_ended.returned');
      monitor.warn('job.returned', `${name} is given up, as Redis no longer has it down for this worker.`, fields);
      throw new DelayedError();
    }
    // The folder may have gone while the job ran.
    await this.#returnIfUnseen(job, token);
    const { code, message } = result.failure;
    monitor.count('jobs_ended.failed');
    monitor.warn('job.failed', `${name} failed: ${message}`, { ...fields, code });
    throw new (PASSING.includes(code) ? Error : UnrecoverableError)(`${code}: ${message}`);
  }

  /** If it hands the job back, it throws the error by which BullMQ knows that. That uses none of the job's attempts. */
  async #returnIfUnseen(job: Taken, token: string | undefined): Promise<void> {
    const data = { ...job.data };
    const unseen = await findUnseen(data, this.#settings.root);
    if (!unseen) {
      this.#returned.clear();
      this.#restMs = FIRST_REST_MS;
      return;
    }
    const misses = (data.returned?.misses ?? 0) + (unseen.isFolderMissing ? 0 : 1);
    if (misses > MOST_MISSES && !unseen.isFolderMissing) return;
    if (this.#returned.size < MOST_RETURNS_IN_A_ROW) this.#returned.add(job.id);
    if (unseen.isFolderMissing || this.#returned.size === MOST_RETURNS_IN_A_ROW) void this.#rest(data, unseen);

    await job.updateData({ ...data, returned: { host: hostname(), path: unseen.path, misses } });
    await job.moveToDelayed(Date.now() + RETURN_MS, token);
    const output = String(data.spec?.output);
    const message = `${quoted(output)} is handed back, as ${quoted(unseen.path)} cannot be seen from here.`;
    this.#monitor.count('jobs_ended.returned');
    this.#monitor.warn('job.returned', message, { job: job.id, output });
    throw new DelayedError();
  }

  /** Takes no jobs until it can see the files of this one, or until it is time to try another. */
  async #rest(job: QueuedJob, { path }: Unseen): Promise<void> {
    if (this.#worker.isPaused()) return;
    const [{ signal }, { root }, until] = [this.#closing, this.#settings, performance.now() + this.#restMs];
    this.#restMs = Math.min(2 * this.#restMs, LONGEST_REST_MS);
    await this.#worker.pause(true);
    const message = `No more jobs are taken for now, as ${quoted(path)} cannot be seen. Check that ${quoted(root)} is mounted.`;
    this.#monitor.warn('worker.paused', message);
    while (await sleep(LOOK_MS, true, { signal }).catch(() => false)) {
      if (performance.now() < until && (await findUnseen(job, root))) continue;
      if (signal.aborted) return;
      this.#monitor.info('worker.resumed', 'Jobs are taken again.');
      return this.#worker.resume();
    }
  }
}
