// A process that is killed leaves its temporary files behind. Each name therefore says which process of which host made
// the file, so that a later run can tell that nobody will finish it.
//
// Reading a whole folder for each new file would make a batch quadratic, whether it is one process or one for each
// file. So a small folder is always read whole, and a folder of n entries with a chance of SMALL_FOLDER / n. A thread
// that has met a large folder also leaves it alone for a number of files that is in proportion to what it read.

import { readlinkSync } from 'node:fs';
import { lstat, opendir, unlink } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';

/** A folder with up to this many entries is read whole every time. */
const SMALL_FOLDER = 1000;
/** In a larger folder, one thread reads about this many entries for each file that it makes. */
const ENTRIES_PER_FILE = 10;
const MOST_REMEMBERED_FOLDERS = 256;
const DAY_MS = 24 * 60 * 60 * 1000;

/** It captures the process id and the host. Drumhead 0.1.0 wrote no host. */
const NAME = /^\.drumhead-([1-9]\d*)-(?:([\da-f]{8})-)?[\da-z]*\.tmp$/;

/** For each large folder, how many more files are made there before it is read again. */
const filesUntilNextRead = new Map<string, number>();
let host: string | undefined;

/** Containers may share a host name and a folder, and yet not see each other's processes. */
function pidNamespace(): string {
  if (process.platform !== 'linux') return '';
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    // With the namespace unknown, no other process may be taken to share it.
    return String(Math.random());
  }
}

/** The 32-bit FNV-1a hash, which spares the command from loading `node:crypto`. */
function shortHash(text: string): string {
  const hash = Buffer.from(text).reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

function thisHost(): string {
  host ??= shortHash(`${hostname()}\n${pidNamespace()}`);
  return host;
}

/** Returns a fresh name for a temporary file of this process. */
export function temporaryName(): string {
  return `.drumhead-${process.pid}-${thisHost()}-${Math.random().toString(36).slice(2)}.tmp`;
}

/** Whether {@link temporaryName} gave this name, on any thread of this process. */
export const isOwnTemporaryName = (name: string): boolean => NAME.exec(name)?.[1] === String(process.pid);

/** Only ESRCH proves that a process is dead. EPERM means that it is alive and belongs to another user. */
function isDead(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

async function removeIfAbandoned(path: string, pid: number, fileHost: string | undefined): Promise<void> {
  if ((fileHost !== undefined && fileHost !== thisHost()) || !isDead(pid)) return;
  // A name with no host may belong to a live process elsewhere, but that one would have written to the file.
  if (fileHost === undefined && Date.now() - (await lstat(path)).mtimeMs < DAY_MS) return;
  await unlink(path);
}

/**
 * Removes the temporary files that dead processes of this host have left in a folder. It returns the number of entries
 * that it read, and never rejects.
 */
export async function clearAbandonedFiles(folder: string, random: () => number = Math.random): Promise<number> {
  const filesLeft = filesUntilNextRead.get(folder) ?? 0;
  if (filesLeft > 0) {
    filesUntilNextRead.set(folder, filesLeft - 1);
    return 0;
  }
  const mostEntries = SMALL_FOLDER / random();
  let entries = 0;
  try {
    for await (const entry of await opendir(folder, { bufferSize: 256 })) {
      const [, pid, fileHost] = NAME.exec(entry.name) ?? [];
      if (pid && entry.isFile())
        await removeIfAbandoned(join(folder, entry.name), Number(pid), fileHost).catch(() => {});
      if (++entries > mostEntries) break;
    }
  } catch {
    // A folder that cannot be listed may still be written to.
  }
  if (filesUntilNextRead.size >= MOST_REMEMBERED_FOLDERS) filesUntilNextRead.clear();
  if (entries > SMALL_FOLDER) filesUntilNextRead.set(folder, Math.floor(entries / ENTRIES_PER_FILE));
  return entries;
}
