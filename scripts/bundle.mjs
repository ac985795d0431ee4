// Joins compiled modules into a few files for dist/, as Node takes most of a millisecond to load each one.
import { readFile } from 'node:fs/promises';
import { dirname, relative, sep } from 'node:path';
import { build, transform } from 'esbuild';
import { ROOT } from './workspace.mjs';

/** Stands for the way from an output file up to dist/, which is known only once the files are cut. */
const TOP = '<top of dist>';

const pathFrom = (folder, path) => relative(folder, path).replaceAll(sep, '/');

/** Threads, child processes and assets are found from `import.meta.url`, so it must stay where the module was. */
async function keepPlace(source, path) {
  if (!source.includes('import.meta.url')) return source;
  const place = pathFrom(`${ROOT}packages`, path).replace('/build/', '/');
  // Left to a parser, since a message may mention it too.
  const { code } = await transform(source, { define: { 'import.meta.url': '__moduleUrl' } });
  return code.replaceAll('__moduleUrl', `new URL('${TOP}/${place}', import.meta.url).href`);
}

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

const load = async ({ path }) => ({ contents: await keepPlace(keepClassNames(await readFile(path, 'utf8')), path) });

/** Runs esbuild with these options, and returns the files to write. Whatever is imported by name stays an import. */
export async function bundle(options) {
  const { outputFiles } = await build({
    bundle: true,
    platform: 'node',
    packages: 'external',
    // The `paths` of our own tsconfig would lead into the other packages, and give each a copy of core.
    tsconfigRaw: {},
    plugins: [{ name: 'keep-places-and-names', setup: (bundler) => bundler.onLoad({ filter: /\.js$/ }, load) }],
    write: false,
    ...options,
  });
  // The way is the shortest one, so that a library's folder works wherever it is put.
  const wayTo = (path, name) => pathFrom(dirname(path), `${ROOT}dist/${name}`) || '.';
  return outputFiles.map(({ path, text }) => ({
    path,
    text: text.replace(new RegExp(`${TOP}/(\\w+)`, 'g'), (_, name) => wayTo(path, name)),
  }));
}
