import { Worker } from 'node:worker_threads';
import { Time } from '@drumhead/core';
import { failureOf } from '../errors.js';
import type { Job } from './job.js';
import type { JobResult } from './run-job.js';
import type { FromThread, ToThread } from './thread-main.js';

/** A thread that has not given up its job this long after it was told to is ended. */
const GIVING_UP_MS = 5000;

/** Renders each job on a thread of its own, and keeps the threads for the next. Its caller limits how many run at once. */
export class Threads {
  readonly #root: string | undefined;
  readonly #timeout: Time | undefined;
  readonly #idle: Worker[] = [];

  constructor(root?: string, timeout?: Time) {
    this.#root = root;
    this.#timeout = timeout;
  }

  /** Never rejects. A thread that dies fails its job alone. */
  async run(job: Job, onProgress: (part: number) => void, signal?: AbortSignal): Promise<JobResult> {
    const timeout = this.#timeout;
    if (timeout === undefined) return this.#run(job, onProgress, signal);
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(), Time.asMilliseconds(timeout));
    const result = await this.#run(job, onProgress, AbortSignal.any([late.signal, ...(signal ? [signal] : [])]));
    clearTimeout(timer);
    if (!result.failure || !late.signal.aborted) return result;
    const message = `It took more than ${Time.pretty(timeout)}. Shorten it, or give the workers a longer --job-timeout.`;
    return { ...result, failure: { code: 'JOB_TIMEOUT', message } };
  }

  #run({ folder, spec }: Job, onProgress: (part: number) => void, signal?: AbortSignal): Promise<JobResult> {
    const thread = this.#idle.pop() ?? new Worker(new URL('./thread-main.js', import.meta.url), { execArgv: [] });
    const send = (message: ToThread) => thread.postMessage(message);
    return new Promise<JobResult>((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      const finish = (result: JobResult, alive: boolean) => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', abort);
        thread.removeAllListeners('message').removeAllListeners('error').off('exit', exited);
        if (alive) this.#idle.push(thread);
        // This is not waited for, as a thread cannot end while a read of its own hangs.
        else void thread.on('error', () => {}).terminate();
        resolve(result);
      };
      const died = (error: unknown) => finish({ warnings: [], failure: failureOf(error) }, false);
      const exited = () => died('Its thread ended.');
      const abort = () => {
        send('abort');
        timer = setTimeout(() => died('Its thread did not stop when it was told to.'), GIVING_UP_MS);
      };
      thread.on('message', (message: FromThread) =>
        typeof message === 'number' ? onProgress(message) : finish(message, true),
      );
      thread.on('error', died).on('exit', exited);
      send({ job: { folder, spec }, root: this.#root });
      if (signal?.aborted) abort();
      else signal?.addEventListener('abort', abort);
    });
  }

  /** To be called once no job is running. */
  async close(): Promise<void> {
    await Promise.all(this.#idle.splice(0).map((thread) => thread.terminate()));
  }
}
