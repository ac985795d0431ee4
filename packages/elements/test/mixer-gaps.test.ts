import { writeFileSync } from 'node:fs';
import { AudioInterleaver, AudioMixer, MixerBin, OggOpusEncoder, Sequencer } from '@drumhead/elements';
import { runElement, samplesOf } from '@drumhead/testing';
import { expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { ms } from '../../core/test/support.js';
import { PacketJoiner, PageWriter, pageAt } from '../src/codecs/ogg/pages.js';
import { codes, encodeFile, join } from './files.js';
import { formatOf, sine, streamOf, synthesise } from './signals.js';

/** An input with buffers of 20 ms at these times. */
const at = (id, ...times) => ({
  id,
  streamFormat: formatOf('s16le', 8000),
  input: times.map((time) => ({ payload: new Uint8Array(320), pts: ms(time) })),
});

test.each([
  ['AudioMixer', () => new AudioMixer({ framesPerBuffer: 7 })],
  ['MixerBin', () => new MixerBin()],
  ['AudioInterleaver', () => new AudioInterleaver({ order: ['a', 'b'], framesPerBuffer: 7 })],
])('%s warns once of gaps that it ignores, and not of rounding or a late start', async (_, make) => {
  const { warnings } = await runElement(make(), [at('a', 0, 20, 390, 1000), at('b', 0, 20, 40, 900)]);
  expect(warnings).toMatchObject([{ code: 'GAP_IGNORED', message: expect.stringMatching(/skip 350 ms.*AudioFiller/) }]);
  expect(codes(await runElement(make(), [at('a', 0, 21, 39), at('b', 500, 520)]))).toEqual([]);
});

test('a clip with keepGaps keeps the pause of an Ogg Opus file, beside one of the same file that does not', async () => {
  const tone = streamOf(synthesise(96_000, 1, sine(440, 48_000)), formatOf('f32le'));
  const { bytes } = await encodeFile(new OggOpusEncoder(), tone);
  const [writer, pages, file] = [new PageWriter(), [], scratch()('pause.opus')];
  for (let offset = 0; offset < bytes.length; ) {
    const page = pageAt(bytes.subarray(offset));
    offset += page.bytes.length;
    const granule = page.granule + (pages.length >= 4 ? 48_000 : 0);
    pages.push(writer.write(new PacketJoiner().push(page, false), granule, page.last));
  }
  writeFileSync(file, join(pages));
  const play = async (clips) => {
    const result = await runElement(new Sequencer({ clips }));
    return [samplesOf(result).length / 48_000, codes(result)];
  };
  expect(await play([{ file, keepGaps: true }])).toEqual([3, []]);
  expect(
    await play([
      { file, keepGaps: true },
      { file, at: 3 },
    ]),
  ).toEqual([5, ['GAP_IGNORED']]);
  expect(() => new Sequencer({ clips: [{ clips: [{ file }], keepGaps: true }] })).toThrow(/keepGaps.*not for a group/);
});
