import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { probe } from '@drumhead/elements';
import { runBatch } from '@drumhead/server';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { BIN, background, eventually, execute, launch, listening } from '../../../test/support/processes.js';
import { range } from '../../core/test/support.js';
import { saveWav } from '../../elements/test/saved.js';
import { chords, formatOf } from '../../elements/test/signals.js';
import { readJobs } from '../src/batch/jobs-file.js';

/** Tests of the queue are skipped where Redis is missing, except in CI. */
const REDIS = Boolean(process.env.CI) || !spawnSync('redis-server', ['--version']).error;

const job = (output, clip = {}, more = {}) => ({ output, timeline: { clips: [{ file: 'a.wav', ...clip }] }, ...more });
const lines = (jobs) => jobs.map((each) => JSON.stringify(each)).join('\n');

/** A folder `work` with a sound and the jobs. The command runs outside it. */
async function workshop(jobs) {
  const outer = scratch();
  const path = (...names) => outer('work', ...names);
  mkdirSync(path());
  await saveWav(path('a.wav'), chords(8000, 1, 8000), formatOf('s16le', 8000));
  writeFileSync(path('jobs.jsonl'), lines(jobs));
  const batch = (...flags) => execute(process.execPath, [BIN, 'batch', 'work/jobs.jsonl', ...flags], { cwd: outer() });
  return { outer, path, batch };
}

