import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { filesUnder, packages, ROOT, readJson } from '../scripts/workspace.mjs';

/** The packages of ours that each may import. */
const BELOW = {
  core: [],
  elements: ['core'],
  testing: ['core'],
  server: ['core', 'elements'],
  cli: ['core', 'elements', 'server'],
};

/** The folders of core, from the lowest up. Each may import only those before it, even for types. */
const CORE_LAYERS = [
  'values',
  'time',
  'scheduling',
  'flow',
  'runtime',
  'graph',
  'inspect',
  'spec',
  'components',
  'elements',
  'interop',
  'remote',
  'worker',
];

/** All that the threads may know of the rest of core. */
const WORKER_SEAM = /^core\/src\/(worker|values|components)\/|^core\/src\/remote\/index\.js$/;

const WORKER = 'core/src/worker/';
const DSP = 'elements/src/dsp/';

const entryIds = packages.flatMap(({ entries }) => entries.map(({ id }) => `@drumhead/${id}`));
const needsOf = (manifest) => ({
  ...manifest.dependencies,
  ...manifest.optionalDependencies,
  ...manifest.peerDependencies,
});

const layerOf = (file) => CORE_LAYERS.indexOf(/^core\/src\/(\w+)\//.exec(file)?.[1]);

/** Why a file, named from packages/, may not import this. Undefined if it may. */
function faultOf(file, specifier) {
  const { name, manifest } = packages.find((each) => file.startsWith(`${each.name}/`));
  const runsInBrowsers = ['core', 'testing'].includes(name) && !file.startsWith(WORKER);
  if (specifier.startsWith('.')) {
    const target = posix.join(posix.dirname(file), specifier);
    if (!target.startsWith(`${name}/src/`)) return 'leaves its package';
    if (file.startsWith(DSP) && !target.startsWith(DSP)) return 'leads from arithmetic to elements';
    if (runsInBrowsers && target.startsWith(WORKER)) return 'needs Node';
    if (name !== 'core' || file === 'core/src/index.ts') return undefined;
    if (layerOf(target) < 0 || layerOf(target) > layerOf(file)) return 'leads to a higher layer';
    return file.startsWith(WORKER) && !WORKER_SEAM.test(target) ? 'goes round the seam' : undefined;
  }
  if (runsInBrowsers && (isBuiltin(specifier) || specifier === '@drumhead/core/worker')) return 'needs Node';
  if (isBuiltin(specifier)) return undefined;
  const [dependency, ours] = /^(?:@drumhead\/([^/]+)|(?:@[^/]+\/)?[^/]+)/.exec(specifier);
  if (ours && !BELOW[name].includes(ours)) return 'points the wrong way';
  if (ours && !entryIds.includes(specifier)) return 'is not public';
  return dependency in needsOf(manifest) ? undefined : 'is not among its dependencies';
}

test.each(packages)('the imports of $name point the right way', ({ name, folder }) => {
  const imports = filesUnder(`${folder}/src`, '.ts').flatMap((file) =>
    ts
      .preProcessFile(readFileSync(`${folder}/src/${file}`, 'utf8'))
      .importedFiles.map(({ fileName }) => [`${name}/src/${file}`, fileName]),
  );
  expect(imports.length).toBeGreaterThan(20);
  expect(imports.map((each) => [...each, faultOf(...each)]).filter(([, , fault]) => fault)).toEqual([]);
});

test.each([
  ['core/src/index.ts', '@drumhead/elements', 'points the wrong way'],
  ['testing/src/index.ts', '@drumhead/elements/dsp', 'points the wrong way'],
  ['elements/src/index.ts', '../../core/src/values/wording.js', 'leaves its package'],
  ['elements/src/index.ts', '@drumhead/core/dist/values/wording.js', 'is not public'],
  ['elements/src/dsp/index.ts', '../mix/mixer.js', 'leads from arithmetic to elements'],
  ['core/src/index.ts', 'node:fs', 'needs Node'],
  ['core/src/index.ts', './worker/index.js', 'needs Node'],
  ['core/src/flow/link.ts', '../runtime/actor.js', 'leads to a higher layer'],
  ['core/src/flow/link.ts', '../index.js', 'leads to a higher layer'],
  ['core/src/worker/thread.ts', '../runtime/actor.js', 'goes round the seam'],
  ['core/src/worker/thread.ts', '../remote/host.js', 'goes round the seam'],
  ['server/src/index.ts', 'commander', 'is not among its dependencies'],
])('%s may not import %s, which %s', (file, specifier, fault) => {
  expect(faultOf(file, specifier)).toBe(fault);
});

/** The files of the same package that a file needs at run time. */
function valueImportsOf(path) {
  const { statements } = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest);
  return statements
    .filter((each) => each.moduleSpecifier?.text.startsWith('.') && !each.isTypeOnly && !each.importClause?.isTypeOnly)
    .map((each) => posix.join(posix.dirname(path), each.moduleSpecifier.text.replace(/\.js$/, '.ts')));
}

/** The files that are in a cycle or lead to one: what is left when files that import nothing are taken away. */
function cyclicFiles(imports) {
  const left = new Map(imports);
  for (let before = Infinity; left.size < before; ) {
    before = left.size;
    for (const [file, targets] of left) if (!targets.some((target) => left.has(target))) left.delete(file);
  }
  return [...left.keys()];
}

test('no files of core import values from each other in a cycle', () => {
  const folder = `${ROOT}packages/core/src`;
  const files = filesUnder(folder, '.ts').map((file) => `${folder}/${file}`);
  const imports = new Map(files.map((file) => [file, valueImportsOf(file)]));
  expect(cyclicFiles(imports)).toEqual([]);

  imports.get(`${folder}/values/wording.ts`).push(`${folder}/index.ts`);
  expect(cyclicFiles(imports)).toContain(`${folder}/values/wording.ts`);
});

test('no files of the timeline import each other in a cycle, even for types', () => {
  const folder = `${ROOT}packages/elements/src/timeline`;
  const importsOf = (file) =>
    ts
      .preProcessFile(readFileSync(`${folder}/${file}`, 'utf8'))
      .importedFiles.map(({ fileName }) => posix.normalize(fileName).replace(/\.js$/, '.ts'));
  const imports = new Map(filesUnder(folder, '.ts').map((file) => [file, importsOf(file)]));
  expect(imports.get('library.ts')).toContain('sound-threads.ts');
  expect(cyclicFiles(imports)).toEqual([]);
});

test('the root package has the entry points, dependencies and version of the packages', () => {
  const root = readJson(`${ROOT}package.json`);
  const entries = packages.flatMap(({ name, entries }) =>
    entries.map(({ id, module }) => [`./${id}`, `./dist/${name}/${module}.js`]),
  );
  expect(root.exports).toMatchObject(Object.fromEntries(entries));

  const lines = (manifest) => Object.entries(needsOf(manifest)).map(([name, range]) => `${name} ${range}`);
  const needed = packages.flatMap(({ manifest }) => lines(manifest)).filter((line) => !line.startsWith('@drumhead/'));
  expect(new Set(lines(root))).toEqual(new Set(needed));
  expect(new Set(packages.map(({ manifest }) => manifest.version))).toEqual(new Set([root.version]));
});
