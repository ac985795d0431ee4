// A worker whose shared folder is not mounted would fail jobs far faster than the others can render them. A missing
// file alone does not show that, since a job may name one that exists nowhere. So a batch says which files it has seen.

import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { confined, exists } from '../confine.js';
import type { QueuedJob } from './job.js';

/** A network folder whose server has gone may never answer. */
const ANSWER_MS = 10_000;

/** A file of a job that its batch has seen, and that a worker cannot. */
export interface Unseen {
  readonly path: string;
  /** Whether the worker sees none of the job's other files either, so that the whole folder must be missing. */
  readonly isFolderMissing: boolean;
}

/** Undefined for a path outside the root, which a worker does not look at. */
async function isVisible(root: string, path: string): Promise<boolean | undefined> {
  const answered = new AbortController();
  const look = confined(root, path, "the worker's root").then(exists, () => undefined);
  return Promise.race([look, sleep(ANSWER_MS, false, { signal: answered.signal })]).finally(() => answered.abort());
}

/** Undefined if a worker with this root sees what the job needs. */
export async function findUnseen({ folder, seen }: QueuedJob, root: string): Promise<Unseen | undefined> {
  // Anyone who can write to Redis can make a job, so its shape is not trusted.
  const names = [seen?.jobsFile, seen?.inputs].flat();
  if (![folder, ...names].every((name) => typeof name === 'string')) return undefined;
  const paths = names.map((name) => resolve(root, folder, name as string));
  const visible = await Promise.all(paths.map((path) => isVisible(root, path)));
  const isFolderMissing = !visible.includes(true);
  // The jobs file is only a sign of the folder. It may have been moved since, and the job does not need it.
  const index = visible.lastIndexOf(false);
  return index > 0 || (index === 0 && isFolderMissing) ? { path: paths[index], isFolderMissing } : undefined;
}
