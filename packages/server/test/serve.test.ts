import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { pipeline } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { Time } from '@drumhead/core';
import { serve } from '@drumhead/server';
import { status } from '@grpc/grpc-js';
import { describe, expect, test } from 'vitest';
import { ffmpeg, PEERS, readWith, scratch } from '../../../test/support/fixtures.js';
import { eventually, launch, listening } from '../../../test/support/processes.js';
import { chunk, codes, fmt, join, number, wav } from '../../elements/test/files.js';
import { saveWav } from '../../elements/test/saved.js';
import { formatOf } from '../../elements/test/signals.js';
import { stemOf } from '../src/live/store.js';
import { connect, follow, premises, service, text } from './client.js';

const refused = (code, words = '') => ({ code, details: expect.stringContaining(words) });

describe('a record', () => {
  test.each(['events', 'liveaudiomixer'])('under the package %s is silent until a sound plays, whole', async (name) => {
    const { client, recorded, records, log } = await service({}, { name });
    const file = await client.start();
    const ear = follow(client);
    await ear.until(0.1);
    expect(await client.send({ url: '100.wav' }, { type: 'OTHER' }, { type: 99 })).toBe('1 applied, 2 ignored');
    await eventually(() => expect(ear.steps.filter((step) => step === 100).length).toBe(48_000));
    expect([await client.stop(), records(), await ear.ended]).toEqual([file, [file], undefined]);
    const take = await recorded();
    expect([take.steps.indexOf(100) >= 4800, take.steps.filter(Boolean).length, codes(take), log]).toEqual([
      true,
      48_000,
      [],
      [],
    ]);
  });

  test('obeys each event, finding its sound by evtId or else by assetUrl', async () => {
    const { client } = await service();
    await client.start();
    const ear = follow(client);
    for (const [event, step] of [
      [{ id: 'bed', url: '1000.wav', loop: true }, 1000],
      [{ url: 'stairs.wav', seek: 10 }, 1020],
      [{ type: 'VOLUME', id: 'bed', url: 'stairs.wav', volume: -20 }, 120],
      [{ type: 'SEEK', id: 'fresh', url: 'stairs.wav', seek: 20 }, 130],
      [{ type: 'PAUSE', url: 'stairs.wav' }, 100],
      [{ type: 'VOLUME', id: 'bed', volume: -20 }, 10],
      [{ type: 'RESUME', url: 'stairs.wav' }, 40],
      [{ type: 'STOP', url: 'stairs.wav' }, 10],
      [{ id: 'bed', url: '100.wav', loop: true, volume: 20 }, 1000],
      [{ type: 'STOP', id: 'bed' }, 0],
    ]) {
      expect(await client.send(event)).toBe('1 applied, 0 ignored');
      await ear.hears(step);
    }
    expect(await client.send({ type: 'PAUSE', id: 'bed' })).toBe('0 applied, 1 ignored');
  });

  test.skipIf(!PEERS).each([
    ['m4a', 'alac'],
    ['mkv', 'flac'],
  ])('plays from a position and seeks both ways in %s', async (extension, codec) => {
    const { client, path, log } = await service();
    const url = `stairs.${extension}`;
    ffmpeg(['-i', path('assets', 'stairs.wav'), '-ar', '8000', '-c:a', codec, path('assets', url)]);
    await client.start();
    const ear = follow(client);
    for (const [event, step] of [
      [{ url, seek: 11 }, 20],
      [{ type: 'SEEK', url, seek: 21 }, 30],
      [{ type: 'SEEK', url, seek: 1 }, 10],
    ]) {
      await client.send(event);
      await ear.hears(step);
    }
    expect(log).toEqual([]);
  });

  test('is not disturbed by a listener that takes nothing, which misses audio instead', async () => {
    const { client, server, recorded } = await service();
    await client.start();
    const [ear, stuck] = [
      follow(client),
      connect(server.port)
        .listen()
        .on('error', () => {}),
    ];
    // This client holds back its server only once it has begun to read.
    stuck.read(0);
    await client.send({ url: '100.wav', loop: true });
    await ear.until(5);
    await client.stop();
    const frames = (await stuck.toArray()).map(({ audio }) => audio.frame);
    const { steps } = await recorded();
    expect([steps.length >= 5 * 48_000, frames.length < steps.length / 960]).toEqual([true, true]);
  });

  test('with an id that is used again, or that looks like a path, gets a file of its own in the directory', async () => {
    const { client, records, path } = await service();
    for (const id of ['../../x', '../../x', '/x', '-rf é\n'.padEnd(256, '語')]) {
      await client.start(id);
      await client.stop(id);
    }
    expect([records().length, readdirSync(path())]).toEqual([4, ['assets', 'records']]);
    expect(['../x', '-a é.b', 'C:\\x'].map(stemOf)).toEqual(['%2e%2e%2fx', '%2da%20é%2eb', 'C%3a%5cx']);
  });

  test('is stopped at its longest duration', async () => {
    const { client, log, recorded } = await service({ maxDuration: Time.milliseconds(300) });
    const file = await client.start();
    await follow(client).ended;
    expect([log, codes(await recorded())]).toEqual([[expect.stringContaining('has run for 300 ms')], []]);
    await expect(client.stop()).rejects.toMatchObject(refused(status.NOT_FOUND, `duration, and is in ${file}`));
  });
});

