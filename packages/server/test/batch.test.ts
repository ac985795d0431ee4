import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { probe } from '@drumhead/elements';
import { runBatch } from '@drumhead/server';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { eventually, launch } from '../../../test/support/processes.js';
import { saveWav } from '../../elements/test/saved.js';
import { formatOf } from '../../elements/test/signals.js';
import { readJobs } from '../src/batch/jobs-file.js';
import { job, lines, workshop } from './workshop.js';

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
