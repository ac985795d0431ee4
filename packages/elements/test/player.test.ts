import { readFileSync, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { Time } from '@drumhead/core';
import { FlacEncoder, Gain, Mp3Encoder, OggOpusEncoder, Player, Realtimer, Reblocker } from '@drumhead/elements';
import { kernelMemory } from '@drumhead/elements/dsp';
import { runElement, samplesOf, TestingSink } from '@drumhead/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { chain, crashOf, ms, sink as probeSink, range, source, start } from '../../core/test/support.js';
import { InputFile } from '../src/io/input-file.js';
import { RewindableStream } from '../src/live/rewindable-stream.js';
import { decode, encodeFile } from './files.js';
import { liveMix, SLOW, stepsOf } from './live.js';
import { saveWav } from './saved.js';
import { chords, cut, formatOf, heardBy, largestStep, peak, pitchHz, sine, streamOf, synthesise } from './signals.js';

async function fileOf(samples, format = SLOW) {
  const path = scratch()('sound.wav');
  await saveWav(path, samples, format);
  return path;
}

/** A file whose samples count from 1001, so that each says where it lies. */
const counting = (frames) => fileOf(range(frames, 1001).map((step) => step / 32_768));

/** A player in a live mix. Time passes only once the file has been read as far as it will be. */
async function playing(options, mixerOptions) {
  const player = new Player(options);
  const scene = await liveMix({ clipping: 'clamp', ...mixerOptions }, { player });
  const reading = () => scene.pipeline.explain().includes('Reading the file');
  const advance = async (milliseconds) => {
    for (let left = milliseconds; left > 0; left -= 20) {
      await scene.pipeline.runUntilIdle();
      await vi.waitFor(() => expect(reading()).toBe(false), { interval: 1, timeout: 30_000 });
      await scene.advance(Math.min(left, 20));
    }
  };
  return { ...scene, player, advance };
}

describe('Player', () => {
  test('plays a file or a stream of it bit for bit, and ends', async () => {
    const file = await fileOf(chords(30_001, 2), formatOf('s24le', 48_000, 2));
    const expected = await decode(readFileSync(file));
    for (const input of [file, Readable.from(cut(readFileSync(file), 777))]) {
      const [player, sink] = [new Player({ file: input }), new TestingSink()];
      const pipeline = await start(chain(player, sink), { autoFinish: true });
      await pipeline.done;
      expect(expected).toMatchAudio(heardBy(sink));
      expect([player.state, player.position, kernelMemory().heldBytes]).toEqual(['ended', player.duration, 0]);
    }
  });

  test('pauses and resumes through fades, and loses nothing', async () => {
    const { player, advance, heard, told } = await playing({ file: await counting(200) });
    await advance(100);
    player.pause();
    await advance(200);
    expect([player.state, player.position]).toEqual(['paused', ms(105)]);
    player.resume();
    await advance(200);
    expect(heard()).toBe('1001..1105 1×885 1×664 1×443 1×222 191×0 1×221 1×443 1×665 1×887 1110..1200 65×0');
    expect([told('underrun'), told('finished').at(-1)]).toEqual([[], { type: 'finished', id: 'player' }]);
  });

  test.each(['file', 'stream'])('seeks in a %s to the frame, forwards and back', async (kind) => {
    const path = await counting(20_000);
    const { player, advance, heard } = await playing({
      file: kind === 'file' ? path : Readable.from(cut(readFileSync(path), 99)),
    });
    for (const position of [15_000, 7]) {
      await advance(100);
      player.seek(ms(position));
      expect(player.position).toBe(ms(position));
    }
    await advance(100);
    expect(
      heard()
        .split(' ')
        .filter((run) => run.includes('..'))
        .map((run) => run.split('..')[0]),
    ).toEqual(['1001', '16005', '1012']);
  });

  test.each([FlacEncoder, Mp3Encoder, OggOpusEncoder].map((Encoder) => [Encoder.name, Encoder]))(
    'seeks to the frame in what a %s wrote',
    async (_, Encoder) => {
      const [file, sink] = [scratch()('sound'), new TestingSink()];
      writeFileSync(file, (await encodeFile(new Encoder(), streamOf(chords(48_000, 1), formatOf('s16le')))).bytes);
      const player = new Player({ file });
      player.seek(ms(777));
      await (await start(chain(player, sink), { autoFinish: true })).done;
      expect(heardBy(sink).subarray(240)).toEqual(samplesOf(await decode(readFileSync(file))).subarray(777 * 48 + 240));
    },
  );

  test('does not read what it skips of a WAV file', async () => {
    const player = new Player({ file: await fileOf(new Float32Array(2_000_000), formatOf('f32le')) });
    const read = vi.spyOn(InputFile.prototype, 'readAt');
    player.seek(Time.seconds(41));
    await (await start(chain(player, new TestingSink()), { autoFinish: true })).done;
    const pieces = await Promise.all(read.mock.results.map(({ value }) => value));
    read.mockRestore();
    const bytes = pieces.reduce((sum, piece) => sum + piece.length, 0);
    expect(bytes).toBeGreaterThan(4 * (2_000_000 - 41 * 48_000));
    expect(bytes).toBeLessThan(500_000);
  });

  test('loops without a gap until that is switched off, and its position goes round', async () => {
    const { player, advance, heard } = await playing({ file: await counting(70), loop: true });
    await advance(140);
    expect(player.position).toBe(ms(5));
    player.loop = false;
    await advance(160);
    expect([heard(), player.state]).toEqual(['1001..1070 1001..1070 1001..1070 50×0', 'ended']);
  });

  test('ends if the file that it is to loop is empty, or the position is past the end', async () => {
    const empty = await playing({ file: await counting(0), loop: true });
    const past = await playing({ file: await counting(500) });
    past.player.seek(Time.hours(1));
    for (const { advance } of [empty, past]) await advance(100);
    expect([empty.player.state, past.player.state]).toEqual(['ended', 'ended']);
  });

  test('with endWhenIdle false, waits at the start for play', async () => {
    const { player, advance, heard } = await playing({ file: await counting(30), autoplay: false, endWhenIdle: false });
    for (const _ of range(2)) {
      player.resume();
      await advance(200);
      expect([player.state, player.position]).toEqual(['stopped', 0n]);
      player.play();
      await advance(20);
    }
    await advance(100);
    expect(heard()).toMatch(/^1001\.\.1030 \d+×0 1001\.\.1030 \d+×0$/);
  });

  test('opens its file through a function for each reading, so that a stream of any size can seek', async () => {
    const [file, signals] = [await counting(200), []];
    const open = async (signal) => (signals.push(signal) === 1 ? Readable.from(cut(readFileSync(file), 50)) : file);
    const { player, advance, heard } = await playing({ file: open });
    await advance(40);
    player.seek(ms(150));
    await advance(200);
    expect([heard(), signals[0].aborted]).toEqual([expect.stringMatching(/^1001\.\..*\.\.1200 /), true]);
  });

  test.each(['s16le', 'f32le', 's24le', 'f64le'])(
    'gives %s at a steady level the samples that a Gain does',
    async (name) => {
      const file = await fileOf(chords(2000, 2), formatOf(name, 48_000, 2));
      for (const gainDb of [-6.0206, 3]) {
        const [sink, other] = [new TestingSink(), new TestingSink()];
        const chains = [
          chain(new Player({ file, gainDb }), sink),
          chain(new Player({ file }), new Gain({ gainDb }), other),
        ];
        await (await start(chains, { autoFinish: true })).done;
        expect(heardBy(sink)).toEqual(heardBy(other));
      }
    },
  );

  test('sends buffers of its bufferDuration, with the same samples', async () => {
    const file = await fileOf(chords(4000, 2), formatOf('s16le', 48_000, 2));
    const sent = async (options) => {
      const sink = new TestingSink();
      await (await start(chain(new Player({ file, gainDb: -6, ...options }), sink), { autoFinish: true })).done;
      return sink;
    };
    const [small, large] = [await sent(), await sent({ bufferDuration: ms(20) })];
    const longest = ({ buffers }) => Math.max(...buffers.map(({ payload }) => payload.length / 4));
    expect([longest(small), longest(large)]).toEqual([240, 960]);
    expect(heardBy(large)).toEqual(heardBy(small));
  });

  test('does not open a short file again for each time round', async () => {
    const [file, open] = [await counting(30), vi.spyOn(InputFile, 'open')];
    onTestFinished(() => open.mockRestore());
    const { advance, heard } = await playing({ file, loop: true });
    await advance(200);
    expect(heard()).toMatch(/^(1001\.\.1030 ){4}/);
    expect(open).toHaveBeenCalledTimes(1);
  });

  test('does not take a file that is cut while it plays for a short one', async () => {
    const file = await fileOf(chords(200_000, 1), formatOf('f64le', 48_000));
    const [player, readOn] = [new Player({ file, loop: true }), InputFile.prototype.readAt];
    const read = vi.spyOn(InputFile.prototype, 'readAt').mockImplementation(function (position, ...rest) {
      if (position > 0) writeFileSync(file, 'no longer audio');
      return readOn.call(this, position, ...rest);
    });
    onTestFinished(() => read.mockRestore());
    await expect(runElement(player)).rejects.toMatchObject({ code: 'NOT_AUDIO' });
  });

  describe.each([20, 200])('with a latency of %i ms', (latency) => {
    const format = formatOf('f32le', 8000);
    const tone = synthesise(32_000, 1, sine(110, 8000));

    test.each([
      ['pause', (player) => player.pause()],
      ['stop', (player) => player.stop()],
      ['seek', (player) => player.seek(ms(2003))],
      ['volume', (player) => Object.assign(player, { gainDb: -12 })],
    ])('%s is heard within that and a block, without a click', async (_, control) => {
      const options = { streamFormat: format, latency: ms(latency), clipping: 'limit' };
      const { player, sink, advance } = await playing({ file: await fileOf(tone, format) }, options);
      await advance(400);
      control(player);
      await advance(latency + 20);
      expect(heardBy(sink)).not.toEqual(Float64Array.from(tone.subarray(0, heardBy(sink).length)));
      await advance(300);
      expect(largestStep(heardBy(sink))).toBeLessThan(1.15 * largestStep(tone));
    });
  });

  test('changes its tempo while it plays, and knows where it is', async () => {
    const format = formatOf('f32le', 8000);
    const tone = synthesise(80_000, 1, sine(200, 8000));
    const { player, sink, advance, told } = await playing(
      { file: await fileOf(tone, format) },
      { streamFormat: format },
    );
    await advance(1000);
    player.tempo = 2;
    await advance(1000);
    const heard = heardBy(sink);
    expect([Time.asSeconds(player.position), pitchHz(heard, 8000)]).toEqual([
      expect.closeTo(3, 1),
      expect.closeTo(200, 0),
    ]);
    expect([
      largestStep(heard) < 1.05 * largestStep(tone),
      peak(heard.subarray(-100)) > 0.45,
      told('underrun'),
    ]).toEqual([true, true, []]);
  });

  test("the pipeline's stop ends it at once, also while it is paused", async () => {
    const { player, pipeline, sink, advance } = await playing({ file: await counting(9000), loop: true });
    await advance(100);
    player.pause();
    void pipeline.stop();
    await pipeline.runUntilDone();
    expect([sink.input.ended, stepsOf(sink).length]).toEqual([true, 120]);
  });

  test('a file that is missing crashes it, by name', async () => {
    const pipeline = await start(chain(new Player({ file: 'gone.mp3' }), new TestingSink())).catch((error) => error);
    expect(pipeline instanceof Error ? pipeline : await crashOf(pipeline)).toMatchObject({
      code: 'FILE_NOT_FOUND',
      message: expect.stringContaining('gone.mp3'),
    });
  });

  test('a stream that has outgrown its memory is read on, but not again', async () => {
    const replay = new RewindableStream(Readable.from(range(5).map((byte) => Uint8Array.of(byte, byte))), 3);
    const bytes = async () => (await Readable.from(replay).toArray()).map(([byte]) => byte);
    expect([await bytes(), replay.whole, await bytes()]).toEqual([range(5), false, []]);
  });
});

describe('Realtimer', () => {
  async function paced() {
    const times = [];
    const feed = source();
    const sink = probeSink({}, { handleBuffer: () => void times.push(Time.asMilliseconds(sink.now() - began)) });
    const pipeline = await start(chain(feed, new Realtimer(), sink));
    const began = sink.now();
    const send = (...stamps) => feed.output.send(stamps.map((stamp) => ({ payload: stamp, pts: ms(stamp) })));
    return { feed, sink, pipeline, send, times };
  }

  test('sends each buffer when it is due, with events and the end in their places', async () => {
    const { feed, sink, pipeline, send, times } = await paced();
    send(500, 520, 520, 600);
    feed.output.sendEvent({ type: 'mark' });
    send(0, 10);
    feed.output.end();
    await pipeline.advance(ms(1000));
    expect(times).toEqual([0, 20, 20, 100, 100, 110]);
    expect(sink.calls.slice(-5)).toEqual([
      'Buffer 600',
      'Event input mark',
      'Buffer 0',
      'Buffer 10',
      'EndOfStream input ended',
    ]);
  });

  test('catches up a little, but starts afresh after a long pause or a flush', async () => {
    const { feed, pipeline, send, times } = await paced();
    for (const [stamps, wait] of [
      [[0], 50],
      [[20, 40, 60], 950],
      [[80, 100, 9000], 100],
    ]) {
      send(...stamps);
      await pipeline.advance(ms(wait));
    }
    feed.output.flush();
    send(20_000, 20_020);
    await pipeline.advance(ms(100));
    expect(times).toEqual([0, 50, 50, 60, 1000, 1020, 1100, 1120]);
  });

  test('refuses a buffer with no timestamp', async () => {
    const { feed, pipeline } = await paced();
    feed.output.send({ payload: 1 });
    expect((await crashOf(pipeline)).code).toBe('MISSING_TIMESTAMP');
  });
});

test.each([
  [false, [8, 8, 2]],
  [true, [8, 8, 8]],
])('a Reblocker cuts fixed lengths, with timestamps (padEnd: %s)', async (padEnd, lengths) => {
  const input = cut(Uint8Array.from(range(18)), 5);
  const { buffers, payload } = await runElement(new Reblocker({ blockDuration: ms(4), padEnd }), {
    streamFormat: formatOf('u8', 1000, 2),
    input,
  });
  expect(buffers.map(({ payload, pts }) => [payload.length, pts])).toEqual(
    lengths.map((length, at) => [length, ms(4 * at)]),
  );
  expect([...payload]).toEqual([...range(18), ...Array(padEnd ? 6 : 0).fill(128)]);
});