test('what is wrong or over a limit is refused with its status, and the record goes on', async () => {
  const { client } = await service({ maxRecords: 1, maxSounds: 1 });
  await client.start();
  await client.send({ id: 'a', url: '100.wav', loop: true });
  for (const [call, code] of [
    [() => client.start(), status.ALREADY_EXISTS],
    [() => client.start(''), status.INVALID_ARGUMENT],
    [() => client.start('second'), status.RESOURCE_EXHAUSTED],
    [() => client.stop('other'), status.NOT_FOUND],
    [() => client.listen('other').toArray(), status.NOT_FOUND],
    [() => client.send({ record: 'other', url: '100.wav' }), status.NOT_FOUND],
    [() => client.send({ id: 'b', url: '100.wav' }), status.RESOURCE_EXHAUSTED],
    [() => client.send({ id: 'b' }), status.INVALID_ARGUMENT],
    [() => client.send({ id: 'a', type: 'SEEK', seek: -1 }), status.INVALID_ARGUMENT],
    [() => client.send({ id: 'a', type: 'VOLUME', volume: Number.NaN }), status.INVALID_ARGUMENT],
  ])
    await expect(call()).rejects.toMatchObject({ code });
  await follow(client).hears(100);
});

describe('an asset', () => {
  /** Two hosts, of which the service may use one. That one redirects to wherever its query says. */
  async function withHosts(options) {
    const [{ path }, trespasses] = [await premises(), []];
    const other = await listening(createServer(({ url }, response) => response.end(String(trespasses.push(url)))));
    const host = await listening(
      createServer(({ url }, response) => {
        const [name, query] = url.slice(1).split('?');
        if (name === 'go') response.writeHead(302, { location: query ?? '/go' }).end();
        else if (name === 'slow') response.write('RIFF');
        else if (name === 'page') response.end('<html>Sign in</html>');
        else if (existsSync(path('assets', name))) response.end(readFileSync(path('assets', name)));
        else response.writeHead(404).end();
      }),
    );
    const scene = await service({ allowedHosts: [host], ...options });
    await scene.client.start();
    return { ...scene, host, other, trespasses };
  }

  test('comes from an allowed host, through redirects, and takes events while it is on its way', async () => {
    const { client, host } = await withHosts();
    await client.send(
      { id: 'a', url: `http://${host}/go?/1000.wav`, loop: true },
      { id: 'a', type: 'VOLUME', volume: -20 },
    );
    await follow(client).hears(100);
  });

  test.each([
    ['gone.wav', status.NOT_FOUND, 'There is no asset "gone.wav"'],
    ['http://HOST/gone.wav?secret', status.NOT_FOUND, '/gone.wav" gave HTTP status 404'],
    ['http://HOST/page', status.INVALID_ARGUMENT, '/page" is not audio'],
    ['http://HOST/slow', status.DEADLINE_EXCEEDED, 'sent nothing for 500 ms'],
    ['http://HOST/100.wav', status.RESOURCE_EXHAUSTED, 'larger than 9000 bytes'],
    ['http://HOST/go', status.UNAVAILABLE, 'redirects more than 5 times'],
    ['http://HOST/go?http://OTHER/a.wav', status.PERMISSION_DENIED, 'fetches nothing from'],
  ])('at %s fails alone, and is reported', async (url, code, words) => {
    const { client, host, other, trespasses, log } = await withHosts({
      // Only the case that is meant to stall has a limit that a busy machine could reach.
      fetchTimeout: url.endsWith('slow') ? Time.milliseconds(500) : undefined,
      maxAssetBytes: 9000,
    });
    const ear = follow(client);
    await ear.until(0.02);
    const events = [
      { id: 'bad', url: url.replace('HOST', host).replace('OTHER', other) },
      { url: '100.wav', loop: true },
    ];
    await expect(client.send(...events)).rejects.toMatchObject(refused(code, words));
    await ear.hears(100);
    await eventually(() =>
      expect(ear.failures).toMatchObject([{ evtId: 'bad', message: expect.stringContaining(words) }]),
    );
    expect([trespasses, log]).toEqual([[], [expect.stringContaining(words)]]);
  });

  test('that never ends plays while it arrives, also past what may be stored', async () => {
    const header = wav([fmt({ rate: 48_000 }), chunk('data', [], { size: 2 ** 32 - 1 })], { size: 2 ** 32 - 1 });
    const level = (step) => Buffer.from(new Int16Array(24_000).fill(step).buffer);
    const radio = await listening(
      createServer((_, response) => {
        for (const bytes of [header, level(100), level(200)]) response.write(bytes);
        const timer = setInterval(() => response.write(level(200)), 100);
        response.on('close', () => clearInterval(timer));
      }),
    );
    const { client } = await service({ allowedHosts: [radio], maxAssetBytes: 9000 });
    await client.start();
    const ear = follow(client);
    await client.send({ url: `http://${radio}/live` });
    await ear.hears(200);
  });

  test('that never ends and never plays is given up before it fills the disk', async () => {
    const box = (size, type) => join(number(size, 4, 'be'), type);
    async function* endless() {
      yield join(box(16, 'ftyp'), 'M4A \0\0\0\0', box(2 ** 32 - 1, 'mdat'));
      for (let count = 0; count < 64; count++) yield Buffer.alloc(2 ** 20);
    }
    const host = await listening(createServer((_, response) => pipeline(endless, response, () => {})));
    const { client } = await service({ allowedHosts: [host], maxAssetBytes: 9000 });
    await client.start();
    await expect(client.send({ url: `http://${host}/a.m4a` })).rejects.toMatchObject(
      refused(status.RESOURCE_EXHAUSTED, 'has not begun to play'),
    );
  });

  test('that is taken away while it loops crashes alone', async () => {
    const { client, path } = await withHosts();
    // Too long to be kept in memory, so it is read again each time round.
    await saveWav(path('assets', '1000.wav'), Array(48_000).fill(1000 / 32_768), formatOf('f64le', 48_000));
    const ear = follow(client);
    await client.send({ id: 'bad', url: '1000.wav', loop: true }, { url: '100.wav', loop: true });
    await ear.hears(1100);
    writeFileSync(path('assets', '1000.wav'), 'no longer audio');
    await ear.hears(100);
    await eventually(() =>
      expect(ear.failures).toMatchObject([{ evtId: 'bad', message: expect.stringMatching(/^"1000.wav" /) }]),
    );
  });

  test('from anywhere else is refused untouched, whether or not it exists', async () => {
    const { client, path, other, trespasses } = await withHosts();
    writeFileSync(path('private.wav'), readFileSync(path('assets', '100.wav')));
    symlinkSync(path('private.wav'), path('assets', 'link.wav'));
    symlinkSync('..', path('assets', 'up'));
    const local = [
      '../private.wav',
      '../absent.wav',
      path('private.wav'),
      pathToFileURL(path('private.wav')).href,
      'link.wav',
      'up/private.wav',
    ];
    for (const url of [...local, `http://${other}/a.wav`, `ftp://${other}/a.wav`, 'data:audio/wav,RIFF'])
      await expect(client.send({ url })).rejects.toMatchObject({ code: status.PERMISSION_DENIED });
    expect([trespasses, await client.send({ url: pathToFileURL(path('assets', '100.wav')).href })]).toEqual([
      [],
      '1 applied, 0 ignored',
    ]);
  });

  test('can by default come from nowhere', async () => {
    const { client, host } = await withHosts({ assets: undefined, allowedHosts: undefined });
    for (const url of ['100.wav', `http://${host}/100.wav`])
      await expect(client.send({ url })).rejects.toMatchObject(refused(status.PERMISSION_DENIED, 'Its operator can'));
  });
});

