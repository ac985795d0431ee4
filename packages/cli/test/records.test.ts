import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { samplesOf } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { BIN, execute } from '../../../test/support/processes.js';
import { decode } from '../../elements/test/files.js';
import { service } from '../../server/test/client.js';

test('drumhead records starts, plays, lists, listens and stops, with a token and over TLS', async () => {
  const [path, token] = [scratch(), 'a-token-for-this-test'];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert';
  execFileSync('openssl', `${request} -subj /CN=test -addext subjectAltName=IP:127.0.0.1`.split(' '), {
    cwd: path(),
    stdio: 'ignore',
  });
  const [certificate, key] = ['cert', 'key'].map((name) => readFileSync(path(name), 'utf8'));
  const { server, records } = await service({ token, tls: { certificate, key } });
  const run = (words, DRUMHEAD_TOKEN = token) =>
    execute(
      process.execPath,
      [BIN, 'records', '--host', '127.0.0.1', ...words.split(' '), '--port', server.port, '--tls-ca', 'cert'],
      { cwd: path(), env: { ...process.env, DRUMHEAD_TOKEN, SERVER_PORT: '1' } },
    );

  const { text: file } = await run('start show');
  expect(file).toBe(`${records()[0]}\n`);
  const [played, missing, stranger] = await Promise.all([
    run('play show stairs.wav --from 20 --gain 20 --loop'),
    run('play show gone.wav'),
    run('list', ''),
  ]);
  expect([played, missing, stranger]).toMatchObject([
    { status: 0, stderr: '' },
    { status: 1, stderr: 'drumhead: There is no asset "gone.wav".\n' },
    { status: 1, stderr: expect.stringContaining('DRUMHEAD_TOKEN') },
  ]);
  const [list, heard] = await Promise.all([run('list'), run('listen show --duration 0.25')]);
  expect(list.text).toMatch(/^show {2}running {2}20\S+Z {2}show\.\S+\n {2}stairs\.wav {2}20 dB\n$/);
  const samples = samplesOf(await decode(heard.stdout));
  expect([heard.status, samples.length, samples.at(-1) > 0]).toEqual([0, 24_000, true]);
  expect((await run('stop show')).text).toBe(file);
});
