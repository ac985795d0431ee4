// Remote assets, without a service around them. Every name is looked up by a resolver of the test's own, and the only
// addresses that it gives are on loopback.

import dns from 'node:dns';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Time } from '@drumhead/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { eventually, execute, listening } from '../../../test/support/processes.js';
import { isPublic } from '../src/http/addresses.js';
import { AllowedHosts } from '../src/http/allowed-hosts.js';
import { Assets } from '../src/live/assets.js';
import { Monitor } from '../src/monitor/monitor.js';

const never = new AbortController().signal;

async function assetsWith(settings) {
  const monitor = new Monitor({ info() {}, warn() {} });
  const usual = { fetchTimeout: Time.seconds(30), maxAssetBytes: 2 ** 20, cacheBytes: 2 ** 20, monitor };
  const assets = await Assets.open({ ...usual, ...settings });
  onTestFinished(() => assets.close());
  return assets;
}

/** A server and the assets that may use it. `statuses` are those of its answers, by path. */
async function origin(handler, settings = {}) {
  const statuses = [];
  const server = createServer((request, response) => {
    handler(request, response);
    statuses.push(`${request.url} ${response.statusCode}`);
  });
  const host = await listening(server);
  const assets = await assetsWith({ allowedHosts: [host], ...settings });
  return { statuses, host, admit: (path) => assets.admit(`http://${host}${path}`) };
}

async function textOf(asset) {
  const source = await asset.open(never);
  if (typeof source === 'string') return readFileSync(source, 'utf8');
  const chunks = [];
  for await (const chunk of source) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}

async function played(admitting) {
  const asset = await admitting;
  return textOf(asset).finally(() => asset.release());
}

describe('the allowed hosts', () => {
  test.each([
    ['cdn.example.com', 'https://CDN.example.com:443/a', true],
    ['cdn.example.com', 'https://cdn.example.com:8443/a', false],
    ['*.example.com', 'https://a.b.example.com/a', true],
    ['*.example.com', 'https://example.com/a', false],
    ['*.example.com', 'https://badexample.com/a', false],
    ['*.example.com', 'https://a.example.com.other.test/a', false],
    ['*.example.com', 'https://a.example.com:8443/a', false],
    ['*.example.com:8443', 'https://a.example.com:8443/a', true],
    ['*.bücher.example', 'http://a.xn--bcher-kva.example/a', true],
    ['*', 'http://radio.example:8000/a', true],
    ['*', 'ftp://radio.example/a', false],
    ...['127.0.0.1', '2130706433', '0x7f.1', '0', '[::1]', '[::ffff:127.0.0.1]', '10.1.2.3'].map((host) => [
      '*',
      `http://${host}/a`,
      false,
    ]),
  ])('%s allows %s: %s', (pattern, url, allowed) => {
    const check = expect(() => new AllowedHosts([pattern]).check(new URL(url)));
    (allowed ? check.not : check).toThrow('fetches nothing from');
  });

  test('tell public addresses from the others', () => {
    const others = ['0.0.0.0', '100.64.0.1', '169.254.0.7', '172.31.255.255', '192.168.0.1', '255.255.255.255'];
    const othersV6 = ['::', 'fe80::1', 'fd00::1', 'ff02::1', '::ffff:10.0.0.1', '64:ff9b::a00:1', '2002:a00:1::'];
    expect([...others, ...othersV6].filter(isPublic)).toEqual([]);
    expect(['172.32.0.0', '100.128.0.0', '223.255.255.255', '2a00::1'].map(isPublic)).toEqual(Array(4).fill(true));
  });

  test.each([
    [['*'], 'ASSET_FORBIDDEN'],
    [['*.sounds.test:PORT'], 'ASSET_FORBIDDEN'],
    [['*', '127.0.0.1:1'], 'ASSET_FORBIDDEN'],
    [['*', '127.0.0.1:PORT'], 'heard'],
    [['a.sounds.test:PORT'], 'heard'],
  ])('with %j, a name that leads to loopback gives %s, also behind a redirect', async (patterns, outcome) => {
    const lookup = vi.spyOn(dns, 'lookup').mockImplementation((_name, options, callback = options) => {
      if (options.all) callback(null, [{ address: '127.0.0.1', family: 4 }]);
      else callback(null, '127.0.0.1', 4);
    });
    onTestFinished(() => lookup.mockRestore());
    let connections = 0;
    const server = createServer((_, response) => response.end('heard')).on('connection', () => connections++);
    const [, port] = (await listening(server)).split(':');
    const url = `http://a.sounds.test:${port}/a`;
    const door = await listening(createServer((_, response) => response.writeHead(302, { location: url }).end()));
    const assets = await assetsWith({ allowedHosts: [door, ...patterns.map((each) => each.replace('PORT', port))] });
    for (const each of [url, `http://${door}/`])
      expect(await played(assets.admit(each)).catch(({ code }) => code)).toBe(outcome);
    expect(connections).toBe(outcome === 'heard' ? 2 : 0);
  });
});

