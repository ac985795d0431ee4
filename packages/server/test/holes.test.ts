import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { eventually } from '../../../test/support/processes.js';
import { refusal } from '../src/errors.js';
import { Assets } from '../src/live/assets.js';
import { LiveRecord } from '../src/live/record.js';
import { HoleFinder } from '../src/live/threads/hole-finder.js';
import { follow, service } from './client.js';

describe('HoleFinder', () => {
  /** Each number is how many of the next 100 frames the sound fills. */
  function holesIn(...steps) {
    const holes = [];
    const finder = new HoleFinder(({ at, frames }) => holes.push([at, frames]));
    let [mixed, played] = [0, 0];
    for (const step of steps) {
      if (typeof step === 'function') step(finder);
      else {
        [mixed, played] = [mixed + 100, played + step];
        finder.update(mixed, played);
      }
    }
    return holes;
  }
  const due = (frame) => (finder) => finder.expect(frame);
  const rest = (frame) => (finder) => finder.rest(frame);

  test.each([
    ['a sound that starts in time', [due(250), 0, 70, 100, 100], []],
    ['a late start', [due(250), 0, 0, 0, 0, 30, 100], [[250, 220]]],
    ['an underrun', [due(0), 100, 40, 0, 25, 100], [[140, 235]]],
    [
      'two underruns',
      [due(0), 90, 100, 80, 100],
      [
        [90, 10],
        [280, 20],
      ],
    ],
    ['a pause', [due(0), 100, rest(200), 100, 0, 0, due(550), 0, 60, 100], []],
    ['a sound that is stopped while it is dry', [due(0), 50, 0, rest(300), 0, 0], [[50, 250]]],
  ])('finds the silence of %s', (_name, steps, holes) => expect(holesIn(...steps)).toEqual(holes));
});

/** Has every asset be a stream, which `read` makes anew for each reading. */
function streamAssets(read) {
  const asset = { name: 'radio', open: async (signal) => read(signal), release: vi.fn(async () => {}) };
  const admit = vi.spyOn(Assets.prototype, 'admit').mockResolvedValue(asset);
  onTestFinished(() => admit.mockRestore());
  return asset;
}

test('the silence in a sound whose bytes are late is logged with its record and its length, and no audio is lost', async () => {
  const { client, path, logged, recorded } = await service();
  await client.start();
  const [ear, bytes] = [follow(client), readFileSync(path('assets', '100.wav'))];
  streamAssets(async function* () {
    yield bytes.subarray(0, 40_000);
    await ear.hears(100);
    await ear.hears(0);
    yield bytes.subarray(40_000);
  });
  await client.send({ id: 'a', url: 'radio' });
  await eventually(() => expect(ear.steps.filter(Boolean).length).toBe(48_000));
  await client.stop();
  const { steps } = await recorded();
  const start = steps.indexOf(0, steps.indexOf(100));
  const silent = steps.lastIndexOf(100) + 1 - steps.indexOf(100) - 48_000;
  // A busy machine may also have made its start late.
  const holes = logged('record.hole').filter(({ fields }) => fields.atSeconds > start / 48_000 - 0.11);
  expect(holes[0]).toMatchObject({
    level: 'warn',
    message: expect.stringMatching(/^Record "r": "radio" was late, so \d+\.\d{3} s of silence/),
    fields: { record: 'r', sound: 'a' },
  });
  expect(Math.round(48_000 * holes.reduce((sum, { fields }) => sum + fields.seconds, 0))).toBe(silent);
});

test('a Stop that comes while the thread is held up loses none of the audio before it', async () => {
  const { client, recorded } = await service();
  await client.start();
  await client.send({ url: '100.wav', loop: true });
  await follow(client).hears(100);
  const { finish } = LiveRecord.prototype;
  const spy = vi.spyOn(LiveRecord.prototype, 'finish').mockImplementation(function () {
    finish.call(this);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
  });
  onTestFinished(() => spy.mockRestore());
  await client.stop();
  expect((await recorded()).steps.filter((step) => step === 100).length).toBeGreaterThan(0.55 * 48_000);
});

test('a sound that is still arriving can seek, drops the reading that it leaves, and fails with its stream', async () => {
  const { client, path } = await service();
  await client.start();
  const [ear, bytes, signals] = [follow(client), readFileSync(path('assets', 'stairs.wav')), []];
  let finished = 0;
  const { release } = streamAssets(async function* (signal) {
    try {
      if (signals.push(signal) === 3) throw refusal('FETCH_FAILED', 'It has gone.');
      yield bytes.subarray(0, 58_000);
      await new Promise((resolve) => (signal.aborted ? resolve() : signal.addEventListener('abort', resolve)));
    } finally {
      finished++;
    }
  });
  await client.send({ id: 'a', url: 'radio' });
  await ear.hears(10);
  await client.send({ id: 'a', type: 'SEEK', seek: 21 });
  await ear.hears(30);
  await client.send({ id: 'a', type: 'SEEK', seek: 1 });
  await eventually(() => expect(ear.failures).toEqual([{ evtId: 'a', code: 'FETCH_FAILED', message: 'It has gone.' }]));
  await eventually(() => expect([finished, release.mock.calls.length]).toEqual([3, 1]));
});
