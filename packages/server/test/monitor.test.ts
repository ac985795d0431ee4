import { createServer } from 'node:http';
import { jsonLogger } from '@drumhead/server';
import { describe, expect, onTestFinished, test } from 'vitest';
import { listening } from '../../../test/support/processes.js';
import { Monitor } from '../src/monitor/monitor.js';
import { service } from './client.js';

const silent = { info() {}, warn() {} };

describe('the log', () => {
  async function jsonLog(secrets) {
    const lines = [];
    return { lines, monitor: new Monitor(await jsonLogger({ write: (line) => lines.push(line) }), secrets) };
  }

  test('gives a logger with only info and warn the message, and nothing else', () => {
    const calls = [];
    const monitor = new Monitor({
      info: (...all) => calls.push(['info', ...all]),
      warn: (...all) => calls.push(['warn', ...all]),
    });
    monitor.info('record.started', 'Started', { record: 'a' });
    monitor.warn('record.failed', 'Failed', { record: 'a' });
    expect(calls).toEqual([
      ['info', 'Started'],
      ['warn', 'Failed'],
    ]);
  });

  test("as JSON is one line with its fields, in which users' text stays text", async () => {
    const { lines, monitor } = await jsonLog();
    const record = 'why? "},\n%s %d\x1b[2J\x9b\u2028 語';
    monitor.warn('record.hole', record, { record, seconds: 0.5 });
    expect(lines).toEqual([expect.stringMatching(/^[^\p{Cc}\u2028]+\n$/u)]);
    expect(JSON.parse(lines[0])).toMatchObject({
      level: 'warn',
      event: 'record.hole',
      msg: record,
      record,
      seconds: 0.5,
    });
  });

  test.each([
    ['GET https://h/a.mp3?X-Amz-Signature=abc failed', 'GET https://h/a.mp3?[hidden] failed'],
    ['"https://h/a b.mp3?abc d\\"e" is not audio', '"https://h/a b.mp3?[hidden]" is not audio'],
    ['There is no asset "h/a.mp3?sig=abc".', 'There is no asset "h/a.mp3?[hidden]".'],
    ['"https://h/a#abc', '"https://h/a#[hidden]'],
    ['redis://:p@ss@h:6379 is down', 'redis://[hidden]@h:6379 is down'],
    ['Bearer the-long-token was sent', 'Bearer [hidden] was sent'],
    ['It is at s3://calls/why?.ogg', 'It is at s3://calls/why?.ogg'],
    ['Is redis at redis://h? No', 'Is redis at redis://h?[hidden] No'],
  ])('hides the secrets in: %s', async (message, expected) => {
    const { lines, monitor } = await jsonLog(['the-long-token', 'redis', undefined]);
    monitor.info('test', message, { text: message });
    const { msg, text } = JSON.parse(lines[0]);
    expect([msg, /abc|p@ss|long-token/.test(text)]).toEqual([expected, false]);
  });
});

describe('metrics', () => {
  async function open(kind, options) {
    const monitor = await Monitor.open(kind, { logger: silent, metricsPort: 0, ...options }, []);
    onTestFinished(() => monitor.close());
    return { monitor, get: (path = '/metrics') => fetch(`http://127.0.0.1:${monitor.metricsPort}${path}`) };
  }

  test('are kept apart for each service in a process, and start at 0', async () => {
    const services = [await open('serve'), await open('serve'), await open('worker')];
    const [{ monitor, get }] = services;
    monitor.count('uploads.failed');
    monitor.count('underrun_seconds', 0.25);
    monitor.gauge('records', () => 3);
    monitor.observeThreadDelay(0.03);
    const [first, second, worker] = await Promise.all(services.map(async ({ get }) => (await get()).text()));
    for (const line of [
      'drumhead_uploads_total{outcome="failed"} 1',
      'drumhead_underrun_seconds_total 0.25',
      'drumhead_records 3',
      'drumhead_event_loop_delay_seconds_sum{thread="records"} 0.03',
    ])
      expect([first.includes(`\n${line}\n`), second.includes(line)]).toEqual([true, false]);
    expect(second).toContain('drumhead_uploads_total{outcome="failed"} 0');
    expect([worker.includes('drumhead_jobs 0'), worker.includes('uploads')]).toEqual([true, false]);
    expect((await get('/')).status).toBe(404);
  });

  test("follow a service's records, and end with it", async () => {
    const { client, server } = await service({ metricsPort: 0 });
    const lines = async () =>
      (await (await fetch(`http://127.0.0.1:${server.metricsPort}/metrics`)).text()).split('\n');
    await client.start();
    await client.send({ url: '100.wav', loop: true });
    await expect(client.start()).rejects.toThrow('is running');
    expect(await lines()).toEqual(
      expect.arrayContaining(['drumhead_records 1', 'drumhead_sounds 1', 'drumhead_refusals_total 1']),
    );
    await client.stop();
    expect(await lines()).toEqual(
      expect.arrayContaining([
        'drumhead_records 0',
        'drumhead_records_ended_total{outcome="finished"} 1',
        expect.stringMatching(/^drumhead_recorded_bytes_total [1-9]/),
      ]),
    );
    await server.close();
    await expect(lines()).rejects.toThrow('fetch failed');
  });

  test('need a port, and one that is free', async () => {
    const [, port] = (await listening(createServer())).split(':');
    await expect(open('serve', { metricsPort: Number(port) })).rejects.toMatchObject({ code: 'CANNOT_LISTEN' });
    await expect(open('serve', { metricsPort: undefined, metricsHost: '127.0.0.1' })).rejects.toThrow('no port');
  });
});
