import { availableParallelism } from 'node:os';
import { unescape as unescapeUrl } from 'node:querystring';
import { option, readOptions, Time } from '@drumhead/core';
import { existingFolder } from '../confine.js';
import { failureOf, quoted } from '../errors.js';
import { Monitor, type MonitorOptions, monitorRules } from '../monitor/monitor.js';
import type { Job } from './job.js';
import { queueRule, redisRule } from './redis-options.js';
import type { JobResult } from './run-job.js';
import { Threads } from './threads.js';

/** Options of {@link startBatchWorker}. */
export interface BatchWorkerOptions extends MonitorOptions {
  /** The URL of the Redis server. */
  readonly redis: string;
  /** The folder outside which it reads and writes nothing. */
  readonly root: string;
  /** By default `drumhead`. */
  readonly queue?: string | undefined;
  /** How many jobs it runs at once. By default one for each core. */
  readonly threads?: number | undefined;
  /** How long a worker may be silent before another takes over its job. By default 30 s. */
  readonly stallTimeout?: Time | undefined;
}

/** A worker that is taking jobs. */
export interface BatchWorker {
  /** The port of its metrics, if it serves any. */
  readonly metricsPort?: number | undefined;
  /** Takes no more jobs, and finishes those that it has. */
  close(): Promise<void>;
}

const rules = {
  redis: redisRule,
  root: option.string(),
  queue: queueRule,
  threads: option.integer({ min: 1, max: 1024 }).optional(),
  stallTimeout: option.time({ min: Time.seconds(1), max: Time.hours(1) }).default(Time.seconds(30)),
  ...monitorRules,
};

/** These may be the machine's fault, and pass. Any other failure is in the job, and would be the same every time. */
const PASSING = ['FAILED', 'FILE_FAILED', 'DISK_FULL', 'TOO_MANY_FILES', 'COMPONENT_CRASHED'];
const MOST_STALLS = 2;

/** Starts to render the jobs that {@link runBatch} puts on a queue. It outlasts Redis going away and coming back. */
export async function startBatchWorker(options: BatchWorkerOptions): Promise<BatchWorker> {
  const {
    redis,
    root,
    queue,
    threads: count = availableParallelism(),
    stallTimeout,
    ...monitoring
  } = readOptions('startBatchWorker', options, rules);
  const threads = new Threads(await existingFolder(root, "the worker's root"));
  const [{ UnrecoverableError, Worker }, { checkRedis, connectionOf }] = await Promise.all([
    import('bullmq'),
    import('./redis.js'),
  ]);
  await checkRedis(redis);
  const { password } = new URL(redis);
  const monitor = await Monitor.open('worker', monitoring, [password, unescapeUrl(password)]);

  const running = new Set<Promise<unknown>>();
  monitor.gauge('jobs', () => running.size);
  const stallMs = Math.round(Time.asMilliseconds(stallTimeout));
  const worker = new Worker<Job, JobResult>(
    queue,
    async (job) => {
      const output = String(job.data?.spec?.output);
      const [name, fields] = [quoted(output), { job: job.id, output }];
      monitor.info('job.started', `Rendering ${name}`, fields);
      const rendering = threads.run({ ...job.data }, (part) => void job.updateProgress(100 * part).catch(() => {}));
      running.add(rendering);
      const result = await rendering.finally(() => running.delete(rendering));
      monitor.count(result.failure ? 'jobs_ended.failed' : 'jobs_ended.done');
      if (!result.failure) {
        monitor.info('job.finished', `${name} is finished`, fields);
        return result;
      }
      const { code, message } = result.failure;
      monitor.warn('job.failed', `${name} failed: ${message}`, { ...fields, code });
      throw new (PASSING.includes(code) ? Error : UnrecoverableError)(`${code}: ${message}`);
    },
    {
      connection: connectionOf(redis),
      concurrency: count,
      lockDuration: stallMs,
      stalledInterval: stallMs,
      maxStalledCount: MOST_STALLS,
    },
  );
  let lastTrouble = '';
  worker.on('error', (error) => {
    const trouble = Object(error).code ?? failureOf(error).message;
    if (trouble !== lastTrouble) monitor.warn('redis.failed', `Redis: ${trouble}`);
    lastTrouble = trouble;
  });
  await worker.waitUntilReady();
  monitor.info('worker.started', `Waiting for jobs on the queue "${queue}"`, { queue });
  return {
    metricsPort: monitor.metricsPort,
    async close() {
      // Without Redis it cannot hand in its results, and would wait for ever to do so.
      await worker.close(
        await checkRedis(redis).then(
          () => false,
          () => true,
        ),
      );
      await Promise.all(running);
      await threads.close();
      await monitor.close();
      monitor.info('worker.stopped', 'The worker has stopped.');
    },
  };
}