describe('access', () => {
  const token = 'a-token-for-this-test';
  const health = (client) => client.call('/grpc.health.v1.Health/Check', [], (bytes) => [...bytes]);
  async function reflect(client) {
    const call = client.both('/grpc.reflection.v1.ServerReflection/ServerReflectionInfo');
    call.end(text(7, '*'));
    return Buffer.concat(await call.toArray()).toString();
  }

  test('there is reflection, and the health service', async () => {
    const { client } = await service();
    expect(await health(client)).toEqual([1 << 3, 1]);
    for (const name of [
      'events.EventStream',
      'liveaudiomixer.EventStream',
      'drumhead.v1.Records',
      'grpc.health.v1.Health',
    ])
      expect(await reflect(client)).toContain(name);
  });

  test('any host but loopback needs a token, and that a long one', async () => {
    for (const options of [{ host: 'service.invalid' }, { token: 'short' }])
      await expect(serve({ directory: scratch()(), ...options })).rejects.toMatchObject({ code: 'TOKEN_REQUIRED' });
  });

  test('with a token, only health can be asked without it', async () => {
    const { server, records, client } = await service({ token }, { token });
    for (const stranger of [connect(server.port), connect(server.port, { token: `${token}x` })]) {
      for (const call of [stranger.start, stranger.send, () => stranger.listen().toArray(), () => reflect(stranger)])
        await expect(call()).rejects.toMatchObject({ code: status.UNAUTHENTICATED });
      expect([await health(stranger), records()]).toEqual([[1 << 3, 1], []]);
    }
    expect(await client.start()).toBe(records()[0]);
  });

  test('TLS keeps out a client without it', async () => {
    const path = scratch();
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout key -out cert';
    execFileSync('openssl', request.split(' '), { cwd: path(), stdio: 'ignore' });
    const [certificate, key] = ['cert', 'key'].map((name) => readFileSync(path(name), 'utf8'));
    const { client, server } = await service(
      { tls: { certificate, key } },
      { certificate, 'grpc.ssl_target_name_override': 'localhost' },
    );
    expect(await client.start()).toMatch(/^r\..*\.wav$/);
    await expect(connect(server.port).stop()).rejects.toMatchObject({ code: status.UNAVAILABLE });
    await expect(service({ tls: { certificate, key: certificate } })).rejects.toMatchObject({ code: 'INVALID_TLS' });
  });
});