describe('the cache', () => {
  /** Serves `state.text` followed by the path, with the first as its ETag. */
  const tagged =
    (state, headers = {}) =>
    (request, response) => {
      const etag = `"${state.text.slice(0, 9)}"`;
      if (request.headers['if-none-match'] === etag) response.writeHead(304).end();
      else response.setHeaders(new Map(Object.entries({ etag, ...headers }))).end(state.text + request.url);
    };

  test('asks each time whether a file has changed, and a sound keeps the version that it began with', async () => {
    const state = { text: 'old' };
    const { admit, statuses } = await origin(tagged(state));
    const playing = await admit('/a');
    expect([await textOf(playing), await played(admit('/a'))]).toEqual(['old/a', 'old/a']);
    state.text = 'new';
    expect([await played(admit('/a')), await played(admit('/a')), await textOf(playing)]).toEqual([
      'new/a',
      'new/a',
      'old/a',
    ]);
    expect(statuses).toEqual(['/a 200', '/a 304', '/a 200', '/a 304']);
    const path = await playing.open(never);
    await playing.release();
    await eventually(() => expect(existsSync(path)).toBe(false));
  });

  test('gives sounds that start together one download', async () => {
    const { admit, statuses } = await origin(tagged({ text: 'x' }));
    const assets = await Promise.all([admit('/a'), admit('/a'), admit('/a')]);
    expect([await Promise.all(assets.map(textOf)), statuses]).toEqual([['x/a', 'x/a', 'x/a'], ['/a 200']]);
  });

  test('drops the file that was used longest ago, but none that is in use', async () => {
    const { admit, statuses } = await origin(tagged({ text: 'x'.repeat(30_000) }), { cacheBytes: 100_000 });
    const playing = await admit('/playing');
    await textOf(playing);
    for (const path of ['/a', '/b', '/a', '/c', '/a', '/b']) await played(admit(path));
    expect(statuses.slice(1)).toEqual(['/a 200', '/b 200', '/a 304', '/c 200', '/a 304', '/b 200']);
    const folder = dirname(await playing.open(never));
    await eventually(() => expect(readdirSync(folder)).toHaveLength(3));
    expect(await textOf(playing)).toContain('/playing');
  });

  test('keeps nothing that says no-store, and fetches again what has been deleted', async () => {
    const unkept = await origin(tagged({ text: 'x' }, { 'cache-control': 'private, no-store' }));
    for (const _ of [1, 2]) await played(unkept.admit('/a'));
    const { admit, statuses } = await origin(tagged({ text: 'x' }));
    const first = await admit('/a');
    await textOf(first);
    rmSync(await first.open(never));
    expect([await played(admit('/a')), statuses, unkept.statuses]).toEqual([
      'x/a',
      ...Array(2).fill(['/a 200', '/a 200']),
    ]);
  });

  test('does not take another file for the same because a redirect leads to one with the same ETag', async () => {
    let target = '/a';
    const { admit } = await origin((request, response) =>
      request.url === '/go'
        ? response.writeHead(302, { location: target }).end()
        : tagged({ text: 'x' })(request, response),
    );
    await played(admit('/go'));
    target = '/b';
    expect(await played(admit('/go'))).toBe('x/b');
  });
});

describe('a download', () => {
  test('that is cut short is an error, and is not kept', async () => {
    const { admit, statuses } = await origin((_, response) => {
      response.writeHead(200, { 'content-length': 10, etag: '"1"' }).write('half', () => response.destroy());
    });
    for (const _ of [1, 2]) await expect(played(admit('/a'))).rejects.toMatchObject({ code: 'FETCH_FAILED' });
    expect(statuses).toHaveLength(2);
  });

  test('is unpacked if it was stored compressed', async () => {
    const { admit } = await origin((_, response) =>
      response.setHeader('content-encoding', 'gzip').end(gzipSync('sound')),
    );
    expect(await played(admit('/a'))).toBe('sound');
  });

  test('with no length is not shared, goes on past what may be stored, and is then fetched anew for each reading', async () => {
    const text = 'abcdefg'.repeat(50_000);
    const { admit, statuses } = await origin((_, response) => response.write(text, () => response.end()), {
      maxAssetBytes: 100_000,
    });
    const [first, second] = [await admit('/a'), await admit('/a')];
    const texts = [...(await Promise.all([textOf(first), textOf(second)])), await textOf(first)];
    expect([texts.map((each) => each === text), statuses.length]).toEqual([[true, true, true], 3]);
  });

  test('ends with its last sound', async () => {
    let isOpen = true;
    const { admit } = await origin((_, response) => response.on('close', () => (isOpen = false)).write('live'));
    const asset = await admit('/a');
    await asset.open(never);
    await asset.release();
    await eventually(() => expect(isOpen).toBe(false));
  });
});

test('the downloads of a service that was killed are removed, and those of a running one are not', async () => {
  const path = scratch();
  vi.stubEnv('TMPDIR', path());
  onTestFinished(() => vi.unstubAllEnvs());
  const { text: ended } = await execute(process.execPath, ['-p', 'process.pid']);
  const folders = [ended.trim(), process.ppid, process.pid].map((pid) =>
    path(`drumhead-assets-${encodeURIComponent(hostname())}-${pid}-abcdef`),
  );
  for (const folder of folders) mkdirSync(folder);
  await assetsWith({ allowedHosts: ['*'] });
  expect(folders.map((folder) => existsSync(folder))).toEqual([false, true, true]);
});
