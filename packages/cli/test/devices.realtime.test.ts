import { cpSync, existsSync, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { probe, toInt16 } from '@drumhead/elements';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { BIN, eventually, execute, ROOT, runScript } from '../../../test/support/processes.js';
import { PULSE, soundServer } from '../../../test/support/pulse.js';
import { DeviceFeed } from '../../elements/src/devices/device-feed.js';
import { codes, decode } from '../../elements/test/files.js';
import { bytesOf, runsOf, SLOW } from '../../elements/test/live.js';
import { saveWav } from '../../elements/test/saved.js';
import { encode, formatOf, noise, synthesise } from '../../elements/test/signals.js';

const hiss = (seconds) => synthesise(48_000 * seconds, 2, noise(1));
const soundingSeconds = (bytes) => toInt16(bytes.subarray(0, bytes.length & ~1)).filter(Boolean).length / 96_000;

async function studio(seconds = 0.3) {
  const server = await soundServer();
  await saveWav(server.path('clip.wav'), hiss(seconds), formatOf('s16le', 48_000, 2));
  const drumhead = (args, options) =>
    execute(process.execPath, [BIN, ...args.split(' ')], { cwd: server.path(), env: server.env, ...options });
  const sounding = () => eventually(() => expect(soundingSeconds(server.heard())).toBeGreaterThan(0.2));
  return { ...server, drumhead, sounding, clip: Buffer.from(encode(hiss(seconds), 's16le')) };
}

describe.skipIf(!PULSE)('with a sound server', () => {
  test('a clip of 0.3 s arrives whole and bit for bit, nothing is printed, and the process exits unaided', async () => {
    const { drumhead, heard, listen, clip, path } = await studio();
    expect(await drumhead('play clip.wav')).toMatchObject({ status: 0, text: '', stderr: '' });
    await listen(0.2);
    expect([heard().includes(clip), existsSync(path('crash.log'))]).toEqual([true, false]);
  });

  test('playing takes as long as the sound does, and a timeline plays too', async () => {
    const { drumhead, heard, path } = await studio();
    writeFileSync(
      path('show.json'),
      '{ "version": 1, "clips": [{ "file": "clip.wav", "loop": true, "duration": 2 }] }',
    );
    await drumhead('play show.json --device default');
    expect(soundingSeconds(heard())).toBeCloseTo(2, 2);
  });

  test.each(['SIGINT', 'SIGKILL'])("on %s the sound stops, and the device's process goes", async (signal) => {
    const { drumhead, heard, listen, sounding } = await studio();
    let helper = '';
    const started = async (child) => {
      await sounding();
      helper = readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').trim();
      child.kill(signal);
    };
    expect(await drumhead('play clip.wav --loop --duration 600', { started })).toMatchObject({ signal, stderr: '' });
    const status = () =>
      existsSync(`/proc/${helper}`) ? readFileSync(`/proc/${helper}/stat`, 'utf8').split(' ')[2] : 'Z';
    await eventually(() => expect([helper, status()]).toEqual([expect.stringMatching(/^\d+$/), 'Z']));
    await listen(0.5);
    expect(soundingSeconds(heard().subarray(-19_200))).toBe(0);
  });

  test('on a terminal it shows the position and level, and space pauses', async () => {
    const { env, path, heard, listen, sounding } = await studio(1.5);
    const started = async ({ stdin }) => {
      await sounding();
      stdin.write(' ');
      await eventually(() => expect(soundingSeconds(heard().subarray(-96_000))).toBe(0));
      stdin.write(' ');
    };
    const line = `"${process.execPath}" "${BIN}" play clip.wav`;
    const { status, text } = await execute('script', ['-qec', line, '/dev/null'], { cwd: path(), env, started });
    await listen(0.2);
    expect([status, soundingSeconds(heard())]).toEqual([0, expect.closeTo(1.51, 1)]);
    expect(text).toMatch(/█+░* +-6 dB {2}0:0[01]\.\d \/ 0:01\.5.*paused/s);
  });

  test.each(['wav', 'flac'])('a recording to %s is whole after Ctrl-C', async (extension) => {
    const { drumhead, path, play, listen, heard, clip } = await studio();
    const file = path(`take.${extension}`);
    const started = async (child) => {
      await eventually(() => expect(statSync(file).size).toBeGreaterThan(0));
      await play(clip);
      await eventually(() => expect(heard().includes(clip)).toBe(true));
      await listen(1);
      process.kill(-child.pid, 'SIGINT');
    };
    const result = await drumhead(`record -o take.${extension} --rate 48000 --channels 2`, { started, detached: true });
    const take = await decode(readFileSync(file));
    expect([result.status, result.stderr, codes(take), Buffer.from(take.payload).includes(clip)]).toEqual([
      0,
      '',
      [],
      true,
    ]);
    expect(take.streamFormat.totalFrames).toBe(take.payload.length / 4);
  });

  test('a recording whose device goes away is whole too, and the failure is reported', async () => {
    const { drumhead, path, server } = await studio();
    const started = () =>
      eventually(() => expect(statSync(path('take.wav')).size).toBeGreaterThan(9999)).then(() => server.kill());
    expect(await drumhead('record -o take.wav', { started })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('The sound device "default" failed'),
    });
    const { frames, warnings } = await probe(path('take.wav'));
    expect([frames > 4000, warnings]).toEqual([true, []]);
  });

  test('a recording with a duration has exactly that', async () => {
    const { drumhead, path } = await studio();
    expect(await drumhead('record -o take.opus --duration 250ms')).toMatchObject({ status: 0, stderr: '' });
    expect(await probe(path('take.opus'))).toMatchObject({ frames: 12_000, streamFormat: { channels: 1 } });
  });

  test('devices are listed, and an unknown one is an error that leaves an earlier file alone', async () => {
    const { drumhead, path, clip } = await studio();
    expect((await drumhead('devices')).text).toMatch(/\d {2}default: \d+ in \(default\), \d+ out \(default\)/);
    for (const args of ['play clip.wav --device 99', 'record -o clip.wav --device nothing'])
      expect(await drumhead(args)).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/^drumhead: No device .* "default"/),
      });
    expect(readFileSync(path('clip.wav')).includes(clip)).toBe(true);
  });

  test("a live mixer follows the sink's clock, and a crash of the device's process is a crash of the sink alone", async () => {
    const { env, heard, listen } = await studio();
    const result = await runScript(
      `import { readFileSync } from 'node:fs';
      import { link, Pipeline } from '@drumhead/core';
      import { LiveAudioMixer, PortAudioSink, ToneSource } from '@drumhead/elements';
      const [pipeline, speaker] = [new Pipeline(), new PortAudioSink()];
      pipeline.spec(link(new ToneSource()).to(new LiveAudioMixer()).to(speaker), { clockProvider: speaker });
      const { done } = pipeline.start();
      await new Promise((resolve) => speaker.clock.subscribe((ratio) => ratio !== 1 && resolve()));
      console.log(speaker.clock.ratio);
      process.kill(Number(readFileSync('/proc/self/task/' + process.pid + '/children', 'utf8')), 'SIGSEGV');
      await done.catch(({ code }) => console.log(code));`,
      { env },
    );
    await listen(0.1);
    const [ratio, code] = result.text.split('\n');
    expect([Math.round(ratio), code, result.status, soundingSeconds(heard()) > 1]).toEqual([
      1,
      'DEVICE_FAILED',
      0,
      true,
    ]);
  });
});

