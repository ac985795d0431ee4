import { availableParallelism } from 'node:os';
import { unescape as unescapeUrl } from 'node:querystring';
import { option, readOptions, Time } from '@drumhead/core';
import { existingFolder } from '../confine.js';
import { Monitor, type MonitorOptions, monitorRules } from '../monitor/monitor.js';
import { queueRule, redisRule } from './redis-options.js';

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
  /** A job that takes longer than this fails. By default there is no limit. */
  readonly jobTimeout?: Time | undefined;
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
  jobTimeout: option.time({ min: Time.milliseconds(1), max: Time.hours(24 * 7) }).optional(),
  ...monitorRules,
};

/** Starts to render the jobs that {@link runBatch} puts on a queue. It outlasts Redis going away and coming back. */
export async function startBatchWorker(options: BatchWorkerOptions): Promise<BatchWorker> {
  const settings = readOptions('startBatchWorker', options, rules);
  const { redis, queue, threads = availableParallelism() } = settings;
  const root = await existingFolder(settings.root, "the worker's root");
  const [{ JobTaker }, { checkRedis }] = await Promise.all([import('./job-taker.js'), import('./redis.js')]);
  await checkRedis(redis);
  const { password } = new URL(redis);
  const monitor = await Monitor.open('worker', settings, [password, unescapeUrl(password)]);
  const taker = new JobTaker({ ...settings, root, threads }, monitor);
  await taker.ready();
  monitor.info('worker.started', `Waiting for jobs on the queue "${queue}"`, { queue });
  return {
    metricsPort: monitor.metricsPort,
    async close() {
      await taker.close();
      await monitor.close();
      monitor.info('worker.stopped', 'The worker has stopped.');
    },
  };
}
