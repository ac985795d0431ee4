import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { probe, WavEncoder } from '@drumhead/elements';
import { expect, test } from 'vitest';
import { encodeFile } from '../packages/elements/test/files.js';
import { chords, formatOf, streamOf } from '../packages/elements/test/signals.js';
import { scratch } from './support/fixtures.js';
import { BIN, execute, ROOT } from './support/processes.js';

const run = (source, cwd = ROOT) => execute(process.execPath, ['--input-type=module', '--eval', source], { cwd });

test('bundling changes no export, and renames no class', async () => {
  const { exports } = JSON.parse(readFileSync(`${ROOT}package.json`, 'utf8'));
  // The hooks for Vitest load only inside it.
  const files = Object.values(exports).filter((path) => path.endsWith('/index.js'));
  const namesIn = async (paths) => {
    const { text, stderr } = await run(`
      const lineage = (kind) => (kind?.prototype ? [kind.name, ...lineage(Object.getPrototypeOf(kind))] : []);
      const describe = ([key, value]) => [key, ...(/^class\\b/.test(value?.toString?.()) ? lineage(value) : [])].join(' ');
      const modules = await Promise.all(${JSON.stringify(paths)}.map((path) => import(path)));
      console.log(JSON.stringify(modules.flatMap(Object.entries).map(describe)));`);
    expect(stderr).toBe('');
    return JSON.parse(text);
  };
  const bundled = await namesIn(files);
  expect(bundled).toContain('Filter Filter Element Component');
  expect(bundled).toEqual(await namesIn(files.map((path) => path.replace(/dist\/(\w+)/, 'packages/$1/build'))));
});

test('no library but core holds a copy of core', () => {
  const holders = readdirSync(`${ROOT}dist`, { recursive: true }).filter(
    (file) => file.endsWith('.js') && /\bvar DrumheadError = class/.test(readFileSync(`${ROOT}dist/${file}`, 'utf8')),
  );
  expect(holders.filter((file) => !file.startsWith('cli/'))).toEqual([expect.stringMatching(/^core\//)]);
});

test('V8 accepts the code cache of the command', async () => {
  const { text } = await run(`import launcher from '${BIN}'; console.log(launcher.script.cachedDataRejected);`);
  expect(text).toBe('false\n');
});

/** A copy of the build that can find no dependency but commander and one corner of rxjs. */
function bareCopy() {
  const path = scratch();
  for (const name of ['dist', 'package.json']) cpSync(ROOT + name, path(name), { recursive: true });
  mkdirSync(path('node_modules/rxjs/internal'), { recursive: true });
  writeFileSync(path('node_modules/rxjs/package.json'), '{ "exports": { "./internal/*": "./internal/*.js" } }');
  symlinkSync(
    `${ROOT}node_modules/rxjs/dist/cjs/internal/Observable.js`,
    path('node_modules/rxjs/internal/Observable.js'),
  );
  symlinkSync(`${ROOT}node_modules/commander`, path('node_modules/commander'));
  return path;
}

test('importing the libraries loads no codec, no gRPC, no BullMQ and little of rxjs', async () => {
  const source = "import 'drumhead/core'; import 'drumhead/elements'; import 'drumhead/server';";
  expect(await run(source, bareCopy()())).toMatchObject({ status: 0, stderr: '' });
});

test('nor does converting a WAV file, which also works when the code cache does not fit', async () => {
  const path = bareCopy();
  writeFileSync(path('dist/cli/command.cache'), 'from another version of V8');
  const { bytes } = await encodeFile(new WavEncoder(), streamOf(chords(8000, 1), formatOf('s16le', 8000)));
  writeFileSync(path('in.wav'), bytes);
  const args = ['dist/cli/bin.js', 'convert', 'in.wav', '-o', 'out.wav'];
  expect(await execute(process.execPath, args, { cwd: path() })).toMatchObject({ status: 0, stderr: '' });
  expect(await probe(path('out.wav'))).toMatchObject({ frames: 8000 });
});
