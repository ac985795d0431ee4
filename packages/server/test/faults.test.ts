// Kills workers, Redis and the store at random, during 200 jobs and 16 records. It takes a few minutes, so it runs only
// as `npm run faults`. SEED chooses the faults, but their effect also depends on the machine's timing.

import { existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@drumhead/server';
import { samplesOf } from '@drumhead/testing';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, launch } from '../../../test/support/processes.js';
import { range } from '../../core/test/support.js';
import { decode } from '../../elements/test/files.js';
import { channelOf, random } from '../../elements/test/signals.js';
import { bucket } from './bucket.js';
import { premises } from './client.js';
import { job, launchBatchWorker, startRedis, workshop } from './workshop.js';

const SEED = Number(process.env.SEED ?? 1);
const [JOBS, RECORDS, WORKERS] = [200, 16, 3];
/** No fault begins after this long, so that the work can end. */
const FAULTS_MS = 60_000;

/** Runs `fault` again and again, with a wait of up to `mostMs` before each. Returns how often it ran. */
async function repeatedly(seed, mostMs, fault) {
  const [next, end] = [random(seed), performance.now() + FAULTS_MS];
  for (let count = 0; ; count++) {
    await sleep(next() * mostMs);
    if (performance.now() > end) return count;
    await fault(next);
  }
}

/** Renders the jobs once in peace, and returns the function that renders them again under faults. */
async function prepareJobs() {
  const jobs = range(JOBS).map((index) =>
    job(`out/${index}.flac`, { loop: true, duration: 300 + index, tempo: 1.1 + index / 1000 }),
  );
  const { path, batch } = await workshop(jobs);
  await batch();
  renameSync(path('out'), path('right'));

  return async () => {
    let redis = await startRedis();
    const workers = range(WORKERS).map(() => launchBatchWorker(redis.url, path()));
    const batching = batch('--redis', redis.url);
    await eventually(() => expect(existsSync(path('out'))).toBe(true));
    const replace = (index) => {
      workers[index].child.kill('SIGKILL');
      workers[index] = launchBatchWorker(redis.url, path());
    };
    const [kills, restarts] = await Promise.all([
      repeatedly(SEED + 1, 8000, (next) => replace(Math.floor(next() * WORKERS))),
      repeatedly(SEED + 2, 20_000, async (next) => {
        redis.server.kill('SIGKILL');
        await sleep(200 + next() * 4000);
        redis = await startRedis(redis.port);
      }),
    ]);
    // A worker that was started while Redis was away has given up.
    for (const [index, { child }] of workers.entries()) if (child.exitCode !== null) replace(index);

    const { status, text, stderr } = await batching;
    const reported = [...stderr.matchAll(/"out\/(\d+\.flac)" failed/g)].map(([, name]) => name);
    const isRight = (name) => readFileSync(path('out', name)).equals(readFileSync(path('right', name)));
    for (const name of readdirSync(path('right'))) {
      if (existsSync(path('out', name))) expect(isRight(name), name).toBe(true);
      else expect(reported).toContain(name);
    }
    expect([status, text]).toEqual([
      reported.length > 0 ? 1 : 0,
      `${JOBS - reported.length} rendered, 0 up to date, ${reported.length} failed\n`,
    ]);
    const resent = stderr.match(/sent again/g)?.length ?? 0;
    return `${kills} workers killed, ${restarts} restarts of Redis, jobs sent again ${resent} times, ${reported.length} reported as failed`;
  };
}

async function makeRecords() {
  const [{ path }, store] = await Promise.all([premises(), bucket()]);
  const flags = ['--directory', path('records'), '--assets', path('assets'), '--upload', store.access.url];
  const service = launch(['serve', '--port', '0', '--format', 'flac', '--object-name', '{id}', ...flags], {
    env: { ...process.env, AWS_ACCESS_KEY_ID: 'key', AWS_SECRET_ACCESS_KEY: 'secret' },
  });
  const client = await connect({ port: Number((await service.said(/Listening on [\d.]+:(\d+)/))[1]) });
  onTestFinished(() => client.close());

  const record = async (index) => {
    const recordId = `record${index}`;
    const name = await client.start(recordId);
    const began = performance.now();
    await client.send({ recordId, type: 'PLAY', assetUrl: '1000.wav', loop: true });
    await sleep(5000 + random(SEED + 100 + index)() * (FAULTS_MS - 5000));
    const seconds = (performance.now() - began) / 1000;
    const outcome = await client.stop(recordId).catch((error) => error);
    const failed = outcome instanceof Error;
    if (failed) expect(outcome.message).toContain(name);
    else expect(store.objects.has(recordId)).toBe(true);
    return { recordId, seconds, failed };
  };
  const [outages, ...records] = await Promise.all([
    repeatedly(SEED + 3, 8000, async (next) => {
      store.fault = (_, response) => response.destroy();
      await sleep(next() * 8000);
      store.fault = undefined;
    }),
    ...range(RECORDS).map(record),
  ]);

  await expect
    .poll(() => [store.objects.size, readdirSync(path('records'))], { timeout: 120_000 })
    .toEqual([RECORDS, []]);
  const entries = service.log().trim().split('\n').map(JSON.parse);
  let allSilence = 0;
  for (const { recordId, seconds } of records) {
    const audio = await decode(store.objects.get(recordId));
    const samples = channelOf(samplesOf(audio), 2, 0);
    const sounding = samples.subarray(samples.findIndex(Boolean), samples.findLastIndex(Boolean));
    const silence = sounding.filter((sample) => sample === 0).length / 48_000;
    const holes = entries.filter(({ event, record }) => event === 'record.hole' && record === recordId);
    expect(audio.warnings).toEqual([]);
    expect(samples.length / 48_000, recordId).toBeGreaterThan(seconds - 1);
    expect(sounding.length / 48_000, recordId).toBeGreaterThan(seconds / 2);
    expect(silence, recordId).toBeLessThanOrEqual(holes.reduce((sum, hole) => sum + hole.seconds, 0.001));
    allSilence += silence;
  }
  const failed = records.filter((each) => each.failed).length;
  return `${outages} outages of the store, ${failed} uploads reported and made later, ${allSilence.toFixed(2)} s of logged silence`;
}

test.runIf(process.env.FAULTS)('every output is right or reported', { timeout: 900_000 }, async () => {
  const underFaults = await prepareJobs();
  console.info((await Promise.all([underFaults(), makeRecords()])).join('\n'));
});
