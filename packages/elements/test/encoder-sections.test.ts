import { Time } from '@drumhead/core';
import { OpusDecoder, toBytes } from '@drumhead/elements';
import { runElement, samplesOf } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { runScript } from '../../../test/support/processes.js';
import { range } from '../../core/test/support.js';
import { mp3Codec } from '../src/codecs/mp3/mp3-codec.js';
import { opusCodec } from '../src/codecs/opus/opus-codec.js';
import { PacketStream } from '../src/codecs/sections/packet-stream.js';
import { decode } from './files.js';
import { decibels, formatOf, noise, random, rms, sine, synthesise } from './signals.js';

const HERE = { count: 1, place: () => undefined };

/** A stream, with what it has handed on and asked for. */
function open(codec, threads = HERE) {
  const seen = { packets: [], finished: 0, holds: false, background: [] };
  const taker = { take: (packets) => seen.packets.push(...packets), finish: () => seen.finished++ };
  const owner = { inBackground: (work) => seen.background.push(work()), holdInput: (holds) => (seen.holds = holds) };
  return Object.assign(seen, { stream: new PacketStream(codec, taker, threads, owner) });
}

describe('a stream in sections', () => {
  const [LENGTH, PRE_ROLL, LAG] = [20, 3, 2];

  /** A block is its own number, from 1. A packet has that, the first block of its encoder, and a mark left by a join. */
  function countingCodec(mayJoin) {
    const codec = {
      format: formatOf('s16le'),
      packetFrames: 1,
      running: 0,
      open() {
        const blocks = [];
        codec.running++;
        return {
          encode(block) {
            blocks.push(block[0] + 256 * block[1]);
            return blocks.length > LAG ? [{ block: blocks.at(-1 - LAG), from: blocks[0], marked: false }] : [];
          },
          close: () => codec.running--,
        };
      },
      sections: {
        length: LENGTH,
        preRoll: PRE_ROLL,
        overlap: 1,
        reach: 1,
        join([before, at], later) {
          expect(later.map(({ block }) => block)).toEqual([before.block, at.block]);
          before.marked = mayJoin(at.block);
          return before.marked;
        },
      },
    };
    return codec;
  }

  const blocksFrom = (first, count) => toBytes(Uint16Array.from(range(count), (index) => first + index + 1));

  /** Threads that answer when they are told to, and may fail. */
  function slowThreads(codec, { takes, fails }) {
    const jobs = [];
    const place = () => {
      if (!takes()) return undefined;
      const [encoder, waiting] = [codec.open(), []];
      jobs.push(waiting);
      return {
        encode(blocks) {
          const packets = blocks.flatMap((block) => encoder.encode(block));
          return new Promise((resolve) => waiting.push(() => resolve(fails() ? undefined : packets)));
        },
        close: encoder.close,
      };
    };
    async function answer(choice) {
      const busy = jobs.filter((waiting) => waiting.length > 0);
      busy[Math.floor(choice * busy.length)]?.shift()();
      for (let turn = 0; turn < 4; turn++) await undefined;
      return busy.length > 0;
    }
    return { count: 2, place, answer };
  }

  test('changes encoder at the first packet that can be joined, and not at all where none can', () => {
    const seen = open(countingCodec((block) => block === 27 || block > 70));
    seen.stream.write(blocksFrom(0, 80));
    seen.stream.end(80);
    const encoders = [...Array(26).fill(1), ...Array(44).fill(21), ...Array(10).fill(61)];
    expect(seen.packets).toEqual(
      encoders.map((from, index) => ({ block: index + 1, from, marked: index === 25 || index === 69 })),
    );
  });

  test('has the same packets wherever its sections are encoded, however it is cut, and if threads fail', async () => {
    for (const seed of range(Number(process.env.RUNS ?? 60))) {
      const next = random(seed);
      const count = Math.floor(200 * next());
      const [total, joinable] = [count + 1 + (seed % 2), range(count + 3).map(() => next() < [1, 0.3, 0.04][seed % 3])];
      const codec = countingCodec((block) => joinable[block]);
      const alone = open(codec);
      alone.stream.write(blocksFrom(0, count));
      alone.stream.end(total);

      const threads = slowThreads(codec, { takes: () => next() < 0.7, fails: () => next() < 0.03 });
      const shared = open(codec, threads);
      const bytes = blocksFrom(0, count);
      for (let at = 0, size = 0; at < bytes.length; at += size) {
        size = Math.ceil(40 * next());
        shared.stream.write(bytes.subarray(at, at + size));
        while (shared.holds || next() < 0.5) expect((await threads.answer(next())) || !shared.holds).toBe(true);
      }
      shared.stream.end(total);
      while (await threads.answer(next()));
      await Promise.all(shared.background);
      expect(alone.packets.map(({ block }) => block)).toEqual(range(total).map((at) => (at < count ? at + 1 : 0)));
      expect([shared.packets, shared.finished, codec.running], `seed ${seed}`).toEqual([alone.packets, 1, 0]);
    }
  });

  test('holds packets back only for as long as a join needs them', () => {
    const seen = open(countingCodec(() => true));
    const lags = range(100).map((block) => {
      seen.stream.write(blocksFrom(block, 1));
      return block + 1 - seen.packets.length;
    });
    expect([Math.max(...lags), lags.filter((lag) => lag > LAG).length]).toEqual([LAG + 1, 4]);
  });

  test('holds its input back while another thread does not answer', async () => {
    const codec = countingCodec(() => true);
    const threads = slowThreads(codec, { takes: () => true, fails: () => false });
    const seen = open(codec, threads);
    let blocks = 0;
    while (!seen.holds && blocks < 1000) seen.stream.write(blocksFrom(blocks++, 1));
    expect(blocks).toBe(4 * LENGTH + 1);
    while (await threads.answer(0));
    expect([seen.holds, seen.packets.length]).toEqual([false, blocks - LAG]);
  });
});