describe('the command', () => {
  async function recording(...flags) {
    const place = await premises();
    const command = launch(['serve', '--assets', 'assets', ...flags], { cwd: place.path(), env: { SERVER_PORT: '0' } });
    const client = connect((await command.said(/Listening on 127\.0\.0\.1:(\d+)/))[1]);
    await client.start();
    await client.send({ url: '1000.wav', loop: true });
    return { ...place, ...command, client, ear: follow(client) };
  }

  test('finishes every record on SIGTERM, as Ogg Opus by default', async () => {
    const { client, child, ended, ear, records, recorded } = await recording();
    await client.start('second');
    const open = client.stream();
    open.reply.catch(() => {});
    await ear.until(0.3);
    child.kill('SIGTERM');
    expect([await ended, records()]).toEqual([
      { status: 0, signal: null },
      Array(2).fill(expect.stringMatching(/\.opus$/)),
    ]);
    for (const name of records()) expect(codes(await recorded(name))).toEqual([]);
  });

  test.skipIf(!PEERS).each(['opus', 'wav', 'flac'])(
    'after SIGKILL leaves %s that plays, missing under two seconds',
    async (format) => {
      const { child, ear, path, records } = await recording('--format', format);
      await ear.until(3);
      child.kill('SIGKILL');
      await ear.ended;
      const { samples } = readWith('ffmpeg', path('records', records()[0]));
      expect(samples.length / 2).toBeGreaterThan(ear.steps.length - 2 * 48_000);
    },
  );

  test('takes --port before SERVER_PORT, and says so if that is in use', async () => {
    const [, port] = (await listening(createServer())).split(':');
    const { ended, log } = launch(['serve', '--port', port], { cwd: scratch()(), env: { SERVER_PORT: '0' } });
    expect([(await ended).status, log()]).toEqual([
      1,
      `drumhead: Cannot listen on 127.0.0.1:${port} (EADDRINUSE). Choose another port or host.\n`,
    ]);
  });
});
