import { mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { isRunning } from '../../processes.js';

/** Containers may share a temporary folder, and their process ids mean nothing to each other. */
const PREFIX = `drumhead-assets-${encodeURIComponent(hostname())}-`;

async function isAbandoned(path: string, pid: number): Promise<boolean> {
  // A container that is started again has the same process id.
  if (pid === process.pid) return (await stat(path)).mtimeMs < performance.timeOrigin;
  return !isRunning(pid);
}

/** Makes a temporary folder for a service's downloads, and removes those that killed services have left. */
export async function makeDownloadFolder(): Promise<string> {
  const parent = tmpdir();
  for (const name of await readdir(parent).catch(() => [])) {
    const [, pid] = (name.startsWith(PREFIX) && /^(\d+)-\w{6}$/.exec(name.slice(PREFIX.length))) || [];
    const path = join(parent, name);
    if (pid && (await isAbandoned(path, Number(pid)).catch(() => false)))
      await rm(path, { recursive: true }).catch(() => {});
  }
  return mkdtemp(join(parent, `${PREFIX}${process.pid}-`));
}