test('without the addon the rest works, and the error says what to install', async () => {
  const path = scratch();
  for (const name of ['dist', 'package.json']) cpSync(`${ROOT}${name}`, path(name), { recursive: true });
  mkdirSync(path('node_modules'));
  for (const name of ['commander', 'rxjs']) symlinkSync(`${ROOT}node_modules/${name}`, path('node_modules', name));
  await saveWav(path('a.wav'), [0.5], SLOW);
  const drumhead = (...args) => execute(process.execPath, ['dist/cli/bin.js', ...args], { cwd: path(), env: {} });
  expect(await drumhead('convert', 'a.wav', '-o', 'b.flac')).toMatchObject({ status: 0 });
  expect(await drumhead('play', 'a.wav')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^drumhead: Sound devices need the addon .* npm install naudiodon[^\n]*\n$/),
  });
});

test('a speaker waits for a cushion after a silence, and fades for a pause or a flush', () => {
  const feed = new DeviceFeed(SLOW, 2, 6);
  const next = (chunks) => runsOf(Array.from({ length: chunks }, () => [...toInt16(feed.next().bytes)]).flat());
  feed.write(bytesOf([100, 100]));
  expect(next(4)).toBe('4×0 2×100 2×0');
  feed.write(bytesOf(Array(20).fill(100)));
  expect(next(1)).toBe('2×100');
  feed.paused = true;
  expect(next(2)).toBe('1×50 3×0');
  feed.paused = false;
  expect(next(2)).toBe('1×0 1×50 2×100');
  feed.flush();
  feed.write(bytesOf([7]));
  feed.ended = true;
  expect([next(2), feed.drained]).toEqual(['1×50 1×0 1×7 1×0', true]);
  feed.close();
});
