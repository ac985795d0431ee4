import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { link, run, Time } from '@drumhead/core';
import {
  FlacEncoder,
  Mp3Encoder,
  Mp4Encoder,
  OggOpusEncoder,
  OggVorbisEncoder,
  OpusDecoder,
  OpusEncoder,
  RawEncoder,
  toFloat32,
  WavEncoder,
  WebmEncoder,
} from '@drumhead/elements';
import { runElement, samplesOf, TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import wavefile from 'wavefile';
import { PEERS, readWith, scratch } from '../../../test/support/fixtures.js';
import { range } from '../../core/test/support.js';
import { wavHeader } from '../src/codecs/wav/header.js';
import { codes, decode, describeBytes, encodeFile } from './files.js';
import { chords, decibels, encode, formatOf, noise, rms, sameBytes, sine, streamOf, synthesise } from './signals.js';

const errorDb = (actual, expected) =>
  decibels(rms(Float64Array.from(expected, (sample, index) => sample - actual[index])) / rms(expected));
const TAGS = { title: 'Größe "音"', artist: 'a=b', comment: 'two\nlines' };

describe('WavEncoder', () => {
  test.each([
    ['u8', '8'],
    ['s8', '8'],
    ['s16be', '16'],
    ['u24le', '24'],
    ['s32le', '32'],
    ['f32le', '32f'],
    ['f64be', '64'],
  ])('writes %s so that wavefile reads it', async (sampleFormat, bitDepth) => {
    const samples = [0, 0.5, -0.25, -1, 0.125];
    const { bytes } = await encodeFile(new WavEncoder(), streamOf(samples, formatOf(sampleFormat, 22_050)));
    const file = new wavefile.WaveFile(bytes);
    const scale = (sample) =>
      sampleFormat.startsWith('f') ? sample : bitDepth === '8' ? sample / 128 - 1 : sample / 2 ** (bitDepth - 1);
    expect([file.bitDepth, file.fmt.sampleRate, file.chunkSize + 8, bytes.length % 2]).toEqual([
      bitDepth,
      22_050,
      bytes.length,
      0,
    ]);
    expect([...file.getSamples().subarray(0, 5)].map(scale)).toEqual(samples);
  });

  test('writes the classic 44 bytes for a short stream of known length', async () => {
    expect(
      (await encodeFile(new WavEncoder(), streamOf([0], { ...formatOf('s16le'), totalFrames: 1 }))).bytes,
    ).toHaveLength(46);
  });

  test('becomes RF64 past 4 GiB, with a header of the same length', async () => {
    const plan = { format: formatOf('s16le', 48_000, 2), chunks: [], roomy: true };
    const [open, below, above] = [undefined, 2 ** 32 - 100, 5 * 2 ** 30].map((size) =>
      Buffer.from(wavHeader(plan, size)),
    );
    expect([open, below, above].map((header) => [header.length, header.toString('latin1', 0, 4)])).toEqual([
      [80, 'RIFF'],
      [80, 'RIFF'],
      [80, 'RF64'],
    ]);
    expect([above.readBigUInt64LE(20), above.readBigUInt64LE(28), above.readBigUInt64LE(36)].map(Number)).toEqual([
      5 * 2 ** 30 + 72,
      5 * 2 ** 30,
      5 * 2 ** 28,
    ]);
    expect((await describeBytes(above)).warnings[0].message).toContain(`0 of its ${5 * 2 ** 28} frames`);
  });

  test.each(['mulaw', 'alaw'])(
    'writes %s that is within half a step, and the same again once decoded',
    async (companding) => {
      const every = Float64Array.from(range(65_536), (value) => value / 32_768 - 1);
      const once = await decode(
        (await encodeFile(new WavEncoder({ companding }), streamOf(every, formatOf('s16le', 8000)))).bytes,
      );
      expect(
        samplesOf(once).every(
          (sample, index) => Math.abs(sample - every[index]) <= (Math.abs(every[index]) + 260 / 32_768) / 32,
        ),
      ).toBe(true);
      const raw = await runElement(new RawEncoder({ companding }), {
        streamFormat: once.streamFormat,
        input: [once.payload],
      });
      expect(
        await decode(raw.payload, { raw: { sampleFormat: companding, sampleRate: 8000, channels: 1 } }),
      ).toMatchAudio(once);
    },
  );

  test('converts a later format to its first', async () => {
    const input = [
      encode([0.5], 's16le'),
      { kind: 'format', format: formatOf('u8', 48_000, 2) },
      encode([0.25, 0.25], 'u8'),
    ];
    expect(
      await decode((await encodeFile(new WavEncoder(), { streamFormat: formatOf('s16le'), input })).bytes),
    ).toMatchAudio([0.5, 0.25]);
  });

  test('warns once if a later format has more channels than its first, or a higher rate', async () => {
    const warningsFor = async (...formats) => {
      const input = formats.flatMap((format) => [{ kind: 'format', format }, new Uint8Array(8)]);
      return codes(await encodeFile(new WavEncoder(), { streamFormat: formatOf('s16le', 16_000), input }));
    };
    const [stereo, low] = [formatOf('s16le', 16_000, 2), formatOf('s16le', 8000)];
    expect(await warningsFor(low)).toEqual([]);
    expect(await warningsFor(low, stereo, low, stereo)).toEqual(['FORMAT_REDUCED']);
    expect(await warningsFor(low, formatOf('s16le'))).toEqual(['FORMAT_REDUCED']);
  });
});

describe('FlacEncoder', () => {
  const square = (frame, channel) => ((frame + channel) % 2 ? 1 : -1);
  const SIGNALS = {
    chords: undefined,
    silence: () => 0,
    'full-scale noise': noise(1, 1),
    'opposed extremes': square,
    'unused low bits': (frame) => Math.round(sine(99, 48_000, 99)(frame)) / 128,
    'lone spikes': (frame) => (frame % 3000 ? 0 : 0.99),
  };

  test.each(Object.keys(SIGNALS))('keeps every bit of %s', async (name) => {
    for (const [sampleFormat, channels, frames] of [
      ['u8', 1, 17],
      ['s16le', 2, 9000],
      ['s24le', 2, 8193],
      ['s24be', 7, 4100],
    ]) {
      const samples = SIGNALS[name] ? synthesise(frames, channels, SIGNALS[name]) : chords(frames, channels);
      const stream = streamOf(samples, formatOf(sampleFormat, 48_000, channels));
      const { bytes } = await encodeFile(new FlacEncoder(), stream);
      const original = { streamFormat: stream.streamFormat, payload: stream.input[0] };
      expect(await decode(bytes)).toMatchAudio(original);
      expect(bytes.length).toBeLessThan(original.payload.length + frames / 8 + 200);
      if (!PEERS) continue;
      const path = scratch()('a.flac');
      writeFileSync(path, bytes);
      expect(original).toMatchAudio(readWith('ffmpeg', path).samples);
    }
  });

  test('compresses, keeps an unusual set of speakers, and says when it rounds', async () => {
    const format = { ...formatOf('f32le', 48_000, 3), channelMask: 0b1011 };
    const file = await encodeFile(new FlacEncoder(), streamOf(synthesise(600_000, 3, sine(440, 48_000)), format));
    expect([file.bytes.length < 600_000 * 3, codes(file)]).toEqual([true, ['FORMAT_REDUCED']]);
    expect((await decode(file.bytes)).streamFormat).toEqual({ ...format, sampleFormat: 's24le', totalFrames: 600_000 });
    await expect(runElement(new FlacEncoder(), streamOf([], formatOf('s16le', 48_000, 9)))).rejects.toThrow(
      'up to 8 channels',
    );
  });
});

const WRITERS = [
  ['wav', WavEncoder, -80],
  ['flac', FlacEncoder, -80],
  ['mp3', Mp3Encoder, -20],
  ['ogg', OggVorbisEncoder, -20],
  ['opus', OggOpusEncoder, -15],
];

describe.each(WRITERS)('a .%s file', (extension, Encoder, worstDb) => {
  const RATES = extension === 'opus' ? [48_000] : [8000, 22_050, 44_100, 48_000];

  test.each(RATES)('at %i Hz reads back at the exact length and in step', async (rate) => {
    for (const [frames, channels] of [
      [0, 2],
      [1, 1],
      [648, 2],
      [1152, 1],
      [24_000, 2],
      [30_011, 1],
    ]) {
      const samples = chords(frames, channels, rate);
      const { bytes, warnings } = await encodeFile(new Encoder(), streamOf(samples, formatOf('s16le', rate, channels)));
      const result = await decode(bytes);
      expect([samplesOf(result).length, (await describeBytes(bytes)).frames, warnings, result.warnings]).toEqual([
        samples.length,
        frames,
        [],
        [],
      ]);
      if (frames > 9000) expect(errorDb(samplesOf(result), samples)).toBeLessThan(worstDb);
    }
  });

  test.skipIf(!PEERS).each(RATES)(
    'at %i Hz is read by ffmpeg and SoX without complaint, at the exact length',
    async (rate) => {
      for (const [frames, channels] of [
        [3001, 1],
        [4378, 2],
        [30_011, 1],
        [96_000, 2],
      ]) {
        const [path, samples] = [scratch()(`a.${extension}`), chords(frames, channels, rate)];
        writeFileSync(
          path,
          (await encodeFile(new Encoder(), streamOf(samples, formatOf('s16le', rate, channels)))).bytes,
        );
        const soxReads = execFileSync('sox', ['-h'])
          .toString()
          .match(/FILE FORMATS:.*/)[0]
          .includes(` ${extension} `);
        for (const peer of soxReads ? ['ffmpeg', 'sox'] : ['ffmpeg']) {
          const read = readWith(peer, path);
          expect(read.complaints).toBe('');
          // SoX knows nothing of the gapless header.
          if (peer === 'sox' && extension === 'mp3') continue;
          expect(read.samples).toHaveLength(samples.length);
          expect(errorDb(read.samples, samples)).toBeLessThan(worstDb);
        }
      }
    },
  );

  test('that went through a pipe is read whole', async () => {
    const { bytes } = await encodeFile(new Encoder(), streamOf(chords(9001, 1), formatOf('u8')), { piped: true });
    const result = await decode(bytes, { piped: true });
    const extra = samplesOf(result).length - 9001;
    expect([extension === 'mp3' ? extra >= 0 && extra < 2400 : extra === 0, result.warnings]).toEqual([true, []]);
  });

  test('keeps its tags', async () => {
    expect(
      (await describeBytes((await encodeFile(new Encoder({ tags: TAGS }), streamOf([0], formatOf('s16le')))).bytes))
        .tags,
    ).toEqual(TAGS);
  });
});

describe.each([[Mp3Encoder], [OggVorbisEncoder], [OggOpusEncoder]])('a lossy encoder', (Encoder) => {
  test('follows its bit rate', async () => {
    const stream = streamOf(synthesise(96_000, 2, noise(1, 0.2)), formatOf('s16le', 48_000, 2));
    for (const bitrateKbps of [64, 160]) {
      const kbps = (await encodeFile(new Encoder({ bitrateKbps }), stream)).bytes.length / 250;
      expect(Math.abs(Math.log2(kbps / bitrateKbps))).toBeLessThan(0.7);
    }
  });

  test('converts what it cannot hold, with a warning, and is not upset by NaN', async () => {
    const file = await encodeFile(
      new Encoder(),
      streamOf(
        chords(9600, 6)
          .map((sample) => sample / 3)
          .fill(NaN, 99, 999),
        formatOf('f32le', 384_000, 6),
      ),
    );
    const { streamFormat, duration } = await describeBytes(file.bytes);
    expect([codes(file), streamFormat.channels, duration]).toEqual([
      ['FORMAT_REDUCED', 'FORMAT_REDUCED'],
      2,
      Time.milliseconds(25),
    ]);
  });
});

describe('the level of a lossy file', () => {
  async function levelDb(encoder, rate, channels) {
    const samples = synthesise(rate / 4, channels, sine(440, rate));
    const { bytes } = await encodeFile(encoder, streamOf(samples, formatOf('f32le', rate, channels)));
    return decibels(rms(samplesOf(await decode(bytes))) / rms(samples));
  }

  test.each([
    [8000, [8, 24, 64]],
    [22_050, [16, 40, 96, 160]],
    [44_100, [32, 48, 80, 112, 128, 160, 192, 224, 256, 320]],
  ])('is that of the input in MP3 at %i Hz, at any bit rate', async (rate, bitrates) => {
    for (const [index, bitrateKbps] of bitrates.entries()) {
      const level = await levelDb(new Mp3Encoder({ bitrateKbps }), rate, 1 + (index % 2));
      expect(Math.abs(level), `at ${bitrateKbps} kbit/s`).toBeLessThan(0.05);
    }
  });

  test.each([[OggVorbisEncoder], [OggOpusEncoder], [WebmEncoder], [Mp4Encoder]])(
    'is that of the input with %o',
    async (Encoder) => expect(Math.abs(await levelDb(new Encoder(), 48_000, 2))).toBeLessThan(0.1),
  );
});

describe('bare Opus packets', () => {
  test('last 20 ms each, and decode to the input 6.5 ms later, with its tail', async () => {
    const samples = synthesise(16_000, 1, sine(440, 16_000));
    const packets = await runElement(
      new OpusEncoder({ application: 'voice' }),
      streamOf(samples, formatOf('s16le', 16_000)),
    );
    expect([packets.streamFormat, packets.buffers.map(({ pts }) => pts)]).toEqual([
      { type: 'opus', channels: 1 },
      range(51).map((count) => Time.milliseconds(20 * count)),
    ]);
    const decoded = toFloat32(
      (await runElement(new OpusDecoder(), { streamFormat: packets.streamFormat, input: packets.buffers })).payload,
    );
    expect(decoded).toHaveLength(51 * 960);
    expect(rms(decoded.subarray(48_000, 48_312))).toBeGreaterThan(0.25);
    const faithful = await runElement(new OpusEncoder(), streamOf(samples, formatOf('s16le', 16_000)));
    const heard = toFloat32(
      (await runElement(new OpusDecoder(), { streamFormat: faithful.streamFormat, input: faithful.buffers })).payload,
    );
    expect(errorDb(heard.subarray(312), synthesise(48_000, 1, sine(440, 48_000)))).toBeLessThan(-25);
  });

  test('keep their timestamps across a gap, and a damaged one becomes silence of its length', async () => {
    const silence = Uint8Array.of(0xf8, 0xff, 0xfe);
    const input = [
      { payload: silence, pts: Time.seconds(3) },
      { payload: Uint8Array.of(0xf9, 1, 2, 3) },
      { payload: silence, pts: Time.seconds(9) },
    ];
    const result = await runElement(new OpusDecoder(), {
      streamFormat: { type: 'remoteStream', framing: 'packetized' },
      input,
    });
    expect(result.buffers.map(({ payload, pts }) => [payload.length / 8, Time.asSeconds(pts)])).toEqual([
      [960, 3],
      [1920, 3.02],
      [960, 9],
    ]);
    expect(codes(result)).toEqual(['DAMAGED']);
  });

  test('come out the same from many encoders at once as from one', async () => {
    const { streamFormat, input } = streamOf(chords(4800, 2), formatOf('s16le', 48_000, 2));
    const sinks = range(100).map(() => new TestingSink());
    await run(
      sinks.map((out) =>
        link(new TestingSource({ streamFormat, output: input }))
          .to(new OpusEncoder())
          .to(out),
      ),
    );
    const { payload } = await runElement(new OpusEncoder(), { streamFormat, input });
    expect(
      sinks.every(({ buffers }) => sameBytes(Buffer.concat(buffers.map((buffer) => buffer.payload)), payload)),
    ).toBe(true);
  });
});
