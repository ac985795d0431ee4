// How many records of four looping sounds one process of the service keeps in real time, written as Ogg Opus.
// A count is in real time if no block reaches a listener more than the mixer's latency later than the promptest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { credentials, loadPackageDefinition } from '@grpc/grpc-js';
import { load } from '@grpc/proto-loader';
import { chords, saved, tune } from '../examples/sounds.mjs';

const SECONDS = 5;
const MOST_LAG_MS = 100;
const inDist = (path) => fileURLToPath(new URL(`../dist/${path}`, import.meta.url));
const assets = [await saved(tune, 10), await saved(chords, 6.4, 48_000)];
const protos = loadPackageDefinition(
  await load(
    ['events', 'drumhead'].map((name) => inDist(`server/proto/${name}.proto`)),
    { longs: Number },
  ),
);

async function lagMs(count) {
  const directory = await mkdtemp(join(tmpdir(), 'drumhead-bench-'));
  const flags = ['--port', '0', '--directory', directory, '--assets', dirname(assets[0]), '--max-records', '1000'];
  const server = spawn(process.execPath, [inDist('cli/bin.js'), 'serve', ...flags]);
  const [address] = /127\S+/.exec(await once(server.stderr, 'data'));
  const [control, ears] = [protos.events.EventStream, protos.drumhead.v1.Records].map(
    (Client) => new Client(address, credentials.createInsecure()),
  );
  for (let record = 0; record < count; record++) {
    await promisify(control.Start.bind(control))({ id: `${record}` });
    const events = control.StreamEvents(() => {});
    for (const sound of [0, 1, 2, 3])
      events.write({
        recordId: `${record}`,
        evtId: `${sound}`,
        type: 'PLAY',
        assetUrl: assets[sound % 2],
        loop: true,
        volumeDeltaDb: -12,
      });
    events.end();
  }
  await sleep(3000);
  const delays = [];
  const listener = ears.Listen({ recordId: '0' }).on('error', () => {});
  listener.on('data', ({ audio }) => delays.push(performance.now() - audio.frame / 48));
  await sleep(1000 * SECONDS);
  server.kill('SIGKILL');
  await once(server, 'close');
  await rm(directory, { recursive: true });
  return delays.length < 25 * SECONDS ? Infinity : Math.max(...delays) - Math.min(...delays);
}

let [kept, count] = [0, 4];
for (; (await lagMs(count)) < MOST_LAG_MS; count += 4) kept = count;
console.log(`${kept} records of four sounds stay in real time on one core; ${count} do not`);
