import { EventEmitter } from 'node:events';
import { Worker } from 'node:worker_threads';
import { connect, serve } from '@drumhead/server';
import { status } from '@grpc/grpc-js';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { eventually, ROOT } from '../../../test/support/processes.js';
import { fileError } from '../../elements/src/io/file-errors.js';
import { OutputFile } from '../../elements/src/io/output-file.js';
import { readServeOptions } from '../src/live/options.js';
import { Studio } from '../src/live/studio.js';
import { RecordThread, workers } from '../src/live/threads/record-thread.js';
import { ThreadPool } from '../src/live/threads/thread-pool.js';
import { Monitor } from '../src/monitor/monitor.js';
import { bucket } from './bucket.js';
import { follow, service } from './client.js';

/** Has `start` make the workers of this test, and returns a list of them that grows. */
function startWorkersWith(start) {
  const started = [];
  const spy = vi.spyOn(workers, 'start').mockImplementation(() => started[started.push(start()) - 1]);
  onTestFinished(() => spy.mockRestore());
  return started;
}

async function listOf({ port }) {
  const client = await connect({ port });
  return client.list().finally(client.close);
}

test('a thread that dies fails only its own records, whose files still play, and is replaced', async () => {
  const threads = startWorkersWith(
    () => new Worker(`${ROOT}dist/server/live/threads/record-main.js`, { execArgv: [] }),
  );
  const { client, server, recorded, logged } = await service({ threads: 2 });
  const [lost, kept] = [await client.start('lost'), await client.start('kept')];
  const ears = [follow(client, 'lost'), follow(client, 'kept')];
  await client.send(...['lost', 'kept'].map((record) => ({ record, id: 'a', url: '100.wav', loop: true })));
  await eventually(async () => expect((await recorded(lost)).steps).toContain(100));
  await threads[0].terminate();

  const died = 'A thread for records has died (exit status 1).';
  expect(await ears[0].ended).toMatchObject({ code: status.INTERNAL, details: died });
  await expect(client.send({ record: 'lost', url: '100.wav' })).rejects.toMatchObject({
    code: status.NOT_FOUND,
    details: expect.stringContaining(died),
  });
  // A client may not have got the first answer.
  for (const _time of [1, 2])
    await expect(client.stop('lost')).rejects.toMatchObject({
      code: status.INTERNAL,
      details: `Record "lost" has failed. ${died} Its audio up to then is in ${lost}.`,
    });
  expect(await listOf(server)).toMatchObject([
    { recordId: 'kept', state: 'RUNNING', file: kept, sounds: [{ evtId: 'a', asset: '100.wav' }], failure: '' },
    { recordId: 'lost', state: 'FAILED', file: lost, sounds: [], failure: died },
  ]);
  expect([logged('thread.died').length, logged('record.failed').length, threads.length]).toEqual([1, 1, 3]);
  expect((await recorded(lost)).steps).toContain(100);

  const again = await client.start('lost');
  await ears[1].hears(100);
  expect([await client.stop('lost'), await client.stop('kept'), await listOf(server)]).toEqual([again, kept, []]);
});

