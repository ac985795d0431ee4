// The proof that no record hurts another. It runs in real time on large files, so only `npm run neighbours` runs it.

import { createReadStream, linkSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { ffmpeg } from '../../../test/support/fixtures.js';
import { launch, listening } from '../../../test/support/processes.js';
import { range } from '../../core/test/support.js';
import { saveWav } from '../../elements/test/saved.js';
import { formatOf } from '../../elements/test/signals.js';
import { bucket } from './bucket.js';
import { connect, premises } from './client.js';

const NEIGHBOURS = range(16).map((index) => `neighbour${index}`);
/** The neighbours play a count from 1 to this, again and again, so each sample says which must follow it. */
const TOP = 30_000;
const LONG_FILES = ['hour.mp3', 'hour.flac', 'hour.m4a'];

async function makeAssets(path) {
  const count = range(10 * TOP).map((frame) => ((frame % TOP) + 1) / 32_768);
  await saveWav(path('assets', 'count.wav'), count, formatOf('s16le', 48_000));
  const noise = ['-f', 'lavfi', '-i', 'anoisesrc=d=10:a=0.1:seed=1', '-ac', '2'];
  ffmpeg([...noise, '-write_xing', '0', '-id3v2_version', '0', path('ten.mp3')]);
  writeFileSync(path('assets', 'hour.mp3'), Buffer.concat(Array(360).fill(readFileSync(path('ten.mp3')))));
  ffmpeg([...noise, path('ten.m4a')]);
  ffmpeg(['-stream_loop', '359', '-i', path('ten.m4a'), '-c', 'copy', path('assets', 'hour.m4a')]);
  ffmpeg([
    '-f',
    'lavfi',
    '-i',
    'anoisesrc=d=3600:r=16000:a=0.1:seed=1',
    '-sample_fmt',
    's16',
    path('assets', 'hour.flac'),
  ]);
  ffmpeg(['-stream_loop', '99', '-i', path('ten.mp3'), path('large.wav')]);
}

test.skipIf(!process.env.NEIGHBOURS).each([1, 2])(
  'far seeks, long files, a large download and a large upload change no sample of 16 other records, on %i threads',
  async (threads) => {
    const [{ path, recorded }, { access }] = [await premises(), await bucket()];
    await makeAssets(path);
    const host = await listening(
      createServer((_request, response) => createReadStream(path('large.wav')).pipe(response)),
    );
    const flags = `--assets assets --format wav --max-records 18 --threads ${threads} --allow-host ${host} --upload ${access.url}`;
    const env = { SERVER_PORT: '0', AWS_ACCESS_KEY_ID: access.accessKey, AWS_SECRET_ACCESS_KEY: access.secretKey };
    const { said, log, child } = launch(['serve', ...flags.split(' ')], { cwd: path(), env });
    const client = connect((await said(/Listening on 127\.0\.0\.1:(\d+)/))[1]);
    // An upload takes a record's own name away.
    for (const id of NEIGHBOURS) linkSync(path('records', await client.start(id)), path('records', id));
    await client.send(...NEIGHBOURS.map((record) => ({ record, url: 'count.wav', loop: true })));
    const began = performance.now();

    await client.start();
    const urls = [...LONG_FILES, `http://${host}/large.wav`];
    await client.send(...urls.map((url) => ({ url })));
    for (const seek of [3500, 10, 900, 3000]) {
      await client.send(...urls.map((url) => ({ type: 'SEEK', url, seek: url.startsWith('http') ? seek / 5 : seek })));
      await sleep(1500);
    }
    const large = await client.start('large');
    await sleep(500);
    truncateSync(path('records', large), 300 * 2 ** 20);
    expect(await client.stop('large')).toMatch(/^s3:/);
    // The whole process is held up too, as on a machine that is swapping.
    child.kill('SIGSTOP');
    await sleep(1000);
    child.kill('SIGCONT');
    await sleep(2000);

    const seconds = (performance.now() - began) / 1000;
    await Promise.all(['r', ...NEIGHBOURS].map((id) => client.stop(id)));
    expect(log()).not.toMatch(/sound\.failed|record\.failed/);
    for (const id of NEIGHBOURS) {
      const { steps } = await recorded(id);
      // The last 5 ms are a fade.
      const heard = steps.slice(steps.indexOf(1), steps.findLastIndex(Boolean) - 240);
      const wrong = heard.findIndex((step, frame) => step !== (frame % TOP) + 1);
      expect({ id, wrong, whole: heard.length / 48_000 > seconds - 1 }).toEqual({ id, wrong: -1, whole: true });
    }
  },
  300_000,
);
