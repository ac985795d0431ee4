// Joins a package's compiled modules into a few files, as Node takes most of a millisecond to load each one.
import { readFile } from 'node:fs/promises';
import { dirname, relative, sep } from 'node:path';
import { build } from 'esbuild';

/** Stands for the way from an output file to the top of its package, which is known only once the files are cut. */
const TOP = '<top of the package>';

const pathFrom = (folder, path) => relative(folder, path).replaceAll(sep, '/') || '.';

/** Threads, child processes and assets are found from `import.meta.url`, so it must stay where the module was. */
const keepPlace = (source, path) =>
  source.replaceAll('import.meta.url', `new URL('${TOP}/${path}', import.meta.url).href`);

/**
 * esbuild renames a class that refers to itself or has a namesake, and users see class names in paths and errors.
 * Its own `keepNames` would also redefine the name of every closure, each time that one is made.
 */
function keepClassNames(source) {
  const repairs = [...source.matchAll(/^(?:export )?class (\w+)/gm)].map(
    ([, name]) => `if (${name}.name !== '${name}') Object.defineProperty(${name}, 'name', { value: '${name}' });`,
  );
  return [source, ...repairs].join('\n');
}

/** Returns the files for `outdir`. Each entry and program keeps its path, and other packages stay imports. */
export async function bundle({ folder, entries, programs }, outdir) {
  const compiled = `${folder}/dist`;
  const load = async ({ path }) => ({
    contents: keepClassNames(keepPlace(await readFile(path, 'utf8'), pathFrom(compiled, path))),
  });
  const { outputFiles } = await build({
    entryPoints: [...entries.map(({ module }) => module), ...programs].map((module) => `${compiled}/${module}.js`),
    outbase: compiled,
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    // The `paths` of our own tsconfig would lead into the other packages, and give each a copy of core.
    tsconfigRaw: {},
    plugins: [{ name: 'keep-places-and-names', setup: (bundler) => bundler.onLoad({ filter: /\.js$/ }, load) }],
    write: false,
  });
  return outputFiles.map(({ path, text }) => ({ path, text: text.replaceAll(TOP, pathFrom(dirname(path), outdir)) }));
}
