import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { probe, render, toBytes } from '@drumhead/elements';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { FIXTURES, ffmpeg, ffprobe, fixture, PEERS, scratch } from '../../../test/support/fixtures.js';
import { execute } from '../../../test/support/processes.js';
import { Dips } from '../src/dsp/effects/dips.js';
import { Aim } from '../src/render/aim.js';
import { Excerpts } from '../src/render/excerpts.js';
import { saveWav } from './saved.js';
import { cut, formatOf, noise, peak, sameBytes, sine, synthesise } from './signals.js';
import { babble, scene } from './voices.js';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const RATE = 16_000;
const hiss = noise(5, 0.3);
/** Vowels and two hisses, whose peaks have to be limited at -12 LUFS. */
const SPEECH = scene(RATE, [
  babble(0.9, RATE),
  synthesise(800, 1, hiss),
  0.1,
  babble(0.8, RATE, 200),
  synthesise(500, 1, hiss),
]);

async function saved(samples = SPEECH, format = formatOf('f32le', RATE)) {
  const file = scratch()('in.wav');
  await saveWav(file, samples, format);
  return file;
}

/** Renders a clip, and returns the file with what was reported on the way. */
async function normalize(clip, name, { loudnessLufs = -12, ...options } = {}) {
  const [output, warnings, passes] = [scratch()(name), [], []];
  await render(
    { clips: [clip] },
    {
      output,
      normalize: { loudnessLufs },
      logger: { warn: (message) => warnings.push(message) },
      onProgress: ({ pass, rendered, total }) => rendered === total && passes.push(pass),
      ...options,
    },
  );
  return { output, warnings, writings: passes.filter((pass) => pass === 'writing').length, passes };
}

const measure = async (path, options = {}) => (await probe(path, { measure: true, ...options })).measurement;

async function measureWithFfmpeg(path) {
  const command = 'ffmpeg -nostats -i "$0" -af ebur128=peak=true:framelog=verbose -f null - 2>&1';
  const { text } = await execute('sh', ['-c', command, path]);
  const figure = (label) => Number(text.match(new RegExp(`Summary:.*?${label}:\\s+(\\S+)`, 's'))[1]);
  return { loudnessLufs: figure('I'), truePeakDb: figure('Peak') };
}

function expectFigures({ loudnessLufs, truePeakDb }, target = -12, ceiling = -1) {
  expect(Math.abs(loudnessLufs - target)).toBeLessThan(0.201);
  expect(truePeakDb).toBeLessThanOrEqual(ceiling);
}

describe('a normalized file has its loudness and is under its ceiling', () => {
  test.each([
    ['a.wav', { sampleFormat: 's16le', dither: true }],
    ['a.wav', { sampleFormat: 'mulaw' }],
    ['a.wav', { clipping: 'compress' }],
    ['a.flac', { sampleFormat: 's16le', truePeakDb: '-2.5 dBTP' }, -2.5],
    ['a.mp3', { bitrateKbps: 24 }],
    ['a.opus', {}],
    ['a.ogg', {}],
    ['a.m4a', {}],
  ])('as %s with %j', async (name, options, ceiling = -1) => {
    const { output, warnings } = await normalize({ file: await saved() }, name, options);
    expect(warnings).toEqual([]);
    // Only a lossy file can differ from one decoder to another.
    const judge = PEERS && !/wav|flac/.test(name) ? measureWithFfmpeg : measure;
    expectFigures(await judge(output), -12, ceiling);
  });

  test.skipIf(!FIXTURES)('for real speech at -9 LUFS, which a slow limiter does not reach', async () => {
    const clip = { file: fixture('audio', 'real', 'speech-female-16k.wav') };
    expectFigures(await measure((await normalize(clip, 'a.wav', { loudnessLufs: -9 })).output), -9);
  });

  test('as raw bytes of 8 bits', async () => {
    const { output } = await normalize({ file: await saved() }, 'a.raw', { sampleFormat: 'u8', dither: true });
    expectFigures(await measure(output, { raw: { sampleFormat: 'u8', sampleRate: RATE, channels: 1 } }));
  });

  test('where six channels are folded down to two', async () => {
    const file = await saved(
      synthesise(12_000, 6, (frame) => SPEECH[frame]),
      formatOf('s16le', RATE, 6),
    );
    const { output, warnings } = await normalize({ file }, 'a.mp3');
    expect(warnings).toEqual([expect.stringContaining('6 channels are folded down to 2')]);
    expectFigures(await measure(output));
  });

  test('where the gain lifts quiet passages over the absolute gate', async () => {
    const quiet = synthesise(6 * 8000, 1, (frame) => sine(1000, 8000, frame < 8000 ? 0.001 : 0.0004)(frame));
    const { output, passes } = await normalize({ file: await saved(quiet, formatOf('f32le', 8000)) }, 'a.wav');
    expect((await measure(output)).loudnessLufs).toBeCloseTo(-12, 2);
    expect(passes).toEqual(['measuring', 'writing']);
  });

  test('after one encoding, if it is long enough for the codec to be tried first', async () => {
    // At 8 kbit/s the codec takes away much of the hiss, so an aim that did not allow for that would miss.
    const clip = { file: await saved(), loop: true, duration: '46s' };
    const { output, writings } = await normalize(clip, 'a.mp3', {
      loudnessLufs: -20,
      sampleRate: 8000,
      bitrateKbps: 8,
    });
    expect(writings).toBe(1);
    expectFigures(await measure(output), -20);
  });

  test.skipIf(!PEERS)('beside a video, which is whole after a second encoding', async () => {
    const file = scratch()('in.mp4');
    ffmpeg([...'-f lavfi -i testsrc=s=32x32:r=10:d=2 -i'.split(' '), await saved(), '-pix_fmt', 'yuv420p', file]);
    const { output, writings } = await normalize({ file }, 'a.mp4', { bitrateKbps: 12 });
    expect(writings).toBeGreaterThan(1);
    expect(ffprobe(output, '-select_streams', 'v', '-show_packets').packets).toHaveLength(20);
    expectFigures(await measure(output));
  });
});

