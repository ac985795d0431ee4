import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { runBatch } from '@drumhead/server';
import { UnrecoverableError, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { BIN, eventually, execute, listening } from '../../../test/support/processes.js';
import { range } from '../../core/test/support.js';
import { dispatch } from '../src/batch/dispatch.js';
import { findUnseen } from '../src/batch/shared-folder.js';
import { job, startBatchWorker, startRedis, workshop } from './workshop.js';

/** Tests of the queue are skipped where Redis is missing, except in CI. */
const REDIS = Boolean(process.env.CI) || !spawnSync('redis-server', ['--version']).error;

test.each([
  ['refuses', (socket) => socket.destroy()],
  ['never answers', () => {}],
])('a Redis that %s is a clear error, which keeps the password to itself', async (_, onConnection) => {
  const host = await listening(createServer(onConnection));
  const { batch, path } = await workshop([job('1.wav')]);
  const url = `redis://:hunter2@${host}`;
  const results = await Promise.all([
    batch('--redis', url),
    execute(process.execPath, [BIN, 'worker', '--redis', url, '--root', path()]),
  ]);
  for (const { status, stderr } of results)
    expect([status, stderr, stderr.includes('hunter2')]).toEqual([
      1,
      expect.stringMatching(/^drumhead: Redis at 127[^\n]+\n$/),
      false,
    ]);
});

describe.skipIf(!REDIS)('through Redis', () => {
  test('with one of two workers killed in mid-job, every output appears, the same as from here', async () => {
    const jobs = range(5).map((index) =>
      job(`out/${index}.flac`, { loop: true, duration: index ? 5 : 1500, tempo: 1.1 + index, pitch: 1 }),
    );
    const [{ path, batch }, { url }] = await Promise.all([workshop(jobs), startRedis()]);
    await batch();
    renameSync(path('out'), path('local'));
    const doomed = await startBatchWorker(url, path());
    const batching = batch('--redis', url);
    await eventually(() => expect(readdirSync(path('out')).join()).toContain('.tmp'));
    doomed.child.kill('SIGSTOP');
    const survivor = await startBatchWorker(url, path());
    expect(existsSync(path('out', '0.flac'))).toBe(false);
    doomed.child.kill('SIGKILL');
    expect(await batching).toMatchObject({ status: 0, text: '5 rendered, 0 up to date, 0 failed\n' });
    for (const name of readdirSync(path('local')))
      expect(readFileSync(path('out', name)).equals(readFileSync(path('local', name)))).toBe(true);
    survivor.child.kill('SIGTERM');
    expect([(await survivor.ended).status, (await batch('--redis', url)).text]).toEqual([
      0,
      '0 rendered, 5 up to date, 0 failed\n',
    ]);
  });

  test('a worker touches nothing outside its root, and tries a bad job once', async () => {
    const { outer, path, batch } = await workshop([
      job('../escaped.wav'),
      job('door/escaped too.wav'),
      job('dangling.wav'),
      job('1.wav', { file: '../private.wav' }),
      job('2.wav', { file: 'door/private.wav' }),
      { output: '3.wav', timeline: '../private.json' },
      job('4.wav', { file: 'jobs.jsonl' }),
      job('fine.wav'),
    ]);
    symlinkSync('..', path('door'));
    symlinkSync('../made.wav', path('dangling.wav'));
    writeFileSync(outer('private.wav'), readFileSync(path('a.wav')));
    writeFileSync(outer('private.json'), '{ "version": 1, "clips": [] }');
    const { url } = await startRedis();
    const worker = await startBatchWorker(url, path());
    const { text, stderr } = await batch('--redis', url, '--root', 'work');
    expect([text, stderr.match(/leads outside/g).length, stderr]).toEqual([
      '1 rendered, 0 up to date, 7 failed\n',
      6,
      expect.stringContaining('is not audio'),
    ]);
    expect([readdirSync(outer()), worker.log().match(/Rendering/g).length]).toEqual([
      ['private.json', 'private.wav', 'work'],
      8,
    ]);
  });

  test('a worker hands jobs back while its folder is not mounted, but not for a missing input', async () => {
    const jobs = [job('1.wav'), job('gone.wav', { file: 'missing.wav' }), job('2.wav')];
    const [{ outer, path }, { url }] = await Promise.all([workshop(jobs), startRedis()]);
    mkdirSync(outer('mount'));
    const worker = await startBatchWorker(url, outer('mount'));
    const reports = runBatch(path('jobs.jsonl'), { redis: url, root: path() });
    await worker.said(/No more jobs are taken/);
    expect([worker.log().match(/is handed back|Rendering/g)?.length ?? 0, readdirSync(outer('mount'))]).toEqual([
      expect.toBeOneOf([0, 1]),
      [],
    ]);
    cpSync(path(), outer('mount'), { recursive: true });
    expect((await reports).map(({ state, failure }) => failure?.code ?? state)).toEqual([
      'done',
      'FILE_NOT_FOUND',
      'done',
    ]);
    expect(worker.log().match(/No more jobs are taken|is handed back/g)).toHaveLength(2);
    expect(readdirSync(outer('mount')).filter((name) => !name.startsWith('jobs'))).toEqual(['1.wav', '2.wav', 'a.wav']);
  });

  test('a job that takes longer than --job-timeout fails once, and leaves no file', async () => {
    const slow = range(2).map((index) => job(`${index}.flac`, { loop: true, duration: '1000:00:00', tempo: 1.1 }));
    const [{ path }, { url }] = await Promise.all([workshop(slow), startRedis()]);
    const worker = await startBatchWorker(url, path(), '--job-timeout', '300ms');
    const failure = { code: 'JOB_TIMEOUT', message: expect.stringContaining('more than 300') };
    expect(await runBatch(path('jobs.jsonl'), { redis: url })).toMatchObject([{ failure }, { failure }]);
    expect([worker.log().match(/Rendering/g).length, readdirSync(path())]).toEqual([
      2,
      ['a.wav', 'jobs.jsonl', 'jobs.jsonl.done'],
    ]);
  });

  /** Dispatches three jobs from this process, with short checks. `take` starts a worker that only pretends to render. */
  async function dispatching() {
    const { url, server } = await startRedis();
    const redis = new Redis(url, { retryStrategy: null }).on('error', () => {});
    onTestFinished(() => redis.disconnect());
    const due = new Map(range(3, 1).map((line) => [{ line, folder: '/', spec: job(`${line}.wav`) }, { inputs: [] }]));
    const [results, warnings] = [[], []];
    const watcher = {
      progress() {},
      warn: (message) => warnings.push(message),
      finish: async ({ line }, { failure }) => results.push(`${line} ${failure?.code ?? 'done'}`),
    };
    const done = dispatch({ jobsFile: 'jobs.jsonl', due }, { redis: url, queue: 'q', checkMs: 100 }, watcher);
    await eventually(async () => expect(await redis.llen('bull:q:wait')).toBe(3));
    const take = (render = () => ({ warnings: [] })) => {
      const worker = new Worker('q', async ({ data }) => render(data), { connection: { url } });
      onTestFinished(() => worker.close(true));
    };
    return { server, redis, done, results, warnings, take };
  }

  test.each([
    ['all its data', (redis) => redis.flushall()],
    ['the list of waiting jobs', (redis) => redis.del('bull:q:wait')],
  ])('a batch sends its jobs again when Redis has lost %s, and reports each once', async (_, lose) => {
    const { redis, done, results, warnings, take } = await dispatching();
    await lose(redis);
    take();
    await done;
    expect(results.sort()).toEqual(['1 done', '2 done', '3 done']);
    expect(warnings).toContain('Redis has lost 3 of the jobs, so they are sent again.');
    expect(await redis.keys('bull:q:*-[123]')).toEqual([]);
  });

  test('a batch learns of success and failure with no events at all', async () => {
    const { redis, done, results, take } = await dispatching();
    await redis.acl('setuser', 'default', '-xread');
    await redis.client('kill', 'type', 'normal', 'skipme', 'yes');
    take(({ spec }) =>
      spec.output === '2.wav' ? Promise.reject(new UnrecoverableError('NOT_AUDIO: no')) : { warnings: [] },
    );
    await done;
    expect(results.sort()).toEqual(['1 done', '2 NOT_AUDIO', '3 done']);
  });

  test('a batch ends although Redis loses its jobs every time', async () => {
    const { redis, done, results } = await dispatching();
    const timer = setInterval(() => redis.flushall(), 20);
    await done.finally(() => clearInterval(timer));
    expect(results.sort()).toEqual(['1 JOB_LOST', '2 JOB_LOST', '3 JOB_LOST']);
  });

  test('a batch says when no worker is there, and fails when Redis goes away', async () => {
    const { server, done, warnings } = await dispatching();
    await eventually(() => expect(warnings).toEqual([expect.stringContaining('No worker is on the queue')]));
    server.kill('SIGKILL');
    await expect(done).rejects.toThrow('cannot be used: ECONNREFUSED. Of the 3 jobs, 3 may not be finished.');
  });
});

test.each([
  ['all of its files', ['jobs.jsonl', 'a.wav'], undefined],
  ['its input, though the jobs file has gone', ['a.wav'], undefined],
  ['only the jobs file', ['jobs.jsonl'], false],
  ['nothing', [], true],
])('a worker that sees %s knows whether its folder is missing', async (_, files, isFolderMissing) => {
  const root = realpathSync(scratch()());
  for (const name of files) writeFileSync(`${root}/${name}`, '');
  const seen = { jobsFile: 'jobs.jsonl', inputs: ['a.wav', '../outside the root.wav'] };
  const unseen = isFolderMissing === undefined ? undefined : { path: `${root}/a.wav`, isFolderMissing };
  expect(await findUnseen({ folder: '', seen }, root)).toEqual(unseen);
});
