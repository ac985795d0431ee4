// What the scripts need to know about the packages. All of it is read from their manifests and folders.
import { readdirSync, readFileSync } from 'node:fs';
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

export const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** The files at any depth under a folder whose names end so, as paths from that folder. */
export const filesUnder = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => file.replaceAll(sep, '/'))
    .sort();

/** `./dist/dsp/index.js` is the module `dsp/index`. */
const moduleOf = (target) => /dist\/(.*)\.js$/.exec(target)[1];

export const packages = readdirSync(`${ROOT}packages`).map((name) => {
  const folder = `${ROOT}packages/${name}`;
  const manifest = readJson(`${folder}/package.json`);
  return {
    name,
    folder,
    manifest,
    /** What users import: `elements/dsp` is the module `dsp/index`. */
    entries: Object.entries(manifest.exports ?? {}).map(([subpath, target]) => ({
      id: name + subpath.slice(1),
      module: moduleOf(target),
    })),
    /** The modules that threads and child processes load by URL. */
    programs: filesUnder(`${folder}/src`, '-main.ts').map((file) => file.replace(/\.ts$/, '')),
  };
});

/** The arguments for `npx` that run the workspace's own version of pnpm. */
export const PNPM = ['--yes', readJson(`${ROOT}package.json`).packageManager];
