import { spawnSync } from 'node:child_process';
import { appendFileSync, readdirSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { Time } from '@drumhead/core';
import { serve } from '@drumhead/server';
import { status } from '@grpc/grpc-js';
import S3rver from 's3rver';
import { describe, expect, onTestFinished, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { eventually, listening } from '../../../test/support/processes.js';
import { Monitor } from '../src/monitor/monitor.js';
import { destinationOf, isObjectName, keyOf } from '../src/upload/destination.js';
import { Markers } from '../src/upload/markers.js';
import { retryDelayMs, Uploads } from '../src/upload/uploads.js';
import { bucket, refuse } from './bucket.js';
import { follow, service } from './client.js';

const HOUR = 3_600_000;
const PROMPT = { firstRetryMs: 5, longestRetryMs: 20, patrolMs: 5, longestSilenceMs: HOUR };
const NO_RETRIES = { ...PROMPT, firstRetryMs: HOUR, longestRetryMs: HOUR };
/** Two parts, which differ, as 7 does not divide a part's length. */
const LARGE = Buffer.alloc(16 * 2 ** 20 + 1000, 'drumhea');
const down = (_, response) => refuse(response, 503);

/** The uploads of one service. `finish` writes a record and makes its first attempt. */
async function uploadsTo({ access }, { path = scratch(), timing = PROMPT, ...settings } = {}) {
  const log = [];
  const monitor = new Monitor({ logEntry: (entry) => log.push(entry) });
  const upload = { region: 'us-east-1', ...access };
  const uploads = await Uploads.open(
    { directory: path(), upload, uploadTimeout: Time.seconds(40), monitor, ...settings },
    timing,
  );
  onTestFinished(() => uploads.close());
  const begin = (name, audio) => uploads.expect(name, name.split('.')[0]).then(() => writeFileSync(path(name), audio));
  return {
    path,
    uploads,
    log,
    begin,
    finish: (name, audio = name) => begin(name, audio).then(() => uploads.upload(name)),
    files: () => readdirSync(path()),
    events: () => log.map(({ event }) => event),
  };
}

const texts = ({ objects }) => Object.fromEntries([...objects].map(([key, bytes]) => [key, String(bytes)]));

describe('a key', () => {
  const destination = destinationOf({ url: 'http://store/calls/to%20day/', region: 'us-east-1' });

  test.each([
    ['show', 'to day/show.ogg'],
    ['é 50% a.b+$&{name}', 'to day/é 50% a.b+$&{name}.ogg'],
    ['../../x', 'to day/%2e%2e%2f%2e%2e%2fx.ogg'],
    ['a/b\\c\n', 'to day/a%2fb%5cc%0a.ogg'],
    ['a%2fb', 'to day/a%252fb.ogg'],
    ['.', 'to day/%2e.ogg'],
  ])('for the id %j is %j', (id, key) => {
    expect(keyOf(destination, '{id}.ogg', id, 'name')).toBe(key);
  });

  test('that a store would refuse for its length is refused at the start', () => {
    expect(() => keyOf(destination, '{id}/{id}', '語'.repeat(256), 'name')).toThrow('longer than 1024 bytes');
  });

  test('has a pattern that tells records apart, and stays under the prefix', async () => {
    const bad = ['', 'a.ogg', '{ID}.ogg', '{id}.{time}', '/{id}', '../{id}', 'a//{id}', '{id}/', '{id}\n', 7];
    expect(['{id}.ogg', '{id}/{name}', ...bad].filter(isObjectName)).toEqual(['{id}.ogg', '{id}/{name}']);
    await expect(serve({ directory: scratch()(), objectName: '{id}' })).rejects.toThrow('nothing is uploaded');
  });
});

test.each([
  ['https://s3.amazonaws.com/calls/a', 'https://calls.s3.eu-west-1.amazonaws.com/'],
  ['https://s3.amazonaws.com/my.calls', 'https://s3.eu-west-1.amazonaws.com/my.calls/'],
  ['http://[::1]:9000/calls/a', 'http://[::1]:9000/calls/'],
])('the bucket of %s is addressed as %s', (url, base) => {
  expect(destinationOf({ url, region: 'eu-west-1' }).base.href).toBe(base);
});

test.each(['http://me:hunter2@store/calls', 'http://store/?hunter2', 'http://store/hunter2%zz'])(
  'the URL %s is refused, and not repeated',
  async (url) => {
    const error = await serve({ directory: scratch()(), upload: { url, accessKey: 'a', secretKey: 'b' } }).catch(
      (e) => e,
    );
    expect([error.code, error.message.includes('hunter2')]).toEqual(['INVALID_OPTION', false]);
  },
);

describe('an attempt', () => {
  test('sends a large file in parts from 1, and repeats a part that meets a passing error', async () => {
    const store = await bucket((_, response) => store.requests.length === 3 && refuse(response, 500));
    const { finish, files } = await uploadsTo(store);
    expect([await finish('a.wav', LARGE), files()]).toEqual(['s3://calls/a.wav', []]);
    expect(store.requests.map(({ part }) => part)).toEqual([0, 1, 2, 2, 0]);
    expect(store.objects.get('a.wav').equals(LARGE)).toBe(true);
  });

  test.each([
    ['a part is refused', ({ part }, response) => part === 1 && refuse(response, 403)],
    ['joining fails after status 200', ({ joins }, response) => joins && refuse(response, 200)],
  ])('aborts its multipart upload if %s', async (_, fault) => {
    const store = await bucket(fault);
    const { finish, files } = await uploadsTo(store, { timing: NO_RETRIES });
    await expect(finish('a.wav', LARGE)).rejects.toThrow('(Refused)');
    expect([store.open.size, store.objects.size, files().includes('a.wav')]).toEqual([0, 0, true]);
  });

  test('aborts the one that an earlier attempt could not', async () => {
    const store = await bucket(({ method }, response) => method !== 'POST' && refuse(response, 403));
    const first = await uploadsTo(store, { timing: NO_RETRIES });
    await expect(first.finish('a.wav', LARGE)).rejects.toThrow('403');
    await first.uploads.close();
    expect(store.open.size).toBe(1);
    store.fault = undefined;
    rmSync(first.path('a.wav'));
    const { files, events } = await uploadsTo(store, { path: first.path });
    await eventually(() => expect(events()).toEqual(['upload.resumed', 'upload.dropped']));
    expect([store.open.size, files()]).toEqual([0, []]);
  });

  const dribble = (response) => {
    const timer = setInterval(() => response.write(' '), 5);
    return response.on('close', () => clearInterval(timer));
  };

  test.each([
    ['never answers', () => true, 'stopped responding', 100],
    ['never ends its answer', (_, response) => dribble(response), 'stopped responding', 100],
    ['hangs up', (_, response) => response.destroy(), 'ECONNRESET'],
    ['is only a web server', (_, response) => response.end('<html>'), 'not that of an S3 store'],
    ['redirects', (_, response) => response.writeHead(307, { location: '/calls/b' }).end(), 'status 307'],
  ])('fails, and the file stays, if the store %s', async (_, fault, words, timeoutMs = 40_000) => {
    const options = { timing: NO_RETRIES, uploadTimeout: Time.milliseconds(timeoutMs) };
    const { finish, files } = await uploadsTo(await bucket(fault), options);
    await expect(finish('a.wav')).rejects.toThrow(words);
    expect(files()).toContain('a.wav');
  });

  test('ends at a refusal that comes while the store takes nothing more', async () => {
    const answer = 'HTTP/1.1 403 Forbidden\r\ncontent-length: 0\r\n\r\n';
    const host = await listening(createServer((socket) => socket.once('data', () => socket.pause().write(answer))));
    const access = { url: `http://${host}/calls`, accessKey: 'a', secretKey: 'b' };
    const { finish } = await uploadsTo({ access }, { timing: NO_RETRIES });
    await expect(finish('a.wav', LARGE.subarray(1000))).rejects.toThrow('status 403');
  });
});

describe('a pending record', () => {
  test('waits twice as long after each failure, up to a limit', () => {
    const timing = { firstRetryMs: 1000, longestRetryMs: 60_000 };
    expect([1, 2, 3, 7, 5000].map((n) => retryDelayMs(n, timing, 0))).toEqual([1000, 2000, 4000, 60_000, 60_000]);
    expect(retryDelayMs(1, timing, 1)).toBe(750);
  });

  test('is tried until the store is back, with a line for each attempt', async () => {
    const store = await bucket((_, response) => store.requests.length <= 3 && refuse(response, 503));
    const { finish, files, log } = await uploadsTo(store);
    await expect(finish('a.wav')).rejects.toMatchObject({ code: 'UPLOAD_FAILED' });
    await eventually(() => expect([files(), texts(store)]).toEqual([[], { 'a.wav': 'a.wav' }]));
    expect(log).toMatchObject([
      ...[1, 2, 3].map((attempt) => ({
        event: 'upload.failed',
        fields: { record: 'a', attempt, detail: 'Not "you".' },
      })),
      { event: 'upload.finished', fields: { record: 'a', place: 's3://calls/a.wav', bytes: 5 } },
    ]);
  });

  test('never replaces a later one with the same key, but is uploaded under its own name', async () => {
    const store = await bucket(down);
    const first = await uploadsTo(store, { timing: NO_RETRIES, objectName: '{id}.ogg' });
    await expect(first.finish('a.1.opus')).rejects.toThrow('503');
    store.fault = undefined;
    expect(await first.finish('a.2.opus')).toBe('s3://calls/a.ogg');
    await first.uploads.close();
    const { files } = await uploadsTo(store, { path: first.path });
    await eventually(() => expect(files()).toEqual([]));
    expect(texts(store)).toEqual({ 'a.ogg': 'a.2.opus', 'a.1.opus': 'a.1.opus' });
  });

  test('whose retry is under way when the service closes has its parts dropped, and stays marked', async () => {
    const store = await bucket(({ part }, response) =>
      store.requests.length === 1 ? refuse(response, 503) : part === 1,
    );
    const { finish, uploads, files, events } = await uploadsTo(store);
    await expect(finish('a.wav', LARGE)).rejects.toThrow('503');
    await eventually(() => expect(store.requests.at(-1).part).toBe(1));
    await uploads.close();
    expect([store.open.size, files(), events()]).toEqual([
      0,
      ['.a.wav.released.pending', 'a.wav'],
      ['upload.failed', 'upload.postponed'],
    ]);
  });
});

describe('in a folder that another service has used', () => {
  /** Leaves a marker of that owner, as old as `ageMs`, and the record's file. */
  async function leave(path, name, owner, { audio = name, ageMs = 0, ...note } = {}) {
    const whole = { record: 'r', bucket: 'calls', prefix: '', key: name, time: 1, finished: true, ...note };
    await (await Markers.open(path())).write({ name, owner }, whole);
    const [marker, time] = [path(`.${name}.${owner}.pending`), new Date(Date.now() - ageMs)];
    appendFileSync(marker, '\n{"key":"cut sho');
    utimesSync(marker, time, time);
    if (audio !== null) writeFileSync(path(name), audio);
  }

  test('what was left is uploaded once, and nothing else is touched', async () => {
    const [path, store] = [scratch(), await bucket()];
    const running = (await Markers.open(path())).own('').owner;
    const dead = running.replace(`-${process.pid}-`, `-${spawnSync('true').pid}-`);
    await leave(path, 'released.wav', 'released');
    await leave(path, 'killed.wav', dead, { finished: false });
    await leave(path, 'silent.wav', 'elsewhere-1-0', { ageMs: 2 * HOUR });
    await leave(path, 'suspended.wav', 'elsewhere-1-0', { ageMs: 2 * HOUR, finished: false });
    await leave(path, 'uploaded.wav', dead, { audio: null });
    await leave(path, 'empty.wav', dead, { audio: '', finished: false });
    await leave(path, 'running.wav', running, { finished: false });
    await leave(path, 'remote.wav', dead.replace(/^\w+/, 'elsewhere'));
    await leave(path, 'foreign.wav', 'released', { bucket: 'other' });
    await leave(path, 'damaged.wav', 'released', { key: null });
    writeFileSync(path('unmarked.wav'), 'audio');

    const [{ files, log }] = await Promise.all([uploadsTo(store, { path }), uploadsTo(store, { path })]);
    const marked = ['damaged', 'foreign', 'remote', 'running'];
    await eventually(() =>
      expect(files().map((file) => file.replace(/\.wav.*/, ''))).toEqual([
        ...marked.map((name) => `.${name}`),
        ...[...marked, 'empty', 'suspended', 'unmarked'].sort(),
      ]),
    );
    expect(store.requests.map(({ key }) => key).sort()).toEqual(
      ['killed', 'released', 'silent', 'suspended'].map((name) => `${name}.wav`),
    );
    await eventually(() =>
      expect(log.filter(({ event }) => event === 'upload.skipped').map(({ message }) => message)).toEqual([
        '"damaged.wav" is not uploaded, as its marker is damaged.',
        '"foreign.wav" is not uploaded, as it is meant for "s3://other/".',
      ]),
    );
  });

  test('a record that was taken over from a service that was only suspended is still uploaded whole', async () => {
    const store = await bucket();
    const { path, begin, uploads, files } = await uploadsTo(store, { timing: { ...PROMPT, patrolMs: HOUR } });
    await begin('a.wav', 'start');
    renameSync(path(files()[0]), path('.a.wav.elsewhere-1-0.pending'));
    const other = await uploadsTo(store, { path, timing: { ...PROMPT, longestSilenceMs: 0 } });
    await eventually(() => expect([texts(store), files()]).toEqual([{ 'a.wav': 'start' }, ['a.wav']]));
    await other.uploads.close();
    appendFileSync(path('a.wav'), ' and end');
    await uploads.upload('a.wav');
    expect([texts(store), files()]).toEqual([{ 'a.wav': 'start and end' }, []]);
  });

  test('a service keeps its markers fresh', async () => {
    const { path, begin, files, uploads } = await uploadsTo(await bucket());
    await begin('a.wav', 'start');
    utimesSync(path(files()[0]), 0, 0);
    const markers = await Markers.open(path());
    const [marker] = await markers.list();
    await eventually(async () => expect(await markers.ownerState(marker, HOUR)).toBe('alive'));
    await uploads.forget('a.wav');
    expect(files()).toEqual(['a.wav']);
  });
});

describe('Stop', () => {
  async function recording(options) {
    const scene = await service(options);
    const file = await scene.client.start();
    await follow(scene.client).until(0.02);
    return { ...scene, file };
  }

  test('moves the finished file to the bucket', async () => {
    const store = new S3rver({
      address: '127.0.0.1',
      port: 0,
      silent: true,
      directory: scratch()(),
      configureBuckets: [{ name: 'calls' }],
    });
    const { port } = await store.run();
    onTestFinished(() => Promise.all([store.close(), store.httpServer?.closeAllConnections()]));
    const url = `http://127.0.0.1:${port}/calls/today`;
    const { client, file, records } = await recording({ upload: { url, accessKey: 'S3RVER', secretKey: 'S3RVER' } });
    expect([await client.stop(), records()]).toEqual([`s3://calls/today/${file}`, []]);
    const response = await fetch(`${url}/${file}`);
    const bytes = Buffer.from(await response.arrayBuffer());
    expect([response.headers.get('content-type'), bytes.readUInt32LE(4) + 8]).toEqual(['audio/wav', bytes.length]);
  });

  test('fails if the upload does, saying why and where the audio is, and the next start uploads it', async () => {
    const sessionToken = 'a-session-token';
    const store = await bucket((_, response) =>
      response.writeHead(400).end(`<Error><Code>ExpiredToken</Code><Message>${sessionToken}</Message></Error>`),
    );
    const lines = [];
    const { client, server, file, path, records } = await recording({
      upload: { ...store.access, sessionToken },
      objectName: '{id}.ogg',
      logger: { info() {}, warn() {}, logEntry: (entry) => lines.push(entry) },
    });
    await expect(client.stop()).rejects.toMatchObject({
      code: status.UNAVAILABLE,
      details: expect.stringMatching(`status 400 \\(ExpiredToken\\).*"${file}"`),
    });
    await server.close();
    const { headers } = store.requests[0];
    expect([headers['x-amz-security-token'], headers.authorization, JSON.stringify(lines)]).toEqual([
      sessionToken,
      expect.stringContaining(';x-amz-security-token'),
      expect.not.stringContaining(sessionToken),
    ]);

    store.fault = undefined;
    await service({ directory: path('records'), upload: store.access });
    await eventually(() => expect([records(), [...store.objects.keys()]]).toEqual([[], ['r.ogg']]));
  });
});
