// For files that a script writes and that are committed, so that a change to them shows in review.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { ROOT } from './workspace.mjs';

/** Writes the file. With `--check` it writes nothing, and fails the script if the file is not already so. */
export function keepUpToDate(path, text, command) {
  if (existsSync(ROOT + path) && readFileSync(ROOT + path, 'utf8') === text) return;
  if (process.argv.includes('--check')) {
    console.error(`${path} is out of date. Run \`${command}\`, and commit the change if you meant it.`);
    process.exitCode = 1;
  } else {
    writeFileSync(ROOT + path, text);
    console.log(`Wrote ${path}`);
  }
}
