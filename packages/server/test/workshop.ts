import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { BIN, background, eventually, execute, launch, listening } from '../../../test/support/processes.js';
import { saveWav } from '../../elements/test/saved.js';
import { chords, formatOf } from '../../elements/test/signals.js';

export const job = (output, clip = {}, more = {}) => ({
  output,
  timeline: { clips: [{ file: 'a.wav', ...clip }] },
  ...more,
});
export const lines = (jobs) => jobs.map((each) => JSON.stringify(each)).join('\n');

/** A folder `work` with a sound and the jobs. The command runs outside it. */
export async function workshop(jobs) {
  const outer = scratch();
  const path = (...names) => outer('work', ...names);
  mkdirSync(path());
  await saveWav(path('a.wav'), chords(8000, 1, 8000), formatOf('s16le', 8000));
  writeFileSync(path('jobs.jsonl'), lines(jobs));
  const batch = (...flags) => execute(process.execPath, [BIN, 'batch', 'work/jobs.jsonl', ...flags], { cwd: outer() });
  return { outer, path, batch };
}

/** Starts a Redis that keeps nothing on disk, on that port or else on a free one. */
export async function startRedis(wantedPort) {
  const probing = createServer();
  const [, freePort] = (await listening(probing)).split(':');
  await once(probing.close(), 'close');
  const port = wantedPort ?? freePort;
  const server = background('redis-server', [
    '--bind',
    '127.0.0.1',
    '--port',
    port,
    '--save',
    '',
    '--appendonly',
    'no',
  ]);
  await eventually(() => expect(String(server.stdout.read())).toContain('Ready to accept'));
  return { server, port, url: `redis://127.0.0.1:${port}` };
}

export const launchBatchWorker = (url, root, ...flags) =>
  launch(['worker', '--redis', url, '--root', root, '--threads', '1', '--stall-timeout', '4s', ...flags]);

export async function startBatchWorker(url, root, ...flags) {
  const worker = launchBatchWorker(url, root, ...flags);
  await worker.said(/Waiting for jobs/);
  return worker;
}
