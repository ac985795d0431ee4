import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { execute, ROOT } from './support/processes.js';

const run = (source) => execute(process.execPath, ['--input-type=module', '--eval', source], { cwd: ROOT });

test('bundling changes no export, and renames no class', async () => {
  const { exports } = JSON.parse(readFileSync(`${ROOT}package.json`, 'utf8'));
  // The hooks for Vitest load only inside it.
  const files = Object.values(exports).filter((path) => path.endsWith('/index.js') && !path.includes('worker'));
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
  expect(bundled).toEqual(await namesIn(files.map((path) => path.replace(/dist\/(\w+)/, 'packages/$1/dist'))));
});

test('only core holds a copy of core', () => {
  const holders = readdirSync(`${ROOT}dist`, { recursive: true }).filter(
    (file) => file.endsWith('.js') && /\bvar DrumheadError = class/.test(readFileSync(`${ROOT}dist/${file}`, 'utf8')),
  );
  expect(holders).toEqual([expect.stringMatching(/^core\//)]);
});