describe('a join', () => {
  /** Notes with sharp attacks at odd times, which call for short windows and draw on MP3's reservoir. */
  function plucks(frames, { channels, sampleRate }) {
    const hiss = noise(1, 0.3);
    return synthesise(frames, channels, (frame, channel) => {
      const since = (frame / sampleRate) % 0.171;
      return sine(330 + 110 * channel, sampleRate, 0.3)(frame) + hiss() * (0.02 + Math.exp(-60 * since));
    });
  }

  /** Encodes with one encoder, and with sections of this length. Compares the errors of the packets at the joins. */
  async function compare(codec, length, { toPcm, decodePackets, delay }) {
    const { packetFrames, format, sections } = codec;
    const count = 3 * length + sections.preRoll + 12;
    const samples = plucks(count * packetFrames, format);
    const joins = [];
    const join = (earlier, later) => sections.join(earlier, later) && joins.push(later.at(-1)) > 0;
    const [whole, cut] = [undefined, { ...sections, length, join }].map((sections) => {
      const seen = open({ ...codec, sections });
      seen.stream.write(toPcm(samples));
      seen.stream.end(count + 2);
      return seen.packets;
    });
    const errorsOf = async (packets) => {
      const result = await decodePackets(packets);
      expect(result.warnings).toEqual([]);
      const heard = samplesOf(result);
      const error = samples.map((sample, index) => sample - heard[index + delay * format.channels]);
      const size = packetFrames * format.channels;
      const from = (packet) => cut.indexOf(packet) * size - delay * format.channels;
      return [error, ...joins.map((packet) => error.subarray(from(packet), from(packet) + 2 * size))].map(rms);
    };
    const before = await errorsOf(whole);
    const [overallDb, ...joinsDb] = (await errorsOf(cut)).map((error, index) => decibels(error / before[index]));
    return { whole, cut, overallDb, joinsDb };
  }

  test.each([
    [44_100, 2, 128],
    [48_000, 1, 320],
    [22_050, 2, 48],
    [16_000, 1, 16],
  ])('in MP3 at %i Hz, %i channels and %i kbit/s adds no error', async (sampleRate, channels, bitrateKbps) => {
    const { whole, cut, overallDb, joinsDb } = await compare(mp3Codec({ sampleRate, channels, bitrateKbps }), 49, {
      toPcm: toBytes,
      decodePackets: (packets) => decode(Buffer.concat(packets)),
      delay: 1105,
    });
    expect(cut.map(({ length }) => length)).toEqual(whole.map(({ length }) => length));
    expect(joinsDb.length).toBeGreaterThan(1);
    expect(overallDb).toBeLessThan(0.2);
    expect(Math.max(...joinsDb)).toBeLessThan(1);
  });

  test('in MP3 is refused if the reservoir is too small, or the windows differ', () => {
    const { join } = mp3Codec({ sampleRate: 48_000, channels: 1, bitrateKbps: 320 }).sections;
    /** Bits 51 to 53 of the side information say that the window is switched, and its type. */
    const frames = (borrowed, blockType, fill) =>
      range(2).map(() => {
        const frame = new Uint8Array(960).fill(fill, 21);
        frame.set([
          0xff,
          0xfb,
          0xe4,
          0xc0,
          borrowed >> 1,
          borrowed << 7,
          0,
          0,
          0,
          0,
          blockType && (4 + blockType) << 2,
        ]);
        return frame;
      });
    const [LONG, START, SHORT, STOP] = range(4);
    expect(join(frames(8, LONG, 1), frames(9, LONG, 2))).toBe(false);
    expect(join(frames(9, START, 1), frames(9, SHORT, 2))).toBe(false);
    expect(join(frames(9, STOP, 1), frames(9, SHORT, 2))).toBe(true);
    const earlier = frames(9, LONG, 1);
    expect(join(earlier, frames(3, START, 2))).toBe(true);
    expect([...earlier[0].subarray(-5)]).toEqual([1, 1, 2, 2, 2]);
  });

  test('in Opus adds no error', async () => {
    const { overallDb, joinsDb } = await compare(opusCodec({ channels: 1 }), 30, {
      toPcm: (samples) => toBytes(Int16Array.from(samples, (sample) => 32_768 * sample)),
      decodePackets: (packets) =>
        runElement(new OpusDecoder(), {
          streamFormat: { type: 'opus', channels: 1 },
          input: packets.map((payload, index) => ({ payload, pts: Time.milliseconds(20 * index) })),
        }),
      delay: 312,
    });
    expect(joinsDb).toHaveLength(3);
    expect(overallDb).toBeLessThan(0.2);
    expect(Math.max(...joinsDb)).toBeLessThan(1);
  });

  test('is not tried in the modes of Opus for speech', () => {
    const settings = [{ bitrateKbps: 48 }, { application: 'voice' }];
    expect(settings.map((each) => opusCodec({ channels: 2, ...each }).sections)).toEqual([undefined, undefined]);
  });
});

