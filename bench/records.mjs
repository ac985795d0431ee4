// How many records of four looping sounds the service keeps in real time on one core, written as Ogg Opus.
// The whole process is held to that core, with its threads for calls, files, compiling and garbage. After three seconds
// to settle, a count is in real time if no hole is logged, and if no block of the first or the last record reaches its
// listener more than the mixer's latency later than the promptest.
//
// `node bench/records.mjs 32 36` tries only those counts.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { connect } from '../dist/server/index.js';
import { chords, saved, tune } from '../examples/sounds.mjs';

const SECONDS = 5;
const MOST_LAG_MS = 100;
const BIN = fileURLToPath(new URL('../dist/cli/bin.js', import.meta.url));

if (spawnSync('taskset', ['--version']).error) {
  console.log('The records are not measured, as there is no taskset to hold the service to one core.');
  process.exit();
}
const [, core] = /Cpus_allowed_list:.*?(\d+)$/m.exec(readFileSync('/proc/self/status', 'utf8'));
const assets = [await saved(tune, 10), await saved(chords, 6.4, 48_000)];

/** The user and system time of a process, which Linux counts in hundredths of a second. */
function cpuSeconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

async function lagMs(client, id) {
  const delays = [];
  for await (const { audio } of client.listen(id, AbortSignal.timeout(1000 * SECONDS)))
    delays.push(performance.now() - audio.frame / 48);
  return delays.length < 25 * SECONDS ? Infinity : Math.max(...delays) - Math.min(...delays);
}

async function measure(count) {
  const directory = await mkdtemp(join(tmpdir(), 'drumhead-bench-'));
  const flags = ['--port', 0, '--directory', directory, '--assets', dirname(assets[0]), '--max-records', count];
  const server = spawn('taskset', ['-c', core, process.execPath, BIN, 'serve', '--threads', 1, ...flags]);
  try {
    const log = createInterface(server.stderr);
    const client = await connect({ port: JSON.parse(await once(log, 'line')).port });
    for (let record = 0; record < count; record++) {
      const play = { type: 'PLAY', recordId: `${record}`, loop: true, volumeDeltaDb: -12 };
      await client.start(play.recordId);
      await client.send(...[0, 1, 2, 3].map((sound) => ({ ...play, evtId: `${sound}`, assetUrl: assets[sound % 2] })));
    }
    await sleep(3000);
    let holes = 0;
    log.on('line', (line) => JSON.parse(line).event === 'record.hole' && holes++);
    const before = cpuSeconds(server.pid);
    const lag = Math.max(...(await Promise.all([lagMs(client, '0'), lagMs(client, `${count - 1}`)])));
    const load = (cpuSeconds(server.pid) - before) / SECONDS;
    const sounds = (await client.list()).flatMap((record) => record.sounds).length;
    client.close();
    return {
      inRealTime: lag < MOST_LAG_MS && holes === 0 && sounds === 4 * count,
      figures: `${Math.round(100 * load)}% of the core, a lag of ${Math.round(lag)} ms, ${holes} holes`,
    };
  } finally {
    server.kill('SIGKILL');
    await once(server, 'close');
    await rm(directory, { recursive: true });
  }
}

const counts = process.argv.slice(2).map(Number);
for (const count of counts) console.log(`${count} records: ${(await measure(count)).figures}`);
if (counts.length === 0) {
  let kept = 'Not even 4 records of four sounds stay in real time on one core';
  for (let count = 4; ; count += 4) {
    const { inRealTime, figures } = await measure(count);
    if (!inRealTime) {
      console.log(`${kept}; ${count} do not (${figures})`);
      break;
    }
    kept = `${count} records of four sounds stay in real time on one core (${figures})`;
  }
}