describe('a jobs file', () => {
  test('may have comments and trailing commas, which leave its text and its line numbers alone', async () => {
    const path = scratch()('jobs.jsonl');
    const text = [
      '// The "first" episode',
      '{"output": "a//b/*c*/,}.wav", "timeline": "a.json",} // It is late.',
      '/* {"output": "old.wav", "timeline": "a.json"}',
      '*/ {"output": /* where */ "b.wav", "timeline": "b.json"}',
    ];
    writeFileSync(path, text.join('\r\n'));
    expect((await readJobs(path)).map(({ line, spec }) => [line, spec.output])).toEqual([
      [2, 'a//b/*c*/,}.wav'],
      [4, 'b.wav'],
    ]);
    writeFileSync(path, `/* never closed\n${lines([job('a.wav')])}`);
    await expect(readJobs(path)).rejects.toThrow('line 1: it is not valid JSON');
  });

  test.each([
    [JSON.stringify([job('a.wav'), job('b.wav')], null, 2), 'is a JSON array. Write each job on one line'],
    [
      '{"output": "NaN.wav", "dither": true, "bitrateKbps": 1e2, "sampleRate": NaN}',
      'the word NaN outside double quotes',
    ],
    ['{output: "a.wav"}', 'the word output outside double quotes'],
  ])('that is not JSON lines is told why (%#)', async (text, said) => {
    const path = scratch()('jobs.jsonl');
    writeFileSync(path, text);
    await expect(readJobs(path)).rejects.toThrow(said);
  });

  test('with no jobs gets a warning', async () => {
    const [path, warnings] = [scratch()('jobs.jsonl'), []];
    writeFileSync(path, '// Nothing yet\n');
    expect(await runBatch(path, { logger: { warn: (text) => warnings.push(text) } })).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining('has no jobs')]);
  });

  const read = (text) => {
    const path = scratch()('jobs.jsonl');
    writeFileSync(path, text);
    return readJobs(path);
  };
  const text = `${lines([job('é/1.wav')])}\n\n${lines([{ version: 1, output: 'é\\2.wav', timeline: 't.json' }])}\n`;

  test.each([
    ['a byte-order mark and CRLF', `\ufeff${text.replaceAll('\n', ' \r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('may have blank lines, backslashes and %s', async (_, saved) => {
    expect((await read(saved)).map(({ line, spec }) => [line, spec.output])).toEqual([
      [1, 'é/1.wav'],
      [3, 'é/2.wav'],
    ]);
  });

  test('has every bad line reported by its number', async () => {
    const bad = [
      '{"output": "a',
      '[]',
      lines([job('x/../1.wav')]),
      '{"ouptut": 1}',
      '{"version": 2}',
      '{"output": "out\\new.wav"}',
    ];
    const { problem } = await read([lines([job('1.wav')]), '', ...bad, '{"output": "2.wav"}'].join('\n')).catch(
      (error) => error,
    );
    expect(problem.split('\n  ').slice(1)).toEqual(
      [
        'line 3: it is not valid JSON',
        'line 4: it must be an object',
        'line 5: its output "x/../1.wav" is also that of line 1.',
        'line 6: unknown key "ouptut"; did you mean output?',
        'line 7: it is version 2',
        'line 8: "output" has a control character',
        'line 9: "timeline" must be',
      ].map((words) => expect.stringContaining(words)),
    );
  });
});

describe('on this machine', () => {
  test('a failed job is named and stops no other, and the status is then 1', async () => {
    const { path, batch } = await workshop([
      job('out/fast.flac', { tempo: 2 }, { sampleRate: 16_000 }),
      job('gone.wav', { file: 'missing.wav' }),
      { output: 'out/named.wav', timeline: 'sub/t.json' },
      job('wrong.wav', { gian: 1 }),
      job('chained.wav', { file: 'out/named.wav' }),
    ]);
    mkdirSync(path('sub'));
    writeFileSync(path('sub', 't.json'), '{ "version": 1, "clips": [{ "file": "../a.wav", "at": 1 }] }');
    const { status, text, stderr } = await batch();
    expect([status, text]).toEqual([1, '2 rendered, 0 up to date, 3 failed\n']);
    for (const words of [
      /line 2, "gone.wav" failed: .*missing.wav/,
      /line 4, .*clips\[0\].gian/,
      /line 5, .*which line 3 writes/,
    ])
      expect(stderr).toMatch(words);
    expect(
      await Promise.all(['fast.flac', 'named.wav'].map(async (name) => (await probe(path('out', name))).frames)),
    ).toEqual([8000, 16_000]);
  });

  test('running again skips what is up to date, and nothing else', async () => {
    const jobs = [job('1.wav'), job('2.wav'), job('3.wav'), job('4.wav', { file: 'b.wav' }), job('5.wav')];
    const { path, batch } = await workshop(jobs);
    await saveWav(path('b.wav'), [0], formatOf('u8'));
    await batch();
    expect(await batch()).toMatchObject({ status: 0, text: '0 rendered, 5 up to date, 0 failed\n', stderr: '' });
    writeFileSync(path('jobs.jsonl'), lines(jobs.with(0, job('1.wav', { gainDb: -1 })).toReversed()));
    rmSync(path('2.wav'));
    writeFileSync(path('3.wav'), 'spoilt');
    await saveWav(path('b.wav'), [0, 0, 0], formatOf('u8'));
    expect([(await batch()).text, (await batch('--force', '--threads', '1')).text]).toEqual([
      '4 rendered, 1 up to date, 0 failed\n',
      '5 rendered, 0 up to date, 0 failed\n',
    ]);
  });

  test('Ctrl-C leaves no part of a file behind', async () => {
    const { path } = await workshop([job('long.opus', { loop: true, duration: '1000:00:00' })]);
    const { child, ended } = launch(['batch', 'jobs.jsonl'], { cwd: path() });
    await eventually(() => expect(readdirSync(path()).join()).toContain('.tmp'));
    child.kill('SIGINT');
    expect([(await ended).signal, readdirSync(path())]).toEqual(['SIGINT', ['a.wav', 'jobs.jsonl', 'jobs.jsonl.done']]);
  });
});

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
  async function startRedis() {
    const probing = createServer();
    const [, port] = (await listening(probing)).split(':');
    await once(probing.close(), 'close');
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
    return { server, url: `redis://127.0.0.1:${port}` };
  }

  async function startBatchWorker(url, root) {
    const worker = launch(['worker', '--redis', url, '--root', root, '--threads', '1', '--stall-timeout', '5s']);
    await worker.said(/Waiting for jobs/);
    return worker;
  }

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

  test('a batch says when no worker is there, and fails when Redis goes away', async () => {
    const [{ path }, { url, server }] = await Promise.all([workshop([job('1.wav')]), startRedis()]);
    const { said, ended, log } = launch(['batch', 'jobs.jsonl', '--redis', url], { cwd: path() });
    await said(/No worker is on the queue/);
    server.kill('SIGKILL');
    expect([(await ended).status, log()]).toEqual([1, expect.stringContaining('cannot be used: ECONNREFUSED')]);
  });
});
