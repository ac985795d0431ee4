import { Worker } from 'node:worker_threads';
import { failureOf } from '../errors.js';
import type { Job } from './job.js';
import type { JobResult } from './run-job.js';
import type { FromThread, ToThread } from './thread-main.js';

/** Renders each job on a thread of its own, and keeps the threads for the next. Its caller limits how many run at once. */
export class Threads {
  readonly #root: string | undefined;
  readonly #idle: Worker[] = [];

  constructor(root?: string) {
    this.#root = root;
  }

  /** Never rejects. A thread that dies fails its job alone. */
  run({ folder, spec }: Job, onProgress: (part: number) => void, signal?: AbortSignal): Promise<JobResult> {
    const thread = this.#idle.pop() ?? new Worker(new URL('./thread-main.js', import.meta.url), { execArgv: [] });
    const send = (message: ToThread) => thread.postMessage(message);
    const abort = () => send('abort');
    return new Promise<JobResult>((resolve) => {
      const finish = (result: JobResult, alive: boolean) => {
        signal?.removeEventListener('abort', abort);
        thread.removeAllListeners('message').removeAllListeners('error').off('exit', exited);
        if (alive) this.#idle.push(thread);
        resolve(result);
      };
      const died = (error: unknown) => finish({ warnings: [], failure: failureOf(error) }, false);
      const exited = () => died('Its thread ended.');
      thread.on('message', (message: FromThread) =>
        typeof message === 'number' ? onProgress(message) : finish(message, true),
      );
      thread.on('error', died).on('exit', exited);
      signal?.addEventListener('abort', abort);
      send({ job: { folder, spec }, root: this.#root });
    });
  }

  /** To be called once no job is running. */
  async close(): Promise<void> {
    await Promise.all(this.#idle.splice(0).map((thread) => thread.terminate()));
  }
}
