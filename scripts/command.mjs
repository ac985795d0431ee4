// Builds dist/cli. Most of a short run of the command went on finding and compiling our own code, and Node 20 can
// cache compiled code only for a script, not for modules. So the command is one script that holds all it needs of our
// packages. It exports nothing and loads no code of the user's, so its core never meets another.
import { chmodSync, copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import wavefile from 'wavefile';
import { bundle } from './bundle.mjs';
import { packages, ROOT } from './workspace.mjs';

const FOLDER = `${ROOT}dist/cli`;

async function writeScript() {
  const ours = packages.flatMap(({ folder, entries }) =>
    entries.map(({ id, module }) => [`@drumhead/${id}`, `${folder}/build/${module}.js`]),
  );
  const [{ path, text }] = await bundle({
    entryPoints: [`${ROOT}packages/cli/build/main.js`],
    outfile: `${FOLDER}/command.js`,
    alias: Object.fromEntries(ours),
    format: 'iife',
    globalName: 'command',
    // A script has no `import` of its own, so the launcher lends it these.
    banner: { js: "((require, importModule, moduleUrl) => { 'use strict';" },
    footer: { js: 'return command; })' },
    define: { 'import.meta.url': 'moduleUrl' },
  });
  writeFileSync(path, text.replace(/\bimport\(/g, 'importModule('));
}

/** V8 compiles a function when it is first called, so the cache is taken after a conversion. */
async function writeCache() {
  const { main, script, cache } = createRequire(import.meta.url)(`${FOLDER}/bin.js`);
  const scratch = mkdtempSync(`${tmpdir()}/drumhead-build-`);
  try {
    const silence = new wavefile.WaveFile();
    silence.fromScratch(2, 44_100, '16', new Int16Array(2 * 44_100));
    writeFileSync(`${scratch}/in.wav`, silence.toBuffer());
    const status = await main(['convert', `${scratch}/in.wav`, '-o', `${scratch}/out.wav`]);
    if (status !== 0) throw new Error('The command that was just built cannot convert a file.');
    writeFileSync(cache, script.createCachedData());
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

export async function buildCommand() {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${FOLDER}/package.json`, '{ "type": "commonjs" }\n');
  copyFileSync(`${ROOT}scripts/launcher.cjs`, `${FOLDER}/bin.js`);
  chmodSync(`${FOLDER}/bin.js`, 0o755);
  await writeScript();
  await writeCache();
}
