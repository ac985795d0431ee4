// Installs Drumhead in each way that a user can, into empty projects outside the checkout, and uses it there.
// It needs the build and the npm registry, and so is not among the tests that vitest runs.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { after, describe, test } from 'node:test';
import { ROOT, readJson } from '../../scripts/workspace.mjs';
import { execute, gitUrl, tarballs } from './sources.mjs';

const TEMPLATE = `${ROOT}test/install/project`;
const { version, devDependencies } = readJson(`${ROOT}package.json`);

const scratch = mkdtempSync(`${tmpdir()}/drumhead-install-`);
after(() => rmSync(scratch, { recursive: true }));

/** Installs into a new project, whose sources import from `prefix`. Without `compiler`, no native addon can be built. */
async function install(name, sources, { prefix, compiler }) {
  const cwd = `${scratch}/${name}`;
  mkdirSync(cwd);
  writeFileSync(`${cwd}/package.json`, '{ "private": true, "type": "module" }');
  for (const file of readdirSync(TEMPLATE)) {
    writeFileSync(`${cwd}/${file}`, readFileSync(`${TEMPLATE}/${file}`, 'utf8').replaceAll('@drumhead/', prefix));
  }
  const env = compiler ? process.env : { ...process.env, CC: 'false', CXX: 'false' };
  const types = `@types/node@${devDependencies['@types/node']}`;
  await execute('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', types, ...sources], { cwd, env });
  return cwd;
}

/** Runs the installed command, which must give no warning: a thread that fails to start is only that. */
async function drumhead(cwd, line) {
  const { stdout, stderr } = await execute(`${cwd}/node_modules/.bin/drumhead`, line.split(' '), { cwd });
  assert.doesNotMatch(stderr, /warning/i);
  return stdout;
}

async function use(cwd) {
  await execute(`${ROOT}node_modules/.bin/tsc`, [], { cwd });
  await execute(process.execPath, ['main.js'], { cwd });

  assert.equal(await drumhead(cwd, '--version'), `${version}\n`);
  await drumhead(cwd, 'mix tone.mp3 -i tone.flac --speed 0.1 --tempo 0.1 -o mix.wav --threads 2');
  await drumhead(cwd, 'convert tone.m4a -o tone.aac');
  writeFileSync(`${cwd}/jobs.jsonl`, JSON.stringify({ timeline: { clips: [{ file: 'mix.wav' }] }, output: 'job.wav' }));
  await drumhead(cwd, 'batch jobs.jsonl');
  assert.equal(JSON.parse(await drumhead(cwd, 'info job.wav --json')).frames, 100 * 48_000);
}

/** Without the addon, only what needs a sound device fails, and says how to get it. */
async function useWithoutAddon(cwd) {
  assert(!existsSync(`${cwd}/node_modules/naudiodon`));
  await use(cwd);
  await assert.rejects(drumhead(cwd, 'devices'), { code: 1, stderr: /need the addon naudiodon.*npm install/s });
}

describe('Drumhead installs and works', { concurrency: true }, () => {
  test('from a git URL, where naudiodon cannot be built', async () => {
    const url = await gitUrl(`${scratch}/drumhead.git`);
    await useWithoutAddon(await install('git', [url], { prefix: 'drumhead/', compiler: false }));
  });

  test('from the root tarball, with naudiodon', async () => {
    const files = await tarballs(`${scratch}/root-tarball`, 'drumhead');
    const cwd = await install('root', files, { prefix: 'drumhead/', compiler: true });
    assert(existsSync(`${cwd}/node_modules/naudiodon/build/Release/naudiodon.node`));
    await use(cwd);
  });

  test('from a tarball of each package, where naudiodon cannot be built', async () => {
    const files = await tarballs(`${scratch}/tarballs`, '@drumhead/*');
    await useWithoutAddon(await install('packages', files, { prefix: '@drumhead/', compiler: false }));
  });
});
