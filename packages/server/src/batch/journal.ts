// Which outputs are up to date. Each line is the fingerprint of a job that was done: what it said, and the sizes and
// times of all that it read and wrote. Any change to those gives another. The file is only a cache, and may be deleted.

import { createHash } from 'node:crypto';
import { appendFile, readFile, stat, writeFile } from 'node:fs/promises';
import type { ListedJob } from './jobs-file.js';

const digest = (value: unknown) => createHash('sha256').update(JSON.stringify(value)).digest('base64url');

const stampOf = (path: string) =>
  stat(path).then(
    ({ size, mtimeMs }) => [size, mtimeMs],
    () => undefined,
  );

/** It is taken before the job runs, so that an input which changes meanwhile makes it run again. */
export const inputPrint = async ({ spec }: ListedJob, files: readonly string[]): Promise<string> =>
  digest([spec, await Promise.all(files.map(stampOf))]);

export class Journal {
  readonly #path: string;
  readonly #known: Set<string>;
  readonly #current: string[] = [];

  private constructor(path: string, text: string) {
    this.#path = path;
    this.#known = new Set(text.split('\n'));
  }

  static async open(jobsPath: string): Promise<Journal> {
    const path = `${jobsPath}.done`;
    return new Journal(path, await readFile(path, 'utf8').catch(() => ''));
  }

  async has(job: ListedJob, print: string): Promise<boolean> {
    const entry = digest([print, await stampOf(job.destination)]);
    if (this.#known.has(entry)) this.#current.push(entry);
    return this.#known.has(entry);
  }

  /** Drops the entries that `has` has not found. */
  async prune(): Promise<void> {
    await writeFile(this.#path, this.#current.map((entry) => `${entry}\n`).join(''));
  }

  async add(job: ListedJob, print: string): Promise<void> {
    await appendFile(this.#path, `${digest([print, await stampOf(job.destination)])}\n`);
  }
}
