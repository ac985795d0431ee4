import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { Time } from '@drumhead/core';
import {
  FlacEncoder,
  Mp3Encoder,
  OggOpusEncoder,
  OggVorbisEncoder,
  probe,
  RawEncoder,
  WavEncoder,
} from '@drumhead/elements';
import { runElement, samplesOf } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { ffmpeg, PEERS, scratch } from '../../../test/support/fixtures.js';
import { PacketJoiner, PageWriter, pageAt } from '../src/codecs/ogg/pages.js';
import { codes, decode, encodeFile, join } from './files.js';
import { formatOf, peak, sameBytes, sine, streamOf, synthesise } from './signals.js';

const ms = Time.milliseconds;

describe('a file encoder', () => {
  /** Buffers of 20 ms at these times. */
  const at = (...times) => ({
    streamFormat: formatOf('s16le', 8000),
    input: times.map((time) => ({ payload: new Uint8Array(320), pts: time === undefined ? undefined : ms(time) })),
  });

  test.each([WavEncoder, FlacEncoder, Mp3Encoder, RawEncoder, OggOpusEncoder, OggVorbisEncoder])(
    'warns once of gaps: %o',
    async (Encoder) => {
      const { warnings } = await runElement(new Encoder(), at(0, 20, 390, 1000));
      expect(warnings).toMatchObject([
        { code: 'GAP_IGNORED', message: expect.stringMatching(/skip 350 ms at 40 ms.*AudioFiller/) },
      ]);
    },
  );

  test.each([
    ['a late start', [5000, 5020], []],
    ['rounded timestamps', [0, 22, 38, 62], []],
    ['buffers without timestamps', [undefined, 700, undefined, 740], []],
    ['timestamps that start again', [1000, 0, 20], []],
    ['small gaps that add up', [0, 21, 42, 63], ['GAP_IGNORED']],
    ['a gap after timestamps start again', [1000, 0, 100], ['GAP_IGNORED']],
  ])('judges %s', async (_, times, expected) => {
    expect(codes(await runElement(new RawEncoder(), at(...times)))).toEqual(expected);
  });
});

describe('a pause in an Ogg Opus recording', () => {
  const tone = streamOf(synthesise(96_000, 1, sine(440, 48_000)), formatOf('f32le'));

  /** Two seconds in five pages of audio. The position of each is moved by so many frames. */
  async function recording(shifts, lostPage = undefined) {
    const { bytes } = await encodeFile(new OggOpusEncoder(), tone);
    const [writer, pages] = [new PageWriter(), []];
    for (let offset = 0; offset < bytes.length; ) {
      const page = pageAt(bytes.subarray(offset));
      offset += page.bytes.length;
      const packets = new PacketJoiner().push(page, false);
      pages.push(writer.write(packets, page.granule + (shifts[pages.length - 2] ?? 0), page.last));
    }
    return join(pages.filter((_, index) => index - 2 !== lostPage));
  }

  test('is left out with one warning that says where it is and how to keep it', async () => {
    const result = await decode(await recording([0, 0, 96_000, 144_000, 144_000]));
    expect(result.warnings).toMatchObject([
      { code: 'GAP_IGNORED', message: expect.stringMatching(/2 s at 993.5 ms.*keepGaps/) },
    ]);
    expect(samplesOf(result).length).toBe(96_000);
  });

  test('is silence with keepGaps, between the same samples', async () => {
    const plain = samplesOf(await decode(await recording([])));
    const result = await decode(await recording([0, 0, 96_000, 96_000, 96_000]), { keepGaps: true });
    const [kept, start] = [samplesOf(result), 48_000 - 312];
    expect([result.warnings, peak(kept.subarray(start, start + 96_000))]).toEqual([[], 0]);
    expect(sameBytes(kept.subarray(0, start), plain.subarray(0, start))).toBe(true);
    expect(sameBytes(kept.subarray(start + 96_000), plain.subarray(start))).toBe(true);
  });

  const hours = 2 * 3600 * 48_000;
  test.each([
    ['a late start', [9600, 9600, 9600, 9600, 9600], undefined, 96_000, []],
    ['rounded positions', [0, 48, -48, 0, 0], undefined, 96_000, []],
    ['a position that is early once', [0, -960, 0, 0, 0], undefined, 96_000, []],
    ['a pause before the last page', [0, 0, 0, 0, 4800], undefined, 100_800, []],
    ['a lost page', [], 2, 96_000, ['DAMAGED']],
    ['a pause of two hours', [0, hours, hours, hours, hours], undefined, 96_000, ['GAP_CLOSED']],
  ])('with keepGaps, %s is counted as it is decoded', async (_, shifts, lost, frames, warnings) => {
    const bytes = await recording(shifts, lost);
    const result = await decode(bytes, { keepGaps: true });
    expect([samplesOf(result).length, codes(result)]).toEqual([frames, warnings]);
    expect((await probe(Readable.from([bytes]), { keepGaps: true })).frames).toBe(frames);
  });

  test.skipIf(!PEERS)('that ffmpeg wrote is kept at its place', async () => {
    const path = scratch()('pause.opus');
    const source = ['-f', 'lavfi', '-i', 'sine=440:r=48000:d=2:samples_per_frame=960'];
    ffmpeg([...source, '-af', 'asetpts=PTS+gte(T\\,1)*2/TB', '-c:a', 'libopus', '-page_duration', '20000', path]);
    const samples = samplesOf(await decode(readFileSync(path), { keepGaps: true }));
    expect([samples.length, peak(samples.subarray(49_000, 143_000))]).toEqual([192_000, 0]);
  });
});
