import { fileURLToPath } from 'node:url';
import { OptionRule, option } from '@drumhead/core';
import { FileError, quoted } from '../errors.js';

const givenPath = option.custom<string | URL>(
  'a path or a file URL',
  (value) =>
    (typeof value === 'string' && value !== '' && !value.includes('\0')) ||
    (value instanceof URL && value.protocol === 'file:'),
);

export const pathRule = new OptionRule((value, label) => {
  const path = givenPath.check(value, label);
  return typeof path === 'string' ? path : fileURLToPath(path);
});

type Verb = 'read' | 'write';

const REASONS: Record<string, (verb: Verb) => [code: string, reason: string, fix?: string]> = {
  ENOENT: (verb) =>
    verb === 'read'
      ? ['FILE_NOT_FOUND', 'there is no such file', 'Check the path.']
      : ['FILE_NOT_FOUND', 'its folder does not exist', 'Create the folder first.'],
  ENOTDIR: () => ['FILE_NOT_FOUND', 'a part of its path is not a folder', 'Check the path.'],
  EISDIR: (verb) => [
    'IS_DIRECTORY',
    'it is a folder',
    verb === 'read' ? 'Name a file in it.' : 'Name a file to write in it.',
  ],
  EACCES: () => ['ACCESS_DENIED', 'permission is denied', 'Check the permissions of the file and its folder.'],
  EPERM: () => ['ACCESS_DENIED', 'permission is denied', 'Check the permissions of the file and its folder.'],
  EROFS: () => ['ACCESS_DENIED', 'the file system is read-only', 'Choose another place.'],
  ENOSPC: () => ['DISK_FULL', 'the disk is full', 'Free some space, or choose another place.'],
  EDQUOT: () => ['DISK_FULL', 'the disk quota is used up', 'Free some space, or choose another place.'],
  EFBIG: () => [
    'DISK_FULL',
    'it has reached the largest size allowed',
    'Choose another place, or a compressed format.',
  ],
  EPIPE: () => ['PIPE_CLOSED', 'its reader has gone'],
  EMFILE: () => ['TOO_MANY_FILES', 'too many files are open', 'Raise the limit, with ulimit -n.'],
};

/** Rewords an error from the system, or just its code. */
export function fileError(verb: Verb, path: string, cause: unknown): FileError {
  const { code: systemCode, message } = (typeof cause === 'string' ? { code: cause } : cause) as NodeJS.ErrnoException;
  const [code, reason, fix] = REASONS[systemCode ?? '']?.(verb) ?? ['FILE_FAILED', message];
  return new FileError(code, {
    problem: `Cannot ${verb} ${quoted(path)}: ${reason}.`,
    fix,
    cause: cause instanceof Error ? cause : undefined,
  });
}

export async function withFileErrors<Result>(verb: Verb, path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof FileError ? error : fileError(verb, path, error);
  }
}
