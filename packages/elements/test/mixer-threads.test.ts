import { Bin, link, Time } from '@drumhead/core';
import { MixerBin } from '@drumhead/elements';
import { makeDemand, runElement, TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { runScript } from '../../../test/support/processes.js';
import { chain, kinds, probe, range, source, thrownBy, warnings } from '../../core/test/support.js';
import { idle, start } from '../../core/test/worker-support.js';
import { encode, formatOf, noise, streamOf, synthesise } from './signals.js';

const MONO = formatOf('s16le', 1000);
const level = (value, frames) => encode(range(frames).fill(value / 32_768), 's16le');
const steady = (value, frames) => new TestingSource({ streamFormat: MONO, output: [level(value, frames)] });
const silent = () => source({}, { handlePlaying() {} });
const heard = (sink) => sink.buffers.flatMap(({ payload }) => [...new Int16Array(payload.slice().buffer)]);

describe('a MixerBin with threads', () => {
  // Doubles show a sum that is made in another order.
  test.each([
    [11, 4, { streamFormat: { sampleFormat: 'f64le' }, clipping: 'none' }],
    [9, 2, { combine: 'average' }],
  ])('gives the same bytes for %i inputs, %i to a node', async (count, maxInputsPerNode, mixerOptions) => {
    const inputs = range(count).map((index) => {
      const format = formatOf(index % 3 ? 's16le' : 'f32le', [16_000, 22_050, 8000][index % 3], 1 + (index % 2));
      const options = { offset: Time.milliseconds(7 * index), gainDb: -index, pan: (index % 4) / 4 };
      return streamOf(synthesise(40_000 + 997 * index, format.channels, noise(index)), format, { options });
    });
    const mix = async (threads) => {
      const { payload } = await runElement(new MixerBin({ threads, maxInputsPerNode, mixerOptions }), inputs);
      return Buffer.from(payload);
    };
    const alone = await mix(1);
    expect(alone.length).toBeGreaterThan(400_000);
    for (const threads of [2, 3, 7]) expect((await mix(threads)).equals(alone)).toBe(true);
  });

  test.each([1, 3])(
    '(%i) takes the channel mask of the first input, whichever shows its format first',
    async (threads) => {
      const [first, out] = [silent(), new TestingSink()];
      const stereo = formatOf('s16le', 1000, 2);
      const other = () => new TestingSource({ streamFormat: { ...stereo, channelMask: 0x30 }, output: [] });
      const bin = new MixerBin({ threads, maxInputsPerNode: 2 });
      const pipeline = await start([chain(first, bin, out), chain(other(), bin), chain(other(), bin)]);
      first.output.sendFormat({ ...stereo, channelMask: 0x600 });
      await idle(pipeline);
      expect(out.input.streamFormat.channelMask).toBe(0x600);
    },
  );

  test('lets inputs join and leave, down to the last of a leaf', async () => {
    const [bin, out] = [new MixerBin({ threads: 3, maxInputsPerNode: 2 }), new TestingSink()];
    const [gate, lone] = [source({}, { handlePlaying: () => gate.output.sendFormat(MONO) }), silent()];
    const pipeline = await start([chain(gate, bin, out), chain(lone, bin), chain(steady(1, 200), bin)]);
    gate.output.send({ payload: level(10, 100) });
    await pipeline.removeChildren(lone);
    await idle(pipeline);
    expect([...bin.children.keys()]).toEqual(['root', 'mixer 0.0']);

    pipeline.spec(chain(steady(100, 50), bin));
    await idle(pipeline);
    await pipeline.removeChildren(gate);
    await idle(pipeline);
    expect(heard(out)).toEqual([...range(100).fill(11), ...range(50).fill(101), ...range(50).fill(1)]);
    expect([kinds(out).at(-1), warnings(pipeline)]).toEqual(['end', []]);
  });

  test.each([1, 4])('(%i) ends although inputs left before their mixers had started', async (threads) => {
    const [bin, out] = [new MixerBin({ threads, maxInputsPerNode: 2 }), new TestingSink()];
    // A bin that is slow to tie its output keeps the mixers from hearing of any input.
    const leavers = range(4).map(() => probe(Bin, { output: {} }));
    const pipeline = await start([chain(steady(1, 2), bin, out), leavers.map((leaver) => chain(leaver, bin))]);
    await pipeline.removeChildren(leavers);
    await idle(pipeline);
    expect([heard(out), kinds(out).at(-1)]).toEqual([[1, 1], 'end']);
  });

  test('mixes those that have come when it is stopped', async () => {
    const [bin, out] = [new MixerBin({ threads: 3, maxInputsPerNode: 2, numberOfInputs: 6 }), new TestingSink()];
    const pipeline = await start([chain(steady(1, 1), bin, out), chain(steady(2, 1), bin)]);
    await pipeline.stop();
    expect(heard(out)).toEqual([3]);
  });

  test('reads no further ahead than its queues hold', async () => {
    const [bin, out] = [new MixerBin({ threads: 2, maxInputsPerNode: 2 }), new TestingSink({ autodemand: false })];
    const long = () => new TestingSource({ streamFormat: MONO, output: range(1000).fill(new Uint8Array(65_536)) });
    const pipeline = await start([link(bin).to(out), range(3).map(() => chain(long(), bin))]);
    pipeline.notifyChild(out, makeDemand(1));
    await idle(pipeline);
    expect(out.buffers.length).toBe(1);
    expect(Math.max(...pipeline.stats().links.map(({ movedBytes }) => movedBytes))).toBeLessThan(4 * 2 ** 20);
  });

  test('starts no more of them than it has leaves, and none unless asked', async () => {
    const { text, stderr } = await runScript(`
      import { FakeSink, link, run, StreamSource } from '@drumhead/core';
      import { MixerBin } from '@drumhead/elements';
      const streamFormat = ${JSON.stringify(MONO)};
      let started = 0;
      process.on('worker', () => started++);
      for (const [inputs, threads] of [[6, undefined], [2, 4], [6, 3], [6, 8]]) {
        const bin = new MixerBin({ threads, maxInputsPerNode: 2 });
        const feed = () => link(new StreamSource({ stream: [new Uint8Array(2)], streamFormat })).to(bin);
        started = 0;
        await run([Array.from({ length: inputs }, feed), link(bin).to(new FakeSink())]);
        console.log(started);
      }`);
    expect([stderr, text]).toEqual(['', '0\n0\n2\n3\n']);
  });

  test('refuses a number that is none', () => {
    expect(thrownBy(() => new MixerBin({ threads: 0 })).message).toContain(
      'threads must be a whole number from 1 to 1024',
    );
  });
});
