import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, statfsSync } from 'node:fs';
import { createServer } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { probe, render } from '@drumhead/elements';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { saveWav } from './saved.js';
import { chords, formatOf } from './signals.js';

async function setUp() {
  const path = scratch();
  await saveWav(path('a.wav'), chords(8000, 1, 8000), formatOf('s16le', 8000));
  return { path, clips: [{ file: path('a.wav') }] };
}

afterEach(() => vi.unstubAllEnvs());

test('the options take text, as job files give them', async () => {
  const { path, clips } = await setUp();
  for (const normalize of ['-6 dB', { peakDb: '-6 dB' }]) {
    await render({ clips }, { output: path('o.wav'), sampleRate: '16 kHz', channels: 'stereo', normalize });
    const { streamFormat, measurement } = await probe(path('o.wav'), { measure: true });
    expect(streamFormat).toMatchObject({ sampleRate: 16_000, channels: 2 });
    expect(measurement.peakDb).toBeCloseTo(-6, 2);
  }
  await expect(render({ clips }, { output: path('o.wav'), normalize: { peakDb: '-16 LUFS' } })).rejects.toThrow(
    'normalize must be',
  );
});

test.each(['s16le', 'u8', 's24le'])(
  'a lone clip of floats is rounded to %s and clamped as a mix is',
  async (sampleFormat) => {
    const path = scratch();
    await saveWav(
      path('loud.wav'),
      chords(70_001, 2).map((sample) => 5 * sample),
      formatOf('f32le', 48_000, 2),
    );
    await saveWav(path('silent.wav'), new Float64Array(2 * 70_001), formatOf('s16le', 48_000, 2));
    const clip = { file: path('loud.wav') };
    const renderTo = async (name, clips) => {
      const warnings = [];
      const logger = { warn: (message) => warnings.push(message) };
      await render({ clips }, { output: path(name), sampleFormat, clipping: 'clamp', logger });
      return { bytes: readFileSync(path(name)), warnings };
    };
    const [lone, mixed] = [
      await renderTo('a.wav', [clip]),
      await renderTo('b.wav', [clip, { file: path('silent.wav') }]),
    ];
    expect(lone.bytes.equals(mixed.bytes)).toBe(true);
    expect(lone.warnings).toEqual(mixed.warnings);
    expect(lone.warnings).toEqual([expect.stringContaining('clamped')]);
  },
);

describe('an output stream', () => {
  test('is left open by default', async () => {
    const output = new PassThrough().resume();
    await render({ clips: (await setUp()).clips }, { output });
    expect(output.writableEnded).toBe(false);
  });

  test('is ended on request, so that an HTTP response completes', async () => {
    const { clips } = await setUp();
    const server = createServer((_request, output) => render({ clips }, { output, end: true })).listen(0, '127.0.0.1');
    onTestFinished(() => server.close().closeAllConnections());
    await once(server, 'listening');
    const response = await fetch(`http://127.0.0.1:${server.address().port}`);
    expect((await probe(response.body)).frames).toBe(8000);
  });

  test('is destroyed by a failure once writing has begun, and untouched by one before', async () => {
    const { path } = await setUp();
    const output = new PassThrough().resume().on('error', () => {});
    await expect(render({ clips: [{ file: path('none.wav') }] }, { output, end: true })).rejects.toThrow('none.wav');
    expect([output.destroyed, output.writableEnded]).toEqual([false, false]);

    async function* breaking() {
      yield readFileSync(path('a.wav')).subarray(0, 8000);
      throw new Error('The line dropped.');
    }
    await expect(render({ clips: [{ file: breaking() }] }, { output, end: true })).rejects.toThrow('line dropped');
    expect(output.destroyed).toBe(true);
  });
});

describe('an output that the disk cannot hold', () => {
  test.for([
    ['o.wav', { sampleRate: 3_072_000, channels: 8, sampleFormat: 'f64le', normalize: { peakDb: -1 } }, '6.37 PB'],
    ['o.raw', { sampleRate: 3_072_000, channels: 8, sampleFormat: 'mulaw' }, '796.3 TB'],
    ['o.mp3', { sampleRate: 48_000, bitrateKbps: 320 }, '1.296 TB'],
  ])('%s is refused before any work', async ([name, options, size], { skip }) => {
    const { path } = await setUp();
    const { bfree, bsize } = statfsSync(path());
    skip(name === 'o.mp3' && bfree * bsize > 1.2e12, 'This disk could hold it.');
    const onProgress = () => expect.unreachable();
    const clips = [{ file: path('a.wav'), at: '9000:00:00' }];
    await expect(render({ clips }, { ...options, output: path(name), onProgress })).rejects.toMatchObject({
      code: 'DISK_FULL',
      message: expect.stringMatching(new RegExp(`take ${size}, but its disk has [\\d.]+ .B free`)),
    });
    expect(existsSync(path(name))).toBe(false);
  });
});

describe('a stream that has to be saved first', () => {
  const saved = (bytes, path, more) =>
    render({ clips: [{ file: Readable.from([bytes]), fadeOut: 0.1 }] }, { output: path('o.wav'), ...more });

  test('is called the stream in errors and warnings, and its copy is removed', async () => {
    const { path } = await setUp();
    mkdirSync(path('spool'));
    vi.stubEnv('TMPDIR', path('spool'));
    await expect(saved(Buffer.from('<html>'), path)).rejects.toThrow(/^The stream is not audio/);
    const warnings = [];
    await saved(readFileSync(path('a.wav')).subarray(0, 8000), path, {
      logger: { warn: (text) => warnings.push(text) },
    });
    expect(warnings).toEqual([expect.stringMatching(/^The stream /)]);
    expect(readdirSync(path('spool'))).toEqual([]);
  });

  test('says what to do if there is no place for it', async () => {
    const { path } = await setUp();
    vi.stubEnv('TMPDIR', path('missing'));
    await expect(saved(readFileSync(path('a.wav')), path)).rejects.toThrow(/^The stream has to be saved.*Set TMPDIR/);
  });
});
