// Bundles each compiled package into its own dist/, and gathers them all under the root's dist/, so that the root
// package installs as one: `drumhead/core` and so on.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { bundle } from './bundle.mjs';
import { buildCommand } from './command.mjs';
import { filesUnder, packages, ROOT } from './workspace.mjs';

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

async function gather({ name, folder, entries, programs }) {
  const [compiled, outdir] = [`${folder}/build`, `${ROOT}dist/${name}`];
  const bundles = await bundle({
    entryPoints: [...entries.map(({ module }) => module), ...programs].map((module) => `${compiled}/${module}.js`),
    outbase: compiled,
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    format: 'esm',
    splitting: true,
  });
  const files = [
    ...bundles.map(({ path, text }) => [relative(outdir, path), text]),
    ...filesUnder(compiled, '.d.ts').map((file) => [file, readFileSync(`${compiled}/${file}`, 'utf8')]),
  ];
  for (const [file, text] of files) {
    write(`${folder}/dist/${file}`, text);
    write(`${outdir}/${file}`, text.replace(/(['"])@drumhead\//g, '$1drumhead/'));
  }
}

rmSync(`${ROOT}dist`, { recursive: true, force: true });
for (const each of packages) {
  rmSync(`${each.folder}/dist`, { recursive: true, force: true });
  if (each.entries.length > 0) await gather(each);
  else cpSync(`${each.folder}/build`, `${each.folder}/dist`, { recursive: true });
}

// Neither the compiler nor the bundler copies assets.
for (const folder of ['packages/server/dist', 'dist/server']) {
  cpSync(`${ROOT}packages/server/src/proto`, `${ROOT}${folder}/proto`, { recursive: true });
}

await buildCommand();
