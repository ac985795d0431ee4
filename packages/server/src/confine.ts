import { readlink, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { quoted, refusal } from './errors.js';

const MOST_LINKS = 40;

export const exists = (path: string): Promise<boolean> =>
  stat(path).then(
    () => true,
    () => false,
  );

/** Where a path really leads, through any symlinks, even if its end does not exist yet. */
export async function destinationOf(path: string, links = 0): Promise<string> {
  const real = await realpath(path).catch(() => undefined);
  if (real !== undefined || dirname(path) === path) return real ?? path;
  const folder = await destinationOf(dirname(path), links);
  const target = links < MOST_LINKS ? await readlink(join(folder, basename(path))).catch(() => undefined) : undefined;
  return target === undefined ? join(folder, basename(path)) : destinationOf(resolve(folder, target), links + 1);
}

/** Where a path leads, if that is within `root`, which must itself be a real path. */
export async function confined(root: string, path: string, what: string): Promise<string> {
  const destination = await destinationOf(resolve(root, path));
  const way = relative(root, destination);
  if (way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way)) return destination;
  throw refusal('OUTSIDE_ROOT', `${quoted(path)} leads outside ${what}.`);
}

/** The real path of a folder that an operator has named. */
export async function existingFolder(path: string, what: string): Promise<string> {
  return realpath(`${path}${sep}`).catch(() => {
    throw refusal(
      'FILE_NOT_FOUND',
      `There is no folder ${quoted(path)}, which is to be ${what}.`,
      'Create it, or name another.',
    );
  });
}
