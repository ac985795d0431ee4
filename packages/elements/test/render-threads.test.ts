// Threads run the built code, so these tests run it too, each in a process of its own.

import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { FlacEncoder, WavEncoder } from '@drumhead/elements';
import { beforeAll, expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { runScript } from '../../../test/support/processes.js';
import { encodeFile } from './files.js';
import { chords, formatOf, sameBytes, streamOf } from './signals.js';

/** Files that are too long for the cache, and so are streamed. */
const FILES = new Map();

beforeAll(async () => {
  const make = async (name, encoder, format) =>
    FILES.set(name, (await encodeFile(encoder, streamOf(chords(750_000, format.channels), format))).bytes);
  await make('a.wav', new WavEncoder(), formatOf('s24le', 44_100, 2));
  await make('b.flac', new FlacEncoder(), formatOf('s24le', 48_000, 3));
}, 120_000);

function setUp() {
  const path = scratch();
  for (const [name, bytes] of FILES) writeFileSync(path(name), bytes);

  /** `progress` is run at each report of progress, and can see the `workers`. */
  async function rendered(clips, threads, progress = '') {
    const placed = (each) => ({
      ...each,
      ...(each.file ? { file: path(each.file) } : { clips: each.clips.map(placed) }),
    });
    const output = path(`${threads}.wav`);
    const { text, stderr } = await runScript(`
      import { rmSync } from 'node:fs';
      import { render } from '@drumhead/elements';
      const [workers, warnings, stop, a] = [[], [], new AbortController(), ${JSON.stringify(path('a.wav'))}];
      process.on('worker', (worker) => workers.push(worker));
      const failure = await render({ clips: ${JSON.stringify(clips.map(placed))} }, {
        ...${JSON.stringify({ output, threads })},
        signal: stop.signal,
        logger: { warn: (message) => warnings.push(message) },
        onProgress() { ${progress} },
      }).then(() => undefined, (error) => error.code);
      const running = workers.filter(({ threadId }) => threadId >= 0).length;
      console.log(JSON.stringify({ started: workers.length, running, warnings, failure }));
    `);
    expect(stderr).toBe('');
    return { ...JSON.parse(text), bytes: () => readFileSync(output) };
  }
  return { path, rendered };
}

const STRETCHED = [{ file: 'a.wav', tempo: 0.8 }];

test('the bytes are the same for any number of threads', async () => {
  const { rendered } = setUp();
  const clips = [
    { file: 'a.wav', tempo: 1.25, gainDb: -6 },
    { file: 'b.flac', at: 1, fadeIn: 2 },
    { file: 'a.wav', from: 1, to: 2, pitch: 3, loop: true, duckDb: 9 },
    { at: 2, from: 0.5, pan: 0.5, clips: [{ file: 'b.flac', tempo: 0.9, speech: true, duration: 9 }] },
  ];
  const alone = await rendered(clips, 1);
  expect(alone).toMatchObject({ started: 0, warnings: [] });
  for (const threads of [2, 4]) {
    const shared = await rendered(clips, threads);
    expect(shared).toMatchObject({ started: threads - 1, running: 0, warnings: [] });
    expect(sameBytes(shared.bytes(), alone.bytes())).toBe(true);
  }
});

test('no thread is started for a short job unless it is asked for, nor for clips that need no work', async () => {
  const { rendered } = setUp();
  expect(await rendered(STRETCHED, undefined)).toMatchObject({ started: 0 });
  expect(await rendered([{ file: 'a.wav' }, { file: 'a.wav', at: 1 }], 4)).toMatchObject({ started: 0 });
});

test('the sound of a thread that dies goes on here, with nothing lost', async () => {
  const { rendered } = setUp();
  const [alone, interrupted] = [await rendered(STRETCHED, 1), await rendered(STRETCHED, 2, 'workers[0].terminate()')];
  expect(interrupted).toMatchObject({ started: 1, running: 0 });
  expect(sameBytes(interrupted.bytes(), alone.bytes())).toBe(true);
});

test('a warning comes back from a thread', async () => {
  const { path, rendered } = setUp();
  truncateSync(path('a.wav'), 4_400_000);
  const [alone, shared] = [await rendered(STRETCHED, 1), await rendered(STRETCHED, 2)];
  expect(alone.warnings).toHaveLength(1);
  expect(shared).toMatchObject({ started: 1, warnings: alone.warnings });
});

test('a thread that reads ahead gives no warning about a part that is not played', async () => {
  const { path, rendered } = setUp();
  const bytes = readFileSync(path('b.flac'));
  const damaged = Math.floor(bytes.length * 0.9);
  writeFileSync(path('b.flac'), bytes.fill(0, damaged, damaged + 100));
  const warningsOf = async (duration, threads) =>
    (await rendered([{ file: 'b.flac', speed: 1.001, duration }], threads)).warnings.length;
  // The damage is at about 14 s.
  for (const duration of [13.4, 13.7])
    expect([await warningsOf(duration, 1), await warningsOf(duration, 2)]).toEqual([0, 0]);
  expect([await warningsOf(14.5, 1), await warningsOf(14.5, 2)]).toEqual([1, 1]);
});

test.each([
  ['an error', 'rmSync(a, { force: true })', 'FILE_NOT_FOUND'],
  ['an abort', "stop.abort({ code: 'ENOUGH' })", 'ENOUGH'],
])('%s ends the render and its threads', async (_name, progress, failure) => {
  const { rendered } = setUp();
  const result = await rendered([...STRETCHED, { ...STRETCHED[0], at: 60 }], 2, progress);
  expect(result).toMatchObject({ started: 1, running: 0, failure });
});