describe('warnings and refusals', () => {
  test('a loudness that is out of reach is reported with the figures of the file', async () => {
    const { output, warnings } = await normalize({ file: await saved() }, 'a.wav', { loudnessLufs: -1 });
    const { loudnessLufs, truePeakDb } = await measure(output);
    expect(truePeakDb).toBeLessThan(-0.95);
    expect(warnings).toEqual([expect.stringContaining(`reaches ${loudnessLufs.toFixed(1)} LUFS and -1.0 dBTP`)]);
  });

  test("clipping 'none' leaves the peaks and says so, unless a ceiling is given", async () => {
    const clip = { file: await saved() };
    const { output, warnings } = await normalize(clip, 'a.wav', { clipping: 'none' });
    const [before, after] = [await measure(clip.file), await measure(output)];
    expect(after.peakDb - before.peakDb).toBeCloseTo(-12 - before.loudnessLufs, 1);
    expect(warnings).toEqual([expect.stringContaining(`${after.truePeakDb.toFixed(1)} dBTP`)]);
    expectFigures(await measure((await normalize(clip, 'a.wav', { clipping: 'none', truePeakDb: -1 })).output));
  });

  test('a sound that is too short for a loudness is only kept under the ceiling', async () => {
    const { output, warnings } = await normalize({ file: await saved(synthesise(2000, 1, noise(1, 1))) }, 'a.wav');
    expect((await measure(output)).truePeakDb).toBeCloseTo(-1.05, 1);
    expect(warnings).toEqual([expect.stringMatching(/too short.*held under -1 dBTP/)]);
  });

  test.each([
    [{ normalize: undefined, truePeakDb: -1 }, 'only when normalizing to a loudness'],
    [{ normalize: '-1 dB', truePeakDb: -1 }, 'only when normalizing to a loudness'],
    [{ truePeakDb: 1 }, 'truePeakDb must be'],
    [{ truePeakDb: '1 dBTP' }, 'Levels below full scale are negative'],
  ])('%j is refused', async (options, message) => {
    await expect(normalize({ file: 'in.wav' }, 'a.wav', options)).rejects.toThrow(message);
  });
});

