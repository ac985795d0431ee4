import { status } from '@grpc/grpc-js';
import { describe, expect, test } from 'vitest';
import { COMPAT_RULES, STANDARD_RULES } from '../src/live/events.js';
import { follow, service } from './client.js';

const BLANK = { recordId: 'r', evtId: '', assetUrl: 'a', loop: false, volumeDeltaDb: 0, seekPositionSec: 0 };

/** The sounds that some events leave, each as `evtId url state gain position`, with `loop` if it does. */
function after(rules, ...events) {
  let sounds = [];
  for (const given of events) {
    const event = { ...BLANK, type: 'PLAY', ...given };
    const { changes, start } = rules.decide(event, sounds);
    for (const [sound, change] of changes) Object.assign(sound, change);
    if (start)
      sounds.push({ evtId: event.evtId, assetUrl: event.assetUrl, state: 'playing', positionSec: 0, ...start });
    sounds = sounds.filter(({ state }) => state !== 'stopped');
  }
  return sounds.map(({ evtId, assetUrl, state, volumeDb, positionSec, loop }) =>
    `${evtId} ${assetUrl} ${state} ${rules.gainDb(volumeDb)} ${positionSec} ${loop ? 'loop' : ''}`.trim(),
  );
}

const steps = (...list) => list.map((volumeDeltaDb) => ({ type: 'VOLUME', volumeDeltaDb }));
const seek = (seekPositionSec, more) => ({ type: 'SEEK', seekPositionSec, ...more });
const PAUSE = { type: 'PAUSE' };

// Each row has events, what our own rules make of them, and what the original's do if that differs.
describe.each([
  ['OTHER switches looping on', [{}, { type: 'OTHER', loop: true }], ['a playing 0 0 loop']],
  ['OTHER switches looping off', [{ loop: true }, { type: 'OTHER' }], ['a playing 0 0']],
  ['steps far down and back', [{ volumeDeltaDb: -20 }, ...steps(-150, 150)], ['a playing -20 0']],
  ['steps far up and back', [{ volumeDeltaDb: 200 }, ...steps(50, -256)], ['a playing -6 0']],
  ['a volume over the bound', [{}, ...steps(40, 40)], ['a playing 60 0']],
  ['a volume under the bound', [{}, ...steps(-100, -100)], ['a playing -120 0'], ['a playing -Infinity 0']],
  ['infinite steps', [{}, ...steps(Infinity, -Infinity, 100)], ['a playing -20 0']],
  ['-60 dB', [{}, ...steps(-60)], ['a playing -60 0'], ['a playing -Infinity 0']],
  ['-60 dB and a step up', [{}, ...steps(-60, 1)], ['a playing -59 0']],
  ['PLAY with a position', [{ seekPositionSec: 9 }], ['a playing 0 9'], ['a playing 0 0']],
  ['a PAUSE without loop', [{ loop: true }, PAUSE], ['a paused 0 0 loop'], ['a paused 0 0']],
  ['an unknown type with loop', [{}, { type: 99, loop: true }], ['a playing 0 0'], ['a playing 0 0 loop']],
  [
    'the same PLAY again',
    [{}, seek(5), PAUSE, { volumeDeltaDb: -3, loop: true }],
    ['a playing -3 0 loop'],
    ['a paused 0 5 loop'],
  ],
  [
    'one URL under two ids',
    [{ evtId: '1' }, { evtId: '2' }],
    ['1 a playing 0 0', '2 a playing 0 0'],
    ['1 a playing 0 0'],
  ],
  [
    'two URLs under one id',
    [{ evtId: '1' }, { evtId: '1', assetUrl: 'b' }],
    ['1 b playing 0 0'],
    ['1 a playing 0 0', '1 b playing 0 0'],
  ],
  [
    'a STOP with the id of one sound and the URL of another',
    [{ evtId: '1' }, { evtId: '2', assetUrl: 'b' }, { type: 'STOP', evtId: '1', assetUrl: 'b' }],
    ['2 b playing 0 0'],
    ['1 a playing 0 0'],
  ],
  ['SEEK while paused', [{}, PAUSE, seek(7, { volumeDeltaDb: -9 })], ['a paused 0 7'], ['a playing -9 7']],
  ['SEEK with no volume', [{ volumeDeltaDb: -70 }, seek(7)], ['a playing -70 7'], ['a playing 0 7']],
  ['SEEK of a sound that is not there', [seek(7)], []],
  ['PLAY after STOP', [{ volumeDeltaDb: -1 }, { type: 'STOP', loop: true }, {}], ['a playing 0 0']],
])('%s', (_name, events, ours, theirs = ours) => {
  test('by our rules', () => expect(after(STANDARD_RULES, ...events)).toEqual(ours));
  test("by the original's", () => expect(after(COMPAT_RULES, ...events)).toEqual(theirs));
});

test('a negative position is refused, but by the original is 0', () => {
  for (const events of [[{ seekPositionSec: -1 }], [{}, seek(5), seek(-1)]]) {
    expect(() => after(STANDARD_RULES, ...events)).toThrow('seekPositionSec must be from 0');
    expect(after(COMPAT_RULES, ...events)).toEqual(['a playing 0 0']);
  }
});

test.each([STANDARD_RULES, COMPAT_RULES])('a volume that is no number is refused', (rules) => {
  for (const events of [[{ volumeDeltaDb: Number.NaN }], [{}, ...steps(Number.NaN)]])
    expect(() => after(rules, ...events)).toThrow('volumeDeltaDb is not a number');
});

describe('a call with refused events', () => {
  // The first fails only when it is loaded, which is after the others have been refused.
  const events = [{ url: 'gone.wav' }, { url: '../outside.wav' }, { record: 'other' }, { url: '100.wav', loop: true }];

  test('applies the others, logs each refusal, and ends with the status of the first', async () => {
    const { client, logged } = await service();
    await client.start();
    const [call, ear] = [client.stream(), follow(client)];
    // They are more than a record takes without waiting for its thread.
    const raises = Array(40).fill({ type: 'VOLUME', url: '100.wav', volume: 0.5 });
    for (const event of [...events, ...raises]) call.write(event);
    await ear.hears(1000);
    expect(logged('request.refused').map(({ fields }) => fields)).toEqual([
      { request: 'PLAY', record: 'r', code: 'OUTSIDE_ROOT' },
      { request: 'PLAY', record: 'other', code: 'UNKNOWN_RECORD' },
    ]);
    call.end();
    await expect(call.reply).rejects.toMatchObject({
      code: status.NOT_FOUND,
      details: expect.stringMatching(/^There is no asset "gone.wav".*leads outside.*No record "other"/),
    });
  });

  test("ends with OK by the original's rules, which reach the player", async () => {
    const { client, log } = await service({ compat: true });
    await client.start();
    const ear = follow(client);
    expect([await client.send(...events), log.length]).toEqual(['1 applied, 0 ignored, 3 refused', 3]);
    const url = 'stairs.wav';
    await client.send({ type: 'STOP', url: '100.wav' }, { url, volume: 20, seek: 20 }, { type: 'PAUSE', url });
    await ear.hears(0);
    await client.send({ type: 'RESUME', url });
    await ear.hears(100);
    await client.send({ type: 'VOLUME', url, volume: -80 });
    await ear.hears(0);
    await client.send({ type: 'PAUSE', url }, { type: 'SEEK', url, seek: 21, volume: 40 });
    await ear.hears(3000);
  });
});
