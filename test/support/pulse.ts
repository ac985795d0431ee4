import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { scratch } from './fixtures.js';
import { background, eventually } from './processes.js';

/** Tests of sound devices are skipped where PulseAudio is missing, except in CI. */
export const PULSE = Boolean(process.env.CI) || !spawnSync('pulseaudio', ['--version']).error;

const FORMAT = ['--format=s16le', '--rate=48000', '--channels=2'];

/** A sound server for one test, whose speaker is also its microphone. Processes with its `env` know no other. */
export async function soundServer() {
  const path = scratch();
  const env = {
    ...process.env,
    HOME: path(),
    XDG_RUNTIME_DIR: path(),
    PULSE_SERVER: `unix:${path('socket')}`,
    PULSE_SOURCE: 'test.monitor',
  };
  writeFileSync(path('.asoundrc'), 'pcm.!default { type pulse }\n');
  const modules = [
    `module-native-protocol-unix socket=${path('socket')} auth-anonymous=1`,
    'module-null-sink sink_name=test rate=48000 channels=2 format=s16le norewinds=1',
  ];
  const flags = ['-n', '--daemonize=no', '--exit-idle-time=-1', '--use-pid-file=no', '--disable-shm=yes'];
  const server = background('pulseaudio', [...flags, ...modules.flatMap((module) => ['-L', module])], {
    env,
    stdio: 'ignore',
  });
  await eventually(() => expect(existsSync(path('socket')) && spawnSync('pactl', ['info'], { env }).status).toBe(0));

  const chunks = [];
  background('parec', ['-d', 'test.monitor', '--latency-msec=20', ...FORMAT], { env }).stdout.on('data', (chunk) =>
    chunks.push(chunk),
  );
  await eventually(() => expect(chunks.length).toBeGreaterThan(10));
  const heard = () => Buffer.concat(chunks);
  return {
    path,
    env,
    server,
    heard,
    /** Waits until the speaker has played on for that many seconds. */
    async listen(seconds) {
      const until = heard().length + seconds * 192_000;
      await eventually(() => expect(heard().length).toBeGreaterThan(until));
    },
    play: (bytes) => once(background('pacat', FORMAT, { env }).stdin.end(bytes), 'close'),
  };
}
