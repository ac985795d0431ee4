import { availableParallelism } from 'node:os';
import { type Logger, option, readOptions } from '@drumhead/core';
import { destinationOf } from '../confine.js';
import { type Failure, failureOf, quoted, refusal } from '../errors.js';
import { type ListedJob, readJobs } from './jobs-file.js';
import { inputPrint, Journal } from './journal.js';
import { queueRule, redisRule } from './redis-options.js';
import { inputsOf, type JobResult } from './run-job.js';
import { Threads } from './threads.js';

/** What became of one job. */
export interface JobReport {
  /** Its line in the jobs file, from 1. */
  readonly line: number;
  /** As that line has it. */
  readonly output: string;
  /** It is `'skipped'` if its output was up to date. */
  readonly state: 'done' | 'skipped' | 'failed';
  readonly failure?: Failure | undefined;
  readonly warnings: readonly string[];
}

/** Options of {@link runBatch}. */
export interface BatchOptions {
  /** How many jobs run at once on this machine. By default one for each core. */
  readonly threads?: number | undefined;
  /** Renders even the outputs that are up to date. */
  readonly force?: boolean | undefined;
  /** The URL of a Redis server, through which the jobs go to workers instead. */
  readonly redis?: string | undefined;
  /** The name of their queue. By default `drumhead`. */
  readonly queue?: string | undefined;
  /** Where this machine has the folder that is the workers' root, if not at the same path as they do. */
  readonly root?: string | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly logger?: Logger | undefined;
  /** Called as each job ends. */
  readonly onJob?: ((report: JobReport) => void) | undefined;
  /** `done` counts the parts of the jobs that are running too. */
  readonly onProgress?: ((progress: { readonly done: number; readonly total: number }) => void) | undefined;
}

/** Hears how jobs are going, wherever they run. */
export interface JobWatcher {
  readonly signal: AbortSignal | undefined;
  progress(job: ListedJob, part: number): void;
  finish(job: ListedJob, result: JobResult): Promise<void>;
  warn(message: string): void;
}

const passed = <Value>() => option.custom<Value>('an object', (value) => value instanceof Object).optional();
const rules = {
  threads: option.integer({ min: 1, max: 1024 }).optional(),
  force: option.boolean().default(false),
  redis: redisRule.optional(),
  queue: queueRule,
  root: option.string().optional(),
  signal: passed<AbortSignal>(),
  logger: passed<Logger>(),
  onJob: option.callback<NonNullable<BatchOptions['onJob']>>().optional(),
  onProgress: option.callback<NonNullable<BatchOptions['onProgress']>>().optional(),
};

/**
 * Renders the jobs of a file, and resolves with a report for each, in order. One that fails does not stop the others.
 * It rejects, before any work, if a line is not a job.
 */
export async function runBatch(jobsFile: string, options?: BatchOptions): Promise<JobReport[]> {
  const { threads, force, redis, queue, root, signal, logger, onJob, onProgress } = readOptions(
    'runBatch',
    options,
    rules,
  );
  const jobs = await readJobs(option.string().check(jobsFile, 'runBatch: the jobs file'));
  if (jobs.length === 0) logger?.warn(`${quoted(jobsFile)} has no jobs in it. Write one JSON object on each line.`);
  const journal = await Journal.open(jobsFile);
  const [reports, parts] = [[] as JobReport[], new Map<ListedJob, number>()];
  const due = new Map<ListedJob, { readonly inputs: string[]; readonly print: string }>();
  const showProgress = () =>
    onProgress?.({ done: [...parts.values()].reduce((sum, part) => sum + part, reports.length), total: jobs.length });
  const report = (job: ListedJob, state: JobReport['state'], { failure, warnings }: JobResult) => {
    parts.delete(job);
    reports.push({ line: job.line, output: job.spec.output, state, failure, warnings });
    onJob?.(reports[reports.length - 1]);
    showProgress();
  };

  const writers = new Map(jobs.map((job) => [job.destination, job]));
  for (const job of jobs) {
    signal?.throwIfAborted();
    try {
      const inputs = await independentInputs(job, writers);
      const print = await inputPrint(job, inputs);
      if ((await journal.has(job, print)) && !force) report(job, 'skipped', { warnings: [] });
      else due.set(job, { inputs, print });
    } catch (error) {
      report(job, 'failed', { warnings: [], failure: failureOf(error) });
    }
  }
  await journal
    .prune()
    .catch(({ code }) => logger?.warn(`What is done cannot be noted (${code}), so the next run will do it again.`));

  const watcher: JobWatcher = {
    signal,
    warn: (message) => logger?.warn(message),
    progress(job, part) {
      parts.set(job, Math.min(part, 1));
      showProgress();
    },
    async finish(job, result) {
      if (result.failure && signal?.aborted) return;
      if (!result.failure) await journal.add(job, due.get(job)?.print ?? '').catch(() => {});
      report(job, result.failure ? 'failed' : 'done', result);
    },
  };
  if (redis) {
    const { dispatch } = await import('./dispatch.js');
    await dispatch({ jobsFile, due }, { redis, queue, root }, watcher);
  } else await runHere([...due.keys()], threads ?? availableParallelism(), watcher);
  signal?.throwIfAborted();
  return reports.sort((a, b) => a.line - b.line);
}

/** Jobs run in no particular order, so none may read what one of them writes. */
async function independentInputs(job: ListedJob, writers: ReadonlyMap<string, ListedJob>): Promise<string[]> {
  const { files } = await inputsOf(job);
  for (const file of files) {
    const writer = writers.get(await destinationOf(file));
    if (!writer) continue;
    const fix = writer === job ? 'Write to another file.' : 'Put this job in a batch that runs afterwards.';
    throw refusal('OUTPUT_IS_INPUT', `It reads ${quoted(writer.spec.output)}, which line ${writer.line} writes.`, fix);
  }
  return files;
}

async function runHere(jobs: readonly ListedJob[], count: number, watcher: JobWatcher): Promise<void> {
  const [threads, queue, { signal }] = [new Threads(), jobs.values(), watcher];
  const work = async () => {
    for (const job of queue)
      if (!signal?.aborted)
        await watcher.finish(job, await threads.run(job, (part) => watcher.progress(job, part), signal));
  };
  const results = await Promise.allSettled(Array.from({ length: count }, work));
  await threads.close();
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}
