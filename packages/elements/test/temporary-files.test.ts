import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { FileSink } from '@drumhead/elements';
import { runElement } from '@drumhead/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { runScript } from '../../../test/support/processes.js';
import { range } from '../../core/test/support.js';
import { clearAbandonedFiles, temporaryName } from '../src/io/temporary-files.js';

const HOST = temporaryName().split('-')[2];
const OTHER_HOST = HOST === '00000000' ? '00000001' : '00000000';
const deadPid = () => spawnSync(process.execPath, ['--version']).pid;
const write = (path) => runElement(new FileSink({ path }), { input: ['text'] });

/** Makes a file that was last written some hours ago, writes another beside it, and tells whether the first is left. */
async function survives(name, hours = 0) {
  const path = scratch();
  const written = new Date(Date.now() - hours * 3_600_000);
  writeFileSync(path(name), '');
  utimesSync(path(name), written, written);
  await write(path('out'));
  return readdirSync(path()).includes(name);
}

test('the temporary file of a killed process is removed by the next write to its folder', async () => {
  const path = scratch();
  await runScript(`
    import { link, run } from '@drumhead/core';
    import { FileSink } from '@drumhead/elements';
    import { TestingSource } from '@drumhead/testing';
    const source = new TestingSource({ output: () => process.kill(process.pid, 'SIGKILL') });
    await run(link(source).to(new FileSink({ path: ${JSON.stringify(path('killed'))} })));
  `);
  expect(readdirSync(path())).toEqual([expect.stringMatching(/^\.drumhead-.*\.tmp$/)]);
  await write(path('out'));
  expect(readdirSync(path())).toEqual(['out']);
});

test.each([
  ['this process', () => temporaryName()],
  ['another live process', () => `.drumhead-${process.ppid}-${HOST}-abc.tmp`],
  ['another host', () => `.drumhead-${deadPid()}-${OTHER_HOST}-abc.tmp`],
  ['a live process that named no host', () => `.drumhead-${process.ppid}-abc.tmp`],
  ['a user who chose a similar name', () => `.drumhead-${deadPid()}-${HOST}-abc.tmp.wav`],
])('a file of %s is kept, however old it is', async (_, name) => {
  expect(await survives(name(), 1000)).toBe(true);
});

test("the file of another user's process is kept", async () => {
  const name = `.drumhead-${deadPid()}-${HOST}-abc.tmp`;
  const kill = vi.spyOn(process, 'kill').mockImplementation(() => {
    throw Object.assign(new Error('kill EPERM'), { code: 'EPERM' });
  });
  onTestFinished(() => kill.mockRestore());
  expect(await survives(name)).toBe(true);
});

test('a file that names a dead process and no host is removed once it has not been written for a day', async () => {
  const name = `.drumhead-${deadPid()}-abcdef01.tmp`;
  expect([await survives(name, 23), await survives(name, 25)]).toEqual([true, false]);
});

test('what cannot be listed or removed is no error', async () => {
  const path = scratch();
  const folder = `.drumhead-${deadPid()}-${HOST}-abc.tmp`;
  mkdirSync(path(folder));
  await write(path('out'));
  expect(readdirSync(path()).sort()).toEqual([folder, 'out']);
  expect(await clearAbandonedFiles(path('missing'))).toBe(0);
});

test('every write to a small folder looks for abandoned files', async () => {
  const [path, pid] = [scratch(), deadPid()];
  for (const round of range(3)) {
    writeFileSync(path(`.drumhead-${pid}-${HOST}-${round}.tmp`), '');
    await write(path('out'));
    expect(readdirSync(path())).toEqual(['out']);
  }
});

test('a large folder costs a few entries for each new file, and is still cleared in time', async () => {
  const path = scratch();
  for (const index of range(3000)) writeFileSync(path(`${index}.wav`), '');
  const read = async (times, chance) => {
    let entries = 0;
    for (const _ of range(times)) entries += await clearAbandonedFiles(path(), () => chance);
    return entries;
  };
  expect(await read(1, 0.9)).toBeLessThan(1200);
  expect(await read(1000, 0.9)).toBeLessThan(11_000);
  writeFileSync(path(`.drumhead-${deadPid()}-${HOST}-abc.tmp`), '');
  await read(200, 0.1);
  expect(readdirSync(path())).toHaveLength(3000);
});
