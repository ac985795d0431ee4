import { mkdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { loadTimeline, render, type Timeline } from '@drumhead/elements';
import { confined } from '../confine.js';
import { type Failure, failureOf } from '../errors.js';
import { checkJob, type Job } from './job.js';

/** How a job went. */
export interface JobResult {
  readonly warnings: readonly string[];
  readonly failure?: Failure;
}

/** A job's timeline, and every file that it reads. With a `root`, each is checked before it is touched. */
export async function inputsOf({ folder, spec }: Job, root?: string): Promise<{ timeline: Timeline; files: string[] }> {
  const source = typeof spec.timeline === 'string' ? resolve(folder, spec.timeline) : undefined;
  if (root && source) await confined(root, source, "the worker's root");
  const { timeline, files } = await loadTimeline(source ?? (spec.timeline as Timeline), { relativeTo: folder });
  for (const file of root ? files : []) await confined(root as string, file, "the worker's root");
  return { timeline, files: source ? [source, ...files] : files };
}

/** Never rejects. With a `root`, the job's folder may be relative to that, and it touches nothing outside. */
export async function runJob(
  given: Job,
  root: string | undefined,
  onProgress: (part: number) => void,
  signal: AbortSignal,
): Promise<JobResult> {
  const warnings: string[] = [];
  try {
    const job = { folder: resolve(root ?? '', given.folder), spec: checkJob(given.spec) };
    const { output: written, timeline: _timeline, ...options } = job.spec;
    const named = resolve(job.folder, written);
    if (root) await confined(root, named, "the worker's root");
    const { timeline } = await inputsOf(job, root);
    await mkdir(dirname(named), { recursive: true });
    await render(timeline, {
      ...options,
      output: named,
      // The jobs beside it have the other cores.
      threads: 1,
      signal,
      logger: { warn: (message) => warnings.push(message) },
      onProgress: ({ pass, rendered, total }) =>
        pass === 'writing' && total && onProgress(Number(rendered) / Number(total)),
    });
    return { warnings };
  } catch (error) {
    return { warnings, failure: failureOf(error) };
  }
}
