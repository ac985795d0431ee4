import { spawnSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { Decoder, render, toBytes } from '@drumhead/elements';
import { runElement, samplesOf } from '@drumhead/testing';
import { build } from 'esbuild';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { channelOf, chords, rms } from '../packages/elements/test/signals.js';
import { ffmpeg, PEERS, scratch } from './support/fixtures.js';
import { ROOT } from './support/processes.js';

const executablePath = process.env.CHROMIUM ?? spawnSync('which', ['chromium'], { encoding: 'utf8' }).stdout?.trim();

describe.skipIf(!executablePath && !process.env.CI)('in Chromium', () => {
  const uncaught = [];
  let browser: Browser;
  let page: Page;

  beforeAll(async () => {
    // As a user's bundler would, which fails on anything that needs Node.
    const { outputFiles } = await build({
      entryPoints: [`${ROOT}test/browser/page.ts`],
      bundle: true,
      platform: 'browser',
      globalName: 'scenes',
      write: false,
    });
    // The page needs no network, so the browser is left none to call home on.
    browser = await chromium.launch({ executablePath, args: ['--host-resolver-rules=MAP * ~NOTFOUND'] });
    page = await browser.newPage();
    page.on('pageerror', (error) => uncaught.push(error));
    await page.addScriptTag({ content: outputFiles[0].text });
  }, 120_000);

  afterAll(() => browser?.close(), 120_000);

  test.each([
    ['a pipeline reads and writes web streams', 'webStreams', [2, 4, 6]],
    ['assertions pass and fail', 'assertions', { payload: [42], reason: 'ended', failure: 'AssertionError' }],
    ['timers tick', 'realTime', [1, 2, 3]],
    ['virtual time passes', 'virtualTime', [1, 2]],
    [
      'a crash names its element',
      'crash',
      { name: 'CrashError', message: expect.stringMatching(/tuner.*Out of tune/) },
    ],
  ])('%s', async (_promise, scene, expected) => {
    expect(await page.evaluate(`scenes.${scene}()`)).toEqual(expected);
    expect(uncaught).toEqual([]);
  });

  test.each(['audio/webm;codecs=opus', 'audio/webm;codecs=pcm', 'audio/mp4;codecs=opus'])(
    'what MediaRecorder records as %s is decoded from its pieces as Chromium decodes it',
    async (mimeType) => {
      const { pieces, wanted } = await page.evaluate(async (mimeType) => {
        const context = new AudioContext({ sampleRate: 48_000, sinkId: { type: 'none' } });
        const [tone, sink] = [context.createOscillator(), context.createMediaStreamDestination()];
        tone.connect(sink);
        tone.start();
        const [recorder, blobs] = [new MediaRecorder(sink.stream, { mimeType }), []];
        recorder.ondataavailable = ({ data }) => {
          blobs.push(data);
          if (recorder.state === 'recording' && context.currentTime > 0.5 && new Blob(blobs).size > 2000)
            recorder.stop();
        };
        recorder.start(100);
        await new Promise((resolve) => recorder.addEventListener('stop', resolve));
        const decoded = await context.decodeAudioData(await new Blob(blobs).arrayBuffer());
        await context.close();
        const bytesOf = async (blob) => new Uint8Array(await blob.arrayBuffer());
        return { pieces: await Promise.all(blobs.map(bytesOf)), wanted: decoded.getChannelData(0) };
      }, mimeType);
      const result = await runElement(new Decoder(), { input: pieces.filter(({ length }) => length > 0) });
      const left = channelOf(samplesOf(result), result.streamFormat.channels, 0);
      expect([left.length, rms(left) > 0.3]).toEqual([wanted.length, true]);
      expect(rms(left.map((sample, index) => sample - wanted[index]))).toBeLessThan(0.005);
      // A busy machine may leave a pause between two packets.
      expect(result.warnings.filter(({ code }) => code !== 'GAP_IGNORED')).toEqual([]);
    },
  );

  describe('a file that Drumhead wrote', () => {
    const samples = chords(60_001, 1);
    const raw = { sampleFormat: 'f32le', sampleRate: 48_000, channels: 1 };
    const sound = () => ({ file: Readable.from([toBytes(samples)]), raw });

    async function written(clip, format, piped) {
      const output = piped ? new PassThrough() : scratch()('out');
      const rendering = render({ clips: [clip] }, { output, format, ...(piped && { end: true }) });
      const [bytes] = await Promise.all([piped ? buffer(output) : rendering.then(() => readFile(output)), rendering]);
      return bytes.toString('base64');
    }

    /** Seeks to just before the end, and plays from there. */
    const play = (base64) =>
      page.evaluate(async (text) => {
        const blob = new Blob([Uint8Array.from(atob(text), (character) => character.charCodeAt(0))]);
        const media = Object.assign(document.createElement('video'), { muted: true, src: URL.createObjectURL(blob) });
        const event = (name) =>
          new Promise((resolve, reject) => {
            media.addEventListener(name, resolve);
            media.onerror = () => reject(new Error(media.error.message));
          });
        await event('loadeddata');
        const { duration, videoWidth } = media;
        media.currentTime = 1.1;
        await Promise.all([event('ended'), media.play()]);
        const decoded = await new OfflineAudioContext(1, 1, 48_000).decodeAudioData(await blob.arrayBuffer());
        return {
          duration,
          videoWidth,
          frames: decoded.length,
          start: [...decoded.getChannelData(0).subarray(0, 4800)],
        };
      }, base64);

    test.each([
      ['m4a', false, { duration: expect.closeTo(1.25, 3), frames: 60_001 }, 0],
      ['m4a', true, { frames: 60_001 }, 0],
      ['webm', false, { duration: expect.closeTo(1.25, 3), frames: 60_001 }, 0],
      ['webm', true, { frames: 60_001 }, 0],
      ['aac', false, { frames: 60 * 1024 }, 1024],
    ])('plays as %s, in step (through a pipe: %s)', async (format, piped, expected, late) => {
      const { start, ...played } = await play(await written(sound(), format, piped));
      expect(played).toMatchObject(expected);
      expect(rms(start.slice(late).map((sample, index) => sample - samples[index]))).toBeLessThan(rms(samples) / 5);
    });

    test.skipIf(!PEERS).each([
      ['mp4', false, 'libx264'],
      ['mp4', true, 'libx264'],
      ['webm', false, 'libvpx'],
    ])('plays as %s with the video that was copied (through a pipe: %s)', async (format, piped, codec) => {
      const file = scratch()('in.mkv');
      const inputs = '-f lavfi -i testsrc=s=32x32:d=1.2 -f lavfi -i sine=d=1.2 -pix_fmt yuv420p -g 10 -c:a flac';
      ffmpeg([...inputs.split(' '), '-c:v', codec, file]);
      const played = await play(await written({ file }, format, piped));
      expect(played).toMatchObject({ videoWidth: 32, ...(!piped && { duration: expect.closeTo(1.2, 2) }) });
    });
  });
});
