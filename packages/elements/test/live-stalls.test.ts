import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { setImmediate as turn } from 'node:timers/promises';
import { PushSource, StreamSource } from '@drumhead/core';
import { Player, PlayQueue } from '@drumhead/elements';
import { describe, expect, onTestFinished, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { ms, range, source } from '../../core/test/support.js';
import { chunk, fmt, wav } from './files.js';
import { bytesOf, caller, liveMix, SLOW, talker } from './live.js';
import { cut } from './signals.js';

const FRAMES = 6000;
const AUDIO = bytesOf(range(FRAMES, 1));
const RAW = { sampleFormat: 's16le', sampleRate: 1000, channels: 1 };
const counting = (tick) => range(20, 20 * tick + 1);

/** Answers each demand with 20 ms, but only after `delay` milliseconds. */
function slowReader(delay) {
  let tick = 0;
  return source(
    {},
    {
      handlePlaying() {
        this.output.sendFormat(SLOW);
      },
      async handleDemand(pad) {
        await this.sleep(ms(delay));
        if (tick === FRAMES / 20) return pad.end();
        pad.send({ payload: bytesOf(counting(tick++)) });
        pad.redemand();
      },
    },
  );
}

const INPUTS = {
  'a file': () => {
    const file = scratch()('counting.wav');
    writeFileSync(file, wav([fmt({ rate: 1000 }), chunk('data', [AUDIO])]));
    return new Player({ file });
  },
  'a stream in memory': () => new StreamSource({ stream: cut(AUDIO, 40), streamFormat: SLOW }),
  'a reply in memory': () => {
    const queue = new PlayQueue();
    queue.enqueue(AUDIO, { raw: RAW });
    return queue;
  },
  'a reader that takes 4 ms for each buffer': () => slowReader(4),
  'a caller with timestamps': () => caller((tick) => (tick < FRAMES / 20 ? [[counting(tick), 20 * tick]] : [])),
  'a caller without': () => caller((tick) => (tick < FRAMES / 20 ? [[counting(tick)]] : [])),
};

/** Waits for the first buffer, which a file sends only once it has really been read. */
async function mixOf(feeds, options) {
  const mix = await liveMix(options, feeds);
  const [pad] = mix.mixer.input;
  while (feeds.a instanceof Player && !pad.started) await turn();
  return mix;
}

describe.each(Object.keys(INPUTS))('%s', (kind) => {
  test.each([[[400]], [[5000]], [[15, 70, 150, 900, 45, 300, 2000]]])(
    'has no hole after stalls of %j ms',
    async (stalls) => {
      const { advance, stall, heard, mixer, pipeline } = await mixOf({ a: INPUTS[kind]() });
      await advance(200);
      for (const milliseconds of stalls) {
        stall(milliseconds);
        await advance(33);
      }
      await advance(7000 - Number(pipeline.now()) / 1e6);
      const { silence, dropped, underruns } = mixer.track('a');
      expect([heard(), silence, dropped, underruns]).toEqual([
        expect.stringMatching(/^1\.\.6000 9[46]0×0$/),
        0n,
        0n,
        0,
      ]);
    },
  );
});

test.each([
  ['is read on demand', (socket) => new StreamSource({ stream: socket, streamFormat: SLOW })],
  [
    'pushes',
    (socket) => {
      const feed = new PushSource({ streamFormat: SLOW });
      socket.on('data', (bytes) => feed.push(bytes));
      return feed;
    },
  ],
])('a socket that %s loses nothing that came during a stall of 5 s', async (_, sourceOf) => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const near = connect(server.address().port, '127.0.0.1');
  const [far] = await once(server, 'connection');
  onTestFinished(() => [near.destroy(), far.destroy(), server.close()]);
  const { advance, stall, heard, told } = await liveMix({}, { a: sourceOf(near) });
  const deliver = async (frames) => {
    far.write(AUDIO.subarray(far.bytesWritten, 2 * frames));
    while (near.bytesRead < 2 * frames) await turn();
    await turn();
  };
  await deliver(100);
  await advance(100);
  stall(5000);
  // The mixer's timer fires before the socket is read, as in a real event loop.
  await advance(0);
  await deliver(5200);
  await advance(40);
  expect([heard(), told('underrun')]).toEqual(['1..5100', []]);
});

test('a mix with gain, ducking and limiting is the same bytes with and without stalls', async () => {
  async function record(stalls) {
    const feeds = {
      a: [INPUTS['a stream in memory'](), { duckDb: -9, gainDb: 12 }],
      b: [caller((tick) => (tick % 50 < 15 ? [[counting(tick), 20 * tick]] : [])), { gainDb: 20 }],
    };
    const { advance, stall, sink, pipeline } = await mixOf(feeds);
    for (const milliseconds of stalls) {
      await advance(210);
      stall(milliseconds);
    }
    await advance(6000 - Number(pipeline.now()) / 1e6);
    return Buffer.concat(sink.buffers.map(({ payload }) => payload));
  }
  const calm = await record([]);
  expect(calm.length).toBe(2 * 5960);
  for (const stalls of [[5000], [90, 700, 30, 1500, 400]]) expect((await record(stalls)).equals(calm)).toBe(true);
});

describe('an input that has nothing', () => {
  test('delays no block while the process keeps up', async () => {
    const quiet = talker();
    const { advance, sink } = await mixOf({ a: INPUTS['a stream in memory'](), quiet });
    quiet.say(range(50, 1));
    await advance(40);
    for (const block of range(20, 1)) {
      await advance(20);
      expect(sink.buffers.length).toBe(block);
    }
  });

  test.each([
    ['had been silent', 0, 10],
    ['had been sending', 200, 100],
  ])('and %s delays the catching up once, however many there are', async (_, frames, most) => {
    const quiet = range(10).map(() => talker());
    const { advance, stall, sink, pipeline } = await mixOf({ a: INPUTS['a stream in memory'](), ...quiet });
    for (const feed of quiet) feed.say(Array(frames + 1).fill(0));
    await advance(200);
    stall(3000);
    await advance(most);
    expect(20 * sink.buffers.length).toBeGreaterThanOrEqual(Number(pipeline.now()) / 1e6 - 60);
  });

  test('is not waited for because it sends a trickle', async () => {
    const { advance, stall, sink, pipeline } = await mixOf({ a: caller(() => [[[1]]]), b: slowReader(4) });
    await advance(200);
    stall(2000);
    await advance(800);
    expect(20 * sink.buffers.length).toBeGreaterThanOrEqual(Number(pipeline.now()) / 1e6 - 60);
  });
});

test('inputs that answer their first demand a moment apart start on the same frame', async () => {
  const { advance, heard } = await mixOf({ a: slowReader(1), b: slowReader(4), c: slowReader(9) });
  await advance(61);
  expect(heard()).toBe(
    range(20, 1)
      .map((step) => `1×${3 * step}`)
      .join(' '),
  );
});
