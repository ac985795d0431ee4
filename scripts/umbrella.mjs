// Gathers the built packages under dist/, so that the root package installs as one: `drumhead/core` and so on.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { bundle } from './bundle.mjs';
import { buildCommand } from './command.mjs';
import { filesUnder, packages, ROOT } from './workspace.mjs';

function write({ path, text }) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text.replace(/(['"])@drumhead\//g, '$1drumhead/'));
}

async function gather({ name, folder, entries, programs }) {
  const [compiled, outdir] = [`${folder}/dist`, `${ROOT}dist/${name}`];
  const files = await bundle({
    entryPoints: [...entries.map(({ module }) => module), ...programs].map((module) => `${compiled}/${module}.js`),
    outbase: compiled,
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    format: 'esm',
    splitting: true,
  });
  for (const file of files) write(file);
  for (const file of filesUnder(compiled, '.d.ts')) {
    write({ path: `${outdir}/${file}`, text: readFileSync(`${compiled}/${file}`, 'utf8') });
  }
}

rmSync(`${ROOT}dist`, { recursive: true, force: true });
for (const library of packages.filter(({ entries }) => entries.length > 0)) await gather(library);

// Neither the compiler nor the bundler copies assets.
for (const folder of ['packages/server/dist', 'dist/server']) {
  cpSync(`${ROOT}packages/server/src/proto`, `${ROOT}${folder}/proto`, { recursive: true });
}

await buildCommand();
