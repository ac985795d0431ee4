import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  closeSync,
  existsSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { readFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { link, RewriteBytes, run, SeekBytes } from '@drumhead/core';
import { FileSink, FileSource } from '@drumhead/elements';
import { runElement, TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test, vi } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { runScript } from '../../../test/support/processes.js';
import { chain, filter, ON_REQUEST, range, source, start, warnings } from '../../core/test/support.js';
import { formatOf } from './signals.js';

const write = (path, ...input) => runElement(new FileSink({ path }), { input });
const textOf = ({ buffers }) => Buffer.concat(buffers.map(({ payload }) => payload)).toString();
const LINUX = process.platform === 'linux';

describe('FileSource', () => {
  test('sends a file in chunks, with its name and size', async () => {
    const path = scratch()('naïve 名前.txt');
    writeFileSync(path, 'abcdefg');
    const { buffers, streamFormat } = await runElement(new FileSource({ path: pathToFileURL(path), chunkSize: 3 }));
    expect(buffers.map(({ payload }) => Buffer.from(payload).toString())).toEqual(['abc', 'def', 'g']);
    expect(streamFormat).toEqual({ type: 'remoteStream', origin: path, totalBytes: 7 });
  });

  test.each([
    ['missing.wav', 'FILE_NOT_FOUND', 'there is no such file'],
    ['', 'IS_DIRECTORY', 'it is a folder'],
  ])('fails on %j, and names it', async (name, code, reason) => {
    const path = scratch()(name);
    await expect(runElement(new FileSource({ path }))).rejects.toMatchObject({
      name: 'FileError',
      code,
      problem: `Cannot read "${path}": ${reason}.`,
    });
  });

  test('seeks, and if it is seekable ends only with a seek to the end', async () => {
    const [path, out] = [scratch()('a'), new TestingSink({ autodemand: false })];
    writeFileSync(path, '0123456789');
    const pipeline = await start(chain(new FileSource({ path, chunkSize: 4, seekable: true }), out));
    const seek = (position) => {
      out.input.sendEvent(SeekBytes({ position }));
      return pipeline.runUntilIdle();
    };
    await seek(7);
    out.input.demand(Infinity);
    await pipeline.runUntilIdle();
    await seek(8);
    expect([textOf(out), out.input.ended]).toEqual(['78989', false]);
    await seek(10);
    expect(out.input.ended).toBe(true);
  });
});

describe('FileSink', () => {
  const existing = () => {
    const path = scratch();
    writeFileSync(path('out'), 'old');
    return {
      path,
      untouched: () => expect([readdirSync(path()), readFileSync(path('out'), 'utf8')]).toEqual([['out'], 'old']),
    };
  };

  test('replaces its target at the end, keeping its mode, with earlier bytes written again', async () => {
    const { path } = existing();
    chmodSync(path('out'), 0o640);
    await write(
      path('out'),
      'ab',
      Buffer.from('cd'),
      { kind: 'event', event: RewriteBytes({ position: 1, bytes: Buffer.from('X') }) },
      'é',
    );
    expect([readdirSync(path()), readFileSync(path('out'), 'utf8'), statSync(path('out')).mode & 0o777]).toEqual([
      ['out'],
      'aXcdé',
      0o640,
    ]);
  });

  test('keeps the order of many buffers', async () => {
    const [path, input] = [scratch()('out'), range(5000).map((count) => `${count}`.padEnd(999))];
    await write(path, ...input);
    expect(readFileSync(path, 'utf8') === input.join('')).toBe(true);
  });

  test.each([
    ['a crash', ({ from }) => from.crash(new Error('no'))],
    ['a termination', ({ pipeline }) => pipeline.terminate()],
    ['a stream that was cut', ({ pipeline, from }) => pipeline.removeChildren(from)],
  ])('leaves its target as it was, and nothing else, after %s', async (_, interrupt) => {
    const [{ path, untouched }, from] = [existing(), source()];
    const naive = filter(
      { input: ON_REQUEST },
      {
        handleEndOfStream() {
          this.output.end();
        },
      },
    );
    const pipeline = await start(chain(from, naive, new FileSink({ path: path('out') })), { autoFinish: true });
    from.output.send({ payload: 'new' });
    await pipeline.runUntilIdle();
    expect(readdirSync(path())).toHaveLength(2);
    await interrupt({ pipeline, from });
    await pipeline.done.catch(() => {});
    untouched();
    expect(warnings(pipeline).every((code) => code === 'INCOMPLETE_STREAM')).toBe(true);
  });

  test('and after process.exit', async () => {
    const { path, untouched } = existing();
    const { status } = await runScript(`
      import { link, run } from '@drumhead/core';
      import { FileSink } from '@drumhead/elements';
      import { TestingSource } from '@drumhead/testing';
      await run(link(new TestingSource({ output: () => process.exit(3) })).to(new FileSink({ path: ${JSON.stringify(path('out'))} })));`);
    expect(status).toBe(3);
    untouched();
  });

  test('that is not atomic writes in place as it goes', async () => {
    const [{ path }, from] = [existing(), source()];
    const pipeline = await start(chain(from, new FileSink({ path: path('out'), atomic: false })));
    from.output.send({ payload: 'so far' });
    await vi.waitFor(() => expect(readFileSync(path('out'), 'utf8')).toBe('so far'), 10_000);
    await pipeline.terminate();
    expect(readFileSync(path('out'), 'utf8')).toBe('so far');
  });

  test('writes through a symlink, even to a file that does not exist yet', async () => {
    const path = scratch();
    mkdirSync(path('real'));
    symlinkSync('real/target', path('link'));
    for (const text of ['first', 'second']) await write(path('link'), text);
    expect([lstatSync(path('link')).isSymbolicLink(), readFileSync(path('real/target'), 'utf8')]).toEqual([
      true,
      'second',
    ]);
  });

  test.skipIf(!LINUX)('writes straight to a FIFO or a device, and tells of a full disk', async () => {
    const fifo = scratch()('fifo');
    execFileSync('mkfifo', [fifo]);
    const [read] = await Promise.all([
      readFile(fifo, 'utf8'),
      write(fifo, 'ab', { kind: 'event', event: RewriteBytes({ position: 0, bytes: Buffer.from('X') }) }),
    ]);
    await write('/dev/null', 'gone');
    expect([read, statSync(fifo).isFIFO(), statSync('/dev/null').isCharacterDevice()]).toEqual(['ab', true, true]);
    await expect(write('/dev/full', 'x')).rejects.toMatchObject({ code: 'DISK_FULL' });
  });

  test.skipIf(!LINUX).each([
    ['appends', 'a', 'old<ab>'],
    ['has been written to', 'w', '<Xb>'],
  ])('carries on where a descriptor that %s stands, under any of its names', async (_, flags, expected) => {
    for (const name of ['/dev/fd', '/proc/self/fd', 'a symlink']) {
      const { path } = existing();
      const descriptor = openSync(path('out'), flags);
      symlinkSync(`/dev/fd/${descriptor}`, path('link'));
      writeSync(descriptor, '<');
      await write(name === 'a symlink' ? path('link') : `${name}/${descriptor}`, 'ab', {
        kind: 'event',
        event: RewriteBytes({ position: 0, bytes: Buffer.from('X') }),
      });
      writeSync(descriptor, '>');
      closeSync(descriptor);
      expect(readFileSync(path('out'), 'utf8')).toBe(expected);
    }
  });

  test.each([
    ['no/such/folder.wav', 'FILE_NOT_FOUND'],
    ['', 'IS_DIRECTORY'],
  ])('fails on %j before any data', async (name, code) => {
    await expect(write(scratch()(name))).rejects.toMatchObject({ code });
  });

  test('notices a forgotten encoder', async () => {
    const path = scratch()('out.WAV');
    const spec = link(new TestingSource({ streamFormat: formatOf('s16le') })).to(new FileSink({ path }));
    await expect(run(spec)).rejects.toThrow('Give raw audio to a WavEncoder');
    expect(existsSync(path)).toBe(false);
  });
});

test.skipIf(!LINUX)('no file stays open, however a run ends', async () => {
  const [path, open] = [scratch(), () => readdirSync('/proc/self/fd').length];
  writeFileSync(path('in'), 'abc');
  const copy = (from, middle) =>
    run(chain(new FileSource({ path: path(from) }), middle, new FileSink({ path: path('out') }))).catch(() => {});
  await copy('in', filter());
  const before = open();
  await Promise.all([
    copy('in', filter()),
    copy('missing', filter()),
    copy('', filter()),
    copy('in', filter({}, { handleBuffer: () => Promise.reject(new Error('no')) })),
  ]);
  expect(open()).toBe(before);
});
