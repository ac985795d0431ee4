import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { samplesOf } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { decode } from '../packages/elements/test/files.js';
import { scratch } from './support/fixtures.js';
import { background, eventually, example, execute } from './support/processes.js';

async function startAgent() {
  const child = background(process.execPath, [example('voice-agent'), '0']);
  const log = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].on('data', (text) => {
      log[name] += text;
    });
  const said = (pattern) => eventually(() => pattern.exec(log.stdout) ?? expect(log.stdout).toMatch(pattern));
  const [url] = await said(/ws:\S+(?=\n)/);
  return { url, log, said };
}

test('the voice agent falls silent where it says that it was cut off, and then gives a whole reply', async () => {
  const [{ url, log, said }, path] = [await startAgent(), scratch()('call.wav')];
  expect(await execute(process.execPath, [example('voice-caller'), url, path])).toMatchObject({
    status: 0,
    stderr: '',
    text: 'Interrupting\nThe agent has stopped talking\nThe agent has finished its reply\n',
  });
  const [, played] = await said(/greeting was cut off after (\S+) s\nThe caller has heard the whole reply\n$/);
  const samples = samplesOf(await decode(readFileSync(path)));
  const sounding = [...samples.keys()].filter((frame) => samples[frame] !== 0).map((frame) => frame / 8000);
  const reply = sounding.findIndex((time, index) => time - sounding[index - 1] > 0.5);
  const lengths = [sounding[reply - 1] - sounding[0], sounding.at(-1) - sounding[reply]];
  expect([lengths, log.stderr]).toEqual([[expect.closeTo(Number(played), 1), expect.closeTo(2, 1)], '']);
});

test('the voice agent hangs up on a caller who sends rubbish, and goes on with the others', async () => {
  const { url, log } = await startAgent();
  const { WebSocket } = createRequire(example('voice-agent'))('ws');
  const [good, bad] = [new WebSocket(url), new WebSocket(url)];
  await Promise.all([once(good, 'open'), once(bad, 'open')]);
  bad.send('<html>');
  await once(bad, 'close');
  await eventually(() => expect(log.stderr).toMatch(/JSON/));

  good.send(JSON.stringify({ event: 'start', streamSid: 'MZ1', start: { streamSid: 'MZ1' } }));
  const message = JSON.parse((await once(good, 'message'))[0]);
  expect(message).toEqual({ event: 'media', streamSid: 'MZ1', media: { payload: expect.any(String) } });
  expect(Buffer.from(message.media.payload, 'base64')).toHaveLength(160);
  good.send(JSON.stringify({ event: 'stop', streamSid: 'MZ1', stop: {} }));
  await once(good, 'close');
});

test('the metronome is silent while it is paused, and counts on afterwards', async () => {
  const { status, stderr, text } = await execute(process.execPath, [example('metronome')]);
  expect([status, stderr]).toEqual([0, '']);
  expect(text).toMatch(/^(Beat \d+\n)+Told it to pause\nTold it to resume\n(Beat \d+\n)+$/);
  const beats = text.match(/\d+/g).map(Number);
  expect(beats).toEqual(beats.map((_, index) => index + 1));
});
