// The program of a thread that renders jobs, one at a time.

import { parentPort } from 'node:worker_threads';
import type { Job } from './job.js';
import { type JobResult, runJob } from './run-job.js';

export type ToThread = { readonly job: Job; readonly root: string | undefined } | 'abort';
/** How much of the job is done, or its result. */
export type FromThread = number | JobResult;

const REPORT_MS = 200;

const tell = (message: FromThread) => parentPort?.postMessage(message);
let controller = new AbortController();
let reportedAt = 0;

function report(part: number): void {
  if (performance.now() - reportedAt < REPORT_MS) return;
  reportedAt = performance.now();
  tell(part);
}

parentPort?.on('message', (message: ToThread) => {
  if (message === 'abort') return controller.abort();
  controller = new AbortController();
  void runJob(message.job, message.root, report, controller.signal).then(tell);
});
