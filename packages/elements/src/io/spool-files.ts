// A stream that has to be read twice, or out of order, is first saved in the system's temporary folder. Whoever gave
// the stream has never heard of that copy, so no message names it.

import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { FileError, quoted } from '../errors.js';
import { clearAbandonedFiles, isOwnTemporaryName, temporaryName } from './temporary-files.js';

/** A fresh path for the copy of a stream. If this process is killed, a later one removes the file. */
export async function spoolPath(): Promise<string> {
  await clearAbandonedFiles(tmpdir());
  return join(tmpdir(), temporaryName());
}

/** The name of an input at the start of a message. */
export const nameOfInput = (input: unknown): string =>
  typeof input === 'string' && !isOwnTemporaryName(basename(input)) ? quoted(input) : 'The stream';

/** Rewords the system's error in writing a copy. */
export function spoolError(cause: NodeJS.ErrnoException): FileError {
  const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(cause.code ?? '');
  return new FileError(isFull ? 'DISK_FULL' : 'FILE_FAILED', {
    problem: `The stream has to be saved first, but the temporary folder ${isFull ? 'is full' : `cannot be written to (${cause.code})`}.`,
    fix: 'Set TMPDIR to another folder, or give a file in place of the stream.',
    cause,
  });
}