describe('with workers that only pretend', () => {
  const pretend = () => {
    const worker = Object.assign(new EventEmitter(), {
      postMessage() {},
      terminate: async () => worker.emit('exit', 1),
    });
    return worker;
  };
  const monitor = new Monitor({ info() {}, warn() {} });

  test('a record goes to the thread with the fewest, and one thread is started ahead of the need', async () => {
    const [started, pool, placed] = [startWorkersWith(pretend), new ThreadPool(3, monitor), []];
    const add = () =>
      pool.assign((thread) => placed.push({ thread, port: thread.run({}, () => {}) }) && started.length);
    expect([add(), started.length, add(), add(), add(), add()]).toEqual([1, 2, 2, 3, 3, 3]);
    placed[2].thread.release(placed[2].port);
    add();
    const threads = [...new Set(placed.map(({ thread }) => thread))];
    expect(placed.map(({ thread }) => threads.indexOf(thread))).toEqual([0, 1, 2, 0, 1, 2]);
    for (const { thread, port } of placed) thread.release(port);
    await pool.close();
  });

  test('a thread that stops reporting is ended', async () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const [started, failures] = [startWorkersWith(pretend), []];
    const thread = new RecordThread(monitor, () => {});
    const port = thread.run({}, (failure) => failures.push(failure));
    vi.advanceTimersByTime(29_000);
    started[0].emit('message', { delaySeconds: 29 });
    vi.advanceTimersByTime(30_000);
    expect(failures).toEqual([]);
    vi.advanceTimersByTime(1000);
    expect(failures).toEqual([{ code: 'WORKER_DIED', message: expect.stringContaining('did not respond for 30 s') }]);
    thread.release(port);
  });

  test('only the last 1,000 records that failed are remembered', async () => {
    startWorkersWith(() => {
      const postMessage = ({ port }) =>
        port.postMessage({ type: 'ended', failure: { code: 'FAILED', message: 'No.' } });
      const worker = Object.assign(pretend(), { postMessage });
      setImmediate(() => worker.emit('message', { delaySeconds: 0 }));
      return worker;
    });
    const studio = await Studio.open({ ...readServeOptions({ directory: scratch()(), maxRecords: 1000 }), monitor });
    onTestFinished(() => studio.close());
    await expect(studio.start('first')).rejects.toThrow('has failed. No.');
    await Promise.allSettled(Array.from({ length: 1000 }, (_, index) => studio.start(`${index}`)));
    expect((await studio.list()).length).toBe(1000);
    await expect(studio.stop('first')).rejects.toThrow('Start it first');
    await expect(studio.stop('0')).rejects.toThrow('has failed. No.');
  });

  test('a service whose thread cannot load does not start, nor try for ever', async () => {
    const started = startWorkersWith(() => {
      const worker = pretend();
      setImmediate(() => worker.emit('error', new Error('no such file')) && worker.emit('exit', 1));
      return worker;
    });
    await expect(serve({ directory: scratch()(), port: 0 })).rejects.toThrow('has died (no such file)');
    expect(started.length).toBe(1);
  });
});

describe('Stop of a record that died of a full disk', () => {
  async function stopAfterWrites(count, options) {
    const { write } = OutputFile.prototype;
    const scene = await service(options);
    const spy = vi.spyOn(OutputFile.prototype, 'write').mockImplementation(async function (...given) {
      if (spy.mock.calls.length <= count) return write.apply(this, given);
      throw fileError('write', scene.path('records', scene.records().at(-1)), { code: 'ENOSPC' });
    });
    onTestFinished(() => spy.mockRestore());
    // It may have died before it is said to have started.
    const early = await scene.client.start().then(
      () => undefined,
      (error) => error,
    );
    await eventually(() => expect(scene.logged('record.failed').length).toBe(1));
    const { code, details } = await scene.client.stop().catch((error) => error);
    expect([code, early?.details ?? details]).toEqual([status.RESOURCE_EXHAUSTED, details]);
    expect(details).toMatch(/^Record "r" has failed\. .*disk/);
    expect(details).not.toContain(scene.path());
    return { details, file: scene.logged('record.failed')[0].fields.file };
  }

  test('says where what it wrote has been uploaded', async () => {
    const { access: upload, objects } = await bucket();
    const { details, file } = await stopAfterWrites(2, { upload });
    expect([details, objects.size]).toEqual([expect.stringMatching(`is in s3://.*${file}`), 1]);
  });

  test('says if it wrote nothing, and then replaces no object', async () => {
    const { access: upload, objects } = await bucket();
    const { details, file } = await stopAfterWrites(0, { upload, objectName: '{id}.wav' });
    expect([details, objects.size]).toEqual([expect.stringContaining(`No audio reached its file, ${file}`), 0]);
  });
});
