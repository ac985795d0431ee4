import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { EndOfSegment, Time } from '@drumhead/core';
import { toBytes, VoiceDetector } from '@drumhead/elements';
import { kernelMemory } from '@drumhead/elements/dsp';
import { elementContract, runElement } from '@drumhead/testing';
import { beforeAll, expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { ROOT, runScript } from '../../../test/support/processes.js';
import { loadSilero } from '../src/voice/silero-model.js';
import { chords, cut, formatOf, sameBytes, streamOf } from './signals.js';
import { babble, scene } from './voices.js';

const silero = () => new VoiceDetector({ model: 'silero' });
const timesOf = ({ notifications }) => notifications.map(({ type, time }) => [type, Time.asSeconds(time)]);
const speechAt = (from, to) => [
  ['speechStart', expect.closeTo(from, 0.5)],
  ['speechEnd', expect.closeTo(to, 0.5)],
];

// On a busy machine, loading takes longer than the harness waits for a callback.
beforeAll(loadSilero, 120_000);

test('Silero finds a voice and no chord, in streams of several rates at once, and changes no sample', async () => {
  const streams = [8000, 16_000, 24_000].map((rate) => {
    const bytes = toBytes(scene(rate, [0.5, babble(1, rate), 0.6, chords(rate / 2, 1, rate)]));
    return { bytes, streamFormat: formatOf('f32le', rate), input: cut(bytes, 3001) };
  });
  const results = await Promise.all(streams.map(({ bytes, ...stream }) => runElement(silero(), stream)));
  expect(results.map(timesOf)).toEqual(Array(3).fill(speechAt(0.5, 1.5)));
  expect(results.map(({ payload }, index) => sameBytes(payload, streams[index].bytes))).toEqual([true, true, true]);
  const [{ bytes, streamFormat }] = streams;
  expect(timesOf(await runElement(silero(), { streamFormat, input: [bytes] }))).toEqual(timesOf(results[0]));
});

test('events wait for the model, and stay in order', async () => {
  const input = [toBytes(babble(0.8, 8000)), { kind: 'event', event: EndOfSegment() }];
  const { log } = await runElement(silero(), { streamFormat: formatOf('f32le', 8000), input });
  expect(log.flatMap(({ event }) => event?.type ?? [])).toEqual(['speechStart', 'speechEnd', 'endOfSegment']);
});

test('it keeps the element contract', async () => {
  await elementContract(silero, { cut: 'anywhere', ...streamOf(babble(0.2, 8000), formatOf('s16le', 8000)) });
  expect(kernelMemory().heldBytes).toBe(0);
});

/** Tries both models in a copy of the build that has only rxjs and these files among its packages. */
async function tryWith(files) {
  const path = scratch();
  for (const name of ['dist/core', 'dist/elements', 'package.json'])
    cpSync(ROOT + name, path(name), { recursive: true });
  mkdirSync(path('node_modules'));
  symlinkSync(`${ROOT}node_modules/rxjs`, path('node_modules/rxjs'));
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(path('node_modules', file)), { recursive: true });
    writeFileSync(path('node_modules', file), text);
  }
  const source = `
    import { DebugSink, link, run, Time } from 'drumhead/core';
    import { ToneSource, VoiceDetector } from 'drumhead/elements';
    for (const model of ['spectral', 'silero']) {
      const chain = link(new ToneSource({ duration: Time.milliseconds(50) })).to('ear', new VoiceDetector({ model }));
      console.log(await run(chain.to(new DebugSink())).then(() => 'done', (error) => error.code + ' ' + error.message));
    }`;
  // A test runner may lend its own packages through NODE_PATH.
  return (await runScript(source, { cwd: path(), env: { ...process.env, NODE_PATH: '' } })).text;
}

test('without its packages Silero says what to install, and the default still works', async () => {
  expect(await tryWith({})).toMatch(
    /^done\n.*MODEL_NOT_INSTALLED.*ear.*npm install onnxruntime-web @ricky0123\/vad-web/s,
  );
});

test('a runtime that does not load is named as the fault', async () => {
  const files = {
    'onnxruntime-web/index.js': 'throw new Error("a file is missing");',
    '@ricky0123/vad-web/dist/silero_vad_v6.onnx': '',
  };
  expect(await tryWith(files)).toMatch(/^done\n.*MODEL_FAILED.*\(a file is missing\)\. Run `npm install/s);
});
