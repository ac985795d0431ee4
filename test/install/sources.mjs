// The things that a user can install, made from the checkout as it is now.
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { PNPM, ROOT } from '../../scripts/workspace.mjs';

/** Runs a program, and rejects with all that it said if it fails. */
export async function execute(command, args, options) {
  try {
    return await promisify(execFile)(command, args, options);
  } catch (error) {
    error.message += error.stdout ?? '';
    throw error;
  }
}

/** Commits the working tree to a new repository in this folder, and returns its URL. */
export async function gitUrl(folder) {
  const identity = ['-c', 'user.name=Install check', '-c', 'user.email=', '-c', 'commit.gpgSign=false'];
  const git = (...args) => execute('git', [...identity, `--git-dir=${folder}`, `--work-tree=${ROOT}`, ...args]);
  await execute('git', ['init', '--bare', folder]);
  await git('add', '--all', ROOT);
  await git('commit', '--no-verify', '--message', 'The working tree');
  return `git+${pathToFileURL(folder)}`;
}

/** Packs the built packages that a pnpm filter names into this folder, and returns the tarballs that publint passed. */
export async function tarballs(folder, filter) {
  // Without `prepare`, which would rebuild dist/ under the feet of other checks.
  const pack = ['--filter', filter, '--config.ignore-scripts=true', 'pack', '--pack-destination', folder];
  await execute('npx', [...PNPM, ...pack], { cwd: ROOT });
  const files = readdirSync(folder).map((name) => `${folder}/${name}`);
  for (const file of files) await execute(`${ROOT}node_modules/.bin/publint`, ['run', file, '--strict']);
  return files;
}