// Threads run the built code, so this test runs it too. Most of the audio is silent, which is quick to encode.
test('threads make the same bytes, are shared, and are not started for short or live streams or on virtual time', async () => {
  const { text, stderr } = await runScript(`
    import { createHash } from 'node:crypto';
    import os from 'node:os';
    import { syncBuiltinESMExports } from 'node:module';
    import { link, Pipeline, run, StreamSink, StreamSource } from '@drumhead/core';
    import { Mp3Encoder, WebmEncoder } from '@drumhead/elements';
    os.availableParallelism = () => 2;
    syncBuiltinESMExports();
    let milliseconds = 5;
    performance.now = () => milliseconds;
    const workers = [];
    process.on('worker', (worker) => workers.push(worker));

    async function encode(Encoder, threads, seconds, { sampleRate = 8000, live = false, timeSource } = {}) {
      const encoder = new (class extends Encoder {
        handleBuffer(pad, buffer) {
          if (live) milliseconds += 1000;
          super.handleBuffer(pad, buffer);
        }
      })({ threads });
      function* blocks() {
        for (let second = 0; second < seconds; second++) {
          yield new Uint8Array(new Int16Array(sampleRate).map((_, at) => at < 400 && 9000 * Math.sin(at + second)).buffer);
        }
      }
      const [hash, warnings, pipeline] = [createHash('md5'), [], new Pipeline()];
      const streamFormat = { type: 'rawAudio', sampleFormat: 's16le', sampleRate, channels: 1 };
      const sink = new StreamSink({ stream: new WritableStream({ write: (bytes) => void hash.update(bytes) }) });
      pipeline.spec(link(new StreamSource({ stream: blocks(), streamFormat })).to(encoder).to(sink));
      pipeline.events$.subscribe(({ type, code }) => type === 'warning' && warnings.push(code));
      await run(pipeline, { timeSource });
      return [hash.digest('hex'), ...warnings].join(' ');
    }
    const report = {};
    async function note(name, ...jobs) {
      const results = await Promise.all(jobs);
      report[name] = { results, started: workers.length, running: workers.splice(0).filter(({ threadId }) => threadId >= 0).length };
    }
    await note('short', encode(Mp3Encoder, 8, 20));
    await note('live', encode(Mp3Encoder, undefined, 90, { live: true }));
    await note('virtual', encode(Mp3Encoder, undefined, 45, { timeSource: { now: () => 0n, schedule: () => () => {} } }));
    await note('many', encode(Mp3Encoder, undefined, 90), encode(Mp3Encoder, undefined, 90));
    await note('webm', ...[1, 8].map((threads) => encode(WebmEncoder, threads, 17, { sampleRate: 48_000 })));
    process.on('worker', (worker) => worker.terminate());
    await note('failing', encode(Mp3Encoder, 2, 90));
    console.log(JSON.stringify(report));
  `);
  expect(stderr).toBe('');
  const { short, live, virtual, many, failing, webm } = JSON.parse(text);
  const [[mp3], [opus]] = [live.results, webm.results];
  expect([short.started, live.started, virtual.started]).toEqual([0, 0, 0]);
  expect(many).toEqual({ results: [mp3, mp3], started: 1, running: 0 });
  expect(failing).toEqual({ results: [`${mp3} THREAD_FAILED`], started: 1, running: 0 });
  expect(webm).toEqual({ results: [opus, opus], started: 1, running: 0 });
});
