// Gathers the built packages under dist/, so that the root package installs as one: `drumhead/core` and so on.
import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { bundle } from './bundle.mjs';
import { filesUnder, packages, ROOT } from './workspace.mjs';

function write({ path, text }) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text.replace(/(['"])@drumhead\//g, '$1drumhead/'));
}

rmSync(`${ROOT}dist`, { recursive: true, force: true });
for (const each of packages) {
  const [compiled, gathered] = [`${each.folder}/dist`, `${ROOT}dist/${each.name}`];
  for (const file of await bundle(each, gathered)) write(file);
  for (const file of filesUnder(compiled, '.d.ts')) {
    write({ path: `${gathered}/${file}`, text: readFileSync(`${compiled}/${file}`, 'utf8') });
  }
}

// Neither the compiler nor the bundler copies assets.
for (const folder of ['packages/server/dist', 'dist/server']) {
  cpSync(`${ROOT}packages/server/src/proto`, `${ROOT}${folder}/proto`, { recursive: true });
}
chmodSync(`${ROOT}dist/cli/bin.js`, 0o755);
