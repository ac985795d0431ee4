import { readFileSync } from 'node:fs';
import { samplesOf } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { decode } from '../packages/elements/test/files.js';
import { channelOf, rms } from '../packages/elements/test/signals.js';
import { scratch } from './support/fixtures.js';
import { example, execute } from './support/processes.js';

test('the call recorder has each speaker where they spoke, with no hole where a packet was lost', async () => {
  const path = scratch()('call.wav');
  const { status, stderr } = await execute(process.execPath, [example('call-recorder'), path]);
  expect([status, stderr]).toEqual([0, '']);
  const samples = samplesOf(await decode(readFileSync(path)));
  for (const [channel, joinsAt] of [0.5, 1.25].entries()) {
    const side = channelOf(samples, 2, channel);
    const loud = (sample) => Math.abs(sample) > 0.02;
    expect([side.findIndex(loud) / 48_000 - joinsAt, side.findLastIndex(loud) / 48_000 - joinsAt]).toEqual([
      expect.closeTo(0.025, 1),
      expect.closeTo(0.99, 1),
    ]);
    // Each of the lost packets lies in the loud middle of a syllable.
    const packet = (index) => side.subarray(48_000 * joinsAt + 960 * index).subarray(0, 960);
    for (const lost of [6, 18, 30, 42]) expect(rms(packet(lost))).toBeGreaterThan(0.7 * rms(packet(lost + 1)));
  }
});
