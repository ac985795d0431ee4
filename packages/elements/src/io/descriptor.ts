// A name such as /dev/stdout stands for a file that this process already has open. Opening it again would empty the
// file, and forget where the shell had got to in it, so it is written through the descriptor that is there.

import { constants, writev } from 'node:fs';
import { readFile, readlink, realpath } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { promisify } from 'node:util';

/** The part of a `FileHandle` that writing needs. */
export interface WriteHandle {
  writev(payloads: readonly Uint8Array[], position?: number): Promise<{ bytesWritten: number }>;
  close(): Promise<void>;
}

const STANDARD = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];
const NUMBERED = new RegExp(`^/(?:dev|proc/self|proc/${process.pid})/fd/(\\d+)$`);

/** The descriptor that an existing path stands for, if it does, even through symlinks. */
export async function descriptorOf(path: string): Promise<number | undefined> {
  const name = resolve(path);
  const descriptor = Number(NUMBERED.exec(name)?.[1] ?? STANDARD.indexOf(name));
  if (descriptor >= 0) return descriptor;
  const target = await readlink(name).catch(() => undefined);
  return target === undefined ? undefined : descriptorOf(resolve(await realpath(dirname(name)), target));
}

/** Positions count from where the descriptor stands now. Closing the handle leaves the descriptor open. */
export async function borrow(descriptor: number): Promise<{ handle: WriteHandle; seekable: boolean }> {
  // Only Linux tells where that is. A descriptor that appends does so wherever it is told to write.
  const state = await readFile(`/proc/self/fdinfo/${descriptor}`, 'latin1').catch(() => '');
  const [, origin, flags] = /^pos:\s*(\d+)\s+flags:\s*(\d+)/.exec(state) ?? [];
  const handle: WriteHandle = {
    writev: (payloads, position) =>
      promisify(writev)(descriptor, payloads, position === undefined ? undefined : Number(origin) + position),
    async close() {},
  };
  return { handle, seekable: flags !== undefined && (Number.parseInt(flags, 8) & constants.O_APPEND) === 0 };
}

/**
 * A path by which to look at a file, or at what lies behind a stream such as standard input. Looking at the descriptor
 * is no option: after `fstatSync` has seen a pipe, Node 20 stops following symlinks, and can no longer find a codec.
 */
export function pathOf(file: string | object): string | undefined {
  if (typeof file === 'string') return file;
  return 'fd' in file && typeof file.fd === 'number' ? `/dev/fd/${file.fd}` : undefined;
}