describe('attempts and temporary files', () => {
  /** These take more than one attempt. */
  const RETRIED = { format: 'mp3', bitrateKbps: 8 };

  function temporaryFolder() {
    const folder = scratch()('tmp');
    mkdirSync(folder);
    return folder;
  }

  /** Lets a spool take this many writes, and then fills the disk. */
  async function fillDiskAfter(writes) {
    const handle = await open(new URL(import.meta.url));
    const prototype = Object.getPrototypeOf(handle);
    const { write } = prototype;
    let left = writes;
    await handle.close();
    return vi.spyOn(prototype, 'write').mockImplementation(function (...args) {
      return left-- > 0
        ? write.apply(this, args)
        : Promise.reject(Object.assign(new Error('full'), { code: 'ENOSPC' }));
    });
  }

  test('the bytes are the same with a spool, with none, and with one whose disk fills up', async () => {
    const clip = { file: await saved(), tempo: 1.2, loop: true, duration: '9s' };
    const [folder, output] = [temporaryFolder(), scratch()('a.wav')];
    const bytesWith = async (temporary, threads) => {
      vi.stubEnv('TMPDIR', temporary);
      await render({ clips: [clip] }, { output, threads, sampleFormat: 's16le', normalize: '-14 LUFS' });
      return readFileSync(output);
    };
    const spooled = await bytesWith(folder, 1);
    expect(sameBytes(await bytesWith(`${folder}/missing`, 1), spooled)).toBe(true);
    const write = await fillDiskAfter(1);
    expect(sameBytes(await bytesWith(folder, 1), spooled)).toBe(true);
    expect(write).toHaveBeenCalledTimes(2);
    expect(readdirSync(folder)).toEqual([]);
  });

  test('a stream gets only the attempt that was accepted, also if that cannot be spooled', async () => {
    const clip = { file: await saved() };
    const streamed = async () => {
      const output = new PassThrough();
      const [bytes, { writings }] = await Promise.all([
        buffer(output),
        normalize(clip, '', { ...RETRIED, output, end: true }),
      ]);
      return { bytes, writings };
    };
    const spooled = await streamed();
    expect(spooled.writings).toBeGreaterThan(1);
    const path = scratch()('a.mp3');
    writeFileSync(path, spooled.bytes);
    expectFigures(await measure(path));
    await fillDiskAfter(0);
    const repeated = await streamed();
    expect(repeated.writings).toBe(spooled.writings + 1);
    expect(sameBytes(repeated.bytes, spooled.bytes)).toBe(true);
  });

  test('an abort during the second attempt leaves no file', async () => {
    const [folder, stop, clip] = [temporaryFolder(), new AbortController(), { file: await saved(), tempo: 1.1 }];
    const output = `${folder}/a.mp3`;
    let attempts = 0;
    const onProgress = ({ pass, rendered, total }) => {
      if (pass === 'writing' && rendered === total && ++attempts === 2) stop.abort();
    };
    vi.stubEnv('TMPDIR', folder);
    const options = { ...RETRIED, output, onProgress, normalize: '-12 LUFS', signal: stop.signal };
    await expect(render({ clips: [clip] }, options)).rejects.toThrow(/abort/i);
    expect(existsSync(output)).toBe(false);
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe('the aim', () => {
  const TARGET = { loudnessLufs: -16, truePeakDb: -1 };
  const aimFor = () => new Aim(TARGET, { headroomDb: 1, marginDb: 0 }, 1);

  test('dips at a lone high peak, and lowers the ceiling for many', () => {
    const [lone, many] = [aimFor(), aimFor()];
    const peaks = (count) => ({
      loudnessLufs: -16.5,
      truePeakDb: 4,
      highPeaks: new Map(Array.from({ length: count }, (_, slot) => [slot, 4])),
    });
    expect(lone.accepts(lone.figures, peaks(1))).toBe(false);
    expect(lone.figures).toEqual({ loudnessLufs: -15.5, truePeakDb: expect.closeTo(-2.2) });
    expect(lone.dips.isEmpty).toBe(false);
    expect(many.accepts(many.figures, peaks(20))).toBe(false);
    expect(many.figures.truePeakDb).toBeCloseTo(-7.6);
  });

  test('gives up the loudness for the ceiling, where a louder input only raises the peaks', () => {
    const aim = aimFor();
    const decode = ({ loudnessLufs }) => ({ loudnessLufs, truePeakDb: loudnessLufs + 17, highPeaks: new Map() });
    while (!aim.accepts(aim.figures, decode(aim.figures)));
    expect(decode(aim.figures).truePeakDb).toBeCloseTo(-1.4);
  });

  test('raises a ceiling that the codec did not need, if the loudness was out of reach', () => {
    const aim = aimFor();
    const given = { loudnessLufs: -17, truePeakDb: -2 };
    expect(aim.accepts(given, { ...given, highPeaks: new Map() })).toBe(false);
    expect(aim.figures).toEqual({ loudnessLufs: -16, truePeakDb: expect.closeTo(-1.4) });
  });
});

test('a dip has its depth around its slot, and ramps that do not depend on the cuts', () => {
  const [format, dips] = [formatOf('f64le', 11_025), new Dips().deepened([[5, 2]]).deepened([[5, 4]])];
  const [whole, parts] = [0, 1].map(() => new Float64Array(2500).fill(1));
  dips.apply(whole, 0, format);
  for (const [index, part] of cut(parts, 97).entries()) dips.apply(part, 97 * index, format);
  expect(parts).toEqual(whole);
  expect([0.05, 0.081, 0.139, 0.17].map((time) => whole[Math.round(time * 11_025)])).toEqual([
    1,
    10 ** -0.3,
    10 ** -0.3,
    1,
  ]);
  expect(peak(whole.subarray(1).map((gain, at) => gain - whole[at]))).toBeLessThan(0.003);
});

test('excerpts come from all over a stream, and include its loudest place, however it is cut', () => {
  const samples = synthesise(100_000, 1, (frame) => (frame >= 70_100 && frame < 70_200 ? 9 : frame / 100_000));
  const [whole, parts] = [Infinity, 4 * 333].map((size) => {
    const excerpts = new Excerpts(formatOf('f32le', 1000));
    for (const frames of cut(toBytes(samples), Math.min(size, 400_000))) excerpts.add(frames);
    return excerpts;
  });
  expect(sameBytes(parts.typical, whole.typical) && sameBytes(parts.harsh, whole.harsh)).toBe(true);
  expect(peak(new Float32Array(whole.harsh.buffer))).toBe(9);
  const places = new Float32Array(whole.typical.buffer).filter((_, at) => at % 400 === 300);
  expect(new Set(places.map((place) => Math.floor(8 * place))).size).toBe(8);
});
